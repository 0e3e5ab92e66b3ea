# SPDX-License-Identifier: GPL-3.0-or-later
"""A search on a coupled surface beside the wire, and how its time and memory grow."""
from pathlib import Path

from timing import native_runs

PROBES_PER_S = 133


def rows(build: Path) -> list[tuple[str, str, str]]:
    def run(arguments: str) -> tuple[float, float]:
        """The seconds and the added bytes, in a process of its own."""
        figures = native_runs(build, f"^coupling_search/{arguments}", 1)[0]
        return figures["real_time"] / 1e3, figures["added_bytes"]

    def of_wire(probes: int) -> tuple[str, str, str]:
        share = run(f"16/{probes}/1")[0] * PROBES_PER_S / probes
        return (f"`adaptive` on 16 × 16 coupled elements, {probes} probes, over the wire's time",
                f"{100 * share:.0f} %", "under 100 %")

    small, large = run("16/1024/0"), run("32/4096/0")
    return [
        of_wire(128),
        of_wire(1024),
        ("`fit` with coupling at 16 times N·T: its time and its memory",
         f"{large[0] / small[0]:.1f}x, {large[1] / small[1]:.1f}x", "at most 16x"),
    ]
