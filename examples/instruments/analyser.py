#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Aims a surface with a SCPI spectrum analyser. gr_irs drives the surface; this reads the power.

    analyser.py TCPIP::HOST::5025::SOCKET --surface open-source-ris:/dev/ttyUSB0

First set the centre frequency, a narrow span and a short sweep on the analyser. All that follows
the VISA address goes to `gr_irs pipe`. It has run only against a mock.
"""
import subprocess
import sys
import time
from typing import Any

import pyvisa

TIMEOUT_S = 30
PEAK_SEARCHES = ("CALC:MARK1:MAX", "CALC:MARK1:MAX:MAX")  # the second is Rigol's


class AnalyserError(Exception):
    pass


def complaint(analyser: Any) -> str:
    """Empties the error queue, and returns its oldest entry or ''. SCPI reports in no other way
    that it has ignored a command."""
    error: str = analyser.query("SYST:ERR?").strip()
    if error.split(",")[0].strip() in ("0", "+0"):
        return ""
    analyser.write("*CLS")
    return error


def attempt(analyser: Any, command: str) -> str:
    analyser.write(command)
    return complaint(analyser)


def require(analyser: Any, command: str) -> None:
    if error := attempt(analyser, command):
        raise AnalyserError(f"the analyser refuses {command}: {error}")


def sweep(analyser: Any) -> None:
    """Starts a sweep and waits for its end. One that is under way saw the last probe too."""
    require(analyser, "INIT:IMM")
    deadline = time.monotonic() + TIMEOUT_S
    # Most analysers answer only once the sweep is over. Some answer 0 until then.
    while (answer := analyser.query("*OPC?").strip()) not in ("1", "+1"):
        if answer not in ("0", "+0") or time.monotonic() > deadline:
            raise AnalyserError(f"the sweep does not end: *OPC? answers {answer!r}")
        time.sleep(0.001)


def set_up(analyser: Any) -> str:
    """Returns the command for a peak search that this analyser knows."""
    analyser.write("*CLS")
    for setting in ("INIT:CONT OFF", "UNIT:POW DBM", "CALC:MARK1:STAT ON"):
        require(analyser, setting)
    # Averaging would mix the probes, and so would a trace on max hold.
    for setting in ("ABOR", "AVER OFF"):
        if error := attempt(analyser, setting):
            print(f"warning: the analyser refuses {setting}: {error}; make sure that its trace is "
                  "on clear/write, with no averaging", file=sys.stderr)
    sweep(analyser)
    for search in PEAK_SEARCHES:
        if not (error := attempt(analyser, search)):
            return search
    raise AnalyserError(f"the analyser refuses {' and '.join(PEAK_SEARCHES)}: {error}")


def measure_dbm(analyser: Any, peak_search: str) -> float:
    sweep(analyser)
    require(analyser, peak_search)
    answer = analyser.query("CALC:MARK1:Y?").strip()
    try:
        # SCPI's "not a number" is 9.91E37.
        if abs(float(answer)) < 1e3:
            return float(answer)
    except ValueError:
        pass
    raise AnalyserError(f"the marker reads {answer!r}, which is no power in dBm")


def aim(analyser: Any, flags: list[str]) -> int:
    peak_search = set_up(analyser)
    with subprocess.Popen(["gr_irs", "pipe", "--unit", "dbm", *flags], bufsize=1, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as gr_irs:
        for line in gr_irs.stdout or []:
            if line.startswith("probe"):
                print(measure_dbm(analyser, peak_search), file=gr_irs.stdin)
            else:
                print(f"{line}measured {measure_dbm(analyser, peak_search):.1f} dBm")
    return gr_irs.returncode


def main() -> int:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    try:
        with pyvisa.ResourceManager().open_resource(sys.argv[1], timeout=1000 * TIMEOUT_S,
                                                    read_termination="\n",
                                                    write_termination="\n") as resource:
            analyser: Any = resource
            try:
                return aim(analyser, sys.argv[2:])
            finally:
                analyser.write("INIT:CONT ON")
    except (AnalyserError, OSError, pyvisa.Error) as error:
        sys.exit(f"analyser.py: {error}")


if __name__ == "__main__":
    sys.exit(main())
