#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the level of the last frame from a Wi-Fi station or access point, as `iw` gives it.

    gr_irs run --source "readings:exec:./iw_signal.py wlan0 [MAC]" --surface ...

The level is renewed only by a frame, so keep the link busy, as with `ping -i 0.01`.
"""
import json
import re
import subprocess
import sys
import time

if len(sys.argv) < 2:
    sys.exit("usage: iw_signal.py INTERFACE [MAC]")
which = ["get", sys.argv[2]] if len(sys.argv) > 2 else ["dump"]
frames = None
while True:
    iw = subprocess.run(["iw", "dev", sys.argv[1], "station", *which], stdout=subprocess.PIPE,
                        text=True)
    if iw.returncode:
        sys.exit("iw failed")
    if len(re.findall(r"^Station ", iw.stdout, re.M)) > 1:
        sys.exit("there are several stations; give the MAC address of one")
    signal = re.search(r"^\tsignal:\s+(-?\d+)", iw.stdout, re.M)  # `signal avg` lags behind
    before, frames = frames, re.findall(r"^\trx packets:\s+(\d+)", iw.stdout, re.M)
    if signal and (frames != before or not frames):
        print(json.dumps({"signal_dbm": int(signal[1])}), flush=True)
    time.sleep(0.02)
