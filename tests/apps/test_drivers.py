# SPDX-License-Identifier: GPL-3.0-or-later
"""`run` with no timing or stream flag, in real time. The RTL-SDR and the HackRF are under the
system's own SoapySDR modules, and the others follow their drivers' source."""
import json
import os
import re
import signal
import time
from pathlib import Path

import pytest

from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, UsbRadio, VirtualUsrp, finish

TONE_HZ = 100e3


def command(surface, driver, rate_hz, frequency_hz, *flags):
    return ["gr_irs", "run", "--source", f"soapy:driver={driver}", "--rate", rate_hz, "--frequency",
            frequency_hz, "--tone", TONE_HZ, "--surface", f"text:{surface.port}", "--elements", 16,
            "--levels", 4, "--json", *flags]


def aim(radio, *arguments, status=0):
    with VirtualSurface("text", 16, 4, on_change=radio.on_change) as surface:
        return radio.run(*command(surface, *arguments), status=status)


def usb_radio(frequency_hz, **settings):
    return UsbRadio(HiddenChannel(16, 4), frequency_hz + TONE_HZ, **settings)


def tone_on_the_air_hz(done):
    """By the radio's own crystal."""
    centre_hz = 1e6 * float(re.search(r"([\d.]+) MHz", done.stderr)[1])
    return centre_hz + json.loads(done.stdout)["reception"]["tone_hz"]


@pytest.mark.parametrize("rate_hz, block", [(250e3, 8192), (1e6, 24576), (2.4e6, 49152)])
def test_an_rtl_sdr_finds_the_beam_in_short_blocks(rate_hz, block):
    radio = usb_radio(915e6, ppm=-50)
    done = aim(radio, "rtlsdr", rate_hz, 915e6)
    assert radio.loss_db() < 0.8
    assert tone_on_the_air_hz(done) == pytest.approx(915.1e6 / (1 - 50e-6), abs=500)
    assert {f"block {block}", "manual-gain 1"} <= set(radio.events())
    assert f"radio: RTL-SDR R820T at {rate_hz / 1e6:g} MS/s; channel 0 on RX" in done.stderr


# 18.18 ppm would put the tone on DC, and 20 ppm either way beyond 100 kHz.
@pytest.mark.parametrize("rate_hz, ppm", [(2e6, 20), (2e6, 18.18), (8e6, -20)])
def test_a_hackrf_finds_the_beam_with_its_crystals_error(rate_hz, ppm):
    radio = usb_radio(5.5e9, ppm=ppm)
    done = aim(radio, "hackrf", rate_hz, 5.5e9)
    assert radio.loss_db() < 0.8 and json.loads(done.stdout)["clipped"] == 0
    assert tone_on_the_air_hz(done) == pytest.approx(5500.1e6 / (1 + 1e-6 * ppm), abs=500)
    assert "amplifier 14" not in radio.events() and "gain 32 dB" in done.stderr


def drift_ppm(recording):
    """From the promptest arrival of the first third to that of the last."""
    header, *events = map(json.loads, recording.read_text().splitlines())
    reading_s = header["receivers"][0]["length"] / header["receivers"][0]["rate_hz"]
    stream_s, arrivals = 0.0, []
    for event in events:
        stream_s += len(event.get("r", "")) * 6 // 32 * reading_s
        if "at" in event:
            arrivals.append((1e-9 * event["at"] - stream_s, stream_s))
    first, last = min(arrivals[:len(arrivals) // 3]), min(arrivals[-len(arrivals) // 3:])
    return 1e6 * (last[0] - first[0]) / (last[1] - first[1])


def test_a_lime_and_a_hackrf_show_no_false_loss_or_drift_in_30_s():
    """Both drivers fill a request before they return."""
    lime = VirtualUsrp(HiddenChannel(16, 4), folder="lime", carrier_hz=2.4e9 + TONE_HZ, ppm=4,
                       buffer_s=1e9)
    hackrf = usb_radio(5.5e9, ppm=20, folder="hackrf")
    endless = ["--method", "pe", "--probes", 10**6, "--record", "bench.json"]
    with (VirtualSurface("text", 16, 4, on_change=lime.on_change) as one,
          VirtualSurface("text", 16, 4, on_change=hackrf.on_change) as other):
        runs = [lime.start(*command(one, "lime", 1e6, 2.4e9, "--antenna", "LNAH", *endless)),
                hackrf.start(*command(other, "hackrf", 2e6, 5.5e9, *endless))]
        while not (one.changes and other.changes) and all(run.poll() is None for run in runs):
            time.sleep(0.05)
        time.sleep(30)
        for run in runs:
            run.send_signal(signal.SIGINT)
        results = [json.loads(finish(run).stdout) for run in runs]
    for radio, ppm, result in zip((lime, hackrf), (4, 20), results):
        assert result["reception"]["losses"] <= radio.events().count("lost 1")
        # The run's own figure rests on its last 12 s, which is too rough to tell.
        assert drift_ppm(radio.folder / "bench.json") == pytest.approx(-ppm, abs=50)
        assert radio.loss_db() < 0.8


def test_an_rtl_sdr_goes_on_after_each_overflow():
    """Its driver's time tags run twice as fast as its samples."""
    radio = usb_radio(915e6)
    with VirtualSurface("text", 16, 4, on_change=radio.on_change) as surface:
        run = radio.start(*command(surface, "rtlsdr", 1e6, 915e6, "--method", "fit",
                                   "--probes", 400, "--stream-args", "buffers=2,asyncBuffs=64"))
        for probes in (60, 160, 260):
            while surface.received < probes and run.poll() is None:
                time.sleep(0.01)
            run.send_signal(signal.SIGSTOP)
            time.sleep(0.3)
            run.send_signal(signal.SIGCONT)
        done = finish(run)
    result = json.loads(done.stdout)
    assert "sO" in done.stderr and result["reception"]["losses"] >= 1
    assert result["explained"] > 0.95 and radio.loss_db() < 0.8


def test_a_lime_says_that_it_listens_on_its_low_band_port():
    radio = VirtualUsrp(HiddenChannel(16, 4), carrier_hz=2.4e9 + TONE_HZ, ppm=4, buffer_s=1e9)
    done = aim(radio, "lime", 1e6, 2.4e9)
    assert radio.loss_db() < 0.8
    assert "LimeSDR-USB at 1 MS/s; channel 0 on LNAL" in done.stderr
    assert "--antenna LNAH" in done.stderr


def opened(radio, driver, frequency_hz, *flags):
    """What is said by a run that gets no further than its surface."""
    return radio.run("gr_irs", "run", "--source", f"soapy:driver={driver}", "--rate", 2e6,
                     "--frequency", frequency_hz, *flags, "--surface", "arduino:/dev/ttyNone",
                     status=1).stderr


@pytest.mark.parametrize("asked, granted", [(0, 0), (45, 44), (58, 58), (102, 102), (130, 116)])
def test_a_hackrfs_gain_is_the_one_shown_and_its_amplifier_comes_last(asked, granted):
    radio = usb_radio(5.5e9)
    said = opened(radio, "hackrf", 5.5e9, "--gain", asked)
    stages = dict(event.split() for event in radio.events())
    assert sum(int(stages[name]) for name in ("lna", "vga", "amplifier")) == granted
    assert (stages["amplifier"] == "14") == (granted > 102)
    assert f"gain {granted} dB" in said and ("range of 0 to 116 dB" in said) == (asked > 116)


@pytest.mark.parametrize("driver, frequency_hz, flags, cause", [
    ("rtlsdr", 5.5e9, [], "tunes from 24 to 1764 MHz"),
    ("hackrf", 8e9, [], "to 7250 MHz"),
    ("lime", 5.5e9, [], "to 3800 MHz"),
    ("hackrf", 1e9, ["--stream-args", "bufflen=512"], "this driver takes buffers"),
    ("lime", 1e9, ["--stream-args", "bufflen=512"], "takes bufferLength, latency"),
    ("plutosdr", 1e9, ["--stream-args", "bufflen=512"], "takes none"),
    ("lime", 1e9, ["--antenna", "RX2"], "LNAH")])
def test_what_a_radio_cannot_do_is_named(driver, frequency_hz, flags, cause):
    radio = usb_radio(1e9) if driver in ("rtlsdr", "hackrf") else VirtualUsrp(HiddenChannel(8, 2))
    assert cause in opened(radio, driver, frequency_hz, *flags)


def test_a_missing_module_radio_or_image_is_named():
    no_modules = VirtualUsrp(HiddenChannel(8, 2))
    assert "sudo apt install soapysdr-module-rtlsdr" in opened(no_modules, "rtlsdr", 1e9)
    assert "apt search soapysdr-module" in opened(no_modules, "airspy", 1e9)
    said = opened(usb_radio(1e9, plugged=0), "hackrf", 1e9)
    assert "No HackRF is plugged" in said and "apt" not in said

    no_modules.environment.update(UHD_MODULE_PATH="", UHD_IMAGES_DIR=str(Path.cwd()))
    usrp = ["gr_irs", "run", "--source", "uhd:type=b200", "--rate", 1e6, "--surface", "arduino:/x"]
    assert "uhd_images_downloader -t b2xx" in no_modules.run(*usrp, status=1).stderr
    Path("usrp_b200_fw.hex").touch()
    assert "uhd_images_downloader" not in no_modules.run(*usrp, status=1).stderr


def test_a_radio_that_the_user_may_not_open_is_named():
    entry = Path("bus/usb/devices/1-2")
    entry.mkdir(parents=True)
    Path("node").touch(0o444)
    for name, text in {"idVendor": "1d50", "idProduct": "6089",
                       "uevent": f"MAJOR=189\nDEVNAME=..{Path('node').resolve()}"}.items():
        (entry / name).write_text(f"{text}\n")
    # The namespace's own /sys/bus, and a user whom permissions bind.
    as_user = ["unshare", "-m", "sh", "-c", 'mount --bind bus /sys/bus && exec setpriv '
               '--bounding-set -all --inh-caps -all "$@"', "sh"]
    run = [*as_user, "gr_irs", "run", "--source", "soapy:driver=hackrf", "--rate", 2e6,
           "--frequency", 1e9, "--surface", "arduino:/x"]
    radio = usb_radio(1e9, plugged=0)
    said = radio.run(*run, status=1).stderr
    assert "you may not use" in said and 'ATTR{idProduct}=="6089"' in said
    os.chmod("node", 0o666)
    assert "plugged" not in radio.run(*run, status=1).stderr
