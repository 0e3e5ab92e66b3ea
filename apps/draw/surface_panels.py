# SPDX-License-Identifier: GPL-3.0-or-later
"""The panels of a report that show the surface: its states, strengths and waves."""
import colorsys
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from plot_style import BLUE, GREY, RED, Floats, Json, legend_below

WEAK_SHARE = 0.25


def line_pattern(tilts: Floats, count: int) -> Floats:
    """The power of a line of elements against the tilt in turns, 1 at a tilt of 0."""
    wrapped = (tilts + 0.5) % 1 - 0.5
    pattern: Floats = (np.sinc(count * wrapped) / np.sinc(wrapped)) ** 2
    return pattern


def draw_waves(figure: Figure, axes: Axes, result: Json) -> None:
    """The axes are tilts to the right and upward, to which both antennas add."""
    waves = [(wave["tilt_x"], -wave["tilt_y"], wave["share"]) for wave in result["waves"]]
    tilts = np.linspace(-0.5, 0.5, 257)
    power = sum(share * np.outer(line_pattern(tilts - up, result["rows"]),
                                 line_pattern(tilts - right, result["columns"]))
                for right, up, share in waves)
    image = axes.imshow(10 * np.log10(np.maximum(power, 1e-3)), extent=(-0.5, 0.5, -0.5, 0.5),
                        origin="lower", cmap="Blues", vmin=-25, vmax=0)
    figure.colorbar(image, cax=axes.inset_axes([1.04, 0, 0.04, 1]), label="Share of the power (dB)")
    for right, up, share in waves:
        axes.plot(right, up, "o", color=RED, markerfacecolor="none", markersize=11)
        axes.annotate(f"{share:.0%}", (right, up), color=RED, textcoords="offset points",
                      xytext=(-9 if right > 0 else 9, 0), ha="right" if right > 0 else "left",
                      va="top" if up > 0 else "bottom")
    if result["levels"] == 2:
        axes.plot([-wave[0] for wave in waves], [-wave[1] for wave in waves], "+", color=GREY,
                  label="or here: two states cannot tell")
        legend_below(axes)
    axes.set(title="Waves found\n(--transmitter gives angles)", xlabel="Right (turns per element)",
             ylabel="Up (turns per element)", xlim=(-0.5, 0.5), ylim=(-0.5, 0.5))


def draw_strengths(axes: Axes, strengths: Floats, weak: NDArray[np.bool_]) -> None:
    elements = np.arange(len(strengths))
    if len(strengths) <= 64:
        axes.bar(elements, strengths, color=np.where(weak, RED, BLUE))
    else:
        axes.stairs(strengths, np.arange(len(strengths) + 1) - 0.5, fill=True, color=BLUE)
    if weak.any():
        axes.plot(elements[weak], np.full(weak.sum(), -0.04), "x", color=RED, markeredgewidth=1.6,
                  label=f"{weak.sum()} weak or dead: under {WEAK_SHARE:.0%} of the median")
    unprobed = elements[strengths == 0]
    if len(unprobed):
        axes.plot(unprobed, np.full(len(unprobed), -0.04), "o", color=GREY, markerfacecolor="none",
                  label=f"{len(unprobed)} not probed")
    if weak.any() or len(unprobed):
        legend_below(axes)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title="Strength of each element", xlabel="Element",
             ylabel="Amplitude, over the strongest", ylim=(-0.08, 1.05))


def state_colours(levels: int) -> list[str]:
    """Phase goes round, and so does hue. A test holds the live view to the same colours."""
    if levels == 2:
        return ["#e8eef4", BLUE]
    hues = (colorsys.hsv_to_rgb((0.58 + k / levels) % 1, 0.5, 0.92) for k in range(levels))
    return ["#" + bytes(round(255 * part) for part in colour).hex() for colour in hues]


def cells_of(result: Json) -> NDArray[np.int_]:
    """Each element's place in the grid, counted along its rows. Panels are filled in turn."""
    count, widths = len(result["configuration"]), result.get("panel_columns", [])
    if min(widths, default=0) < 1 or sum(widths) * result.get("rows", 0) != count:
        return np.arange(count)
    panels = np.hsplit(np.arange(count).reshape(result["rows"], -1), np.cumsum(widths)[:-1])
    return np.concatenate([panel.ravel() for panel in panels])


def draw_states(figure: Figure, axes: Axes, result: Json, weak: NDArray[np.bool_],
                unprobed: NDArray[np.bool_]) -> None:
    states, levels = result["configuration"], result["levels"]
    count, columns = len(states), result.get("columns", 0)
    known = result.get("rows", 0) * columns == count
    if not known:
        side = math.ceil(math.sqrt(count))
        even = [width for width in range(side, 2 * side) if count % width == 0]
        columns = count if count <= 16 else even[0] if even else side
    rows = math.ceil(count / columns)
    grid = np.full(rows * columns, np.nan)
    cells = cells_of(result)
    grid[cells] = states
    colours = state_colours(levels)
    mesh = axes.pcolormesh(np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5,
                           grid.reshape(rows, columns), cmap=ListedColormap(colours), vmin=-0.5,
                           vmax=levels - 0.5, edgecolors="white" if count <= 1024 else "none",
                           linewidth=0.3, rasterized=count > 5000)
    for which, marker, colour in ((weak, "x", "black"), (unprobed, "o", GREY)):
        marked = cells[np.flatnonzero(which)]
        axes.plot(marked % columns, marked // columns, marker, color=colour,
                  markerfacecolor="none", markersize=min(7, 130 / max(rows, columns)))
    for edge in np.cumsum(result.get("panel_columns", []))[:-1]:
        axes.axvline(edge - 0.5, color="black", linewidth=1)
    figure.colorbar(mesh, cax=axes.inset_axes([1.04, 0, 0.04, 1]), label="State",
                    ticks=range(0, levels, math.ceil(levels / 8)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(title="Best configuration" + (" (\u00d7: weak or dead)" if weak.any() else ""),
             xlabel="Column" if known else f"Elements in order, {columns} to a row", ylabel="Row",
             ylim=(rows - 0.5, -0.5), aspect=max(1, columns / rows / 4))
    axes.spines[:].set_visible(False)
