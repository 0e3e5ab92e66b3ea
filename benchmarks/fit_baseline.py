# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures `fit` beside its solver written in vectorised NumPy."""
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from timing import best_seconds, native_runs, native_seconds, seconds_of

Array = NDArray[Any]
STATES = np.exp(2j * np.pi * np.arange(8) / 8)


def dot(a: Array, b: Array) -> float:
    return float(np.vdot(a, b).real)


def bessel_ratio(x: Array) -> tuple[Array, Array, Array]:
    offset = 1 + np.sqrt(np.sqrt(81 + x * x * x * (x + 1.1)))
    root = np.sqrt(x * x + offset)
    return x / root, offset / (root * (root + x)), np.clip(offset - root, 0.5, 2) / (root * root)


class Likelihood:
    """lib/model/likelihood.cc"""

    def __init__(self, powers: Array, spread: float) -> None:
        self.powers, self.spread = powers, spread
        self.variance, self.floor, self.outlier = 0.3 * spread, 0.0, 0.01
        self.highest_floor = float(np.quantile(powers, 0.005))
        self.trust, self.cavity = np.ones_like(powers), np.zeros_like(powers)

    def place(self, field: Array) -> None:
        self.field = np.abs(field) + 1e-10
        self.unit = field / self.field

    def solve_cavity(self) -> None:
        precision = self.trust / self.total_variance
        gain = precision * self.uncertainty
        kept, gain_r = 1 - gain, gain * self.amplitude
        kappa_per_cavity = 2 * self.amplitude / self.total_variance
        lowest = np.maximum(self.field / (kept + 0.5 * gain_r * kappa_per_cavity),
                            (self.field - gain_r) / kept)
        cavity = np.maximum(self.cavity, lowest)
        for _ in range(2):
            value, _, slope = bessel_ratio(kappa_per_cavity * cavity)
            residual = kept * cavity + gain_r * value - self.field
            derivative = kept + gain_r * kappa_per_cavity * slope
            cavity = np.maximum(cavity - residual / derivative, lowest)
        _, complement, slope = bessel_ratio(kappa_per_cavity * cavity)
        gap, fall = self.amplitude - cavity, 1 - self.amplitude * kappa_per_cavity * slope
        self.cavity, self.score = cavity, precision * (gap - self.amplitude * complement)
        self.curvature = precision * fall / (1 - gain * fall)
        self.misfit = gap * gap + 2 * cavity * self.amplitude * complement - self.shortfall

    def slope(self, field: Array, direction: Array) -> tuple[float, float]:
        self.place(field)
        self.solve_cavity()
        turned = direction * self.unit.conj()
        second = dot(self.curvature, turned.real**2) - dot(self.score / self.field, turned.imag**2)
        return dot(self.score, turned.real), second

    def learn_noise(self) -> None:
        signal, scatter = self.cavity**2, self.uncertainty + self.variance
        narrow = self.total_variance
        weight = self.trust / narrow**2
        change = 0.5 * dot(weight, self.misfit - narrow) / float(weight.sum())
        share = self.trust / (scatter * (scatter + 2 * signal) + self.floor * self.variance)
        shift = dot(share, self.powers - self.floor - scatter - signal) / float(share.sum())
        gap = self.amplitude - np.sqrt(signal + 0.5 * narrow)
        wide = narrow + 3 * self.spread
        ratio = np.sqrt(narrow / wide) * np.exp(np.minimum(gap * gap * (1 / narrow - 1 / wide), 40))
        self.trust = 0.5 * (self.trust + 1 / (1 + self.outlier / (1 - self.outlier) * ratio))
        self.outlier = min(max(1 - float(self.trust.mean()), 1e-3), 0.1)
        self.variance += min(max(change, -0.2 * self.variance), 0.3 * self.variance)
        self.floor = min(max(self.floor + 0.5 * shift, 0.0), self.highest_floor)

    def match_moments(self, variance: Array, pseudo: Array) -> Array:
        """Returns the information of each power."""
        self.uncertainty: Array = np.maximum(variance + (pseudo * self.unit.conj()**2).real, 0)
        scatter = self.uncertainty + np.maximum(self.variance, 0.02 * self.uncertainty)
        mean, floor_variance = scatter + self.cavity**2, self.floor * self.variance
        moved = floor_variance / (np.sqrt(mean * mean + floor_variance) + mean)
        above_floor = self.powers - self.floor + moved
        self.total_variance: Array = scatter + moved
        self.amplitude: Array = np.sqrt(np.maximum(above_floor, 0))
        self.shortfall: Array = np.maximum(-above_floor, 0)
        self.solve_cavity()
        signal, total = self.cavity**2, self.total_variance
        return np.asarray(self.trust * signal / (total * (total + 2 * signal)))


def solve(probes: Array, powers: Array, iterations: int, dtype: type) -> Array:
    """lib/model/solver.cc. Returns the paths, then the centre."""
    a = STATES.astype(dtype)[probes]
    a -= a.mean(0)
    squares, norms = a * a, a.real**2 + a.imag**2
    powers = (powers / powers.mean()).astype(norms.dtype)
    count, scatter = a.shape[1], float(np.sqrt(powers).var())
    likelihood = Likelihood(powers, 2.5 * scatter)
    prior = first_prior = 0.7 * likelihood.spread / float(norms.mean(0).sum())
    rng = np.random.default_rng(0)
    paths = 0.07 * prior**0.5 * (rng.normal(size=count) + 1j * rng.normal(size=count))
    mean: Array = np.append(paths, max(1 - 4.66 * scatter, 0.1)**0.5).astype(dtype)
    has_prior = np.append(np.ones(count), 0).astype(norms.dtype)
    variance, pseudo = prior * has_prior, np.zeros_like(mean)
    gradient, direction, step = np.zeros_like(mean), np.zeros_like(mean), 0.0
    secants: list[tuple[Array, Array, float]] = []

    def adjoint(score: Array) -> Array:
        sums = np.append((score.conj() @ a).conj(), score.sum())
        return np.asarray(sums - mean * has_prior / prior)

    def times_covariance(x: Array) -> Array:
        return np.asarray(variance * x + pseudo * x.conj())

    field = a @ mean[:-1] + mean[-1]
    likelihood.place(field)
    for iteration in range(-1, iterations):
        if iteration >= 0:
            rest, shares = gradient.copy(), []
            for moved, change, product in secants:
                shares.append(dot(moved, rest) / product)
                rest -= shares[-1] * change
            direction = times_covariance(rest)
            if secants:
                direction *= secants[0][2] / dot(secants[0][1], times_covariance(secants[0][1]))
            for (moved, change, product), share in zip(secants[::-1], shares[::-1]):
                direction += (share - dot(change, direction) / product) * moved

            motion, pull = a @ direction[:-1] + direction[-1], direction * has_prior / prior
            low, high, step = 0.0, 8.0, 1.0
            for trial in range(8):
                first, second = likelihood.slope(field + step * motion, motion)
                slope = first - dot(pull, mean + step * direction)
                if abs(slope) <= 0.5 * dot(gradient, direction) or trial == 7:
                    break
                low, high = (step, high) if slope > 0 else (low, step)
                newton = step + slope / (second + dot(pull, direction))
                step = newton if low < newton < high else min((low + high) / 2, 2 * step)
            mean += step * direction
            field += step * motion
            change = gradient - adjoint(likelihood.score * likelihood.unit)
            product = step * dot(direction, change)
            secants = [(step * direction, change, product), *secants[:5]] if product > 0 else []
            likelihood.learn_noise()

        information = likelihood.match_moments(norms @ variance[:-1], squares @ pseudo[:-1])
        precision = information @ norms + 1 / prior
        pseudo_precision = ((information * likelihood.unit**2).conj() @ squares).conj()
        determinant = precision**2 - np.abs(pseudo_precision)**2
        variance[:-1], pseudo[:-1] = precision / determinant, -pseudo_precision / determinant
        variance[-1] = 1 / (2 * information.sum() + 1)
        if iteration >= 8:
            determined = max(count - float(variance[:-1].sum()) / prior, 0)
            target = (dot(mean[:-1], mean[:-1]) + first_prior) / (determined + 1)
            prior *= min(max(0.5 + 0.5 * target / prior, 0.85), 1.2)
        gradient = adjoint(likelihood.score * likelihood.unit)
    return mean


def numpy_seconds(dtype: type) -> float:
    rng = np.random.default_rng(1)

    def gaussian(count: int) -> Array:
        return (rng.normal(size=count) + 1j * rng.normal(size=count)) / 2**0.5

    paths, probes = 0.07215 * gaussian(200), rng.integers(8, size=(2000, 200), dtype=np.uint8)
    powers = np.abs(0.6169 + STATES[probes] @ paths + gaussian(2000))**2
    found = solve(probes, powers, 20, dtype)[:-1]
    if not abs(np.vdot(found, paths)) > 0.7 * np.linalg.norm(found) * np.linalg.norm(paths):
        raise RuntimeError("the NumPy solver did not find the channel")
    return best_seconds(lambda: solve(probes, powers, 20, dtype), 60)


def rows(build: Path) -> list[tuple[str, str, str]]:
    single = numpy_seconds(np.complex64)
    s = native_seconds(build, "^fit_(solve|best/200/)")
    own = s["fit_solve/200/2000/20"]
    growth = [s[f"fit_solve/{n}/8000/20"] / own / (n / 50) for n in (800, 3200)]
    (large,) = native_runs(build, "^fit_best/4096/", 1)
    runs = native_runs(build, "^fit_products")
    portable, fastest, limit = (
        max(run["items_per_second"] for run in runs if run["name"] == f"fit_products{case}")
        for case in ("/200/2000/0", "/200/2000/1", "_limit"))
    return [
        ("`fit`'s solver over NumPy, both in single precision, 20 iterations",
         f"{single / own:.1f}x ({own * 1e3:.1f} ms)", "5x"),
        ("`fit`, a whole result", f"{s['fit_best/200/2000'] * 1e3:.0f} ms", ""),
        ("`fit` at N = 4096, T = 40,000",
         f"{large['peak_bytes'] / 1e9:.2f} GB, {seconds_of(large):.1f} s", "under 1 GB"),
        ("`fit`'s time per N·T at 16 and 64 times the size",
         f"{growth[0]:.2f}x and {growth[1]:.2f}x", "at most 1x"),
        ("`fit`'s AVX2 kernels over the portable ones", f"{fastest / portable:.1f}x", ""),
        ("their rate over that of the L1 cache", f"{fastest / limit:.0%}", ""),
    ]
