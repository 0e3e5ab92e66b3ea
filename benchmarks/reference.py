# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference scenario in NumPy, over noise of power 1."""
from typing import Any

import numpy as np

N, K, T = 200, 8, 2000
STATES = np.exp(2j * np.pi * np.arange(K) / K)


def gaussian(rng: np.random.Generator, count: int) -> Any:
    return rng.standard_normal(2 * count).view(complex) / np.sqrt(2)


def draw_channel(rng: np.random.Generator) -> tuple[Any, Any]:
    """The direct path, and each element's."""
    return 0.6169 * gaussian(rng, 1)[0], 0.07215 * gaussian(rng, N)
