# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import irs
from lab_log import Measurement

FOUR = Measurement(levels=4)


@pytest.mark.parametrize("method", ["pe", "fit"])
def test_arrays_give_the_hidden_configuration(method):
    result = irs.estimate(FOUR.states, FOUR.powers, method=method)
    assert result.effect and list(result.configuration) == list(FOUR.best)


def test_arrays_may_lie_as_matlab_leaves_them():
    result = irs.estimate(FOUR.states.T.astype(float), FOUR.dbm[np.newaxis], unit="dBm")
    assert list(result.configuration) == list(FOUR.best)


@pytest.mark.parametrize("readings, unit", [
    (FOUR.field, "linear"), (abs(FOUR.field), "amplitude"),
    (np.column_stack([FOUR.field.real, FOUR.field.imag]), "iq")])
@pytest.mark.parametrize("axis", [0, 2])
def test_grids_of_states_and_complex_readings(readings, unit, axis):
    result = irs.estimate(np.moveaxis(FOUR.states.reshape(-1, 3, 4), 0, axis), readings, unit=unit)
    assert list(result.configuration) == list(FOUR.best) and result.explanation
    assert result.best_row.power == pytest.approx(FOUR.powers.max())


@pytest.mark.parametrize("states, powers, options, cause", [
    (FOUR.states + 1, FOUR.powers, {}, "configurations - 1"),
    (FOUR.states + 1, FOUR.powers, {"levels": 4}, "configurations - 1"),
    (FOUR.states * 90, FOUR.powers, {}, "degrees"),
    (FOUR.states % 2 * 2 - 1, FOUR.powers, {}, "configurations < 0"),
    (FOUR.states, FOUR.powers, {"levels": 3}, "probe 0: .*state 3"),
    (FOUR.states, FOUR.dbm, {}, "unit='db'"),
    (FOUR.states, FOUR.powers[1:], {}, "199 powers"),
    (FOUR.states, FOUR.powers * 1j, {"unit": "db"}, "complex"),
    (FOUR.states * 1j, FOUR.powers, {}, "complex"),
    (FOUR.states, FOUR.powers, {"unit": "iq"}, "I and Q"),
    (FOUR.states, FOUR.dbm, {"unit": "amplitude"}, "unit='db'"),
    (FOUR.states, FOUR.powers.reshape(2, -1), {}, "one number per probe"),
    (FOUR.states, np.r_[FOUR.dbm[1:], -np.inf], {"unit": "db"}, "probe 199: the power is -inf"),
    (FOUR.states, np.ma.masked_less(FOUR.dbm, -50), {"unit": "db"}, "masked"),
    ([], [], {}, "one number per probe"),
])
def test_doubtful_arrays_are_refused_with_the_remedy(states, powers, options, cause):
    with pytest.raises(ValueError, match=cause):
        irs.estimate(states, powers, **options)
