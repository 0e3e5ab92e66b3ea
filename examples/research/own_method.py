#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""A method of your own, in a sweep, in a simulation and in a flowgraph."""
import numpy as np
from gnuradio import analog, gr, irs
from numpy.typing import NDArray


class HillClimb:
    """Changes a tenth of the elements at random, and keeps the change if the power rises."""

    def __init__(self, settings: irs.SearchSettings) -> None:
        self.levels, self.random = settings.levels, np.random.default_rng(settings.seed)
        self.states, self.power = np.zeros(settings.elements, np.int64), 0.0

    def ask(self) -> NDArray[np.int64]:
        steps = self.random.integers(1, self.levels, len(self.states))
        return (self.states + steps * (self.random.random(len(steps)) < 0.1)) % self.levels

    def tell(self, configuration: NDArray[np.int64], power: float) -> None:
        if power > self.power:
            self.states, self.power = configuration, power

    def best(self) -> NDArray[np.int64]:
        return self.states


search, room = irs.SearchSettings(64, 2, 400, HillClimb), irs.Scene("open")
trial = irs.Trial(search, scene=room, samples_per_probe=100)
curves = irs.sweep(trial, "probes", [400], methods=[HillClimb, "pe", "optimum"], trials=20)
for name, curve in curves.items():
    print(f"{name}: {curve.loss_db[0]:.2f} +- {curve.loss_ci_db[0]:.2f} dB below the optimum")
print(f"simulated: {irs.simulate(trial).loss_db:.2f} dB below the optimum")

# On a bench, an irs.radio_source and a sink take the place of the tone and the channel_sim.
graph, air = gr.top_block(), irs.channel_sim(64, 2, scene=room)
former = irs.beamformer(search, irs.Timing(1e6, window_s=1e-4))
graph.connect(analog.sig_source_c(1e6, analog.GR_COS_WAVE, 250e3, 1), air, former)
graph.msg_connect(former, "probe", air, "probe")
graph.msg_connect(air, "applied", former, "applied")
graph.run()
print("flowgraph:", former.status().error or f"{former.status().gain_db:.1f} dB gained")
