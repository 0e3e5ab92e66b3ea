# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands print for people, and the example that ends each one's help."""
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

ROOM = "--scene open --elements 256 --probes 100 --method fit --log log.csv".split()
# The manual's own commands for these run against virtual devices in test_hardware_commands.py.
NEED_HARDWARE = {"run", "calibrate", "apply", "check", "replay"}


def labelled(text):
    return {line[:16].strip(): line[16:] for line in text.splitlines()}


def test_each_help_has_an_example_that_parses_and_runs_if_it_needs_no_hardware(gr_irs):
    commands = re.findall(r"^  (\w+)  ", gr_irs("--help").stdout.split("Subcommands:")[1], re.M)
    assert commands[0] == "simulate"  # whose example leaves the files for the others
    for command in commands:
        example = gr_irs(command, "--help").stdout.split("Example:\n")[1].split("\n\n")[0]
        assert max(map(len, example.splitlines())) <= 80
        program, *words = shlex.split(example.replace("\\\n", ""))
        assert (program, words[0]) == ("gr_irs", command)
        # Unknown words are the last thing that the parser looks at.
        assert "not expected: --unknown;" in gr_irs(*words, "--unknown", status=2).stderr
        if command == "pipe":
            assert "\nbest " in gr_irs(*words, input="-50\n" * 20, status=3).stdout
        elif command not in NEED_HARDWARE:
            gr_irs(*words)


@pytest.mark.parametrize("levels, marks", [(2, ".#"), (4, "0123")])
def test_the_verdict_and_the_gain_come_first_and_a_grid_is_a_picture(gr_irs, levels, marks):
    assert gr_irs("simulate", *ROOM, "--levels", levels).stdout.startswith(
        "fit found a beam, with a measured gain of ")
    printed = gr_irs("estimate", "log.csv", "--save", "beam.json").stdout
    beam, lines = json.loads(Path("beam.json").read_text()), printed.splitlines()
    assert lines[0].split() == ["verdict", "beam"]
    assert lines[1].startswith(f"predicted gain  {beam['predicted_gain_db']:.1f} dB over")
    picture = printed.split("\nconfiguration")[1].split("\nhex")[0]
    assert [marks.index(mark) for mark in picture.split()] == beam["configuration"]
    assert len(picture.splitlines()) == 16 and labelled(printed)["hex"] == beam["hex"]


def test_without_a_beam_the_first_line_says_why(gr_irs):
    states = np.random.default_rng(1).integers(2, size=(200, 8))
    log = "".join(",".join(map(str, row)) + ",-50\n" for row in states)
    printed = gr_irs("estimate", "-", "--unit", "dbm", input=log, status=3).stdout
    assert printed.startswith("verdict         no beam: ") and "gain" not in labelled(printed)


def test_bare_simulate_compares_the_methods_and_points_to_a_room(gr_irs):
    done = gr_irs("simulate")
    assert done.stdout.startswith("pe found a beam")
    assert {"pe", "csm", "rms", "optimum"} <= set(re.findall(r"^\w+", done.stdout, re.M))
    assert re.fullmatch("0x[0-9a-f]{150}", labelled(done.stdout)["configuration"])
    assert " found a beam" in gr_irs(*done.stderr.split("gr_irs ")[1].split()).stdout


@pytest.mark.parametrize("receivers, name", [(2, "ratio"), (1, "depth")])
def test_a_nulls_figure_is_not_called_a_gain(gr_irs, receivers, name):
    simulated = gr_irs("simulate", "--elements", 16, "--levels", 4, "--probes", 300, "--method",
                       "fit", "--transmit-dbm", 70, "--receivers", receivers, "--null", 0, "--log",
                       "log.csv").stdout
    estimated = gr_irs("estimate", "log.csv").stdout
    assert f"measured {name} of " in simulated and "gain" not in simulated + estimated
    assert float(labelled(estimated)[f"predicted {name}"].split()[0]) > 10
