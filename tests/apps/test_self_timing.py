# SPDX-License-Identifier: GPL-3.0-or-later
"""`run` with no timing flag on late, drifting and mistuned radios, and what it says when
there is no beam. These run in real time."""
import csv
import json
from pathlib import Path

import numpy as np
import pytest

from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, VirtualUsrp

USRP = "uhd:type=virtual"


def aim(usrp, source, *flags, status=0):
    with VirtualSurface("text", 16, 4, on_change=usrp.on_change) as surface:
        return usrp.run("gr_irs", "run", "--source", source, "--rate", 200e3, "--frequency", 2.4e9,
                        "--surface", f"text:{surface.port}", "--elements", 16, "--levels", 4,
                        "--warmup", 0.4, *flags, status=status)


def test_a_late_radio_is_timed_and_its_tone_found_beside_dc(gr_irs):
    usrp = VirtualUsrp(HiddenChannel(16, 4), latency_s=0.3, ppm=-400, tone_offset_hz=-31e3, dc=0.5)
    result = json.loads(aim(usrp, USRP, "--tone", 20e3, "--probes", 250, "--log", "log.csv",
                            "--json").stdout)
    found = result["reception"]
    assert usrp.loss_db() < 0.5
    assert found["timing"] == "measured" and found["sureness"] > 0.999 and not found["diagnosis"]
    assert found["delay_s"] == pytest.approx(0.3, abs=0.006)
    assert found["tone_hz"] == pytest.approx(-11e3, abs=100)
    rows = list(csv.DictReader(Path("log.csv").open()))
    assert "delay" in rows[-1]["note"] and "tone -1" in rows[-1]["note"]
    states = np.array([[int(row[f"s{n}"]) for n in range(16)] for row in rows])
    errors = np.sqrt([float(row["power"]) for row in rows]) - np.sqrt(usrp.channel.power(states))
    # A busy host makes the virtual surface break its bounds now and then.
    assert np.mean(abs(errors) < 0.003) > 0.9
    again = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert again["configuration"] == result["configuration"] and "note" not in again


def test_long_blocks_and_losses_that_a_time_tag_hides():
    usrp = VirtualUsrp(HiddenChannel(16, 4), block=16384, counts_time=1, silent_loss=1,
                       overflow_every_s=2)
    done = aim(usrp, "soapy:driver=virtual", "--probes", 400)
    assert usrp.loss_db() < 0.5 and "% sure" in done.stdout and "voided" in done.stdout


def test_a_guard_that_is_given_is_not_second_guessed():
    usrp = VirtualUsrp(HiddenChannel(16, 4))
    result = json.loads(aim(usrp, USRP, "--guard", 0.002, "--probes", 100, "--json").stdout)
    assert result["reception"]["timing"] == "guard" and "delay_s" not in result["reception"]


@pytest.mark.parametrize("channel, radio, flags, diagnosis, advice", [
    ({"reflected": 0}, {}, [], "no steps", "at any delay"),
    ({}, {"tone": 0, "dc": 0.3}, ["--tone", 20e3], "no tone", "transmitter is on"),
    ({"scale": 1e-4}, {}, [], "noise", "--window"),
    ({"reflected": 0, "scale": 2}, {}, [], "clipping", "--gain"),
])
def test_a_run_without_a_beam_names_the_cause(channel, radio, flags, diagnosis, advice):
    usrp = VirtualUsrp(HiddenChannel(16, 4, **channel), **radio)
    done = aim(usrp, USRP, "--probes", 60, "--json", *flags, status=3)
    assert json.loads(done.stdout)["reception"]["diagnosis"] == diagnosis
    assert advice in done.stderr
    assert ("no effect" in done.stderr) == (diagnosis == "no steps")
