# SPDX-License-Identifier: GPL-3.0-or-later
"""`run`, `apply` and `calibrate` on virtual devices. These run in real time, so they assert
what was found and applied, never how long it took."""
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from virtual_gpio import gpio_environment
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, VirtualUsrp, finish

RADIO = ["--source", "uhd:type=virtual", "--rate", "200e3", "--frequency", "5.5e9"]
RUN = ["gr_irs", "run", *RADIO, "--warmup", "0.4", "--json"]
PINS = ["--surface", "direct-pins:usrp"]


def text_surface(usrp, **faults):
    return VirtualSurface("text", 16, 4, on_change=usrp.on_change, **faults)


def text_flags(surface):
    return ["--surface", f"text:{surface.port}", "--elements", 16, "--levels", 4]


def wait_for(happened, process):
    while not happened():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.02)


def logged_rows():
    return len(Path("log.csv").read_text().splitlines()) - 1 if Path("log.csv").exists() else 0


@pytest.mark.parametrize("name, depth, board, elements, levels", [
    ("B210", 2, "direct-pins", 8, 2), ("X310", 100, "shift-register", 64, 4)])
def test_timed_gpio_finds_the_beam_through_overflows(name, depth, board, elements, levels):
    usrp = VirtualUsrp(HiddenChannel(elements, levels), board, name=name, depth=depth,
                       overflow_every_s=0.3, burst=5)
    result = json.loads(usrp.run(*RUN, "--surface", f"{board}:usrp", "--probes", 150, "--log",
                                 "log.csv").stdout)
    assert result["configuration"] == usrp.configuration()
    assert usrp.loss_db() < 0.1
    assert result["gain_db"] == pytest.approx(usrp.channel.gain_db(usrp.configuration()), abs=1.5)
    assert result["overflows"] > 0 and result["voided"] > 0
    assert not {"queue-overrun", "command-time-decreased"} & set(usrp.events())
    log = np.genfromtxt("log.csv", delimiter=",", names=True, usecols=range(elements + 1))
    states = np.column_stack([log[f"s{n}"] for n in range(elements)]).astype(int)
    amplitudes = np.sqrt(usrp.channel.power(states) + 2e-4)
    assert np.sqrt(log["power"]) == pytest.approx(amplitudes, abs=0.003)


def test_own_tone_beats_stronger_dc_and_the_radio_is_tuned_as_asked():
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins", tone=0, dc=0.7)
    usrp.run(*RUN, *PINS, "--transmit", "--gain", 31, "--transmit-gain", 12, "--antenna", "RX2",
             "--lo-offset", 2e6)
    assert usrp.loss_db() < 0.1
    assert {"transmitting 20000", "rx-gain 31", "tx-gain 12", "rx-antenna RX2",
            "rx-oscillator 5502000000"} <= set(usrp.events())


def test_serial_surface_with_lost_commands_and_grouped_columns():
    usrp = VirtualUsrp(HiddenChannel(256, 2))
    with VirtualSurface(on_change=usrp.on_change, lose={5, 60}, lose_replies={30}) as surface:
        result = json.loads(usrp.run(*RUN, "--surface", f"open-source-ris:{surface.port}",
                                     "--group", "columns", "--probes", 200, "--save",
                                     "beam.json").stdout)
    columns = HiddenChannel(256, 2)
    columns.paths = columns.paths.reshape(16, 16).sum(0)
    assert columns.loss_db(result["configuration"]) < 0.1
    assert result["voided"] >= 3
    assert surface.configuration == result["configuration"] * 16
    with VirtualSurface() as other:
        usrp.run("gr_irs", "apply", "beam.json", "--surface", f"open-source-ris:{other.port}")
    assert other.configuration == surface.configuration


def test_a_dead_surface_exits_with_3():
    usrp = VirtualUsrp(HiddenChannel(8, 2, reflected=0), "direct-pins")
    assert "no effect" in usrp.run(*RUN, *PINS, status=3).stderr


def test_drift_and_clipping_are_reported():
    usrp = VirtualUsrp(HiddenChannel(8, 2, scale=0.35), "direct-pins", drift_db_per_s=-1.5)
    done = usrp.run(*RUN, *PINS, "--method", "pe", "--probes", 300)
    assert "drifted" in done.stderr and json.loads(done.stdout)["drift_db"] < -0.5
    usrp = VirtualUsrp(HiddenChannel(8, 2, scale=0.5), "direct-pins")
    assert "clipped" in usrp.run(*RUN, *PINS, "--method", "pe").stderr


def test_ctrl_c_applies_the_best_so_far_and_frees_the_port():
    usrp = VirtualUsrp(HiddenChannel(16, 4))
    with text_surface(usrp) as surface:
        for _ in range(2):
            process = usrp.start(*RUN, *text_flags(surface), "--method", "fit", "--probes", 10**5)
            enough = surface.received + 150
            wait_for(lambda: surface.received > enough, process)
            process.send_signal(signal.SIGINT)
            result = json.loads(finish(process).stdout)
            assert result["interrupted"] and usrp.channel.loss_db(result["configuration"]) < 1
    assert surface.configuration == result["configuration"]


def test_a_killed_run_resumes_and_its_log_gives_its_configuration(gr_irs):
    usrp = VirtualUsrp(HiddenChannel(16, 4))
    with text_surface(usrp) as surface:
        command = [*RUN, *text_flags(surface), "--probes", 250, "--log", "log.csv"]
        process = usrp.start(*command)
        wait_for(lambda: logged_rows() > 80, process)
        process.kill()
        finish(process, -signal.SIGKILL)
        kept = Path("log.csv").read_text()
        assert "--resume" in usrp.run(*command, status=2).stderr
        Path("log.csv").write_text(kept + "1,0,3")
        done = usrp.run(*command, "--resume")
    result = json.loads(done.stdout)
    assert "cut" in done.stderr and Path("log.csv").read_text().startswith(kept)
    assert result["probes"] == logged_rows() == 250 and usrp.loss_db() < 0.5
    estimate = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert estimate["configuration"] == result["configuration"]


def test_a_full_disk_is_reported_and_the_beam_still_applied():
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins")
    done = usrp.run(*RUN, *PINS, "--log", "/dev/full", "--force", status=1)
    assert "No space left" in done.stderr and usrp.loss_db() < 0.1


@pytest.mark.parametrize("faults, radio, cause", [
    ({"unplug_after": 20}, {}, "unplugged"),
    ({"garbage": True}, {}, "baud"),
    ({}, {"dies_after_s": 0.8}, "stream stopped"),
])
def test_a_failing_device_ends_the_run_with_the_cause(faults, radio, cause):
    usrp = VirtualUsrp(HiddenChannel(256, 2), **radio)
    with VirtualSurface(**faults) as surface:
        done = usrp.run(*RUN, "--surface", f"open-source-ris:{surface.port}", status=1)
    assert cause in done.stderr and done.stdout == ""


def test_a_missing_or_busy_port_is_named_and_leaves_no_log(gr_irs):
    os.mkfifo("samples")
    run = ["run", "--source", "file:samples", "--rate", 1e5, "--log", "log.csv", "--surface"]
    assert "/dev/ttyNone" in gr_irs(*run, "open-source-ris:/dev/ttyNone", status=1).stderr
    Path("beam.json").write_text(json.dumps({"configuration": [1] * 256}))
    with VirtualSurface() as surface:
        name = f"open-source-ris:{surface.port}"
        with subprocess.Popen(["gr_irs", "apply", "beam.json", "--hold", "--surface", name],
                              stderr=subprocess.PIPE) as holder:
            try:
                assert b"holding" in holder.stderr.readline()
                assert "busy" in gr_irs(*run, name, status=1).stderr
            finally:
                holder.terminate()
    assert holder.returncode == 0 and not Path("log.csv").exists()


def test_a_stream_that_ends_is_named(gr_irs):
    np.ones(20000, np.complex64).tofile("samples")
    with VirtualSurface() as surface:
        done = gr_irs("run", "--source", "file:samples", "--rate", 1e5, "--surface",
                      f"open-source-ris:{surface.port}", status=1)
    assert "stream ended" in done.stderr


@pytest.mark.parametrize("flags, status, cause", [
    ("--source usb:1 --surface arduino:/dev/x", 2, "expected uhd:ARGS"),
    ("--source file:x --surface direct-pins", 2, "NAME:PORT"),
    ("--source file:x --surface direct-pins:usrp", 2, "needs --source uhd"),
    ("--source file:x --surface arduino:/dev/x --gain 3", 2, "no --gain"),
    ("--source file:x --surface arduino:/dev/x --tone 1e6", 2, "--tone"),
    ("--source file:x --surface stored-patterns:usrp --method pe", 2, "stored patterns"),
    ("--source file:x --surface arduino:/dev/x", 1, "cannot open the source x"),
    ("--source uhd:type=virtual --frequency 9e9 --surface direct-pins:usrp", 1, "tunes to"),
    ("--source soapy:driver=absent --frequency 1e9 --surface arduino:/dev/x", 1, "driver=absent"),
])
def test_bad_usage_is_named(flags, status, cause):
    usrp = VirtualUsrp(HiddenChannel(8, 2))
    assert cause in usrp.run("gr_irs", "run", "--rate", 1e5, *flags.split(), status=status).stderr


def test_apply_sets_the_pins_of_a_usrp_or_a_gpiochip():
    wanted = [1, 0, 0, 1, 1, 1, 0, 1]
    Path("beam.json").write_text(json.dumps({"configuration": wanted}))
    apply = ["gr_irs", "apply", "beam.json"]
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins")
    usrp.run(*apply, *PINS, "--source", "uhd:type=virtual")
    assert usrp.configuration() == wanted
    usrp = VirtualUsrp(HiddenChannel(8, 2))
    done = usrp.run(*apply, "--surface", "direct-pins:pinctrl-rp1",
                    environment=gpio_environment("direct-pins", usrp.changes))
    assert usrp.configuration() == wanted and "--hold" in done.stderr
    wrong = usrp.run(*apply, "--surface", "open-source-ris:/dev/x", status=2)
    assert "8 states" in wrong.stderr


def test_calibrate_measures_a_slow_radio_and_its_settings_find_the_beam():
    usrp = VirtualUsrp(HiddenChannel(16, 4), latency_s=0.012, ramp_s=0.004)
    with VirtualSurface("text", 16, 4, on_change=usrp.on_change) as surface:
        flags = [*text_flags(surface), "--json"]
        timing = json.loads(usrp.run("gr_irs", "calibrate", *RADIO, *flags, "--switches", 20,
                                     "--hold", 0.1).stdout)
        usrp.run(*RUN, *text_flags(surface), "--probes", 100, "--guard", timing["guard"],
                 "--settle", timing["settle"])
    # The latency and half the ramp, less the sink's margin of 3 ms.
    assert timing["delay_s"] == pytest.approx(0.011, abs=0.003)
    assert timing["settling_s"] == pytest.approx(0.002, abs=0.001)
    assert timing["guard"] + timing["settle"] > 0.013 and usrp.loss_db() < 0.5


def test_calibrate_finds_a_tone_that_is_off_its_place():
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins", tone_offset_hz=9e3)
    done = usrp.run("gr_irs", "calibrate", *RADIO, *PINS, "--tone", 20e3, "--hold", 0.02, "--json")
    assert json.loads(done.stdout)["contrast_db"] > 3


def test_calibrate_says_when_there_is_no_step():
    usrp = VirtualUsrp(HiddenChannel(8, 2, reflected=0), "direct-pins")
    usrp.run("gr_irs", "calibrate", *RADIO, *PINS, "--hold", 0.02, status=3)


def test_a_run_stops_by_itself_unless_it_is_told_not_to():
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins")
    assert json.loads(usrp.run(*RUN, *PINS).stdout)["probes"] < 100 and usrp.loss_db() < 0.5
    assert json.loads(usrp.run(*RUN, *PINS, "--target-loss-db", 0).stdout)["probes"] == 200


def test_a_beam_that_fails_its_check_exits_with_3_and_names_the_room():
    usrp = VirtualUsrp(HiddenChannel(16, 4))
    with text_surface(usrp) as surface:
        command = [*RUN, *text_flags(surface), "--probes", 100, "--log", "log.csv"]
        usrp.run(*command)
    moved = VirtualUsrp(HiddenChannel(16, 4, direct=-1, seed=2))
    with text_surface(moved) as surface:
        done = moved.run(*RUN, *text_flags(surface), "--probes", 100, "--log", "log.csv",
                         "--resume", status=3)
    result = json.loads(done.stdout)
    assert result["failed_check"] and not result["effect"]
    assert "room moved" in done.stderr and "no effect" not in done.stderr
