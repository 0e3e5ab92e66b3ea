# SPDX-License-Identifier: GPL-3.0-or-later
"""What fit and adaptive claim, beside the truth of a channel that only this file knows."""
from pathlib import Path
from typing import Any, Callable

import numpy as np
from gnuradio import irs

from reference import K, N, STATES, T, draw_channel, gaussian


def best(method: str, elements: int, probes: int, seed: int, field: Callable[[Any], Any]) -> Any:
    search = irs.Search(elements, K, probes, method, seed=seed)
    for noise in gaussian(np.random.default_rng([seed, 0]), probes):
        probe = search.ask()
        search.tell(probe, abs(field(probe) + noise) ** 2)
    return search.best()


def gain_error_db(method: str, seed: int) -> float:
    direct, paths = draw_channel(np.random.default_rng([seed, 1]))
    result = best(method, N, T, seed, lambda probe: direct + STATES[probe] @ paths)
    mean = abs(direct) ** 2 + np.sum(abs(paths) ** 2)
    gain = (abs(direct + STATES[result.configuration] @ paths) ** 2 + 1) / (mean + 1)
    return float(result.predicted_gain_db - 10 * np.log10(gain))


def rows(build: Path) -> list[tuple[str, str, str]]:
    table = []
    for method in ("fit", "adaptive"):
        close = sum(abs(gain_error_db(method, seed)) < 1 for seed in range(200))
        claims = sum(best(method, 32, 320, seed, lambda probe: 0).effect for seed in range(1000))
        table += [
            (f"`{method}`: predicted gain within 1 dB, reference scenario", f"{close} of 200",
             "9 of 10"),
            (f"`{method}`: pure noise taken for an effect, N = 32, T = 320", f"{claims} of 1000",
             "1 of 100"),
        ]
    return table
