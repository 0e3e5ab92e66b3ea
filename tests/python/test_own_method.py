# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's method in a sweep, a simulation and a flowgraph."""
import csv
import functools
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import analog, gr, irs


class PhaseEstimation:
    """The paper's method, from its formulas."""

    def __init__(self, settings):
        self.probes = irs.Search(settings)
        self.levels, self.rows, self.powers = settings.levels, [], []

    def ask(self):
        return self.probes.ask()

    def tell(self, configuration, power):
        self.rows.append(configuration)
        self.powers.append(power)

    def best(self):
        states = np.arange(self.levels)
        chosen = np.array(self.rows)[:, :, None] == states
        means = np.einsum("t,tnk->nk", self.powers, chosen) / chosen.sum(axis=0)
        phases = np.angle(means @ np.exp(2j * np.pi * states / self.levels))
        return np.round(phases * self.levels / (2 * np.pi)) % self.levels


class Fixed:
    """Measures `probes` at once, and answers with `answer`."""

    def __init__(self, answer, probes=None):
        self.answer, self.probes, self.told = answer, probes, []

    def ask(self):
        return None if self.told else self.probes

    def tell(self, configuration, power):
        self.told.append(power)

    def best(self):
        return self.answer


def trial(method, **settings):
    return irs.Trial(irs.SearchSettings(24, 4, 200, method, **settings),
                     scenario=irs.Scenario(transmit_dbm=50))


def flowgraph(search):
    graph = gr.top_block()
    air = irs.channel_sim(24, 4, scenario=irs.Scenario(transmit_dbm=50))
    former = irs.beamformer(search, irs.Timing(1e6, window_s=8e-6, settle_s=0))
    graph.connect(analog.sig_source_c(1e6, analog.GR_COS_WAVE, 250e3, 1), air, former)
    graph.msg_connect(former, "probe", air, "probe")
    graph.msg_connect(air, "applied", former, "applied")
    return graph, air, former


@pytest.mark.parametrize("threads", [0, 3])
def test_a_copy_of_pe_gives_its_result_trial_by_trial(threads):
    curves = irs.sweep(trial("pe"), "levels", [2, 4, 8], trials=8, threads=threads,
                       methods=["pe", PhaseEstimation, "csm", "optimum"])
    losses_db = {name: curve.trials_loss_db.tolist() for name, curve in curves.items()}
    assert losses_db["PhaseEstimation"] == losses_db["pe"] != losses_db["csm"]


def test_a_simulation_checks_and_logs_it_and_the_log_opens(gr_irs):
    own = irs.simulate(trial(PhaseEstimation), log="own.csv")
    assert own.configuration.tolist() == irs.simulate(trial("pe")).configuration.tolist()
    assert (own.status.result.method, own.status.result.verdict) == ("PhaseEstimation", "beam")
    rows = list(csv.DictReader(Path("own.csv").read_text().splitlines()))
    assert len(rows) == 200 + 32 and rows[0]["method"] == "PhaseEstimation"
    assert json.loads(gr_irs("estimate", "own.csv", "--json").stdout)["method"] == "fit"


@pytest.mark.parametrize("kept", [50, 210])
def test_a_run_resumes_from_its_log(kept):
    whole = irs.simulate(trial(PhaseEstimation), log="own.csv")
    lines = Path("own.csv").read_text().splitlines(keepends=True)
    Path("own.csv").write_text("".join(lines[:1 + kept]))
    resumed = irs.simulate(trial(PhaseEstimation), log="own.csv", if_exists="resume")
    assert resumed.status.measured == 232 and resumed.status.result.effect
    if kept > 200:
        assert resumed.configuration.tolist() == whole.configuration.tolist()


def test_the_beamformer_runs_it_and_measures_its_gain():
    graph, air, former = flowgraph(trial(PhaseEstimation).search)
    graph.run()
    status = former.status()
    assert status.done and status.result.effect
    randoms = np.random.default_rng(1).integers(0, 4, (2000, 24))
    mean = np.mean([1 + 10 ** (air.snr_db(row) / 10) for row in randoms])
    # Three standard errors of the mean of 26 random probes.
    assert status.gain_db == pytest.approx(
        air.snr_db(status.result.configuration) - 10 * np.log10(mean), abs=2.6)


def test_an_answer_that_is_no_better_than_chance_is_no_beam():
    guess = Fixed(np.random.default_rng(1).integers(0, 4, 24))
    results = [irs.simulate(trial(guess, seed=seed)).status.result for seed in range(30)]
    assert all(result.probes == 32 for result in results)
    # A guess beats six random configurations once in seven, and is then truly strong.
    assert sum(result.effect for result in results) < 10
    silent = irs.Trial(irs.SearchSettings(24, 4, 200, PhaseEstimation),
                       scenario=irs.Scenario(transmit_dbm=-50))
    assert "did not clearly beat" in irs.simulate(silent).status.result.reason


def test_a_batch_is_measured_up_to_the_budget_with_powers_by_receiver_and_band():
    method = Fixed([0] * 24, np.zeros((300, 24)))
    outcome = irs.simulate(trial(lambda settings: method, receivers=2, bands=3))
    assert np.shape(method.told) == (200, 2, 3) and len(outcome.status.result.powers) == 6


def test_an_object_is_copied_and_a_method_can_be_named():
    method = Fixed([0] * 24, [1] * 24)
    ours = ("ours", lambda s: irs.Search(s.elements, s.levels, s.probes, "csm", seed=s.seed))
    curves = irs.sweep(trial("pe"), "levels", [4], trials=2,
                       methods=["all", method, ours, functools.partial(PhaseEstimation)])
    assert {"Fixed", "PhaseEstimation", "fit"} < set(curves) and method.told == []
    assert curves["ours"].trials_snr_db.tolist() == curves["csm"].trials_snr_db.tolist()
    copy = pickle.loads(pickle.dumps(trial(PhaseEstimation)))
    assert irs.simulate(copy).status.result.method == "PhaseEstimation"


def failing_in(name):
    def fail(*arguments):
        raise KeyError("my own mistake")
    return type("Faulty", (PhaseEstimation,), {
        "__init__": lambda self, s: vars(self).update(vars(PhaseEstimation(s)), **{name: fail})})


@pytest.mark.parametrize("name", ["ask", "tell", "best"])
def test_an_exception_ends_the_run_with_its_message(name):
    faulty = failing_in(name)
    with pytest.raises(KeyError, match="my own mistake"):
        irs.simulate(trial(faulty))
    with pytest.raises(KeyError, match="my own mistake"):
        irs.sweep(trial("pe"), "levels", [4], methods=[faulty], threads=3)
    graph, _, former = flowgraph(trial(faulty).search)
    graph.run()
    assert f"Faulty failed in {name}(): KeyError: 'my own mistake'" in former.status().error


@pytest.mark.parametrize("method, cause", [
    (Fixed([0] * 23), r"best\(\).*23.*24"), (Fixed(None), "returned None"),
    (Fixed([0] * 24, [4] * 24), r"ask\(\).*state 4"), (Fixed([np.nan] * 24), "state nan"),
    (Fixed([0] * 24, np.zeros((2, 4, 6))), r"shape \(2, 4, 6\)"), (Fixed([1j] * 24), "complex"),
    (3, r"has no ask\(\)"), (lambda settings: None, r"None has no ask\(\)"),
    (("pe", Fixed([])), "named 'pe'"), (("optimum", Fixed([])), "named 'optimum'"),
])
def test_a_wrong_method_or_answer_is_named(method, cause):
    with pytest.raises((RuntimeError, TypeError, ValueError), match=cause):
        irs.simulate(trial(method))


def test_two_methods_of_one_name_are_refused():
    with pytest.raises(ValueError, match="two methods are named 'Fixed'"):
        irs.sweep(trial("pe"), "levels", [4], methods=[Fixed([0] * 24), Fixed([1] * 24)])


ENDLESS = """
import os, signal, sys, threading, time
sys.path.insert(0, {folder!r})
from test_own_method import *
busy = threading.Event()
class Endless(Fixed):
    def ask(self):
        busy.set()
        time.sleep(0.01)
        return self.answer
search = irs.SearchSettings(24, 4, 10**9, Endless([0] * 24))
"""
RUNNING = "graph, air, former = flowgraph(search); graph.start(); busy.wait(); "
CTRL_C = ("threading.Thread(target=lambda: busy.wait() and os.kill(os.getpid(), 2)).start(); "
          "irs.sweep(irs.Trial(search), 'levels', [4], methods=[search.own_methods['Endless']], ")
ENDINGS = {
    RUNNING: 0, RUNNING + "sys.exit(7)": 7, RUNNING + "graph.stop(); graph.wait()": 0,
    RUNNING + "del graph, air, former": 0,
    RUNNING + "former.restart(); former.tell([0] * 24, 1); former.finish(); graph.wait()": 0,
    CTRL_C + "threads=1)": -2, CTRL_C + "threads=3)": -2,
}


def test_a_program_ends_however_it_leaves_a_method_that_is_at_work():
    start = ENDLESS.format(folder=str(Path(__file__).parent))
    programs = {ending: subprocess.Popen([sys.executable, "-B", "-c", start + ending])
                for ending in ENDINGS}
    try:
        assert {ending: program.wait(120) for ending, program in programs.items()} == ENDINGS
    finally:
        for program in programs.values():
            program.kill()


def test_the_example_does_all_three(source):
    done = subprocess.run([sys.executable, source / "examples/research/own_method.py"],
                          capture_output=True, text=True, timeout=300, check=True)
    figures = {line.split(":")[0]: line.split()[1] for line in done.stdout.splitlines()}
    assert float(figures["HillClimb"]) < 2 and float(figures["simulated"]) < 2
    room = irs.Trial(irs.SearchSettings(64, 2), scene=irs.Scene("open"))
    most_db = irs.sweep(room, "levels", [2], methods=["random", "optimum"], trials=1)[
        "random"].loss_db[0]
    assert most_db > 5 and float(figures["flowgraph"]) == pytest.approx(most_db, abs=2)
