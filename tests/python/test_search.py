# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import irs
from hypothesis import given, strategies


def naive_pe(configurations, powers, levels):
    angles = 2 * np.pi * np.arange(levels) / levels
    means = np.array([[powers[column == k].mean() for k in range(levels)]
                      for column in configurations.T])
    return (means - powers.mean()) @ np.exp(1j * angles)


@given(seed=strategies.integers(0, 2**32), levels=strategies.integers(3, 8))
def test_pe_is_the_published_formula(seed, levels):
    rng = np.random.default_rng(seed)
    configurations, powers = rng.integers(levels, size=(300, 5)), rng.random(300)
    search = irs.Search(5, levels, method="pe")
    for configuration, power in zip(configurations, powers):
        search.tell(configuration, power)
    result, expected = search.best(), naive_pe(configurations, powers, levels)
    assert result.phases_rad == pytest.approx(np.angle(expected))
    assert result.amplitudes == pytest.approx(abs(expected) / abs(expected).max())
    nearest = np.round(np.angle(expected) * levels / (2 * np.pi)) % levels
    assert list(result.configuration) == list(nearest)


def test_ask_and_tell_find_a_hidden_channel():
    wanted = np.array([3, 0, 1, 2, 2, 1])
    search = irs.Search(elements=6, levels=4, probes=400, method="pe", seed=5)
    while (probe := search.ask()) is not None:
        assert not search.done()
        search.tell(probe, abs(3 + np.sum(1j ** (probe - wanted))) ** 2)
    result = search.best()
    assert search.done() and result.effect and result.warnings == []
    assert (result.method, result.probes) == ("pe", 400)
    assert result.mean_power == pytest.approx(15, rel=0.15)
    assert list(result.configuration) == list(wanted)


def test_a_codebook_may_be_an_array():
    search = irs.Search(2, probes=3, method="pe", codebook=np.array([[0, 1], [1, 1]]))
    assert [list(search.ask()) for _ in range(3)] == [[0, 1], [1, 1], [0, 1]]


@pytest.mark.parametrize("configuration, power, cause", [
    ([0, 256], 1, "state 256"), ([0, -1], 1, "state -1"), ([0, 0.5], 1, "state 0.5"),
    ([0, 2], 1, "state 2"), ([0], 1, "1 states"), ([[0, 1]], 1, "one row"),
    ([0, 1], np.nan, "nan"), ([0, 1], -40, "dB"),
])
def test_bad_measurements_are_named(configuration, power, cause):
    with pytest.raises(ValueError, match=cause):
        irs.Search(2, method="pe").tell(configuration, power)


@pytest.mark.parametrize("make", [
    irs.Search, irs.estimator, lambda settings: irs.beamformer(settings, irs.Timing(1e6))])
def test_powers_come_by_receiver_and_band_and_are_real(make):
    told = make(irs.SearchSettings(2, method="pe", receivers=2, bands=3))
    powers = np.arange(1.0, 7).reshape(2, 3)
    for good in (powers, powers.ravel(), powers.tolist(), powers.reshape(6, 1)):
        told.tell([0, 1], good)
    for bad in (powers.T, powers.reshape(2, 1, 3).T):
        with pytest.raises(ValueError, match=r"shape \(3, .*expected \(2, 3\)"):
            told.tell([0, 1], bad)
    for states, bad in ([0, 1], powers + 1j), ([0, 1], list(powers + 1j)), (np.array([0, 1j]), 1):
        with pytest.raises(ValueError, match="complex"):
            told.tell(states, bad)
