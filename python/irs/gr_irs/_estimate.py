# SPDX-License-Identifier: GPL-3.0-or-later
"""The best configuration from arrays of probes and powers."""
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Result, Search

Floats = NDArray[np.float64]


def estimate(configurations: ArrayLike, powers: ArrayLike, *, levels: Optional[int] = None,
             unit: str = "linear", method: str = "fit", states: ArrayLike = (),
             learn_states: bool = False, **settings: Any) -> Result:
    """Finds the best configuration from measurements that are already made.

    configurations: state indices from 0, a row per probe, or probes x rows x columns, which also
        gives the grid. The probes may lie along the last axis too, unless the first is as long.
    powers: one per probe, in `unit`: "linear", "db", "dbm" or "amplitude". Complex readings give
        their squared magnitude, as do I and Q along a last axis of 2 with the unit "iq". Several
        are an array by probe and receiver, or by probe, receiver and band, in which NaN is a
        reading that was missed.
    levels: states per element. Needed only if the probes do not use them all.
    states: the measured complex response of each state.
    settings: further keywords of Search, such as columns, objective or nulls.

    Check the result's `effect` and `warnings` before trusting its `configuration`.
    """
    given, unit = _without_phase(_array(powers, "powers"), unit.lower())
    if given.ndim in (2, 3) and given.size > max(given.shape) and np.ndim(configurations) >= 2 \
            and len(given) == np.shape(configurations)[0]:
        linear = _several_linear(given, unit)
        bands = settings.setdefault("bands", given[0, 0].size)
        settings.setdefault("receivers", given[0].size // max(bands, 1))
    else:
        linear = _linear(given, unit)
    probes = _probes_first(_array(configurations, "configurations"), len(linear))
    if probes.ndim == 3 and min(probes.shape[1:]) > 1:
        settings.setdefault("columns", probes.shape[2])
    probes = probes.reshape(len(linear), -1)
    responses = np.ravel(states).astype(complex).tolist()
    if levels is None:
        levels = len(responses) or _levels_in(probes)
    search = Search(probes.shape[1], levels, len(linear), method, states=responses,
                    learn_states=learn_states, **settings)
    if probes.min() > 0 and probes.max() == levels:
        raise ValueError("the states run from 1, as in MATLAB; pass configurations - 1")
    search.tell(probes, linear)
    return search.best()


def _array(values: ArrayLike, name: str) -> NDArray[Any]:
    array = np.asarray(values)
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; leave those probes out")
    return array if array.dtype.kind in "iufc" else array.astype(float)


def _without_phase(readings: NDArray[Any], unit: str) -> tuple[NDArray[Any], str]:
    """Real readings, and whether they are "linear", "db" or "dbm"."""
    if unit not in ("linear", "db", "dbm", "amplitude", "iq"):
        raise ValueError(f"unit is {unit!r}, expected 'linear', 'db', 'dbm', 'amplitude' or 'iq'")
    if readings.dtype.kind == "c":
        if unit in ("db", "dbm"):
            raise ValueError(f"powers is complex, so it is an amplitude and not {unit!r}")
        return abs(readings.astype(complex)) ** 2, "linear"
    if unit == "iq":
        if readings.shape[-1:] != (2,):
            raise ValueError(f"powers has shape {readings.shape}, expected I and Q along its "
                             "last axis")
        return (readings.astype(float) ** 2).sum(axis=-1), "linear"
    if unit == "amplitude":
        # The sign stays, so that decibels are refused as any negative power is.
        return readings * abs(readings.astype(float)), "linear"
    return readings, unit


def _linear(powers: NDArray[Any], unit: str) -> Floats:
    if powers.size == 0 or powers.size != max(powers.shape, default=1):
        raise ValueError(f"powers has shape {powers.shape}, expected one number per probe")
    flat: Floats = powers.ravel().astype(float)
    if not np.isfinite(flat).all():
        index = np.argmin(np.isfinite(flat))
        raise ValueError(f"probe {index}: the power is {flat[index]}, expected a finite number")
    if unit != "linear":
        with np.errstate(over="ignore"):
            return 10 ** (flat / 10)
    if flat.min() < 0:
        raise ValueError(f"the power of probe {flat.argmin()} is {flat.min()}, but a linear "
                         "power is never negative; pass unit='db' or unit='dbm'")
    return flat


def _several_linear(powers: NDArray[Any], unit: str) -> Floats:
    missed = np.isnan(powers)
    linear = _linear(np.where(missed, 0, powers).ravel(), unit).reshape(powers.shape)
    return np.where(missed, np.nan, linear)


def _probes_first(probes: NDArray[Any], count: int) -> NDArray[Any]:
    if probes.dtype.kind == "c":
        raise ValueError("configurations is complex, expected state indices")
    if probes.ndim not in (2, 3) or count not in (probes.shape[0], probes.shape[-1]) \
            or probes.size == 0:
        raise ValueError(f"configurations has shape {probes.shape}, expected a row of states "
                         f"for each of the {count} powers")
    return probes if probes.shape[0] == count else np.moveaxis(probes, -1, 0)


def _levels_in(probes: NDArray[Any]) -> int:
    values = np.unique(probes).tolist()
    if values == list(range(len(values))):
        return max(len(values), 2)
    if values == list(range(1, len(values) + 1)):
        advice = "if they run from 1, as in MATLAB, pass configurations - 1; else give levels"
    elif values == [-1, 1]:
        advice = "for +1 and -1, pass configurations < 0"
    else:
        advice = ("give levels if some states were not probed; for K levels in degrees, pass "
                  "np.round(configurations * K / 360) % K")
    raise ValueError(f"the states take the values {values[:10]}, expected indices from 0: {advice}")
