#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Aims a surface with any instrument that Python can read. Replace measure_dbm()."""
import gr_irs
import numpy as np
from numpy.typing import ArrayLike

HIDDEN = np.exp(2j * np.pi * np.random.default_rng(1).random(32))


def measure_dbm(configuration: ArrayLike) -> float:
    """Set the surface and read the instrument. This stand-in reads whole dBm, as a modem does."""
    field = HIDDEN @ 1j ** np.asarray(configuration)
    return float(np.round(20 * np.log10(abs(field)) - 80))


search = gr_irs.Search(elements=32, levels=4, probes=250, method="adaptive")
while (probe := search.ask()) is not None:
    search.tell(probe, 10 ** (measure_dbm(probe) / 10))
result = search.best()
if not result.effect:
    raise SystemExit("the surface had no effect")
print("best", *result.configuration)
print("measured", measure_dbm(result.configuration), "dBm", *result.warnings)
