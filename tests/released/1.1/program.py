# SPDX-License-Identifier: GPL-3.0-or-later
"""Uses what release 1.1 added to the Python interface, and holds it to python_names.json.

    program.py SERIAL_PORT TCP_PORT GPIOCHIP
"""
import json
import re
import sys
from pathlib import Path

import numpy as np
from gnuradio import irs
from gnuradio.irs import gui
from PyQt5 import QtWidgets


def arguments_of(function):
    """For each overload that pybind11 documents, the names in order. `*` is among them."""
    signatures = re.findall(r"^(?:\d+\. )?\w+\((.*)\) ->", function.__doc__ or "", re.M)
    return [re.findall(r"(?:^|, )(\w+(?=: )|\*(?=,))", signature) for signature in signatures]


def interface(owner=irs, prefix=""):
    """Every public name, with the arguments of those that can be called."""
    names = {}
    for name, member in vars(owner).items():
        if name[0] != "_" or name == "__init__":
            if isinstance(member, type):
                names.update(interface(member, f"{prefix}{name}."))
            if not isinstance(member, type(irs)):
                names[prefix + name] = arguments_of(getattr(owner, name))
    return names


def names_are_kept():
    today, listing = interface(), Path(__file__).parent / "python_names.json"
    for name, overloads in json.loads(listing.read_text()).items():
        assert name in today, f"{name} is gone"
        for released in overloads:
            by_position = released[:[*released, "*"].index("*")]
            assert any(now[:len(by_position)] == by_position and set(released) <= {*now, "*"}
                       for now in today[name]), f"{name} lost an argument"


def simulations_and_files():
    scene = irs.Scene("open")
    scene.reflectors = [irs.Scene.Reflector((0, -1.2, 0), (0, 1, 0), loss_db=10)]
    scene.receivers = [irs.Scene.Antenna((x, 0, 3), spread_m=(0.1, 0, 0)) for x in (-1, 1.5)]
    search = irs.SearchSettings(64, 2, 300, "adaptive", columns=8, receivers=2, objective="rate")
    outcome = irs.simulate(irs.Trial(search, scene=scene), log="two.csv", note="hall")
    assert outcome.loss_db < 1 and len(outcome.status.result.powers) == 2
    irs.save_report("two.json", irs.Report(outcome.status, 2, rows=8, columns=8,
                                           pitch_m=(0.03, 0.03), bands_hz=[], panel_columns=[8]))
    assert irs.read_report("two.json").result.verdict == "beam"
    log = irs.read_log("two.csv")
    assert log.powers.shape[:2] == (300, 2)
    assert irs.estimate(log.configurations, log.powers, columns=8).effect
    assert irs.estimate_log("two.csv", nulls=[1])[0].result.powers[1].predicted_gain_db < -10
    report = irs.estimate_log("two.csv")[0].report
    assert (report.columns, report.pitch_m, report.bands_hz, report.panel_columns) == (
        8, [0, 0], [], [])
    tracked = irs.Trial(irs.SearchSettings(64, 2, 300, "adaptive", track=True), scene=scene)
    assert irs.simulate(tracked).link.mean_db < 2
    assert irs.sweep(irs.Trial(search, scene=scene), "probes", [200], methods=["fit", "optimum"],
                     trials=2)["fit"].loss_db[0] < 2


def boards(port):
    board = irs.SurfaceDescription("open-source-ris")
    assert irs.check_board(board, port).transcript
    search = irs.Search(irs.with_defaults(irs.SearchSettings(0, probes=0, method=""), board))
    with irs.SurfaceDriver(board, port) as driver:
        driver.set(search.ask_now())
        driver.leave(np.zeros(256))


if __name__ == "__main__":
    application = QtWidgets.QApplication(["program", "-platform", "offscreen"])
    assert gui.live_view(levels=2, probes=0, columns=4, bands=2).dropped() == 0
    names_are_kept()
    simulations_and_files()
    boards(sys.argv[1])
    print("all is as released")
