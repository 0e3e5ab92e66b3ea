# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a configuration sends the power: its radiation pattern, and a scene's coverage."""
import math
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from plot_style import BLUE, GREEN, GREY, RED, Floats, Json, legend_below
from surface_panels import draw_states

RANGE_DB = 30
ANGLES = range(-90, 91, 30)
MARK: Json = {"linestyle": "none", "markerfacecolor": "none", "markeredgewidth": 1.6,
              "markersize": 11}


def levels_of(values: list[Optional[float]]) -> Floats:
    """No power at all comes as null."""
    return np.array([-300 if value is None else value for value in values], dtype=float)


def lobe_at(angles: Floats, gains: Floats, angle: float) -> tuple[float, float, Optional[float]]:
    """The direction, gain and half-power width of the lobe that holds `angle`."""
    top = int(abs(angles - angle).argmin())
    for step in (1, -1):
        while 0 <= top + step < len(gains) and gains[top + step] > gains[top]:
            top += step
    weak = np.flatnonzero(gains < gains[top] - 3.01)
    left, right = weak[weak < top], weak[weak > top]
    width = angles[right[0]] - angles[left[-1] + 1] if len(left) and len(right) else None
    return angles[top], gains[top], width


def mark(axes: Axes, place: Json, marker: str, colour: str, label: str) -> None:
    axes.plot(place["azimuth_deg"], place["elevation_deg"], marker=marker, color=colour,
              label=label, **MARK)


def draw_map(figure: Figure, axes: Axes, beam: Json, peak_dbi: float) -> None:
    pattern, result = beam["pattern"], beam["result"]
    gains = levels_of(pattern["map_dbi"])
    side = math.isqrt(len(gains))
    edge = 90 + 90 / (side - 1)
    image = axes.imshow(gains.reshape(side, side), extent=(-edge, edge, -edge, edge),
                        origin="lower", cmap="Blues", vmin=peak_dbi - RANGE_DB, vmax=peak_dbi)
    figure.colorbar(image, cax=axes.inset_axes([1.04, 0, 0.04, 1]), label="Gain (dBi)")
    mark(axes, result["transmitter"], "^", GREEN, "transmitter")
    if "receiver" in result:
        mark(axes, result["receiver"], "o", RED, "receiver")
    named = set()
    for n, bearing in enumerate(beam.get("location", {}).get("bearings", [])):
        if n == 0:
            mark(axes, bearing, "o", RED, "receiver, as found")
        else:
            name = "its mirror image" if bearing["mirror_image"] else "its grating lobe"
            mark(axes, bearing, "s" if bearing["mirror_image"] else "D", GREY,
                 "" if name in named else name)
            named.add(name)
    legend_below(axes, 3)
    distance = pattern["distance_m"]
    title = "Radiation pattern, " + ("far away" if distance is None else f"at {distance:.2g} m")
    if gains.max() < peak_dbi - 3:
        title += "\n(coarser than the beam: see the cuts)"
    axes.grid(False)
    axes.set(title=title, xlabel="Azimuth (degrees)", ylabel="Elevation (degrees)", xticks=ANGLES,
             yticks=ANGLES, xlim=(-90, 90), ylim=(-90, 90))


def draw_cut(axes: Axes, pattern: Json, key: str, along: str, fixed: str, peak_dbi: float) -> None:
    gains = levels_of(pattern[key])
    angles = np.linspace(-90, 90, len(gains))
    axes.plot(angles, gains, color=BLUE, linewidth=1.2)
    angle, gain, width = lobe_at(angles, gains, pattern[f"{along}_deg"])
    axes.plot(angle, gain, "v", color=RED, label=f"lobe at {angle:.1f}\u00b0: {gain:.1f} dBi"
              + ("" if width is None else f", {width:.1f}\u00b0 wide"))
    legend_below(axes)
    axes.set(title=f"Cut at {fixed} {pattern[f'{fixed}_deg']:.1f}\u00b0", xticks=ANGLES,
             xlabel=f"{along.capitalize()} (degrees)", ylabel="Gain (dBi)", xlim=(-90, 90),
             ylim=(peak_dbi - RANGE_DB - 10, peak_dbi + 3))


def draw_coverage(figure: Figure, axes: Axes, coverage: Json) -> None:
    x, z = coverage["x_m"], coverage["z_m"]
    snr_db = levels_of(coverage["snr_db"]).reshape(len(z), len(x))
    top_db = np.quantile(snr_db, 0.99)
    mesh = axes.pcolormesh(x, z, snr_db, cmap="Blues", vmin=top_db - RANGE_DB, vmax=top_db,
                           shading="nearest", rasterized=True)
    figure.colorbar(mesh, cax=axes.inset_axes([1.02, 0, 0.02, 1]), label="SNR (dB)")
    transmitter, receiver = coverage["transmitter_m"], coverage["receiver_m"]
    axes.plot(0, 0, "s", color="black", clip_on=False, label="surface")
    axes.plot(transmitter[0], transmitter[2], marker="^", color=GREEN, label="transmitter",
              **{**MARK, "markerfacecolor": "white"})
    axes.plot(receiver[0], receiver[2], marker="o", color=RED, **MARK,
              label=f"receiver: {levels_of([coverage['receiver_snr_db']])[0]:.1f} dB")
    legend_below(axes, 3)
    axes.grid(False)
    axes.set(title=f"Coverage from above, at a height of y = {receiver[1]:.2f} m", xlabel="x (m)",
             ylabel="z (m)", aspect=1, ylim=(z[-1], 0))


def beam_figure(beam: Json, title: str) -> Figure:
    result, pattern = beam["result"], beam["pattern"]
    rows = [["states", "map"], ["across", "up"]]
    if "coverage" in beam:
        rows.append(["coverage", "coverage"])
    figure = Figure(figsize=(11, 0.6 + 4.2 * len(rows)), layout="constrained")
    panels = figure.subplot_mosaic(rows, height_ratios=[1, 0.7, 1.2][:len(rows)])
    unmarked = np.zeros(result["elements"], dtype=bool)
    panels["states"].grid(False)
    draw_states(figure, panels["states"], result, unmarked, unmarked)
    panels["states"].set_title("Configuration, from the front")
    peak_dbi = max(levels_of(pattern[key]).max() for key in ("map_dbi", "across_dbi", "up_dbi"))
    draw_map(figure, panels["map"], beam, peak_dbi)
    draw_cut(panels["across"], pattern, "across_dbi", "azimuth", "elevation", peak_dbi)
    draw_cut(panels["up"], pattern, "up_dbi", "elevation", "azimuth", peak_dbi)
    if "coverage" in beam:
        draw_coverage(figure, panels["coverage"], beam["coverage"])
    facts = (f"{result['elements']} elements, {result['levels']} states, "
             f"{result['frequency_hz'] / 1e9:g} GHz")
    warnings = result["warnings"]
    if "location" in beam:
        found = beam["location"]["bearings"][0]
        warnings += beam["location"]["warnings"]
        facts += (f"\nThe receiver is at azimuth {found['azimuth_deg']:.1f}\u00b0, elevation "
                  f"{found['elevation_deg']:.1f}\u00b0, within "
                  f"{math.ceil(10 * found['error_deg']) / 10}\u00b0")
        if found["probability"] < 0.99:
            facts += f" ({found['probability']:.0%} likely; else at a grey mark)"
    if not result["effect"]:
        facts += "\nThe data supported no beam; this is the pattern of their best row."
    figure.suptitle(f"{title}: {facts}")
    if warnings:
        figure.supxlabel("\n".join(f"Warning: {warning}" for warning in warnings[:4]), color=RED,
                         fontsize=9, wrap=True)
    return figure
