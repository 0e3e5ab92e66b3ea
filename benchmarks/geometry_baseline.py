# SPDX-License-Identifier: GPL-3.0-or-later
"""Beams by position and the receiver's direction, against the truth of simulated rooms."""
from pathlib import Path
from typing import Any, Iterator, Optional

import numpy as np
from gnuradio import irs

PITCH_M = 299_792_458 / 5.5e9 / 2
ASIDE = (-1.5, 0, 2.598)  # 3 m away, and 30 degrees off the axis
Row = tuple[str, str, str]


def square(side: int, levels: int = 2) -> Any:
    return irs.Geometry(side * side, side, levels, pitch_m=PITCH_M, frequency_hz=5.5e9)


def toward(azimuth_deg: float, elevation_deg: float) -> Any:
    across, up = np.radians([azimuth_deg, elevation_deg])
    return np.array([np.sin(across) * np.cos(up), np.sin(up), np.cos(across) * np.cos(up)])


def somewhere(random: np.random.Generator, distance_m: float) -> Any:
    return distance_m * toward(*random.uniform(-1, 1, 2) * [50, 15])


def placed(scene: Any, transmitter: Any, receiver: Any) -> Any:
    scene.transmitter = irs.Scene.Antenna(transmitter)
    scene.receivers = [irs.Scene.Antenna(receiver)]
    return scene


def bare_room(scatter_db: Optional[float], phase_error_deg: float = 10) -> Any:
    """`blocked` without its floor."""
    scene = irs.Scene("blocked")
    scene.reflectors, scene.phase_error_deg = [], phase_error_deg
    scene.scatter.ratio_db = -100 if scatter_db is None else scatter_db
    return scene


def loss_db(scene: Any, seed: int, earlier: Any = None) -> float:
    transmitter, receiver = scene.transmitter.position_m, scene.receivers[0].position_m
    beam = irs.steer(square(16), transmitter, receiver, earlier=earlier).result.configuration
    trial = irs.Trial(irs.SearchSettings(256, 2, 1, "optimum", seed=seed), scene=scene)
    return float(irs.simulate(trial).snr_db - irs.coverage(trial, beam, receiver))


def spread(values: Any) -> str:
    return f"{np.mean(values):.2f}, {np.max(values):.2f}"


def steering() -> Iterator[Row]:
    for scatter_db in (None, -20, -15, -10):
        cells = []
        for apertures in (1, 3, 10, 100):
            random, distance_m = np.random.default_rng(1), apertures * 16 * PITCH_M
            cells.append(spread([
                loss_db(placed(bare_room(scatter_db), somewhere(random, distance_m),
                               somewhere(random, distance_m)), seed) for seed in range(1, 41)]))
        yield (f"`steer` from 1, 3, 10 and 100 apertures, scatter {scatter_db} dB",
               "; ".join(cells) + " dB short", "0.6 dB with a clear view")


def keeping() -> Iterator[Row]:
    for error_deg, scatter_db, probes in ((40, -20, 1000), (40, -10, 1000), (10, -10, 1000),
                                          (10, -10, 128)):
        random, alone, kept = np.random.default_rng(2), [], []
        for seed in range(1, 21):
            transmitter, then, now = (somewhere(random, random.uniform(1.5, 5)) for _ in range(3))
            scene = placed(bare_room(scatter_db, error_deg), transmitter, then)
            search = irs.SearchSettings(256, 2, probes, "fit", seed=seed)
            run: Any = irs.simulate(irs.Trial(search, scene=scene)).status
            alone.append(loss_db(placed(scene, transmitter, now), seed))
            kept.append(loss_db(scene, seed, run.result))
        yield (f"errors of {error_deg}°, scatter {scatter_db} dB, {probes} earlier probes",
               f"{spread(alone)} dB short alone; {spread(kept)} with the run", "")


def locating() -> Iterator[Row]:
    for name, side, levels, method, probes, rooms in (
            ("open", 16, 2, "adaptive", 128, 200), ("open", 16, 2, "adaptive", 48, 60),
            ("open", 16, 2, "fit", 1000, 60), ("open", 8, 2, "fit", 128, 100),
            ("blocked", 16, 4, "fit", 128, 60), ("cluttered", 16, 2, "fit", 400, 60)):
        random, found = np.random.default_rng(3), []
        for seed in range(1001, 1001 + rooms):
            receiver = random.uniform(-1, 1, 3) * [2.5, 0.8, 1.6] + [0.5, 0, 3.2]
            search = irs.SearchSettings(side * side, levels, probes, method, seed=seed)
            scene = placed(irs.Scene(name), ASIDE, receiver)
            run: Any = irs.simulate(irs.Trial(search, scene=scene)).status
            if run.result.effect and run.result.waves:
                location = irs.locate(square(side, levels), run.result, ASIDE)
                cosines = [toward(one.place.azimuth_deg, one.place.elevation_deg) @ receiver
                           / np.linalg.norm(receiver) for one in location.bearings]
                nearest = int(np.argmax(cosines))
                found.append((np.degrees(np.arccos(min(cosines[nearest], 1))),
                              location.bearings[nearest].error_deg, nearest,
                              len(location.warnings)))
        error, stated, rank, warnings = np.array(found).T
        yield (f"`locate` in `{name}`, {side} × {side} of {levels}, `{method}`, {probes} probes",
               f"{len(found)} of {rooms} rooms: {spread(error)}°; stated {np.median(stated):.1f}°, "
               f"{sum(error > stated)} outside, {sum((error > stated) & (warnings > 0))} of them "
               f"warned; {sum(rank > 0)} not first", "2°, and 1 in 20 outside")


def rows(build: Path) -> list[Row]:
    return [*steering(), *keeping(), *locating()]
