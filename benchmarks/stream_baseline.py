# SPDX-License-Identifier: GPL-3.0-or-later
"""The power kernel and a whole run, beside GNU Radio's stock blocks."""
from pathlib import Path

from timing import native_runs, native_seconds, seconds_of

KERNEL_SAMPLES = 8192  # as in stream.cc


def rows(build: Path) -> list[tuple[str, str, str]]:
    s = native_seconds(build, "^kernel_")
    runs = native_runs(build, "^graph_")
    own, null, stock = (
        min(seconds_of(run) / run["samples"] for run in runs if run["name"].startswith(name))
        for name in ("graph_irs", "graph_null/0", "graph_null/1"))

    def kernel(case: int) -> str:
        seconds = s[f"kernel_irs/{case}"]
        return (f"{s[f'kernel_stock/{case}'] / seconds:.1f}x "
                f"({KERNEL_SAMPLES / seconds / 1e9:.1f} GS/s)")

    return [
        ("power kernel on a tone, with the check for clipping, over the stock blocks", kernel(1),
         "4x"),
        ("the same on the whole band", kernel(0), "4x"),
        ("a tone's rate over that of `memcpy`", f"{s['kernel_copy'] / s['kernel_irs/1']:.0%}", ""),
        ("a whole run on a tone, over the stock blocks' readings alone",
         f"{stock / own:.1f}x ({1e-6 / own:.0f} MS/s)", "over 1x"),
        ("the same over a null sink", f"{null / own:.0%}", "90%"),
    ]
