# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs release 1.1's flowgraphs and new flags, and opens the files in stored/newer."""
import csv
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import irs

HERE = Path(__file__).parent
NEWER = HERE / "stored/newer"
# The commands that wrote NAME.csv and NAME.json there.
ROOM = "simulate --scene open --elements 36 --levels 2 --method adaptive"
RUNS = {"several": f"{ROOM} --receivers 2 --bands 2 --objective sum --null 1 --offsets-db=0,-3 "
                   "--weights 1,1 --bandwidth 20e6",
        "tracked": f"{ROOM} --track",
        "waves": ROOM}


@pytest.fixture
def command(gr_irs):
    return lambda line, **options: gr_irs(*shlex.split(line), **options).stdout


def rows_of(log):
    with open(log, newline="") as file:
        return list(csv.DictReader(file))


def test_the_flowgraphs_compile_and_those_with_no_window_or_radio_run():
    subprocess.run(["grcc", *sorted(HERE.glob("flowgraphs/*.grc"))], check=True, timeout=300)
    for name in ("simulated", "simulated_null"):
        done = subprocess.run([sys.executable, f"{name}.py"], capture_output=True, text=True,
                              timeout=300)
        assert done.returncode == 0 and float(done.stdout.split("snr_db:")[1].split()[0]) > 13


def test_every_command_keeps_its_flags(command):
    for name, flags in json.loads((HERE / "flags.json").read_text()).items():
        assert set(flags) <= set(re.findall(r"--[a-z][a-z-]+", command(f"{name} --help"))), name


@pytest.mark.parametrize("name", RUNS)
def test_a_log_and_its_result_open_whole(command, name):
    log, result = NEWER / f"{name}.csv", NEWER / f"{name}.json"
    rows, stored = rows_of(log), json.loads(result.read_text())
    assert irs.read_log(log).powers.ravel().tolist() == [
        float(cell) for row in rows for column, cell in row.items() if column.startswith("power")]
    irs.save_report("copy.json", irs.read_report(result))
    copy = json.loads(Path("copy.json").read_text())
    assert [key for key in stored.keys() - {"version"} if copy[key] != stored[key]] == []

    found = json.loads(command(f"estimate '{log}' --json"))
    assert found.keys() >= stored.keys() & {"powers", "track", "waves", "verdict", "best_row"}
    model = (stored["powers"][0] if "powers" in stored else stored)["model"]
    paths = np.array(model["paths"]) @ [1, 1j]
    now, then = (abs(complex(*model["direct"]) + paths @ (-1.0) ** np.array(one["configuration"]))
                 for one in (found, stored))
    assert now > 0.85 * then
    command(f"plot '{result}' --log '{log}' -o report.svg")

    shutil.copy(log, "log.csv")
    command(f"{RUNS[name]} --probes {len(rows) + 10} --log log.csv --resume")
    assert rows_of("log.csv")[:len(rows)] == rows and len(rows_of("log.csv")) == len(rows) + 10


def test_a_scene_gives_the_same_channel(command):
    printed = command(f"simulate --scene '{NEWER}/every-key.yaml' --elements 16 --levels 4 "
                      "--probes 200 --method rms --json")
    assert json.loads(printed)["methods"]["optimum"]["snr_db"] == pytest.approx(31.9468, abs=1e-3)


def test_estimate_each_and_long_logs(command):
    signs = 1 - 2 * (np.arange(64)[:, None] >> np.arange(4) & 1)
    lines = [f"{angle},{(angle + 1) * 1e9},{''.join(map(str, (1 - row) // 2))},"
             f"{20 * np.log10(abs(4 + row @ paths)) - 60}"
             for angle, paths in enumerate(([1, -1, 0.5, 0.7], [1, 0.8, 0.5, -0.3]))
             for row in signs]
    Path("log.csv").write_text("\n".join(["angle,frequency,pattern,power_dbm", *lines, ""]))
    each = json.loads(command("estimate log.csv --each angle --ignore frequency --json"))
    assert [part["configuration"] for part in each] == [[0, 1, 0, 0], [0, 0, 0, 1]]
    for flags in ("--receiver-column angle --ignore frequency --objective min",
                  "--band-column frequency --ignore angle --columns 2 --no-waves"):
        assert len(json.loads(command(f"estimate log.csv {flags} --json"))["powers"]) == 2
