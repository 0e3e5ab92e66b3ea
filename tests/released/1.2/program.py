# SPDX-License-Identifier: GPL-3.0-or-later
"""Uses what release 1.2 added to the Python interface, and holds it to python_names.json."""
import json
import pickle
import runpy
from pathlib import Path

import gr_irs
import numpy as np
from gnuradio import irs
from gnuradio.irs import ofdm

HERE = Path(__file__).parent
interface = runpy.run_path(HERE.parent / "1.1/program.py")["interface"]


class Climb:
    def __init__(self, settings):
        self.states, self.power, self.asked = np.zeros(settings.elements, int), 0, 0

    def ask(self):
        self.asked += 1
        return self.states ^ (np.arange(len(self.states)) == self.asked % len(self.states))

    def tell(self, configuration, power):
        if power > self.power:
            self.states, self.power = configuration, power

    def best(self):
        return self.states


def names_are_kept():
    """gnuradio.irs has every name of the listing, and gr_irs those under its own."""
    listing = json.loads((HERE / "python_names.json").read_text())
    for package, names in ((gr_irs, listing["gr_irs"]), (irs, listing["gr_irs"]),
                           (irs, listing["gnuradio.irs"])):
        today = interface(package)
        for name, overloads in names.items():
            assert name in today, f"{name} is gone"
            for released in overloads:
                by_position = released[:[*released, "*"].index("*")]
                assert any(now[:len(by_position)] == by_position and set(released) <= {*now, "*"}
                           for now in today[name]), f"{name} lost an argument"


def own_methods_and_channels():
    trial = gr_irs.Trial(gr_irs.SearchSettings(16, 2, 200, Climb), scene=gr_irs.Scene("open"))
    curve = gr_irs.sweep(trial, "probes", [200], methods=[Climb, "optimum"], trials=3)["Climb"]
    assert curve.trials_loss_db.shape == (1, 3) and len(curve.seeds) == 3
    given = gr_irs.Trial(gr_irs.SearchSettings(16, 2, 200, "fit"),
                         channel=gr_irs.channel_of(trial), noise_power=1e-6)
    assert gr_irs.simulate(given).loss_db < 0.1
    late = gr_irs.Trial(gr_irs.SearchSettings(16, 2, 300, "fit"), scene=gr_irs.Scene("open"),
                        modem=gr_irs.ModemSettings(period_s=0.1, delay_s=0.2), probes_per_s=10)
    assert not gr_irs.simulate(late).status.result.lag.prompt


def geometry_and_surveys():
    board = gr_irs.geometry_of(gr_irs.SurfaceDescription("open-source-ris"), pitch_m=0.027,
                               frequency_hz=5.5e9)
    source = gr_irs.place_at((-1, 0, 2))
    beam = gr_irs.steer(board, source, gr_irs.Place(20, -5)).result.configuration
    aimed, aside = gr_irs.pattern(board, beam, source, [20, -40], [-5, 30])
    assert aimed > aside + 10
    log = HERE / "stored/newer/coupled.csv"
    assert gr_irs.survey_log(log).coupling
    read = gr_irs.read_log(log)
    search = gr_irs.Search(36, 2, len(read.powers), "fit", columns=6)
    search.tell(read.configurations, read.powers)
    assert np.corrcoef(gr_irs.predict(search.best().model, read.configurations),
                       read.powers)[0, 1] > 0.95


def pickles_load():
    trial, outcome = pickle.loads((HERE / "stored/newer/simulation.pickle").read_bytes())
    assert trial.search.elements == len(outcome.status.result.model.paths) == 16
    assert trial.scene.dipoles.loss_db == 0.1 and outcome.status.result.verdict == "beam"


def blocks():
    assert callable(ofdm.link_monitor)
    beams = irs.result_source.for_beams([[0, 1], [1, 1]], selected=1)
    assert beams.selected() == 1
    search = irs.SearchVariable(None, "", {"elements": 4, "levels": 2})
    assert irs.readings_beamformer(search, irs.ReadingsSettings(unit="db")).warnings() == []


if __name__ == "__main__":
    names_are_kept()
    own_methods_and_channels()
    geometry_and_surveys()
    pickles_load()
    blocks()
    print("all is as released")
