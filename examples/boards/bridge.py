#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets gr-irs reach a surface through any Python library: a vendor's, SPI, BLE or MQTT.

    gr_irs check --surface bridge:exec:./bridge.py --elements 64 --levels 4
"""
import sys


def set_surface(states: list[int]) -> None:
    """Replace the body. Return only once the surface holds `states`."""
    print("setting", *states, file=sys.stderr)  # stdout is for replies


for line in sys.stdin:  # ends when gr-irs is done
    try:
        set_surface([int(word) for word in line.split()])
        print("ok", flush=True)
    except OSError as error:  # gr-irs sends the line again, and gives up after 2 s
        print("error", error, flush=True)
