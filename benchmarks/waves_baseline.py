# SPDX-License-Identifier: GPL-3.0-or-later
"""The scan for waves beside vectorised NumPy, and a whole search beside the wire."""
from pathlib import Path
from typing import Any

import numpy as np

from timing import best_seconds, native_runs, native_seconds

PROBES = 64
PROBES_PER_S = 133


def scan(responses: Any, powers: Any, bends: Any) -> Any:
    """The same regression for every tilt of every bend, in single precision.

    NumPy's FFT computes in double precision, and at this size two matrix products are faster.
    """
    side = responses.shape[-1]
    dft = np.exp(1j * np.pi * np.outer(np.arange(side), np.arange(2 * side)) / side)
    dft = dft.astype(np.complex64)
    weights = 1 / (1 + powers / 2)
    weights /= weights.sum()
    centred = weights * (powers - weights @ powers)
    best = np.zeros(4 * side * side, np.float32)
    for bend in bends:
        along = ((responses * bend).reshape(-1, side) @ dft).reshape(PROBES, side, -1)
        z = (dft.T @ along).reshape(PROBES, -1)
        x, y = z.real.copy(), z.imag.copy()
        x2, y2 = x * x, y * y
        q = x2 + y2
        mx, my, mq = weights @ x, weights @ y, weights @ q
        xx, xy = weights @ x2 - mx * mx + 1e-3, weights @ (x * y) - mx * my
        xq, xp = weights @ (x * q) - mx * mq, centred @ x
        yy = weights @ y2 - my * my - xy * xy / xx + 1e-3
        yq, yp = weights @ (y * q) - my * mq - xy * xq / xx, centred @ y - xy * xp / xx
        qq = weights @ (q * q) - mq * mq - xq * xq / xx - yq * yq / yy + 1e-3
        qp = centred @ q - xq * xp / xx - yq * yp / yy
        best = np.maximum(best, xp * xp / xx + yp * yp / yy + np.maximum(qp, 0) ** 2 / qq)
    return np.argsort(best)[-64:]


def rows(build: Path) -> list[tuple[str, str, str]]:
    rng = np.random.default_rng(1)
    count = int(native_runs(build, "^waves_scan/16", 1)[0]["bends"])
    responses = (1j ** rng.integers(4, size=(PROBES, 16, 16)) / 16).astype(np.complex64)
    bends = np.exp(2j * np.pi * rng.random((count, 16, 16))).astype(np.complex64)
    powers = rng.exponential(size=PROBES).astype(np.float32)
    baseline = best_seconds(lambda: scan(responses, powers, bends), 10)
    ours = native_seconds(build, "^waves_(scan|search/16)")
    small, middle, large = (ours[f"waves_scan/{side}"] for side in (16, 64, 128))
    growth = large / middle / (4 * np.log(128**2) / np.log(64**2))
    big = native_runs(build, "^waves_search/64", 1)[0]

    def of_wire(name: str, probes: int) -> str:
        return f"{100 * ours[name] * PROBES_PER_S / probes:.0f} %"

    return [
        ("`adaptive` on 16 × 16 elements, 64 probes, over the wire's time at 133 a second",
         of_wire("waves_search/16/64/1", 64), "under 50 %"),
        ("the same with no wave to find, 256 probes", of_wire("waves_search/16/256/0", 256),
         "under 50 %"),
        ("the scan for waves over NumPy, 16 × 16, both in single precision",
         f"{baseline / small:.1f}x ({small / PROBES * 1e6:.0f} µs per probe)", "5x"),
        ("its time per N·log N, at 128 × 128 over 64 × 64", f"{growth:.2f}x", "at most 1x"),
        ("`adaptive` on 64 × 64 elements, 1000 probes",
         f"{big['peak_bytes'] / 1e9:.2f} GB, {big['real_time'] / 1e3:.1f} s", "under 1 GB"),
    ]
