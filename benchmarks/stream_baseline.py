# SPDX-License-Identifier: GPL-3.0-or-later
"""power_meter and probe_sync beside GNU Radio's stock blocks."""
from pathlib import Path

from timing import native_seconds

KERNEL_SAMPLES, GRAPH_SAMPLES = 8192, 1 << 26  # as in stream.cc


def rows(build: Path) -> list[tuple[str, str, str]]:
    s = native_seconds(build, "^(kernel|graph)_")
    return [
        ("power kernel over `complex_to_mag_squared` + `integrate_ff`, length 256",
         f"{s['kernel_stock'] / s['kernel_irs']:.1f}x "
         f"({KERNEL_SAMPLES / s['kernel_irs'] / 1e9:.1f} GS/s)", "4x"),
        ("power kernel's rate over that of `memcpy` on the same samples",
         f"{s['kernel_copy'] / s['kernel_irs']:.0%}", ""),
        ("flowgraph: `power_meter` + `probe_sync` over a null sink",
         f"{s['graph_null'] / s['graph_irs']:.0%} "
         f"({GRAPH_SAMPLES / s['graph_irs'] / 1e6:.0f} MS/s)", "90%"),
        ("flowgraph: the same over the stock blocks",
         f"{s['graph_stock'] / s['graph_irs']:.1f}x", "over 1x"),
    ]
