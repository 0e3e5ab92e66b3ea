# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a 100 MB log: `gr_irs estimate --method pe` beside pandas.read_csv."""
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ELEMENTS = 256
BLOCK_ROWS = 2000
REPEATS = 3
# Importing pandas is left out of its time; starting gr_irs and estimating are not.
PANDAS = ("import pandas, sys, time; start = time.process_time(); pandas.read_csv(sys.argv[1]); "
          "print(time.process_time() - start)")

States = NDArray[np.int64]
NAMES = ",".join(f"s{n}" for n in range(ELEMENTS))
LAYOUTS: dict[str, tuple[str, Callable[[States], str]]] = {
    "a column per element": (NAMES, lambda states: ",".join(map(str, states))),
    "degrees": (NAMES, lambda states: ",".join(map(str, states * 180))),
    "hex": ("pattern", lambda states: "0x" + np.packbits(states).tobytes().hex()),
}


def write_log(path: Path, layout: str, megabytes: int) -> None:
    """Every row differs, since pandas is quicker on text that repeats."""
    rng = np.random.default_rng(1)
    header, spell = LAYOUTS[layout]
    block = rng.integers(2, size=(BLOCK_ROWS, ELEMENTS))
    with path.open("w") as file:
        file.write(header + ",power_dbm\n")
        spelled = [spell(states) for states in block]
        while file.tell() < megabytes * 1e6:
            if layout == "hex":
                block = rng.integers(2, size=block.shape)
                spelled = [spell(states) for states in block]
            dbm = 20 * np.log10(block.sum(axis=1) + rng.standard_normal(BLOCK_ROWS)) - 90
            file.writelines(f"{text},{power:.2f}\n" for text, power in zip(spelled, dbm))


def estimate(build: Path, log: Path) -> tuple[float, float]:
    """Processor seconds, and peak memory in MB."""
    # GNU time starts it, since a child's peak begins at that of the process that forked it.
    done = subprocess.run(
        ["time", "-f", "%U %S %M", build / "apps" / "gr_irs", "estimate", log, "--method", "pe"],
        check=True, capture_output=True, text=True)
    user_s, system_s, kilobytes = map(float, done.stderr.splitlines()[-1].split())
    return user_s + system_s, kilobytes * 1024 / 1e6


def pandas_seconds(log: Path) -> float:
    return float(subprocess.check_output([sys.executable, "-c", PANDAS, log]))


def rows(build: Path) -> list[tuple[str, str, str]]:
    """What was measured, the figure, and its target."""
    table = []
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.csv"
        peak_mb = 0.0
        seconds = {}
        for layout in LAYOUTS:
            write_log(log, layout, 100)
            seconds[layout], megabytes = min(estimate(build, log) for _ in range(REPEATS))
            peak_mb = max(peak_mb, megabytes)
            baseline = min(pandas_seconds(log) for _ in range(REPEATS))
            table.append((f"100 MB log, {layout}: speed of reading and pe over pandas.read_csv",
                          f"{baseline / seconds[layout]:.1f}x", "at least 1x"))
        table.append(("100 MB log: peak memory of pe", f"{peak_mb:.0f} MB", "under 100 MB"))
        write_log(log, "a column per element", 1000)
        tenfold = min(estimate(build, log)[0] for _ in range(REPEATS))
        table.append(("time for ten times the rows",
                      f"{tenfold / seconds['a column per element']:.1f}x", "about 10x"))
    return table
