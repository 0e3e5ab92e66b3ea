# SPDX-License-Identifier: GPL-3.0-or-later
"""What the live view says of the messages that it gets."""
import importlib

import numpy as np
import pmt
import pytest
from gnuradio.irs import _panels, gui
from PyQt5 import QtTest, QtWidgets


@pytest.fixture(scope="module")
def application():
    return QtWidgets.QApplication(["test", "-platform", "offscreen"])


def texts_after(view, *messages):
    for fields in messages:
        view._on_message(pmt.to_pmt(fields))
    QtTest.QTest.qWait(250)
    view.widget.grab()
    assert view.dropped() == 0
    return [label.text() for label in view.widget.findChildren(QtWidgets.QLabel)]


def measured(**fields):
    return {"kind": "probe", "configuration": [0, 1, 1, 0], "power": 2.0, **fields}


@pytest.mark.parametrize("levels", [2, 3, 8, 256])
def test_states_have_the_colours_of_the_report(source, monkeypatch, levels):
    monkeypatch.syspath_prepend(source / "apps/draw")
    colours = importlib.import_module("surface_panels").state_colours(levels)
    assert _panels.state_colours(levels) == colours and len(set(colours)) == levels


def test_it_shows_the_timings_lock(application):
    view = gui.live_view(2, 0)
    assert texts_after(view, measured())[1] == ""
    assert texts_after(view, measured(reception={"timing": "assumed", "losses": 0}))[1] == (
        "Timing not locked")
    found = {"timing": "measured", "losses": 2, "delay_s": 0.0123, "tone_hz": 28e3}
    assert texts_after(view, measured(reception=found))[1] == (
        "Timing locked, delay 12.3 ms, tone at 28.00 kHz, samples lost 2\u00d7")


def test_it_draws_as_many_states_as_the_search_has(application):
    view = gui.live_view(2, 0)
    texts_after(view, measured(levels=8))
    assert [colour.name() for colour in view._grid._colours] == _panels.state_colours(8)


def test_it_shows_a_loss_and_the_recovery(application):
    view = gui.live_view(2, 0)
    assert texts_after(view, measured(), measured(tracking=True))[0] == "Tracking"
    assert "searching again" in texts_after(view, measured())[0]
    assert texts_after(view, measured(tracking=True))[0] == "Tracking; recovered once"


def test_it_shows_each_receiver_though_one_missed_a_reading(application):
    view = gui.live_view(2, 0, bands=2)
    result = {"final": True, "configuration": [0, 1, 1, 0], "probes": 1, "effect": True,
              "warnings": [], "gain_db": 10.0, "mean_power": 1.0, "mean_powers": np.ones(4),
              "gains_db": np.array([10.0, 10.0, -20.0, -20.0])}
    text = texts_after(view, measured(powers=np.array([1, 2, np.nan, np.nan])), result)[0]
    assert "receiver 0: +10.0 dB, receiver 1: -20.0 dB" in text and "Gain" not in text
