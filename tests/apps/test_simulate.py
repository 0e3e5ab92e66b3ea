# SPDX-License-Identifier: GPL-3.0-or-later
import json
from pathlib import Path

import pytest


def simulate(gr_irs, *flags):
    return json.loads(gr_irs("simulate", "--json", *flags).stdout)["methods"]


def test_the_reference_scenario_ranks_the_methods(gr_irs):
    methods = simulate(gr_irs)
    snr_db = [methods[name]["snr_db"] for name in ("optimum", "adaptive", "pe", "rms", "none")]
    assert snr_db == sorted(snr_db, reverse=True)
    assert len(methods["pe"]["configuration"]) == 200
    assert set(methods) == {"pe", "csm", "rms", "fit", "adaptive", "optimum", "cpp", "random",
                            "none"}


def test_the_same_seed_gives_the_same_table(gr_irs):
    flags = ["simulate", "--elements", 10, "--probes", 200, "--seed"]
    first = gr_irs(*flags, 4).stdout
    assert first == gr_irs(*flags, 4).stdout != gr_irs(*flags, 5).stdout
    assert len(first.split("\nconfiguration")[1].split()) == 10


@pytest.mark.parametrize("method", ["fit", "adaptive"])
def test_a_simulation_that_stops_by_itself_logs_just_its_probes_and_always_the_same(gr_irs, method):
    flags = ["--elements", 16, "--transmit-dbm", 60, "--method", method, "--target-loss-db", 0.5]
    counts = {simulate(gr_irs, *flags, "--log", f"{i}.csv")[method]["probes"] for i in range(3)}
    (log,) = {Path(f"{i}.csv").read_text() for i in range(3)}
    assert counts == {len(log.splitlines()) - 1} and max(counts) < 175


def test_a_resumed_simulation_is_the_one_that_was_not_cut(gr_irs):
    flags = ["--scene", "walk", "--elements", 16, "--probes", 120, "--method", "adaptive"]
    whole = simulate(gr_irs, *flags, "--log", "whole.csv")
    lines = Path("whole.csv").read_text().splitlines(keepends=True)
    Path("cut.csv").write_text("".join(lines[:71]))
    assert simulate(gr_irs, *flags, "--log", "cut.csv", "--resume") == whole
    assert Path("cut.csv").read_text() == "".join(lines)


def test_fit_needs_no_direct_path(gr_irs):
    methods = simulate(gr_irs, "--elements", 32, "--probes", 400, "--no-direct", "--method", "fit",
                       "--samples-per-probe", 1000)
    assert methods["optimum"]["snr_db"] - methods["fit"]["snr_db"] < 0.5
    assert not methods["pe"]["effect"] and methods["none"]["snr_db"] is None


@pytest.mark.parametrize("method", ["pe", "adaptive"])
def test_estimate_on_its_log_gives_its_configuration(gr_irs, method):
    methods = simulate(gr_irs, "--elements", 12, "--probes", 300, "--transmit-dbm", 45,
                       "--method", method, "--log", "log.csv")
    estimate = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert estimate["configuration"] == methods[method]["configuration"]
    assert estimate["probes"] == 300


@pytest.mark.parametrize("flags, cause", [
    ("--levels 1", "levels is 1"), ("--elements 0", "elements is 0"), ("--probes 0", "probes is 0"),
    ("--method guess", "unknown method"), ("--samples-per-probe 0", "samples per probe"),
    ("--method cpp --log x", "nothing to log"), ("--codebook absent", "absent"),
])
def test_bad_usage_is_named(gr_irs, flags, cause):
    assert cause in gr_irs("simulate", *flags.split(), status=2).stderr
