#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the RSSI of each packet that an ESP32 with esp-csi's `csi_recv` hears.

    gr_irs run --source "readings:exec:./esp32.py /dev/ttyUSB1 [BAUD]" --surface ...

The CSI is of no use here, since its amplitude is taken after the automatic gain.
"""
import json
import re
import sys

import serial  # python3-serial, or pyserial from pip

if len(sys.argv) < 2:
    sys.exit("usage: esp32.py PORT [BAUD]")
try:
    port = serial.Serial(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 921600)
    unread = b""
    while True:
        *lines, unread = (unread[-65536:] + port.read(port.in_waiting or 1)).split(b"\n")
        for line in lines:
            # On every chip a packet's line begins with type, id, mac and rssi.
            if packet := re.match(rb"CSI_DATA,-?\d+,[0-9a-f:]{17},(-?\d+),", line):
                print(json.dumps({"rssi_dbm": int(packet[1])}), flush=True)
except OSError as error:
    sys.exit(f"{sys.argv[1]}: {error}")
