# SPDX-License-Identifier: GPL-3.0-or-later
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from lab_log import Measurement

SWEEP = ["sweep", "--values", "2,4", "--elements", 8, "--probes", 50, "--trials", 2, "--json"]


def words_in(picture):
    return "\n".join(node.text or "" for node in ElementTree.parse(picture).findall(".//{*}text"))


def test_a_sweep_is_drawn_with_every_method_named(gr_irs):
    Path("json.py").write_text("raise SystemExit(9)")
    gr_irs("plot", "-", "-o", "s.svg", input=gr_irs(*SWEEP).stdout)
    words = words_in("s.svg").split("\n")
    assert {"pe", "csm", "rms", "States per element, K",
            "Mean SNR over 2 channels, with 95 % confidence intervals"} <= set(words)


def test_a_log_alone_shows_its_dead_elements_under_its_own_name(gr_irs):
    log = Measurement(elements=16, levels=4, probes=400)
    log.states[:, [3, 9]] = np.random.default_rng(5).integers(4, size=(400, 2))
    log.dbm = 20 * np.log10(abs(16 + np.delete(1j ** log.states, [3, 9], 1).sum(axis=1))) - 70
    name = r"$\frac$ <b>&.csv"
    Path(name).write_text(log.text("{states},{dbm}"))
    gr_irs("plot", name, "-o", "r.svg")
    for text in [name, "2 weak or dead", "Power per probe", "Predicted against measured"]:
        assert text in words_in("r.svg")


def test_a_result_is_drawn_with_or_without_its_log(gr_irs, source):
    shutil.copy(source / "tests/data/version1_log.csv", "log.csv")
    gr_irs("estimate", "log.csv", "--save", "r.json")
    gr_irs("plot", "r.json", "--log", "log.csv", "-o", "r.pdf")
    gr_irs("plot", "r.json")
    assert Path("r.pdf").read_bytes()[:4] == b"%PDF"
    assert Path("plot.png").read_bytes()[1:4] == b"PNG"
    assert "--force" in gr_irs("plot", "r.json", status=2).stderr
    other = Measurement(levels=4).text("{states},{dbm}")
    done = gr_irs("plot", "r.json", "--log", "-", "--force", input=other, status=2)
    assert "the result has 4 elements" in done.stderr


def test_no_effect_draws_no_configuration(gr_irs):
    gr_irs("plot", "--log", "-", "-o", "r.svg", input=Measurement().text("0x{hex},-50"))
    assert "no effect" in words_in("r.svg") and "Best configuration" not in words_in("r.svg")


def test_the_papers_three_figures_come_from_one_command(gr_irs):
    gr_irs("plot", "--paper", "--trials", 1, "--methods", "pe,cpp", "-o", "p.svg")
    lines = set(words_in("p.svg").split("\n"))
    assert {"States per element, K", "Elements, N", "Probes, T"} <= lines


@pytest.mark.parametrize("flags, cause", [
    ([], "either"), (["-", "-o", "p.gif"], ".png"), (["-"], "as long as"),
    (["--paper", "--trials", 0], "trials"),
])
def test_bad_input_draws_nothing(gr_irs, flags, cause):
    sweep = json.dumps({"values": [1, 2], "snr_db": {"pe": [1]}})
    assert cause in gr_irs("plot", *flags, input=sweep, status=2).stderr
    assert not Path("plot.png").exists()


def test_a_note_does_not_turn_a_result_into_a_sweep(gr_irs):
    gr_irs("simulate", "--elements", 8, "--probes", 200, "--transmit-dbm", 60, "--note", "values",
           "--save", "beam.json")
    gr_irs("plot", "beam.json", "-o", "beam.svg")
    assert "beam.json" in Path("beam.svg").read_text()
