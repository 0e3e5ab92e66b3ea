# SPDX-License-Identifier: GPL-3.0-or-later
"""A tracking step beside the wire, and a long run beside its own first tenth."""
from pathlib import Path

from timing import native_runs, seconds_of

PROBES_PER_S = 133
STEPS = 1_000_000  # as in tracking.cc


def rows(build: Path) -> list[tuple[str, str, str]]:
    run = native_runs(build, "^tracking_steps", 1)[0]
    step_s = seconds_of(run) / STEPS
    return [
        ("a tracking step at 16 × 16, over the wire's time at 133 a second",
         f"{100 * step_s * PROBES_PER_S:.1f} % ({step_s * 1e6:.0f} µs)", "under 25 %"),
        ("its time over a million steps, over that in the first 100,000",
         f"{seconds_of(run) / run['early_s'] / 10:.2f}x", "about 1x"),
        ("the same for peak memory", f"{run['late_bytes'] / run['early_bytes']:.2f}x", "1x"),
    ]
