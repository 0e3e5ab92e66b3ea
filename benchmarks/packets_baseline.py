# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet meter beside the plain one, and the preamble's filter beside corr_est_cc."""
from pathlib import Path

from timing import native_seconds


def rows(build: Path) -> list[tuple[str, str, str]]:
    s = {name.removesuffix("/process_time"): seconds
         for name, seconds in native_seconds(build, "^(packet_meter|preamble_graph)").items()}
    return [
        *((f"the packet meter's speed over the plain meter's, at {rate} MS/s",
           f"{s[f'packet_meter/0/{rate}'] / s[f'packet_meter/1/{rate}']:.0%}", "50%")
          for rate in (2, 20)),
        *((f"a flowgraph that finds a preamble of {length} samples, over `corr_est_cc`",
           f"{s[f'preamble_graph/1/{length}'] / s[f'preamble_graph/0/{length}']:.1f}x", "over 1x")
          for length in (64, 512)),
    ]
