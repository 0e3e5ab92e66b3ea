# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import json

import numpy as np
import pytest
from gnuradio import irs
from scipy import stats

# An independent NumPy computation of the reference scenario, good to about 0.15 dB.
METHODS = ["cpp", "pe", "csm", "rms", "random", "none"]
EXPECTED_DB = {
    "levels": {2: [18.8, 15.9, 15.9, 8.0, 1.6, -4.2], 4: [21.6, 17.2, 16.3, 8.1, 1.6, -4.2],
               8: [22.3, 17.8, 15.4, 8.0, 1.6, -4.2], 16: [22.4, 18.0, 14.4, 8.0, 1.6, -4.2]},
    "elements": {50: [11.3, 9.0, 7.4, 1.7, -1.9, -4.2], 400: [28.1, 21.6, 18.9, 11.5, 3.9, -4.2]},
    "probes": {500: [22.3, 14.1, 11.6, 7.4, 1.6, -4.2], 8000: [22.3, 20.3, 18.5, 8.6, 1.6, -4.2]},
}


def curves(gr_irs, over):
    values = ",".join(map(str, EXPECTED_DB[over]))
    done = gr_irs("sweep", "--over", over, "--values", values, "--trials", 1000, "--json")
    return json.loads(done.stdout)["snr_db"]


@pytest.mark.parametrize("over", EXPECTED_DB)
def test_matches_the_reference_table(gr_irs, over):
    snr_db = curves(gr_irs, over)
    for row, expected in enumerate(EXPECTED_DB[over].values()):
        assert [snr_db[method][row] for method in METHODS] == pytest.approx(expected, abs=0.4)


def test_pe_beats_csm_by_the_published_margins(gr_irs):
    snr_db = curves(gr_irs, "levels")
    margins = [pe - csm for pe, csm in zip(snr_db["pe"], snr_db["csm"])]
    assert margins[0] == 0
    assert margins[2:] == pytest.approx([2.4, 3.5], abs=0.3)


def test_result_does_not_depend_on_the_threads(gr_irs):
    flags = ["sweep", "--values", "2,5", "--elements", 12, "--probes", 150, "--trials", 7,
             "--methods", "all", "--json", "--threads"]
    assert len({gr_irs(*flags, threads).stdout for threads in (1, 2, 5)}) == 1


def test_table_csv_and_json_hold_the_same_figures(gr_irs):
    flags = ["sweep", "--values", "2,4", "--trials", 5, "--methods", "pe,none"]
    expected = json.loads(gr_irs(*flags, "--json").stdout)["snr_db"]["pe"]
    rows = csv.DictReader(gr_irs(*flags, "--csv").stdout.splitlines())
    table = gr_irs(*flags).stdout.splitlines()[2:]
    assert [float(row["pe"]) for row in rows] == pytest.approx(expected, abs=1e-4)
    assert [float(line.split()[1]) for line in table] == pytest.approx(expected, abs=1e-2)


@pytest.mark.parametrize("flags, cause", [
    ("--values 1", "levels is 1"),
    ("--values 2,257", "levels is 257"),
    ("--values 2.5", "whole numbers"),
    ("--values 2,x", "--values is 'x'"),
    ("--values 2 --elements 0", "elements is 0"),
    ("--values 2 --elements 65537", "elements is 65537"),
    ("--values 2 --probes -1", "--probes is '-1'"),
    ("--values 2 --trials 0", "trials is 0"),
    ("--values 2 --transmit-dbm nan", "--transmit-dbm is 'nan'"),
    ("--values 2 --methods pe,best", "unknown method 'best'"),
    ("--values 2 --over colour", "--over"),
    ("", "--values is required"),
])
def test_bad_usage_is_named(gr_irs, flags, cause):
    assert cause in gr_irs("sweep", *flags.split(), status=2).stderr


def half_width(rows):
    count = rows.shape[1]
    t = stats.t.ppf(0.975, count - 1)
    widening = abs(stats.skew(rows, axis=1)) * (2 * t**2 + 1) / (6 * count**0.5)
    return (t + widening) * stats.sem(rows, axis=1)


def test_the_interval_of_a_loss_holds_the_true_mean_19_times_in_20():
    def curve(seed, trials):
        trial = irs.Trial(irs.SearchSettings(8, 2, 20, seed=seed))
        return irs.sweep(trial, "levels", [2], methods=["pe", "optimum"], trials=trials,
                         threads=1)["pe"]

    true_db = curve(0, 20000).loss_db
    curves = [curve(seed, 30) for seed in range(1, 401)]
    held = np.mean([abs(one.loss_db - true_db) <= one.loss_ci_db for one in curves])
    assert held == pytest.approx(0.95, abs=0.033)  # three standard errors


def test_each_trial_is_kept_and_the_intervals_are_those_of_the_manual(gr_irs):
    flags = ["sweep", "--scene", "open", "--elements", 16, "--probes", 60, "--values", "2,4",
             "--trials", 9, "--methods", "pe,optimum"]
    sweep = json.loads(gr_irs(*flags, "--json").stdout)
    snr_db, losses_db = (np.array(sweep[key]["pe"]) for key in ("trials_snr_db", "trials_loss_db"))
    assert losses_db.shape == (2, 9)
    assert losses_db == pytest.approx(sweep["trials_snr_db"]["optimum"] - snr_db)
    assert losses_db.mean(axis=1) == pytest.approx(sweep["loss_db"]["pe"])
    assert half_width(losses_db) == pytest.approx(sweep["loss_ci_db"]["pe"])
    snr = 10 ** (snr_db / 10)
    assert 10 / np.log(10) * half_width(snr) / snr.mean(axis=1) == pytest.approx(
        sweep["snr_ci_db"]["pe"])
    table = gr_irs(*flags).stdout
    assert all(f"{sweep[name + '_db']['pe'][1]:.2f} ±{sweep[name + '_ci_db']['pe'][1]:.2f}" in table
               for name in ("snr", "loss"))
    rows = csv.DictReader(gr_irs(*flags, "--csv").stdout.splitlines())
    assert [float(row["pe_ci"]) for row in rows] == pytest.approx(sweep["snr_ci_db"]["pe"],
                                                                  abs=1e-4)


def test_simulate_repeats_any_trial_from_its_seed(gr_irs):
    flags = ["--scene", "cluttered", "--elements", 16, "--probes", 60, "--method", "pe", "--json"]
    sweep = json.loads(gr_irs("sweep", *flags, "--values", 8, "--trials", 2, "--seed", 5).stdout)
    assert sweep["seeds"][0] == 5
    for seed, snr_db in zip(sweep["seeds"], sweep["trials_snr_db"]["pe"][0]):
        alone = json.loads(gr_irs("simulate", *flags, "--seed", seed).stdout)
        assert alone["methods"]["pe"]["snr_db"] == pytest.approx(snr_db)


def test_one_trial_has_no_interval(gr_irs):
    assert "±" not in gr_irs("sweep", "--values", 2, "--trials", 1).stdout
    one = gr_irs("sweep", "--values", 2, "--trials", 1, "--json").stdout
    assert json.loads(one)["snr_ci_db"]["pe"] == [None]
    assert gr_irs("plot", "-", "--output", "one.svg", input=one).stderr == "wrote one.svg\n"
