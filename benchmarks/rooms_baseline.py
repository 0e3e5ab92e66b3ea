# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole runs in the built-in rooms, with the defaults and the lookahead that users run."""
from pathlib import Path
from typing import Any, Optional

import numpy as np
from gnuradio import gr, irs

ROOMS = 30
PROBES_PER_S = 133
# Ten reports a second in whole dB, late and smoothed.
MODEM = irs.ModemSettings(period_s=0.1, delay_s=0.15, weight=0.5)
# Where `gr_irs run` stops on a link's reports.
MODEM_TARGET_LOSS_DB = 1.0


def outcomes(scene: str, rooms: int, probes: int = 0, modem: Optional[irs.ModemSettings] = None,
             **settings: Any) -> list[Any]:
    """Of 16 × 16 elements with 2 states. With 0 probes, a search stops by itself."""
    return [irs.simulate(irs.Trial(irs.with_defaults(irs.SearchSettings(
        256, 2, probes, "", seed=seed, columns=16, **settings)), scene=irs.Scene(scene),
        modem=modem)) for seed in range(1, rooms + 1)]


def aiming_row(scene: str, by_modem: bool) -> tuple[str, str, str]:
    target_db = MODEM_TARGET_LOSS_DB if by_modem else 0.5
    done = outcomes(scene, ROOMS, modem=MODEM if by_modem else None, target_loss_db=target_db)
    probes = np.array([one.status.measured for one in done])
    seconds = probes * (MODEM.period_s if by_modem else 1 / PROBES_PER_S)
    losses_db = [one.loss_db for one in done]
    beams = sum(one.status.result.effect for one in done)
    return (f"`{scene}`{' by a modem' if by_modem else ''}, stopping by itself: mean (worst)",
            f"{probes.mean():.0f} ({probes.max()}) probes, "
            f"{seconds.mean():.1f} ({seconds.max():.1f}) s, "
            f"{np.mean(losses_db):.2f} ({max(losses_db):.2f}) dB short, {beams} of {ROOMS} beams",
            f"{target_db} dB")


def tracking_row(scene: str, receivers: int, seconds: int) -> tuple[str, str, str]:
    links = [one.link for one in outcomes(scene, ROOMS // 3, seconds * PROBES_PER_S, track=True,
                                          receivers=receivers)]
    means_db = [link.mean_db for link in links]
    return (f"`{scene}`, tracking {receivers} for {seconds} s: mean (worst)",
            f"{np.mean(means_db):.2f} ({max(means_db):.2f}) dB short, "
            f"dips of {np.mean([link.dips_db for link in links]):.1f}", "")


def rows(build: Path) -> list[tuple[str, str, str]]:
    gr.logging().set_default_level(gr.log_levels.err)
    return [*(aiming_row(scene, False) for scene in ("open", "blocked", "cluttered", "coupled")),
            *(aiming_row(scene, True) for scene in ("open", "cluttered")),
            tracking_row("open", 1, 10), tracking_row("walk", 1, 19),
            tracking_row("fading", 1, 30), tracking_row("walk", 2, 11)]
