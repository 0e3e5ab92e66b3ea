# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole runs in the built-in rooms, with the defaults and the lookahead that users run."""
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr, irs

ROOMS = 30
PROBES_PER_S = 133


def outcomes(scene: str, rooms: int, probes: int = 0, **settings: Any) -> list[Any]:
    """Of 16 × 16 elements with 2 states. With 0 probes, a search stops by itself."""
    return [irs.simulate(irs.Trial(irs.with_defaults(irs.SearchSettings(
        256, 2, probes, "", seed=seed, columns=16, **settings)), scene=irs.Scene(scene)))
        for seed in range(1, rooms + 1)]


def rows(build: Path) -> list[tuple[str, str, str]]:
    gr.logging().set_default_level(gr.log_levels.err)
    table = []
    for scene in ("open", "blocked", "cluttered"):
        done = outcomes(scene, ROOMS)
        probes = np.mean([one.status.measured for one in done])
        losses_db = [one.loss_db for one in done]
        table.append((f"`{scene}`, stopping by itself",
                      f"{probes:.0f} probes, {probes / PROBES_PER_S:.1f} s; "
                      f"{np.mean(losses_db):.2f} dB short, at worst {max(losses_db):.1f}",
                      "0.5 dB"))
    for scene, receivers, seconds in (("open", 1, 10), ("walk", 1, 19), ("fading", 1, 30),
                                      ("walk", 2, 11)):
        links = [one.link for one in outcomes(scene, ROOMS // 3, seconds * PROBES_PER_S, track=True,
                                              receivers=receivers)]
        table.append((f"`{scene}`, tracking {receivers} for {seconds} s",
                      f"{np.mean([link.mean_db for link in links]):.2f} dB short, "
                      f"dips of {np.mean([link.dips_db for link in links]):.1f}", ""))
    return table
