#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Aims a surface with a SCPI spectrum analyser. gr_irs drives the surface; this reads the power.

    analyser.py TCPIP::192.0.2.7::5025::SOCKET --surface open-source-ris:/dev/ttyUSB0

First set the centre frequency, a narrow span and a short sweep on the analyser. All that follows
the VISA address goes to `gr_irs pipe`. It has run only against a mock.
"""
import subprocess
import sys
from typing import Any

import pyvisa


def measure_dbm(analyser: Any) -> float:
    """The peak of a sweep that starts now. One that is under way saw the last probe too."""
    analyser.query("INIT:IMM;*OPC?")
    return float(analyser.query("CALC:MARK1:MAX;:CALC:MARK1:Y?"))


def aim(analyser: Any, flags: list[str]) -> int:
    with subprocess.Popen(["gr_irs", "pipe", "--unit", "dbm", *flags], bufsize=1, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as gr_irs:
        for line in gr_irs.stdout or []:
            if line.startswith("probe"):
                print(measure_dbm(analyser), file=gr_irs.stdin)
            else:
                print(f"{line}measured {measure_dbm(analyser):.1f} dBm")
    return gr_irs.returncode


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    analyser: Any = pyvisa.ResourceManager().open_resource(
        sys.argv[1], read_termination="\n", write_termination="\n", timeout=30_000)
    # Averaging would mix the probes, and so would a trace on max hold: set it to clear/write.
    for setting in ("INIT:CONT OFF", "ABOR", "AVER OFF", "UNIT:POW DBM", "CALC:MARK1:STAT ON"):
        analyser.write(setting)
    try:
        return aim(analyser, sys.argv[2:])
    finally:
        analyser.write("INIT:CONT ON")
        analyser.close()


if __name__ == "__main__":
    sys.exit(main())
