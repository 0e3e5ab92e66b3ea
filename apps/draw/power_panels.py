# SPDX-License-Identifier: GPL-3.0-or-later
"""The panels of a report that show powers."""
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from plot_style import BLUE, GREEN, GREY, RED, Floats, Json, decibels, legend_below

# Label, colour and line of what can happen to a tracked link.
EVENTS = {"began": ("tracking began", GREY, "--"), "lost": ("lost", RED, "-"),
          "recovered": ("recovered", GREEN, "-"), "level": ("weaker, beam holds", "#e69f00", ":")}


def dots(axes: Axes, x: ArrayLike, y: Floats) -> None:
    axes.plot(x, y, ".", color=BLUE, markersize=5 if len(y) < 500 else 4, markeredgewidth=0,
              alpha=0.8 if len(y) < 500 else 0.55, rasterized=len(y) > 5000)


def power_label(result: Json) -> str:
    return "First power (dB)" if len(result.get("powers", [])) > 1 else "Power (dB)"


def draw_powers(axes: Axes, run: Json) -> None:
    result, measured = run["result"], decibels(run["measured"])
    dots(axes, 1 + run["stride"] * np.arange(len(measured)), measured)
    first = result.get("powers", [result])[0]
    mean_db = float(decibels(first["mean_power"]))
    lines = [(0.0, "mean probe", GREY, "-")]
    for key, word, colour, line in [("gain_db", "measured", GREEN, "-"),
                                    ("predicted_gain_db", "predicted", RED, "--")]:
        if result["effect"] and first.get(key) is not None:
            lines.append((first[key], f"best, {word}: {first[key]:+.1f} dB", colour, line))
    for gain_db, label, colour, line in lines:
        axes.axhline(mean_db + gain_db, color=colour, linestyle=line, linewidth=1.2, label=label)
    legend_below(axes, 3)
    every = f" (one in {run['stride']} shown)" if run["stride"] > 1 else ""
    axes.set(title="Power per probe" + every, xlabel="Probe", ylabel=power_label(result))


def draw_link(axes: Axes, run: Json) -> None:
    result, measured = run["result"], decibels(run["measured"])
    probes = 1 + run["stride"] * np.arange(len(measured))
    times_s = np.array(run.get("times_s") or [], dtype=float)
    timed = len(times_s) == len(probes) and times_s[-1] > 0 and (np.diff(times_s) >= 0).all()
    moments = times_s if timed else probes
    dots(axes, moments, measured)
    events = result["track"]["events"]
    for kind, (label, colour, line) in EVENTS.items():
        marks = np.interp([e["probes"] for e in events if e["kind"] == kind], probes, moments)
        for number, mark in enumerate(marks):
            axes.axvline(mark, color=colour, linestyle=line, linewidth=1.2,
                         label=None if number else label)
    if events:
        legend_below(axes, 4)
    every = f" (one probe in {run['stride']} shown)" if run["stride"] > 1 else ""
    axes.set(title="Power of the link" + every, xlabel="Time (s)" if timed else "Probe",
             ylabel=power_label(result))


def draw_prediction(axes: Axes, run: Json) -> None:
    predicted, measured = decibels(run["predicted"]), decibels(run["measured"])
    dots(axes, predicted, measured)
    middle = float(decibels(np.mean(run["predicted"])))
    axes.axline((middle, middle), slope=1, color=GREY, linewidth=1)
    axes.set(title="Predicted against measured", xlabel="Predicted by the fitted model (dB)",
             ylabel="Measured (dB)")
    if run["fit"].get("explained") is not None:
        axes.text(0.98, 0.03, f"explains {100 * run['fit']['explained']:.0f} % of the variance\n"
                  "of held-out probes", transform=axes.transAxes, ha="right", fontsize=9)


def before_and_after(result: Json) -> tuple[Floats, Floats, str]:
    """Each power in dB by receiver and band, under random probes and under the result."""
    powers = result["powers"]
    measured = any(power.get("gain_db") is not None for power in powers)
    key = "gain_db" if measured else "predicted_gain_db"
    before = decibels([power["mean_power"] for power in powers])
    after = before + np.array([power.get(key) for power in powers], dtype=float)
    bands = powers[-1]["band"] + 1
    rows = len(powers) // bands
    return (before[:rows * bands].reshape(rows, bands), after[:rows * bands].reshape(rows, bands),
            "measured" if measured else "predicted")


def draw_receivers(axes: Axes, result: Json) -> None:
    before, after, how = before_and_after(result)
    bands = before.shape[1]
    before, after = (decibels(np.mean(10 ** (levels / 10), axis=1)) for levels in (before, after))
    numbers = np.arange(len(before))
    axes.vlines(numbers, before, after, color="#bbbbbb")
    axes.plot(numbers, before, "o", color=GREY, label="mean probe")
    axes.plot(numbers, after, "D", color=GREEN, label=f"best, {how}")
    shown = numbers[::1 + (len(numbers) - 1) // 16]
    axes.set_xticks(shown, [f"{n}\nnull" if result["powers"][n * bands]["nulled"] else str(n)
                            for n in shown])
    axes.set(title="Each receiver, before and after", xlabel="Receiver", ylabel="Power (dB)",
             xlim=(-0.5, len(numbers) - 0.5))
    legend_below(axes, 2, -0.24)


def draw_bands(axes: Axes, result: Json) -> None:
    before, after, how = before_and_after(result)
    known = len(result.get("bands_hz", [])) == before.shape[1]
    places = np.array(result["bands_hz"]) / 1e6 if known else np.arange(before.shape[1])
    for receiver, (old, new) in enumerate(zip(before, after)):
        colour = f"C{receiver % 10}"
        axes.plot(places, old, ":", color=colour, label="mean probe" if receiver == 0 else None)
        name = f"receiver {receiver}" if len(before) > 1 else "best"
        axes.plot(places, new, ".-", color=colour, label=name if receiver < 7 else None)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set(title=f"Power over the band, {how}", xlabel="Frequency (MHz)" if known else "Band",
             ylabel="Power (dB)")
    legend_below(axes, 4)
