# SPDX-License-Identifier: GPL-3.0-or-later
"""Each calibrated threshold of the assessment, beside the least that it may be."""
from pathlib import Path

from timing import native_runs


def rows(build: Path) -> list[tuple[str, str, str]]:
    return [(f"`{run['name'].split('/')[0].removeprefix('thresholds_')}`",
             f"{run['measured']:.3g}", f"at most {run['set']:.3g}")
            for run in native_runs(build, "thresholds_", tries=1)]
