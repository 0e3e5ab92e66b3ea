# SPDX-License-Identifier: GPL-3.0-or-later
"""What real radios do, by their drivers' source, and how `run` copes. In real time."""
import json
import sys
from pathlib import Path

import numpy as np
import pytest

from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, VirtualUsrp

RUN = ["gr_irs", "run", "--rate", "200e3", "--frequency", "2.4e9", "--json"]
USRP = [*RUN, "--source", "uhd:type=virtual", "--warmup", 0.3]
SOAPY = [*RUN, "--source", "soapy:driver=virtual"]
PINS = ["--surface", "direct-pins:usrp"]


def on_pins(**settings):
    return VirtualUsrp(HiddenChannel(8, 2), "direct-pins", **settings)


def on_serial(usrp, *command, status=0):
    with VirtualSurface("text", 16, 4, on_change=usrp.on_change) as surface:
        return usrp.run(*command, "--surface", f"text:{surface.port}", "--elements", 16,
                        "--levels", 4, status=status)


def logged_amplitudes(channel):
    """As measured, and as they truly are."""
    elements = len(channel.paths)
    log = np.genfromtxt("log.csv", delimiter=",", names=True, usecols=range(elements + 1))
    states = np.column_stack([log[f"s{n}"] for n in range(elements)]).astype(int)
    return np.sqrt(log["power"]), np.sqrt(channel.power(states))


def test_an_rfnoc_radio_streams_on_after_each_overrun():
    usrp = on_pins(name="X310", depth=100, rfnoc=1, overflow_every_s=0.25)
    result = json.loads(usrp.run(*USRP, *PINS, "--probes", 200).stdout)
    assert result["overflows"] >= 2 and usrp.loss_db() < 0.1
    assert "late-stream-command" not in usrp.events()


@pytest.mark.parametrize("radio, cause", [({"name": "B200"}, "no GPIO header"),
                                          ({"revision": 4}, "revision 6")])
def test_a_b2xx_without_pins_is_named(radio, cause):
    assert cause in on_pins(**radio).run(*USRP, *PINS, status=1).stderr


def test_the_next_program_clears_unlatched_pins_and_the_user_is_told():
    usrp = on_pins()
    Path("beam.json").write_text(json.dumps({"configuration": [1] * 8}))
    done = usrp.run("gr_irs", "apply", "beam.json", *PINS, "--source", "uhd:type=virtual")
    assert usrp.configuration() == [1] * 8 and "opens the radio" in done.stderr
    usrp.run(*USRP, "--surface", "arduino:/dev/ttyNone", status=1)
    assert usrp.configuration() == [0] * 8


def test_an_active_low_line_is_high_from_the_moment_that_it_is_driven():
    Path("board.yaml").write_text(
        "version: 1\nrows: 1\ncolumns: 1\nlevels: 4\n"
        "wire: {format: index, data: [1, 0], strobe: 6, strobe_active: low}\n")
    Path("beam.json").write_text(json.dumps({"configuration": [2]}))
    usrp = on_pins()
    usrp.run("gr_irs", "apply", "beam.json", "--surface", "board.yaml:usrp",
             "--source", "uhd:type=virtual")
    assert f"pins-driven {1 << 6}" in usrp.events()


def test_no_window_counts_in_which_the_transmitter_had_run_dry():
    usrp = on_pins(tone=0, underflow_every_s=0.3, noise=0.001)
    done = usrp.run(*USRP, *PINS, "--transmit", "--probes", 200, "--log", "log.csv")
    assert json.loads(done.stdout)["voided"] > 0 and "ran dry" in done.stderr
    measured, true = logged_amplitudes(usrp.channel)
    # The radio's report can trail the gap's first samples by a packet or two.
    assert np.all(measured > 0.6 * true) and np.sum(abs(measured - true) > 0.002) <= 5


def test_the_radios_own_leakage_acts_as_a_direct_path():
    usrp = on_pins(tone=0, leakage=-0.09)
    usrp.run(*USRP, *PINS, "--transmit", "--probes", 100)
    far_end_loss_db = usrp.loss_db()
    usrp.channel.direct -= 0.09
    assert usrp.loss_db() < 0.1 and far_end_loss_db > 3


def test_a_b210_sends_while_it_receives_on_both_channels():
    usrp = on_pins(tone=0, second=HiddenChannel(8, 2, seed=2))
    done = usrp.run(*USRP, *PINS, "--channels", "0,1", "--transmit", "--weights", "0,1",
                    "--probes", 100)
    assert HiddenChannel(8, 2, seed=2).loss_db(usrp.configuration()) < 0.1
    assert "second-transmitter-sends" not in usrp.events()
    assert done.stderr.splitlines()[0] == (
        "radio: USRP B210 at 0.2 MS/s; channel 0 on RX2, 2400 MHz, gain 38 dB; channel 1 on RX2, "
        "2400 MHz, gain 38 dB; sends on TX/RX, gain 38 dB; tone at +20 kHz")


def test_the_virtual_b210_refuses_two_receivers_with_one_transmitter():
    script = ("from gnuradio import uhd\n"
              "sink = uhd.usrp_sink('type=b200', uhd.stream_args('fc32'))\nsink.start()\n"
              "uhd.usrp_source('type=b200', uhd.stream_args('fc32', channels=[0, 1])).start()")
    assert "2 RX 1 TX" in on_pins().run(sys.executable, "-c", script, status=1).stderr


def test_a_usrps_second_channel_alone_is_the_one_that_is_set_up():
    usrp = on_pins()
    said = usrp.run(*USRP, "--channels", 1, "--surface", "arduino:/dev/ttyNone", status=1).stderr
    assert {"rx1-gain 38", "rx1-oscillator 2400000000"} <= set(usrp.events())
    assert "rx-gain 38" not in usrp.events() and "channel 1 on RX2, 2400 MHz, gain 38 dB" in said
    said = usrp.run(*USRP, "--gain", 90, "--surface", "arduino:/dev/ttyNone", status=1).stderr
    assert "gain 76 dB" in said and "range of 0 to 76 dB" in said


def test_short_packets_come_with_enough_usb_frames():
    usrp = on_pins(usb=1)
    done = usrp.run(*USRP, *PINS, "--probes", 100)
    assert "packet 50" in usrp.events() and json.loads(done.stdout)["overflows"] <= 2
    usrp.run(*USRP, *PINS, "--probes", 100, "--stream-args", "spp=100")
    assert "packet 100" in usrp.events()


def test_a_usrp_takes_its_references_or_says_why_not():
    flags = [*USRP, *PINS, "--tone", 20e3, "--probes", 100, "--clock-source"]
    usrp = on_pins(tone_offset_hz=8000)
    usrp.run(*flags, "external", "--time-source", "external")
    assert {"clock_source external", "time_source external"} <= set(usrp.events())
    assert usrp.loss_db() < 0.1
    assert "offers internal, external" in usrp.run(*flags, "gpsdo", status=1).stderr
    assert "does not lock" in on_pins(reference=0).run(*flags, "external", status=1).stderr


def test_soapy_takes_a_reference_and_stream_arguments():
    usrp = VirtualUsrp(HiddenChannel(16, 4), block=32768, buffer_s=1e9)
    on_serial(usrp, *SOAPY, "--clock-source", "external", "--stream-args", "bufflen=256",
              "--probes", 60)
    assert {"clock_source external", "block 128"} <= set(usrp.events()) and usrp.loss_db() < 1
    assert "argument frames" in on_serial(usrp, *SOAPY, "--stream-args", "frames=4",
                                          status=1).stderr
    assert "no choice" in on_serial(usrp, *SOAPY, "--time-source", "external", status=1).stderr


@pytest.mark.parametrize("driver", [
    {"counts_time": 1, "silent_loss": 1},  # one time tag, and no word of any loss
    {"counts_time": 1},  # a tag at each overflow, whose time leaves the loss out
])
def test_no_power_is_filed_under_the_wrong_probe_after_a_loss_that_tags_hide(driver):
    # A board that answers and a late radio, so that a slow mock cannot blur the truth.
    usrp = VirtualUsrp(HiddenChannel(256, 2), overflow_every_s=1.0, noise=0.001, buffer_s=1e9,
                       block=256, latency_s=0.1, **driver)
    with VirtualSurface(on_change=usrp.on_change) as surface:
        result = json.loads(usrp.run(*SOAPY, "--surface", f"open-source-ris:{surface.port}",
                                     "--method", "fit", "--probes", 400, "--no-waves",
                                     "--log", "log.csv").stdout)
    measured, true = logged_amplitudes(usrp.channel)
    assert result["reception"]["losses"] >= 1
    assert measured == pytest.approx(true, abs=0.01)


def test_the_tone_of_a_free_running_radio_is_found_beside_a_stronger_dc():
    usrp = on_pins(tone_offset_hz=31e3, dc=0.3)
    result = json.loads(usrp.run(*USRP, *PINS, "--tone", 20e3).stdout)
    assert result["reception"]["tone_hz"] == pytest.approx(51e3, abs=300) and usrp.loss_db() < 0.1
    result = json.loads(usrp.run(*USRP, *PINS, "--tone", 51e3, "--tone-search", 0).stdout)
    assert "tone_hz" not in result["reception"] and usrp.loss_db() < 0.1
