# SPDX-License-Identifier: GPL-3.0-or-later
"""A board's first day: a log, its survey, and the description that mends it."""
import json
import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from gnuradio import irs

PLACES = np.arange(64).reshape(8, 8)
PLACES[1::2] = PLACES[1::2, ::-1]
SNAKE = PLACES.ravel()


def write_log(name, probes=384, effect=1):
    """An 8 x 8 snake under two waves, whose element 10 is dead."""
    random = np.random.default_rng(1)
    row, column = np.divmod(SNAKE, 8)
    paths = np.exp(1j * (1.1 * column + 0.7 * row)) + 0.25 * np.exp(1j * (2 * row - column))
    paths[10] = 0
    states = random.integers(2, size=(probes, 64))
    noise = random.normal(size=(probes, 2)) @ [0.3, 0.3j]
    powers = abs(8 + effect * (1 - 2 * states) @ paths + noise) ** 2
    np.savetxt(name, np.c_[states, powers], "%.6g", ",", comments="",
               header=",".join([*(f"s{n}" for n in range(64)), "power"]))


def test_the_command_and_python_find_the_same(gr_irs):
    write_log("log.csv")
    found = json.loads(gr_irs("survey", "log.csv", "--columns", 8, "--json").stdout)
    assert (found["dead"], found["wiring"]) == ([10], SNAKE.tolist())
    assert np.allclose(found["states"], [[1, 0], [-1, 0]])
    survey = pickle.loads(pickle.dumps(irs.survey_log("log.csv", columns=8)))
    assert json.loads(survey.to_json()) == found
    words = gr_irs("survey", "log.csv", "--columns", 8, "--save-surface", "board.yaml").stdout
    assert words == str(survey) and "1 dead or stuck: 10" in words and "snake" in words
    assert Path("board.yaml").read_text() == survey.corrected_description()


def test_with_the_written_description_a_probe_reaches_the_places_it_names(gr_irs):
    write_log("log.csv")
    gr_irs("survey", "log.csv", "--columns", 8, "--save-surface", "board.yaml")
    plan = ["codebook", "--surface", "board.yaml", "--probes", 20]
    meant = np.loadtxt([line for line in gr_irs(*plan).stdout.splitlines() if line[0] in "01"],
                       delimiter=",")
    sent = np.loadtxt(gr_irs(*plan, "--wire").stdout.splitlines())
    assert sent.shape == (20, 64) and (sent == meant[:, SNAKE]).all()


def test_the_picture_names_the_findings_and_the_log(gr_irs):
    write_log("$a_b$ <i>.csv")
    gr_irs("survey", "$a_b$ <i>.csv", "--columns", 8, "--plot", "s.svg")
    words = "\n".join(node.text or "" for node in ElementTree.parse("s.svg").findall(".//{*}text"))
    assert all(text in words for text in ("$a_b$ <i>.csv", "1 dead", "Wired as a snake"))


def test_without_a_grid_it_lists_the_dead_and_asks_for_one(gr_irs):
    write_log("log.csv")
    words = gr_irs("survey", "log.csv").stdout
    assert "1 dead or stuck: 10" in words and "give --columns" in words


def test_without_an_effect_nothing_is_found_or_written(gr_irs):
    write_log("log.csv", effect=0)
    done = gr_irs("survey", "log.csv", "--columns", 8, "--json", "--save-surface", "a.yaml",
                  status=3)
    assert json.loads(done.stdout)["dead"] == [] and not Path("a.yaml").exists()


@pytest.mark.parametrize("flags, cause", [(["--save-surface", "log.csv"], "--force"),
                                          (["--plot", "a.gif"], "--plot is"),
                                          (["--columns", 7], "columns")])
def test_bad_usage_is_refused_before_anything_is_printed(gr_irs, flags, cause):
    write_log("log.csv")
    done = gr_irs("survey", "log.csv", *flags, status=2)
    assert cause in done.stderr and done.stdout == ""
