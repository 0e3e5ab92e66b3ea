# SPDX-License-Identifier: GPL-3.0-or-later
"""`run` on a link's reports. It runs in real time, so these assert what was found and applied."""
import json
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from virtual_link import Repeating, fifo, udp
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel

CHANNEL = HiddenChannel(16, 2)


def level_dbm(surface):
    return round(10 * np.log10(CHANNEL.power(surface.configuration[:16])) - 50, 1)


def command(surface, *flags):
    return ["run", "--surface", f"open-source-ris:{surface.port}", "--group", "columns", "--json",
            "--log", "log.csv", *map(str, flags)]


def rows():
    return len(Path("log.csv").read_text().splitlines()) - 1 if Path("log.csv").exists() else 0


def test_silence_ends_a_run_and_resume_finishes_it(gr_irs):
    send = fifo("reports")
    flags = ["--source", "readings:reports", "--field", "ue.rsrp_dbm", "--probes", 80]
    with VirtualSurface() as surface:
        def report():
            send(json.dumps({"ue": {"rsrp_dbm": level_dbm(surface)}, "mcs": 9}) + "\n")

        with Repeating(lambda: surface.received < 30 and report()):
            failed = gr_irs(*command(surface, *flags, "--silence", 1.5), status=1)
        assert "no reading for 1.5 s" in failed.stderr and "--resume" in failed.stderr
        assert 0 < rows() <= 30
        send("modem restarted\n")
        with Repeating(report):
            done = gr_irs(*command(surface, *flags, "--resume", "--save", "beam.json"))
    result = json.loads(Path("beam.json").read_text())
    assert result["configuration"] == surface.configuration[:16]
    assert result["probes"] == rows() == 80
    assert CHANNEL.loss_db(result["configuration"]) < 0.3
    assert result["gain_db"] == pytest.approx(CHANNEL.gain_db(result["configuration"]), abs=1.5)
    assert "skipped 1 line" in done.stderr


def test_two_receivers_are_tracked_through_the_silence_of_one_until_ctrl_c():
    (first, send_first), (second, send_second) = udp(), udp()
    with VirtualSurface() as surface:
        def report():
            send_first(str(level_dbm(surface)))
            if not 20 <= surface.received < 35:
                send_second(str(level_dbm(surface) - 3))

        with Repeating(report):
            flags = ["--source", first, "--source", second, "--track"]
            run = subprocess.Popen(["gr_irs", *command(surface, *flags)], stdout=subprocess.PIPE)
            while rows() < 120:
                assert run.poll() is None
                time.sleep(0.02)
            run.send_signal(signal.SIGINT)
            result = json.loads(run.communicate(timeout=120)[0])
    assert run.returncode == 0 and result["interrupted"] and result["track"]
    assert result["configuration"] == surface.configuration[:16]
    assert CHANNEL.loss_db(result["configuration"]) < 1
    assert any("receiver 1 was silent" in warning for warning in result["warnings"])


def test_ctrl_c_applies_the_best_though_it_ends_the_sender_too():
    with VirtualSurface() as surface:
        flags = ["--source", "readings:/dev/stdin", "--probes", 10_000, "--silence", 300]
        run = subprocess.Popen(["gr_irs", *command(surface, *flags)], stdin=subprocess.PIPE,
                               stdout=subprocess.PIPE, bufsize=0)
        with Repeating(lambda: run.stdin.write(b"%f\n" % level_dbm(surface))):
            while rows() < 60:
                assert run.poll() is None
                time.sleep(0.02)
        run.send_signal(signal.SIGINT)
        result = json.loads(run.communicate(timeout=120)[0])
    assert run.returncode == 0 and result["configuration"] == surface.configuration[:16]
    assert CHANNEL.loss_db(result["configuration"]) < 0.3
    assert any("not measured" in warning for warning in result["warnings"])


@pytest.mark.parametrize("flags, cause", [
    (["--source", "readings:exec:echo '{\"rssi\": -3}'", "--field", "rsrp"], "they hold rssi"),
    (["--source", "readings:a", "--rate", "1e6"], "--rate is for a radio"),
    (["--source", "readings:a", "--bands", "2"], "--bands is for a radio"),
    (["--source", "readings:a", "--source", "file:b"], "every --source"),
    (["--source", "readings:udp:127.0.0.1"], "HOST:PORT"),
    (["--source", "file:b", "--rate", "1e6", "--field", "x"], "--field is for"),
    (["--source", "file:b"], "--rate is required")])
def test_bad_usage_is_refused_and_leaves_no_log(gr_irs, flags, cause):
    with VirtualSurface() as surface:
        assert cause in gr_irs(*command(surface, *flags), status=2).stderr
    assert not Path("log.csv").exists() and surface.received == 0


def test_simulate_plays_a_modem(gr_irs):
    def logged(*flags):
        gr_irs("simulate", "--scene", "open", "--elements", 16, "--levels", 2, "--probes", 40,
               "--method", "pe", "--log", "log.csv", "--force", *flags)
        return 10 * np.log10(np.genfromtxt("log.csv", delimiter=",", names=True,
                                           usecols=range(17))["power"])

    true_db, reported_dbm = logged(), logged("--modem-period", 0.1, "--modem-delay", 0.2)
    assert reported_dbm[2:] == pytest.approx(np.round(true_db[:-2] - 90), abs=1e-3)
