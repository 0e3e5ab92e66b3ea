# SPDX-License-Identifier: GPL-3.0-or-later
"""The curves of `gr_irs sweep`."""
import json
import math
import subprocess
import sys

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from plot_style import BLUE, GREEN, GREY, RED, Json

# Label, colour, marker and line. Broken lines know the channel or do not probe.
METHODS = {
    "optimum": ("optimum (knows the channel)", "black", "", "--"),
    "cpp": ("cpp (knows the channel)", GREY, "x", ":"),
    "adaptive": ("adaptive", RED, "D", "-"),
    "fit": ("fit", "#e69f00", "s", "-"),
    "pe": ("pe", BLUE, "o", "-"),
    "csm": ("csm", GREEN, "^", "-"),
    "rms": ("rms", "#cc79a7", "v", "-"),
    "mv-csm": ("mv-csm", "#17becf", "<", "-"),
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


def draw_curves(axes: Axes, sweep: Json) -> None:
    order = np.argsort(sweep["values"])
    values = np.array(sweep["values"], dtype=float)[order]
    curves = sweep["snr_db"]
    for method in sorted(curves, key=lambda name: [*METHODS, name].index(name)):
        label, colour, marker, line = METHODS.get(method, (method, None, "o", "-"))
        means = np.array(curves[method], dtype=float)[order]
        drawn, = axes.plot(values, means, label=label, color=colour, linestyle=line, markersize=5,
                           marker=marker or ("_" if len(values) == 1 else ""))
        if "snr_ci_db" in sweep:
            halves = np.array(sweep["snr_ci_db"][method], dtype=float)[order]
            known = np.isfinite(means + halves)
            axes.errorbar(values[known], means[known], halves[known], fmt="none",
                          ecolor=drawn.get_color(), elinewidth=1, capsize=3)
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
    bars = ", with 95 % confidence intervals" if "snr_ci_db" in sweeps[0] and trials != 1 else ""
    figure.suptitle(title or "Mean SNR" + (f" over {trials} channels" if trials else "") + bars)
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
