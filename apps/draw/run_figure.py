# SPDX-License-Identifier: GPL-3.0-or-later
"""The report on one result, with or without its log."""
import math

import numpy as np
from matplotlib.figure import Figure

from plot_style import RED, Json
from power_panels import draw_bands, draw_link, draw_powers, draw_prediction, draw_receivers
from surface_panels import WEAK_SHARE, draw_states, draw_strengths, draw_waves


def run_figure(run: Json, title: str) -> Figure:
    result = run["result"]
    strengths = np.array(result.get("amplitudes") or run.get("fit", {}).get("amplitudes", []))
    # Probes near a beam say little of an element's strength.
    if not result["effect"] or "track" in result or len(strengths) != len(result["configuration"]):
        strengths = np.array([])
    # An element that never switched has an amplitude of exactly 0, and is not known to be weak.
    probed = strengths > 0
    weak = probed & (strengths < (WEAK_SHARE * np.median(strengths[probed]) if probed.any() else 0))
    last = result.get("powers", [{"receiver": 0, "band": 0}])[-1]
    shown = {"powers": "measured" in run, "states": result["effect"],
             "receivers": result["effect"] and last["receiver"] > 0,
             "bands": result["effect"] and last["band"] > 0,
             "strengths": len(strengths) > 0,
             "prediction": result["effect"] and bool(run.get("predicted")),
             "waves": result["effect"] and bool(result.get("waves")) and "rows" in result}
    names = [name for name in shown if shown[name]]
    rows = 2 if len(names) > 2 else 1
    columns = math.ceil(len(names) / rows) or 1
    figure = Figure(figsize=(3.5 + 4 * columns, 0.6 + 3.8 * rows), layout="constrained")
    panels = {name: figure.add_subplot(rows, columns, 1 + n) for n, name in enumerate(names)}
    if "powers" in panels:
        (draw_link if "track" in result else draw_powers)(panels["powers"], run)
    if "states" in panels:
        panels["states"].grid(False)
        draw_states(figure, panels["states"], result, weak, ~probed)
    if "receivers" in panels:
        draw_receivers(panels["receivers"], result)
    if "bands" in panels:
        draw_bands(panels["bands"], result)
    if "strengths" in panels:
        draw_strengths(panels["strengths"], strengths, weak)
        if result.get("waves") and result["probes"] < 2 * result["elements"]:
            panels["strengths"].set_title("Strength of each element, mostly\n"
                                          "assumed from the waves: few probes")
    if "prediction" in panels:
        draw_prediction(panels["prediction"], run)
    if "waves" in panels:
        draw_waves(figure, panels["waves"], result)
    facts = (f"{result['method']}, {result['probes']} probes, {result['elements']} elements, "
             f"{result['levels']} states")
    if not result["effect"]:
        facts += ("\nThe data show no effect of the surface, so there is no beam."
                  if result.get("verdict", "no effect") == "no effect" else
                  "\nThe beam was lost." if result.get("track", {}).get("began") else
                  "\nToo few or too alike probes: the data support no beam.")
    figure.suptitle(f"{title}: {facts}")
    if result["warnings"]:
        figure.supxlabel("\n".join(f"Warning: {warning}" for warning in result["warnings"][:4]),
                         color=RED, fontsize=9, wrap=True)
    return figure
