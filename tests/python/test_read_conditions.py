# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows that were measured through different channels are never read as one log."""
import re
import shlex

import numpy as np
import pytest
from gnuradio import irs
from test_read_log import save

RNG = np.random.default_rng(3)
PATHS = RNG.standard_normal(16) + 1j * RNG.standard_normal(16)
BOOK = RNG.integers(2, size=(12, 16))


def rows(value, turn, book=BOOK, noise_db=0.1, seed=0):
    """`turn` tilts the paths, as moving the receiver does."""
    field = 4 + (1 - 2 * book) @ (PATHS * np.exp(1j * turn * np.arange(16)))
    noise = np.random.default_rng(seed).normal(0, noise_db, len(book))
    dbm = 20 * np.log10(abs(field)) - 70 + noise
    return "".join(f"{value() if callable(value) else value};0x{np.packbits(row).tobytes().hex()};"
                   f"{power:.2f}\n" for row, power in zip(book, dbm))


def over(values, step=0.03, **options):
    return "".join(rows(value, step * i, seed=i, **options) for i, value in enumerate(values))


@pytest.mark.parametrize("text, first", [
    (over([0, 12.5, 25, 37.5]), "0"),
    (over([-30, 30], step=1), "-30"),
    (over(range(1, 9)), "1"),
    (over(["desk", "door", "hall", "roof", "yard"]), "desk"),
    (over(np.arange(0, 360, 0.5), step=0.005), "0"),
    (over([2410000900, 2440000800, 2470000700]), "2410000000"),
    (over([10, 20, 30], book=np.tile(BOOK, (3, 1))), "10"),
    ("x;pattern;dBm\n" + over(range(1500, 1507)), "1500"),
    ("angle;pattern;dBm\n" + rows(10, 0, RNG.integers(2, size=(80, 16)))
     + rows(50, 1, RNG.integers(2, size=(80, 16))), "10"),
], ids=range(9))
def test_a_column_that_sets_the_power_is_named(text, first):
    with pytest.raises(ValueError, match=f"column 1 .*--each 1 .*--where 1={first},"):
        irs.read_log(save(text))
    kept = irs.read_log("log.csv", where={1: first})
    assert len(kept.powers) == sum(line.split(";")[0] == text.splitlines()[1].split(";")[0]
                                   for line in text.splitlines())
    assert len(irs.read_log("log.csv", ignore=[1]).powers) == text.count("0x")


@pytest.mark.parametrize("name, first", [("day", 20240101), ("serial", 316452100), ("x", 3164521)])
def test_neighbouring_dates_and_serial_numbers_are_not_one_frequency(name, first):
    save(f"{name};pattern;dBm\n" + over(range(first, first + 4)))
    with pytest.raises(ValueError, match=f"--where 1={first},"):
        irs.read_log("log.csv")
    assert len(irs.read_log("log.csv", where={name: first + 1}).powers) == 12
    assert len(irs.estimate_log("log.csv", each=name)) == 4


def test_the_remedy_can_be_pasted_into_a_shell():
    with pytest.raises(ValueError) as error:
        irs.read_log(save(over(["Bob's $(desk)", "door", "hall", "roof", "yard"])))
    word = re.search("--where (.*), or pool", str(error.value))[1]
    assert shlex.split(word) == ["1=Bob's $(desk)"]


def test_labels_between_the_rows_can_be_a_condition():
    save("".join(f"Position {i}:\n" + rows("a", 0.03 * i, seed=i) for i in range(6)))
    with pytest.raises(ValueError, match="label between the rows.*--where section='Position 0'"):
        irs.read_log("log.csv")
    assert len(irs.read_log("log.csv", where={"section": "Position 4"}).powers) == 12
    assert len(irs.read_log("log.csv", ignore=["section"]).powers) == 72


@pytest.mark.parametrize("text", [
    over(range(1, 6), step=0),
    over(range(1, 6), step=0, noise_db=3),
    over([0, 12.5, 25], step=0),
    over([0, 12.5, 25], step=0, noise_db=2, book=np.tile(BOOK, (3, 1))),
    over([23.41, 23.44, 23.39, 23.42], step=0, noise_db=2),
    over([1751284800, 1751284860, 1751284920], step=0, noise_db=2),
], ids=range(6))
def test_repeats_under_one_condition_are_pooled(text):
    assert len(irs.read_log(save(text)).powers) == text.count("0x")


def test_the_angles_to_which_a_sweep_steers_are_no_condition():
    text = "azimuth;elevation;pattern;dBm\n"
    for u in np.linspace(-3, 3, 24):
        for v in np.linspace(-3, 3, 24):
            phases = np.add.outer(u * np.arange(4), v * np.arange(4)).reshape(1, 16)
            text += rows(f"{u:.2f};{v:.2f}", 0, (np.cos(phases) < 0).astype(int))
    assert len(irs.read_log(save(text)).powers) == 576


def test_columns_that_wobble_earn_one_line():
    def jitter():
        return ";".join(f"{x + RNG.choice([0, 0.1]):.1f}" for x in (30, 1500, 2200))
    log = irs.read_log(save("Rx angle;distance;y;pattern;dBm\n" + rows(jitter, 0, RNG.integers(
        2, size=(100, 16)))))
    assert len(log.notes) == 2 and "Rx angle" in log.notes[1] and "distance" in log.notes[1]


def test_a_read_back_that_jitters_counts_as_one_value():
    save("angle;pattern;dBm\n" + over(
        [lambda x=x: f"{x + RNG.uniform(-0.03, 0.03):.3f}" for x in (20, 40, 60)]))
    with pytest.raises(ValueError, match=r"takes 3 values.*--where 1=19\.9\d*:20\.0"):
        irs.read_log("log.csv")
    assert len(irs.read_log("log.csv", where={"angle": "39:41"}).powers) == 12


@pytest.mark.parametrize("values, wanted, nearest", [
    ([2410000900, 2440000800, 2470000700], 2.43e9, "nearest values 2410000000, 2440000000$"),
    ([0, 12.5, 25], 90, "nearest values 25$"),
    (["desk", "door"], "roof", "values such as desk, door$"),
])
def test_a_where_that_matches_nothing_names_the_nearest_values(values, wanted, nearest):
    with pytest.raises(ValueError, match="no row matches.*" + nearest):
        irs.read_log(save(over(values)), where={1: wanted})
