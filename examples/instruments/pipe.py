#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Talks to `gr_irs pipe`, as a program in any language can. Replace measure()."""
import cmath
import subprocess


def measure(states: list[int]) -> float:
    """Set the surface and return the linear power. This stand-in is a row of 16 elements."""
    return abs(2 + sum(cmath.exp(0.9j * n) * (-1) ** s for n, s in enumerate(states))) ** 2


with subprocess.Popen(["gr_irs", "pipe", "--elements", "16", "--probes", "150"], bufsize=1,
                      text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as gr_irs:
    for line in gr_irs.stdout or []:
        word, *states = line.split()
        power = measure([int(state) for state in states])
        if word == "probe":
            print(power, file=gr_irs.stdin)
        else:
            print(word, *states, "\nmeasured", power)
raise SystemExit(gr_irs.returncode)
