# SPDX-License-Identifier: GPL-3.0-or-later
"""--track on `pipe`, `simulate` and `run`, and what `estimate` and `plot` make of its log."""
import csv
import json
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from gnuradio import irs

from virtual_streams import RATE, Stream
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel

WALK = ["--scene", "walk", "--elements", 256, "--levels", 2]
GRID = np.mgrid[:12, :12].reshape(2, -1)


def wave(tilt):
    """A hidden channel of one plane wave, whose tilt is in turns per column."""
    channel = HiddenChannel(144, 2, direct=0.3)
    channel.paths = 0.03 / 12 * np.exp(2j * np.pi * (tilt * GRID[1] + 0.13 * GRID[0]))
    return channel


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def test_pipe_follows_a_wave_that_turns_and_then_jumps(gr_irs):
    def channel_at(count):
        return wave(0.1 + 1e-4 * max(count - 200, 0) if count < 1400 else -0.3)

    rng, losses_db = np.random.default_rng(1), {}
    with subprocess.Popen("gr_irs pipe --elements 144 --columns 12 --track --log log.csv "
                          "--save beam.json".split(), text=True, bufsize=1, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as tool:
        for count in range(1900):
            probe = np.array(tool.stdout.readline().split()[1:], int)
            if count % 20 == 0:
                losses_db[count] = channel_at(count).loss_db(probe)
            print(channel_at(count).power(probe) * rng.normal(1, 0.02), file=tool.stdin, flush=True)
        rest, news = tool.communicate()
    assert tool.returncode == 0 and "warning" not in news, news
    assert channel_at(1399).loss_db(np.array(wave(0.1).paths.real < 0, int)) > 10
    assert np.mean([losses_db[count] for count in range(200, 1400, 20)]) < 1.5
    assert np.mean([losses_db[count] for count in range(1400 + 280, 1900, 20)]) < 1.5
    assert wave(-0.3).loss_db(np.array(rest.splitlines()[-1].split()[1:], int)) < 1
    assert news.index("tracking begins") < news.index("is lost") < news.index("is recovered")

    track = json.loads(Path("beam.json").read_text())["track"]
    assert [event["kind"] for event in track["events"]] == ["began", "lost", "recovered"]
    assert irs.read_report("beam.json").result.track.losses == 1
    marks = [row["tracking"] for row in rows_of("log.csv")]
    assert marks.index("1") == track["began"] and marks[-1] == "1" and "0" in marks[1400:]

    again = gr_irs("estimate", "log.csv", "--json")
    assert "recent past" in again.stderr
    assert wave(-0.3).loss_db(json.loads(again.stdout)["configuration"]) < 1
    gr_irs("plot", "beam.json", "--log", "log.csv", "-o", "link.svg")
    picture = Path("link.svg").read_text()
    assert all(word in picture for word in ("Power of the link", "Time (s)", "lost", "recovered"))


def test_simulate_keeps_the_link_that_a_held_beam_loses(gr_irs):
    tracked = json.loads(gr_irs("simulate", *WALK, "--track", "--duration", 8, "--json", "--log",
                                "log.csv").stdout)["methods"]["adaptive"]
    assert tracked["probes"] == 8 * 133 and tracked["link"]["mean_db"] < 2.5
    held = json.loads(gr_irs("simulate", *WALK, "--probes", 8 * 133, "--method", "fit",
                             "--json").stdout)["methods"]["fit"]
    assert held["loss_db"] > tracked["loss_db"] + 3
    # A flowgraph plans ahead and a log is played back without, yet they end alike.
    found = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)["configuration"]
    assert abs(np.mean((-1) ** np.add(found, tracked["configuration"]))) > 0.8


def test_a_tracked_log_resumes_only_as_one(gr_irs):
    flags = ["simulate", *WALK, "--method", "adaptive", "--log", "log.csv"]
    gr_irs(*flags, "--track", "--probes", 150)
    assert "first line" in gr_irs(*flags, "--probes", 200, "--resume", status=2).stderr
    gr_irs(*flags, "--track", "--probes", 200, "--resume")
    rows = rows_of("log.csv")
    assert len(rows) == 200 and {row["irs_log_version"] for row in rows} == {"2"}


@pytest.mark.parametrize("flags, cause", [
    (["--duration", 3], "give --track as well"),
    (["--track", "--method", "pe"], "cannot track"),
    (["--track", "--null", 0], "null cannot be tracked"),
    (["--track", "--duration", -1], "duration"),
])
def test_what_cannot_be_tracked_is_refused(gr_irs, flags, cause):
    assert cause in gr_irs("pipe", "--elements", 16, *flags, input="", status=2).stderr


@pytest.mark.parametrize("interrupt", [False, True])
def test_run_ends_on_its_beam_at_the_duration_or_at_ctrl_c(interrupt):
    channel = HiddenChannel(16, 4)
    with VirtualSurface("text", 16, 4) as surface, Stream(surface, "samples", [channel]):
        command = (f"gr_irs run --source file:samples --rate {RATE} --surface text:{surface.port} "
                   "--elements 16 --levels 4 --track --log log.csv --save beam.json")
        with subprocess.Popen(command.split() + ([] if interrupt else ["--duration", "8"]),
                              text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as tool:
            if interrupt:
                next((line for line in tool.stderr if "tracking begins" in line), None)
                time.sleep(1)
                tool.send_signal(signal.SIGINT)
            shown, news = tool.communicate(timeout=240)
    assert tool.returncode == 0 and "tracking        began after" in shown, news
    result = json.loads(Path("beam.json").read_text())
    assert result["configuration"] == surface.configuration and result["interrupted"] == interrupt
    assert channel.loss_db(surface.configuration) < 1
    times_s = [float(row["time_s"]) for row in rows_of("log.csv")]
    before_last_s, last_s = np.array(times_s[:result["probes"]][-2:]) - times_s[0]
    assert interrupt or before_last_s < 8 <= last_s


def test_python_tracks_too():
    search, channel = irs.Search(144, 2, 300, "adaptive", columns=12, track=True), wave(0.2)
    while (probe := search.ask()) is not None:
        search.tell(probe, channel.power(probe))
    assert search.track().following and [event.kind for event in search.track().events] == ["began"]
    assert channel.loss_db(search.best().configuration) < 0.5
    assert irs.Search(4).track() is None
