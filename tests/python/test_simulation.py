# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import irs

FLAGS = ["--scene", "open", "--elements", 24, "--columns", 6, "--levels", 2, "--probes", 100,
         "--json"]


def trial(method="pe", scene="open"):
    return irs.Trial(irs.SearchSettings(24, 2, 100, method, columns=6), scene=irs.Scene(scene))


def test_simulate_gives_what_the_command_gives(gr_irs):
    methods = json.loads(gr_irs("simulate", *FLAGS).stdout)["methods"]
    assert {"greedy", "beams"} < set(methods)
    for method in ("fit", "greedy", "optimum"):
        outcome = irs.simulate(trial(method))
        assert outcome.configuration.tolist() == methods[method]["configuration"]
        assert outcome.loss_db == pytest.approx(
            methods["optimum"]["snr_db"] - methods[method]["snr_db"])


def test_sweep_gives_what_the_command_gives(gr_irs):
    expected = json.loads(gr_irs("sweep", *FLAGS, "--values", "2,4", "--trials", 9).stdout)
    curves = irs.sweep(trial(), "levels", [2, 4], trials=9)
    for figure in ("snr_db", "loss_db", "worst_loss_db"):
        assert {name: getattr(curves[name], figure).tolist() for name in curves} == expected[figure]


@pytest.mark.parametrize("call", [
    "irs.simulate(trial)", "irs.sweep(trial, 'levels', [2], methods=['pe'], trials=3, threads=2)"])
def test_ctrl_c_ends_a_trial_that_would_take_days(call):
    program = ("from gnuradio import irs\nimport os, signal, threading\n"
               "trial = irs.Trial(irs.SearchSettings(4, 2, 10**7), samples_per_probe=10**6)\n"
               "threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()\n" + call)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True,
                          timeout=120)
    assert done.returncode == -signal.SIGINT and "KeyboardInterrupt" in done.stderr


def test_a_simulation_logs_its_grid_and_frequency():
    irs.simulate(trial(), log=Path("log.csv"))
    rows = list(csv.DictReader(Path("log.csv").read_text().splitlines()))
    assert len(rows) == 100
    assert {"4", "6", "5500000000"} < set(rows[0].values())


def test_the_block_has_the_room_of_the_same_seed():
    air = irs.channel_sim(24, 2, scene=irs.Scene("open"), columns=6)
    best = irs.simulate(trial("optimum"))
    assert air.snr_db(best.configuration) == air.optimum_snr_db() == pytest.approx(best.snr_db)


def test_twice_as_far_from_the_surface_is_6_db_weaker():
    scene = irs.Scene("blocked")
    scene.reflectors, scene.scatter.count = [], 0
    air = irs.channel_sim(4, 2, scene=scene)
    snr_db = []
    for distance_m in (10, 20):
        air.move_receiver([0, 0, distance_m])
        snr_db.append(air.optimum_snr_db())
    assert np.diff(snr_db) == pytest.approx(-6.02, abs=0.01)
    with pytest.raises(ValueError, match="z must stay above 0"):
        air.move_receiver([0, 0, -1])
    with pytest.raises(ValueError, match="only a scene"):
        irs.channel_sim().move_receiver([0, 0, 1])


def test_a_beam_is_lost_to_a_receiver_that_walks_on():
    def loss_db(probes_per_s):
        search = irs.SearchSettings(64, 2, 300)
        walk = irs.Trial(search, scene=irs.Scene("walk"), probes_per_s=probes_per_s)
        curves = irs.sweep(walk, "levels", [2], methods=["beams", "optimum"], trials=4)
        return curves["beams"].loss_db

    assert loss_db(10) > loss_db(133) + 5


def test_a_scene_is_read_from_a_file_and_can_be_changed(source):
    page = (source / "docs/reference/scenes.md").read_text()
    Path("lab.yaml").write_text(re.search(r"```yaml scene\n(.*?)```", page, re.S)[1])
    scene = irs.Scene(Path("lab.yaml"))
    scene.scatter.ratio_db = -6
    assert (scene.pitch_m, scene.scatter.ratio_db) == (0.035, -6)


@pytest.mark.parametrize("flags, cause", [
    ("--scene attic", "unknown scene 'attic'"), ("--scene .", "a folder"),
    ("--scene open --columns 7", "7"), ("--columns 7 --method cpp", "7"),
    ("--method beams", "columns"), ("--method greedy --probes 12", "more than that"),
    ("--scene walk --probe-rate 0", "probes a second"),
])
def test_bad_usage_is_named(gr_irs, flags, cause):
    assert cause in gr_irs("simulate", *flags.split(), status=2).stderr
