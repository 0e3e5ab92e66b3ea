# SPDX-License-Identifier: GPL-3.0-or-later
"""What `adaptive` loses in a whole run, and what fit and adaptive claim beside the truth."""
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


def run_loss(probes: int, direct: bool) -> str:
    """With the blocks' own lookahead, where `sweep` has none."""
    outcomes = [irs.simulate(irs.Trial(irs.SearchSettings(N, K, probes, "adaptive", seed=seed),
                                       scenario=irs.Scenario(direct=direct)))
                for seed in range(200)]
    snr_db, loss_db = np.array([(outcome.snr_db, outcome.loss_db) for outcome in outcomes]).T
    mean_db = 10 * np.log10(np.sum(10 ** ((snr_db + loss_db) / 10)) / np.sum(10 ** (snr_db / 10)))
    return f"{mean_db:.2f} dB ({np.quantile(loss_db, 0.95):.1f})"


def rows(build: Path) -> list[tuple[str, str, str]]:
    table = [(f"`adaptive` in a whole run, {probes} probes{'' if direct else ', no direct path'}",
              run_loss(probes, direct), "")
             for probes, direct in ((2000, True), (500, True), (2000, False))]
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
