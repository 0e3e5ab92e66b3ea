# SPDX-License-Identifier: GPL-3.0-or-later
"""What was written or stored with any release works with this build.

Each folder here is one release, and is never edited afterwards. It holds:

    program.py, program.cc   which use all that it added to the public interface
    grc_blocks.yaml          the GRC blocks' parameters and ports
    flowgraphs/              its examples, and one flowgraph as GRC saves it
    stored/                  files that it wrote: NAME.csv with NAME.json for a run,
                             *.sweep.json, and surfaces/NAME.yaml with NAME.wire or NAME.pins
    test_RELEASE.py          which runs those flowgraphs, and commands with every flag
"""
import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from gnuradio import irs

from virtual_gpio import gpio_environment, read_changes
from virtual_surface import VirtualSurface

HERE = Path(__file__).parent


def each(name, pattern):
    paths = sorted(HERE.glob(f"*/{pattern}"))
    assert paths, pattern
    return pytest.mark.parametrize(name, paths, ids=lambda path: str(path.relative_to(HERE)))


def rows_of(log):
    with open(log, newline="") as file:
        return list(csv.DictReader(file))


@each("program", "program.*")
def test_a_program_still_runs(program, build, tmp_path):
    command = ([sys.executable, "-B", program] if program.suffix == ".py" else
               [build / f"tests/released/released_{program.parent.name}"])
    with VirtualSurface() as serial, VirtualSurface(tcp=True) as tcp:
        done = subprocess.run([*command, serial.port, str(tcp.tcp_port), "pinctrl-rp1"],
                              env=gpio_environment("direct-pins", tmp_path / "changes"),
                              capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 and "all is as released" in done.stdout, done.stderr


@each("listing", "grc_blocks.yaml")
def test_grc_blocks_keep_their_parameters_and_ports(listing, source):
    """GRC drops a parameter that it does not know without a word."""
    definitions = [yaml.safe_load(path.read_text()) for path in (source / "grc").glob("*.yml")]
    today = {block["id"]: block for block in definitions}
    for name, released in yaml.safe_load(listing.read_text()).items():
        menus = {parameter["id"]: set(map(str, parameter.get("options", [])))
                 for parameter in today[name].get("parameters", [])}
        for parameter, options in released["parameters"].items():
            assert parameter in menus, f"{name} lost {parameter}"
            assert not menus[parameter] or set(options) <= menus[parameter], (name, parameter)
        for side in ("inputs", "outputs"):
            ports = {port["id"] if port.get("domain") == "message" else "stream":
                     port.get("optional") for port in today[name].get(side, [])}
            assert set(released[side]) <= ports.keys(), (name, side)
            assert all(ports[new] for new in ports.keys() - set(released[side])), (name, side)


@each("log", "stored/*.csv")
def test_a_log_opens_whole_and_gives_its_result(log, gr_irs):
    rows, stored = rows_of(log), json.loads(log.with_suffix(".json").read_text())
    read = irs.read_log(log)
    assert read.configurations.tolist() == [
        [int(row[f"s{n}"]) for n in range(stored["elements"])] for row in rows]
    assert read.powers.tolist() == [float(row["power"]) for row in rows]
    found = json.loads(gr_irs("estimate", log, "--json").stdout)
    for key in ("configuration", "hex", "levels", "probes", "effect", "surface", "group", "rows",
                "columns", "frequency_hz", "note"):
        assert key not in stored or found[key] == stored[key], key


@each("log", "stored/simulated_*.csv")
def test_a_log_resumes_and_keeps_all_that_it_held(log, gr_irs):
    shutil.copy(log, "log.csv")
    before, stored = rows_of(log), json.loads(log.with_suffix(".json").read_text())
    gr_irs("simulate", "--elements", stored["elements"], "--levels", stored["levels"], "--method",
           stored["method"], "--seed", before[0]["seed"], "--transmit-dbm", 70, "--probes",
           len(before) + 20, "--log", "log.csv", "--resume")
    after = rows_of("log.csv")
    assert len(after) == len(irs.read_log("log.csv").powers) == len(before) + 20
    for old, new in zip(before, after):
        assert all(new[key] == old[key] for key in old.keys() - {"irs_log_version"})


@each("log", "stored/*.csv")
def test_a_result_is_applied(log, gr_irs):
    result = log.with_suffix(".json")
    stored = json.loads(result.read_text())
    if "surface" in stored:
        name, board, flags = stored["surface"], VirtualSurface(stored["surface"]), []
    else:
        name, flags = "text", ["--elements", stored["elements"], "--levels", stored["levels"]]
        board = VirtualSurface("text", stored["elements"], stored["levels"], tcp=True)
    with board:
        gr_irs("apply", result, "--surface", f"{name}:{board.port}", *flags)
    expected = irs.SurfaceDescription(name, *flags[1::2], group=stored.get("group", ""))
    assert board.configuration == expected.expand(stored["configuration"]).tolist()


@each("result", "stored/live.json")
def test_a_result_is_drawn_with_its_log(result, gr_irs):
    gr_irs("plot", result, "--log", result.with_suffix(".csv"), "-o", "run.svg")
    assert f"{json.loads(result.read_text())['gain_db']:.1f} dB" in Path("run.svg").read_text()


@each("sweep", "stored/*.sweep.json")
def test_a_sweep_is_drawn_with_every_curve(sweep, gr_irs):
    gr_irs("plot", sweep, "--output", "sweep.svg", "--title", "Stored")
    picture = Path("sweep.svg").read_text()
    assert all(word in picture for word in ["Stored", *json.loads(sweep.read_text())["snr_db"]])


@each("wire", "stored/surfaces/*.wire")
def test_a_description_gives_the_same_bytes(wire):
    """With them it holds the probes of a seed, by which powers may have been stored."""
    size = ["--elements", "12", "--levels", "4"] if wire.stem == "text" else []
    done = subprocess.run(["gr_irs", "codebook", "--surface", wire.with_suffix(".yaml"), *size,
                           "--wire", "--probes", "6", "--seed", "3"], capture_output=True)
    assert done.stdout == wire.read_bytes(), done.stderr


def taken_in(wire, steps):
    """What a board makes of its lines: the data at each active edge, or else the last."""
    seen = []
    for before, now in zip(steps, steps[1:]):
        for name in sorted(wire.keys() & {"clock", "latch", "strobe"}):
            active = "0" if wire.get(f"{name}_active") == "low" else "1"
            if now[wire[name]] == active != before[wire[name]]:
                seen.append((name, name != "latch" and [now[pin] for pin in wire["data"]]))
    return seen or steps[-1]


@each("pins", "stored/surfaces/*.pins")
def test_a_description_drives_the_same_pins(pins, gr_irs, tmp_path):
    """The file holds a result, then each value that eight watched lines took on its way."""
    result, *expected = pins.read_text().splitlines()
    gr_irs("apply", "-", "--surface", f"{pins.with_suffix('.yaml')}:pinctrl-rp1", input=result,
           env=gpio_environment("pins 0 1 2 3 4 5 6 7", tmp_path / "changes"))
    changes = read_changes((tmp_path / "changes").read_text().splitlines())
    wire = yaml.safe_load(pins.with_suffix(".yaml").read_text())["wire"]
    steps = ["".join(map(str, lines)) for _, lines in changes]
    assert taken_in(wire, steps) == taken_in(wire, expected)
