# SPDX-License-Identifier: GPL-3.0-or-later
"""The picture of `gr_irs survey`."""
import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from plot_style import BLUE, GREY, RED, Floats, Json, decibels, legend_below


def complex_of(pairs: list[list[float]]) -> NDArray[np.complex128]:
    return np.array([complex(*pair) for pair in pairs], dtype=complex)


def cost(survey: Json, key: str) -> str:
    return f": costs {survey[key]:.1f} dB" if survey[key] >= 0.05 else ""


def say(axes: Axes, title: str, text: str) -> None:
    axes.set_axis_off()
    axes.set_title(title)
    axes.text(0.5, 0.5, textwrap.fill(text, 36), ha="center", va="center", color=GREY,
              transform=axes.transAxes)


def columns_of(survey: Json) -> int:
    return int(survey["columns"] or math.ceil(math.sqrt(survey["elements"])))


def draw_grid(figure: Figure, axes: Axes, survey: Json, places: ArrayLike, values: Floats,
              label: str, colours: str, limits: tuple[float, float]) -> None:
    columns = columns_of(survey)
    rows = math.ceil(len(values) / columns)
    grid = np.full(rows * columns, np.nan)
    grid[np.asarray(places)] = values
    image = axes.imshow(grid.reshape(rows, columns), cmap=colours, vmin=limits[0], vmax=limits[1],
                        aspect=max(1, columns / rows / 4), interpolation="nearest")
    figure.colorbar(image, cax=axes.inset_axes([1.04, 0, 0.04, 1]), label=label)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(False)
    axes.set(xlabel="Column" if survey["columns"] else f"Elements in order, {columns} to a row",
             ylabel="Row")


def draw_elements(figure: Figure, axes: Axes, survey: Json, places: NDArray[np.int_]) -> None:
    amplitudes: Floats = np.abs(complex_of(survey["paths"]))
    draw_grid(figure, axes, survey, places, amplitudes, "Amplitude of the path", "Blues",
              (0, amplitudes.max()))
    columns = columns_of(survey)
    marks = [(key, marker, colour) for key, marker, colour in (
        ("dead", "x", RED), ("partly_stuck", "+", RED), ("weak", "v", GREY),
        ("unprobed", "o", GREY)) if survey[key]]
    for key, marker, colour in marks:
        marked = places[survey[key]]
        axes.plot(marked % columns, marked // columns, marker, color=colour, markeredgewidth=1.6,
                  markerfacecolor="none", markersize=min(8, 130 / columns),
                  label=f"{len(marked)} {key.replace('_', ' ')}")
    if marks:
        legend_below(axes, 4, -0.16 * min(max(columns ** 2 / len(places), 1), 4))
    axes.set_title("Elements" + cost(survey, "dead_cost_db"))


def draw_phases(figure: Figure, axes: Axes, survey: Json, places: ArrayLike, title: str) -> None:
    phases = np.degrees(np.angle(complex_of(survey["paths"])))
    phases[survey["dead"] + survey["unprobed"]] = np.nan
    draw_grid(figure, axes, survey, places, phases, "Phase of the path (degrees)", "twilight",
              (-180, 180))
    axes.set_title(title)


def draw_responses(axes: Axes, survey: Json) -> None:
    if not survey["state_errors"]:
        say(axes, "States", "Powers show nothing of two states." if survey["levels"] == 2 else
            "The log cannot show them.")
        return
    found, described = complex_of(survey["states"]), complex_of(survey["described_states"])
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    errors = np.array(survey["state_errors"]) / math.sqrt(2)
    axes.plot(circle.real, circle.imag, color="#cccccc", linewidth=1)
    axes.plot(described.real, described.imag, "o", color=GREY, markerfacecolor="none",
              markersize=10, label="described")
    axes.errorbar(found.real, found.imag, errors, errors, "o", color=BLUE, markersize=4,
                  label="found")
    for states, colour, scale in ((found, BLUE, 0.8), (described, GREY, 1.2)):
        for index, state in enumerate(scale * states[:16]):
            axes.text(state.real, state.imag, str(index), color=colour, ha="center", va="center")
    reach = 1.35 * max(abs(found).max(), abs(described).max())
    axes.set(title="States" + cost(survey, "states_cost_db"), aspect=1, xlim=(-reach, reach),
             ylim=(-reach, reach), xlabel="Real part", ylabel="Imaginary part")
    legend_below(axes, 2)


def draw_coupling(figure: Figure, axes: Axes, survey: Json) -> None:
    terms = survey["coupling"]
    if not terms:
        say(axes, "Coupling",
            "None is found." if survey["columns"] else "Not known without a grid.")
        return
    reach = max(max(abs(term["rows"]), abs(term["columns"])) for term in terms)
    grid = np.full((2 * reach + 1, 2 * reach + 1), np.nan)
    for term in terms:
        grid[reach + term["rows"], reach + term["columns"]] = abs(complex(*term["coefficient"]))
    edge = reach + 0.5
    image = axes.imshow(decibels(grid ** 2), cmap="Blues", vmin=-40,
                        extent=(-edge, edge, edge, -edge))
    figure.colorbar(image, cax=axes.inset_axes([1.04, 0, 0.04, 1]), label="Coefficient (dB)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(False)
    axes.set(title="Coupling" + cost(survey, "coupling_cost_db"), xlabel="Columns away",
             ylabel="Rows away")


def draw_level(axes: Axes, survey: Json) -> None:
    levels = survey["level_db"]
    if not levels:
        say(axes, "Drift", "The log is too short to show any.")
        return
    axes.stairs(levels, np.linspace(0, survey["probes"], len(levels) + 1), baseline=None,
                color=BLUE, linewidth=1.6)
    reach = max(1, 1.2 * np.abs(levels).max())
    axes.set(title=f"Drift: {survey['drift_db']:.1f} dB" if survey["drift_db"] else "No drift",
             xlabel="Probe", ylabel="Readings over the model (dB)", ylim=(-reach, reach))


def survey_figure(survey: Json, title: str) -> Figure:
    figure = Figure(figsize=(14, 9), layout="constrained")
    figure.suptitle(f"{title}: {survey['probes']} probes, {survey['snr_db']:.0f} dB above the noise"
                    + (f"; take {survey['next_probes']} more" if survey["next_probes"] else ""))
    (elements, logged, wired), (states, coupling, level) = figure.subplots(2, 3)
    in_order = np.arange(survey["elements"])
    places = np.array(survey["wiring"]) if survey["wiring"] else in_order
    draw_elements(figure, elements, survey, places)
    verdict = survey["wiring_verdict"]
    if verdict == "other":
        draw_phases(figure, logged, survey, in_order,
                    "In the log's order" + cost(survey, "wiring_cost_db"))
        draw_phases(figure, wired, survey, places, textwrap.fill("Wired " + survey["order"], 44))
    else:
        draw_phases(figure, logged, survey, places, "Phases, as described")
        say(wired, "Wiring", {
            "as described": "As described, with a probability of "
                            f"{survey['order_probability']:.0%}.",
            "none fits": "No known order fits, or the room's scatter is too strong to tell.",
        }.get(verdict, f"Not known: {survey['order']}."))
    draw_responses(states, survey)
    draw_coupling(figure, coupling, survey)
    draw_level(level, survey)
    return figure
