#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Aims two surfaces in cascade: each in turn, while the other is held. Replace Corridor.

The signal meets one surface and then the other, so the field is a product of their sums. With
one held, it is a sum over the other's elements again, which is what a search assumes.
"""
from typing import Callable

import gr_irs
import numpy as np
from numpy.typing import NDArray

States = NDArray[np.int64]
COLUMNS, ELEMENTS, LEVELS = 8, 64, 4


class Corridor:
    """A stand-in for the bench: two surfaces that face each other, 2 m apart, at 5.5 GHz."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        row, column = np.divmod(np.arange(ELEMENTS), COLUMNS)
        first = 0.027 * np.c_[column, -row, 0 * row]
        second = first * [-1, 1, 1] + [1, 0, 2]
        transmitter, receiver = self.random.uniform(-0.5, 0.5, (2, 3)) + [[-1.5, 0, 2], [2.5, 0, 0]]

        def hop(offsets_m: NDArray[np.float64]) -> NDArray[np.complex128]:
            return np.asarray(np.exp(-2j * np.pi * np.linalg.norm(offsets_m, axis=-1) / 0.0545))

        self.paths = (hop(first - transmitter)[:, None] * hop(first[:, None] - second)
                      * hop(second - receiver) / ELEMENTS)

    def measure(self, first: States, second: States) -> float:
        """Set both surfaces and read the linear power. Noise is 25 dB below a random pair's."""
        noise = 0.04 * complex(*self.random.standard_normal(2))
        return float(abs(1j ** first @ self.paths @ 1j ** second + noise) ** 2)


def aim(measure: Callable[[States, States], float], turns: int = 4,
        probes: int = 50) -> list[States]:
    # In one state throughout, a surface is a mirror, which may send nothing the right way.
    held = list(np.random.default_rng(0).integers(LEVELS, size=(2, ELEMENTS)))
    aimed = [False, False]
    for turn in range(turns):
        side = turn % 2
        search = gr_irs.Search(ELEMENTS, LEVELS, probes, "adaptive", seed=turn + 1, columns=COLUMNS)
        while (probe := search.ask()) is not None:
            search.tell(probe, measure(held[0], probe) if side else measure(probe, held[1]))
        result = search.best()
        # Even a mere best row lights the other surface better than chance did.
        if result.effect or not aimed[side]:
            held[side], aimed[side] = result.configuration, result.effect
    if not all(aimed):
        raise SystemExit("a surface showed no effect; give each turn more probes")
    return held


if __name__ == "__main__":
    bench = Corridor(seed=1)
    best = aim(bench.measure)
    print(f"power {10 * np.log10(bench.measure(*best)):.1f} dB over a random pair's")
    print("first", *best[0])
    print("second", *best[1])
