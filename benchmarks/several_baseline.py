# SPDX-License-Identifier: GPL-3.0-or-later
"""How a search grows with its powers, and the band meter beside GNU Radio's stock blocks."""
from pathlib import Path

from timing import native_runs, native_seconds, seconds_of

PROBES_PER_S = 133
BAND_SAMPLES = 8192  # as in several.cc


def rows(build: Path) -> list[tuple[str, str, str]]:
    # A process each, since the peak of memory never falls.
    few, many, eight = (native_runs(build, f"^several_search/{case}/", 1)[0]
                        for case in ("4/1/300", "40/1/300", "8/1/1000"))
    meters = native_seconds(build, "^bands_")
    return [
        ("`adaptive`, 300 probes: processor time for 40 receivers over that for 4",
         f"{seconds_of(many) / seconds_of(few):.1f}x", "at most 10x"),
        ("the same for memory", f"{many['added_bytes'] / few['added_bytes']:.1f}x "
         f"({many['added_bytes'] / 1e6:.0f} MB)", "at most 10x"),
        ("8 receivers, 1000 probes: processor time over the wire's at 133 a second",
         f"{seconds_of(eight) * PROBES_PER_S / 1000:.2f} cores", "under 2"),
        ("band meter over `fft_vcc` + `complex_to_mag_squared` + `integrate_ff`, 16 bands",
         f"{meters['bands_stock'] / meters['bands_irs']:.1f}x "
         f"({BAND_SAMPLES / meters['bands_irs'] / 1e6:.0f} MS/s)", "over 1x"),
    ]
