#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints an LTE modem's RSRP, from AT+CESQ of 3GPP TS 27.007.

    gr_irs run --source "readings:exec:./at_modem.py /dev/ttyUSB2 [SECONDS]" --surface ...

It asks every 0.1 s, or every SECONDS. Stop ModemManager first, or it takes some of the answers.
"""
import json
import re
import sys
import time

import serial  # python3-serial, or pyserial from pip

if len(sys.argv) < 2:
    sys.exit("usage: at_modem.py PORT [SECONDS]")
period_s = float(sys.argv[2]) if len(sys.argv) > 2 else 0.1
try:
    port = serial.Serial(sys.argv[1], 115200, timeout=1)
    while True:
        port.write(b"AT+CESQ\r")
        while (line := port.readline()) and line.strip() != b"OK":
            if b"ERROR" in line:
                sys.exit(f"the modem answers AT+CESQ with {line.strip()!r}")
            answer = re.match(rb"\+CESQ: ?(?:\d+,){5}(\d+)", line)
            if answer and int(answer[1]) != 255:  # not known, or not on LTE
                print(json.dumps({"rsrp_dbm": int(answer[1]) - 141}), flush=True)
        time.sleep(period_s - time.monotonic() % period_s)
except OSError as error:
    sys.exit(f"{sys.argv[1]}: {error}")
