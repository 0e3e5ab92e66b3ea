#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the scheduler metrics of srsRAN's gNB, with the UEs by their RNTI.

    gr_irs run --source "readings:exec:./srsran.py 127.0.0.1:8001" --surface ...

takes `--field 17921.pusch_rsrp_db` for the UE with RNTI 0x4601, or `--field first.pusch_rsrp_db`.
"""
import json
import sys

import websocket  # python3-websocket, or websocket-client from pip

address = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:8001"
try:
    gnb = websocket.create_connection(f"ws://{address}")
    gnb.send(json.dumps({"cmd": "metrics_subscribe"}))
    while text := gnb.recv():
        message = json.loads(text)
        if "error" in message:
            sys.exit(f"the gNB says: {message['error']}; is metrics.enable_json true?")
        ues = [ue for cell in message.get("cells", []) for ue in cell.get("ue_list", [])]
        for ue in ues:
            if ue.get("pusch_rsrp_db", 0) < -99.8:  # it sent nothing in this period
                ue["pusch_rsrp_db"] = None
        if ues:
            print(json.dumps({"first": ues[0], **{ue["rnti"]: ue for ue in ues}}), flush=True)
except (OSError, websocket.WebSocketException) as error:
    sys.exit(f"{address}: {error}; is the gNB running, with remote_control.enabled true?")
