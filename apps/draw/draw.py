# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures of `gr_irs plot`, which holds this text and has already checked its flags.

Arguments: OUTPUT TITLE, then `run`, `sweep NAME` or `paper GR_IRS TRIALS METHODS`.
A run or a sweep comes as JSON on standard input.
"""
import io
import json
import math
import subprocess
import sys
from pathlib import Path
from typing import Any

try:
    import matplotlib
    import numpy as np
    from matplotlib.axes import Axes
    from matplotlib.colors import ListedColormap, hsv_to_rgb
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, NullLocator
    from numpy.typing import ArrayLike, NDArray
except ImportError as missing:
    sys.exit(f"gr_irs: {missing}; install python3-matplotlib for {sys.executable}")

Json = dict[str, Any]
Floats = NDArray[np.float64]

BLUE, RED, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"
STYLE = {
    # File names and notes are text, whatever dollar signs they hold.
    "text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "pdf.fonttype": 42,
    "font.size": 10, "axes.titlesize": 11, "axes.titlelocation": "left", "axes.axisbelow": True,
    "axes.spines.top": False, "axes.spines.right": False, "axes.grid": True,
    "grid.color": "#e6e6e6", "legend.frameon": False, "savefig.dpi": 130,
    "figure.constrained_layout.h_pad": 0.1, "figure.constrained_layout.w_pad": 0.1,
}
# Label, colour, marker and line. Broken lines know the channel or do not probe.
METHODS = {
    "optimum": ("optimum (knows the channel)", "black", "", "--"),
    "cpp": ("cpp (knows the channel)", GREY, "x", ":"),
    "adaptive": ("adaptive", RED, "D", "-"),
    "fit": ("fit", "#e69f00", "s", "-"),
    "pe": ("pe", BLUE, "o", "-"),
    "csm": ("csm", GREEN, "^", "-"),
    "rms": ("rms", "#cc79a7", "v", "-"),
    "greedy": ("greedy search", "#8c564b", "P", "-"),
    "beams": ("sweep of beams", "#7f3fbf", "X", "-"),
    "random": ("random configuration", "#56b4e9", "", "-."),
    "none": ("no surface", "#999999", "", "-."),
}
AXES = {"levels": "States per element, K", "elements": "Elements, N", "probes": "Probes, T"}
PAPER = {
    "levels": ("2,4,8,16", "N = 200, T = 2000"),
    "elements": ("50,100,200,400", "K = 8, T = 2000"),
    "probes": ("500,1000,2000,4000,8000", "N = 200, K = 8"),
}
WEAK_SHARE = 0.25
LIGHT_M_PER_S = 299_792_458
# Label, colour and line of what can happen to a tracked link.
EVENTS = {"began": ("tracking began", GREY, "--"), "lost": ("lost", RED, "-"),
          "recovered": ("recovered", GREEN, "-"), "level": ("weaker, beam holds", "#e69f00", ":")}


def draw_curves(axes: Axes, sweep: Json) -> None:
    order = np.argsort(sweep["values"])
    values = np.array(sweep["values"], dtype=float)[order]
    curves = sweep["snr_db"]
    for method in sorted(curves, key=lambda name: [*METHODS, name].index(name)):
        label, colour, marker, line = METHODS.get(method, (method, None, "o", "-"))
        axes.plot(values, np.array(curves[method], dtype=float)[order], label=label, color=colour,
                  marker=marker or ("_" if len(values) == 1 else ""), linestyle=line, markersize=5)
    if values[0] > 0 and values[-1] >= 4 * values[0]:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
    ticks = values[::math.ceil(len(values) / 10)]
    axes.set_xticks(ticks, [f"{tick:.0f}" for tick in ticks])
    axes.set_xlabel(AXES.get(sweep.get("over", ""), "Value"))


def sweeps_figure(sweeps: list[Json], captions: list[str], title: str) -> Figure:
    figure = Figure(figsize=(3.5 * len(sweeps) + 4, 4.4), layout="constrained")
    row = figure.subplots(1, len(sweeps), sharey=True, squeeze=False)[0]
    for axes, sweep, caption in zip(row, sweeps, captions):
        draw_curves(axes, sweep)
        axes.set_title(caption)
    row[0].set_ylabel("SNR (dB)")
    row[-1].legend(loc="upper left", bbox_to_anchor=(1.02, 1))
    trials = sweeps[0].get("trials")
    figure.suptitle(title or "Mean SNR" + (f" over {trials} channels" if trials else ""))
    return figure


def sweep_figure(text: str, name: str, title: str) -> Figure:
    try:
        sweep = json.loads(text)
        if sweep.get("version", 1) > 1:
            raise ValueError(f"it has version {sweep['version']}; update gr-irs")
        if not sweep["snr_db"] or any(len(curve) != len(sweep["values"])
                                      for curve in sweep["snr_db"].values()):
            raise ValueError("'snr_db' must hold curves as long as 'values'")
        return sweeps_figure([sweep], [""], title)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        print(f"gr_irs: {name} is not the JSON of a sweep: {error}", file=sys.stderr)
        sys.exit(2)


def paper_figure(program: str, trials: str, methods: str, title: str) -> Figure:
    sweeps = []
    for over, (values, _) in PAPER.items():
        print(f"SNR against {over}: {values}", file=sys.stderr)
        done = subprocess.run([program, "sweep", "--json", "--over", over, "--values", values,
                               f"--trials={trials}", f"--methods={methods}"],
                              stdout=subprocess.PIPE)
        if done.returncode != 0:
            sys.exit(max(done.returncode, 1))
        sweeps.append(json.loads(done.stdout))
    return sweeps_figure(sweeps, [caption for _, caption in PAPER.values()], title)


def decibels(powers: ArrayLike) -> Floats:
    """A power of 0 has no place on the axis, and is left out."""
    linear = np.array(powers, dtype=float)
    levels: Floats = 10 * np.log10(np.where(linear > 0, linear, np.nan))
    return levels


def dots(axes: Axes, x: ArrayLike, y: Floats) -> None:
    axes.plot(x, y, ".", color=BLUE, markersize=5 if len(y) < 500 else 4, markeredgewidth=0,
              alpha=0.8 if len(y) < 500 else 0.55, rasterized=len(y) > 5000)


def draw_powers(axes: Axes, run: Json) -> None:
    result, measured = run["result"], decibels(run["measured"])
    dots(axes, 1 + run["stride"] * np.arange(len(measured)), measured)
    mean_db = float(decibels(result["mean_power"]))
    lines = [(0.0, "mean probe", GREY, "-")]
    for key, word, colour, line in [("gain_db", "measured", GREEN, "-"),
                                    ("predicted_gain_db", "predicted", RED, "--")]:
        if result["effect"] and result.get(key) is not None:
            lines.append((result[key], f"best, {word}: {result[key]:+.1f} dB", colour, line))
    for gain_db, label, colour, line in lines:
        axes.axhline(mean_db + gain_db, color=colour, linestyle=line, linewidth=1.2, label=label)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncol=3, fontsize=9,
                columnspacing=1, handlelength=1.6)
    every = f" (one in {run['stride']} shown)" if run["stride"] > 1 else ""
    axes.set(title="Power per probe" + every, xlabel="Probe", ylabel="Power (dB)")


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
        if len(marks):
            axes.vlines(marks, 0, 1, transform=axes.get_xaxis_transform(), color=colour,
                        linestyle=line, linewidth=1.2, label=label)
    if events:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncol=4, fontsize=9,
                    columnspacing=1, handlelength=1.6)
    every = f" (one probe in {run['stride']} shown)" if run["stride"] > 1 else ""
    axes.set(title="Power of the link" + every, xlabel="Time (s)" if timed else "Probe",
             ylabel="Power (dB)")


def line_pattern(tilts: Floats, count: int) -> Floats:
    """The power of a line of elements against the tilt in turns, 1 at a tilt of 0."""
    wrapped = (tilts + 0.5) % 1 - 0.5
    pattern: Floats = (np.sinc(count * wrapped) / np.sinc(wrapped)) ** 2
    return pattern


def draw_waves(figure: Figure, axes: Axes, result: Json) -> None:
    """The axes are tilts to the right and upward, which are linear in an angle's sine."""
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
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), fontsize=9)
    pitch_wavelengths = (np.array(result.get("pitch_m", [0, 0])) * result.get("frequency_hz", 0)
                         / LIGHT_M_PER_S)
    in_degrees = (pitch_wavelengths > 0).all()
    for axis, name, pitch in zip((axes.xaxis, axes.yaxis), ("Right", "Up"), pitch_wavelengths):
        axis.set_label_text(f"{name} ({'degrees' if in_degrees else 'turns per element'})")
        if in_degrees:
            widest = math.degrees(math.asin(min(0.5 / pitch, 1)))
            angles = ([-90, -45, -20, 0, 20, 45, 90] if widest > 60 else
                      MaxNLocator(6, symmetric=True).tick_values(-widest, widest))
            shown = [angle for angle in angles if abs(angle) <= widest + 1e-6]
            axis.set_ticks(pitch * np.sin(np.radians(shown)), [f"{angle:g}" for angle in shown])
    axes.set(title="Waves found" + (", as if lit from the front" if in_degrees else ""),
             xlim=(-0.5, 0.5), ylim=(-0.5, 0.5))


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
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), fontsize=9)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title="Strength of each element", xlabel="Element",
             ylabel="Amplitude, over the strongest", ylim=(-0.08, 1.05))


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
    grid[:count] = states
    # Phase goes round, and so does hue.
    colours = (["#e8eef4", BLUE] if levels == 2 else
               [hsv_to_rgb(((0.58 + k / levels) % 1, 0.5, 0.92)) for k in range(levels)])
    mesh = axes.pcolormesh(np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5,
                           grid.reshape(rows, columns), cmap=ListedColormap(colours), vmin=-0.5,
                           vmax=levels - 0.5, edgecolors="white" if count <= 1024 else "none",
                           linewidth=0.3, rasterized=count > 5000)
    for which, marker, colour in ((weak, "x", "black"), (unprobed, "o", GREY)):
        marked = np.flatnonzero(which)
        axes.plot(marked % columns, marked // columns, marker, color=colour,
                  markerfacecolor="none", markersize=min(7, 130 / max(rows, columns)))
    figure.colorbar(mesh, cax=axes.inset_axes([1.04, 0, 0.04, 1]), label="State",
                    ticks=range(0, levels, math.ceil(levels / 8)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(title="Best configuration" + (" (\u00d7: weak or dead)" if weak.any() else ""),
             xlabel="Column" if known else f"Elements in order, {columns} to a row", ylabel="Row",
             ylim=(rows - 0.5, -0.5), aspect=max(1, columns / rows / 4))
    axes.spines[:].set_visible(False)


def run_figure(run: Json, title: str) -> Figure:
    result = run["result"]
    strengths = np.array(result.get("amplitudes") or run.get("fit", {}).get("amplitudes", []))
    if not result["effect"] or len(strengths) != len(result["configuration"]):
        strengths = np.array([])
    # An element that never switched has an amplitude of exactly 0, and is not known to be weak.
    probed = strengths > 0
    weak = probed & (strengths < (WEAK_SHARE * np.median(strengths[probed]) if probed.any() else 0))
    shown = {"powers": "measured" in run, "states": result["effect"],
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
    if "strengths" in panels:
        draw_strengths(panels["strengths"], strengths, weak)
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


def main(output: str, title: str, kind: str, *arguments: str) -> None:
    matplotlib.rcParams.update(STYLE)
    text = sys.stdin.buffer.read().decode(errors="replace")
    if kind == "paper":
        figure = paper_figure(arguments[0], arguments[1], arguments[2], title)
    elif kind == "sweep":
        figure = sweep_figure(text, arguments[0], title)
    else:
        figure = run_figure(json.loads(text), title)
    picture = io.BytesIO()
    figure.savefig(picture, format=output[-3:].lower())
    try:
        Path(output).write_bytes(picture.getvalue())
    except OSError as error:
        sys.exit(f"gr_irs: cannot write {output}: {error.strerror}")
    print(f"wrote {output}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit("gr_irs: interrupted")
