# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a 100 MB log beside pandas.read_csv, and each container at two sizes."""
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import scipy.io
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


def write_container(folder: Path, kind: str, probes: int) -> Path:
    states = np.random.default_rng(1).integers(2, size=(probes, ELEMENTS), dtype=np.uint8)
    field = states.sum(axis=1) * 1e-5
    path = folder / f"{probes}.{kind}"
    if kind == "mat":
        scipy.io.savemat(path, {"configs": states, "S21": field + 0j}, do_compression=True)
    elif kind == "npz":
        np.savez_compressed(path, configs=states, S21=field + 0j)
    elif kind == "jsonl":
        path.write_text("".join(json.dumps({"config": row.tolist(), "power": x * x}) + "\n"
                                for row, x in zip(states, field)))
    else:
        path.mkdir()
        for row, x in zip(states, field):
            (path / f"0x{np.packbits(row).tobytes().hex()}.s2p").write_text(
                "# MHz S RI R 50\n" + "".join(f"{mhz} 0.1 0 {x} 0 {x} 0 0.1 0\n"
                                              for mhz in range(5000, 5201)))
    return path


def estimate(build: Path, log: Path, *flags: str) -> tuple[float, float]:
    """Processor seconds, and peak memory in MB."""
    # GNU time starts it, since a child's peak begins at that of the process that forked it.
    done = subprocess.run(
        ["time", "-f", "%U %S %M", build / "apps" / "gr_irs", "estimate", log, "--method", "pe",
         *flags], capture_output=True, text=True)
    if done.returncode not in (0, 3):
        raise RuntimeError(done.stderr)
    user_s, system_s, kilobytes = map(float, done.stderr.splitlines()[-1].split())
    return user_s + system_s, kilobytes * 1024 / 1e6


def pandas_seconds(log: Path) -> float:
    return float(subprocess.check_output([sys.executable, "-c", PANDAS, log]))


def growth_rows(build: Path, folder: Path) -> list[tuple[str, str, str]]:
    table = []
    for kind, probes in (("mat", 5000), ("npz", 5000), ("jsonl", 2000), ("touchstone", 200)):
        flags = ["--where", "frequency=5.1e9"] if kind == "touchstone" else []
        logs = [write_container(folder, kind, size) for size in (probes, 10 * probes)]
        usual, tenfold = (min(estimate(build, log, *flags) for _ in range(REPEATS)) for log in logs)
        table.append((f"{kind}, {10 * probes} probes over {probes}: time, and peak memory",
                      f"{tenfold[0] / usual[0]:.1f}x, {tenfold[1] / usual[1]:.1f}x", "at most 10x"))
    return table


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
        table += growth_rows(build, Path(folder))
    return table
