# SPDX-License-Identifier: GPL-3.0-or-later
"""pe and sweep beside vectorised NumPy, in the reference scenario."""
import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference import K, N, STATES, T, draw_channel, gaussian
from timing import best_seconds, native_seconds

TRIALS = 300


def means(probes: NDArray[Any], powers: NDArray[Any]) -> Any:
    cells = (probes + K * np.arange(N)).ravel()
    sums = np.bincount(cells, np.repeat(powers, N), N * K)
    return (sums / np.bincount(cells, minlength=N * K)).reshape(N, K)


def nearest(phases: Any) -> Any:
    return np.round(phases * K / (2 * np.pi)).astype(int) % K


def trial(rng: np.random.Generator) -> list[float]:
    """The SNR of pe, csm, rms and cpp on one channel."""
    direct, paths = draw_channel(rng)
    probes = rng.integers(K, size=(T, N), dtype=np.uint8)
    powers = abs(direct + STATES[probes] @ paths + gaussian(rng, T)) ** 2
    table = means(probes, powers)
    picks = [nearest(np.angle(table @ STATES)), table.argmax(1), probes[powers.argmax()],
             nearest(np.angle(direct / paths))]
    return [abs(direct + STATES[pick] @ paths) ** 2 for pick in picks]


def rows(build: Path) -> list[tuple[str, str, str]]:
    rng = np.random.default_rng(1)
    probes, powers = rng.integers(K, size=(T, N), dtype=np.uint8), rng.random(T)
    numpy_pe = best_seconds(lambda: nearest(np.angle(means(probes, powers) @ STATES)), 200)
    pe = native_seconds(build, "^search_pe")["search_pe"]

    snr_db = {}

    def sweep() -> None:
        snr_db["ours"] = json.loads(subprocess.run(
            [str(build / "apps/gr_irs"), "sweep", f"--values={K}", f"--trials={10 * TRIALS}",
             "--methods=pe,csm,rms,cpp", "--json", "--threads=1"], check=True,
            capture_output=True).stdout)["snr_db"]["pe"][0]

    def numpy_sweep() -> None:
        snr_db["numpy"] = 10 * np.log10(np.mean([trial(rng)[0] for _ in range(TRIALS)]))

    baseline = 10 * best_seconds(numpy_sweep, 3)
    own = best_seconds(sweep, 3)
    if abs(snr_db["ours"] - snr_db["numpy"]) > 0.6:
        raise RuntimeError(f"the two sweeps do not compute the same thing: {snr_db}")
    return [
        ("`pe` over NumPy, N = 200, K = 8, T = 2000",
         f"{numpy_pe / pe:.1f}x ({pe / N / T * 1e9:.2f} ns per element and probe)", "10x"),
        ("`sweep` of pe, csm, rms and cpp over NumPy, one core each", f"{baseline / own:.1f}x",
         "10x"),
    ]
