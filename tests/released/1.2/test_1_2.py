# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs release 1.2's flowgraphs and new flags, and opens the files in stored/newer."""
import gzip
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import irs

HERE = Path(__file__).parent
NEWER = HERE / "stored/newer"


@pytest.fixture
def command(gr_irs):
    shutil.copytree(NEWER, ".", dirs_exist_ok=True)
    return lambda line, **options: gr_irs(*shlex.split(line), **options).stdout


def stored(name):
    return json.loads((NEWER / name).read_text())


def test_the_flowgraphs_compile_and_the_simulated_one_runs():
    subprocess.run(["grcc", *sorted(HERE.glob("flowgraphs/*.grc"))], check=True, timeout=300)
    done = subprocess.run([sys.executable, "simulated.py"], capture_output=True, text=True,
                          timeout=300)
    assert done.returncode == 0 and float(done.stdout.split("snr_db:")[1].split()[0]) > 13


def test_every_command_keeps_its_flags(command):
    for name, flags in json.loads((HERE / "flags.json").read_text()).items():
        assert set(flags) <= set(re.findall(r"--[a-z][a-z-]+", command(f"{name} --help"))), name


@pytest.mark.parametrize("name", ["coupled", "late", "steered", "packets"])
def test_a_result_opens_whole(name):
    irs.save_report("copy.json", irs.read_report(NEWER / f"{name}.json"))
    copy, result = json.loads(Path("copy.json").read_text()), stored(f"{name}.json")
    assert [key for key in result.keys() - {"version"} if copy[key] != result[key]] == []


@pytest.mark.parametrize("name", ["coupled", "late"])
def test_a_log_gives_a_beam_as_strong_as_it_did(command, name):
    model, before = irs.read_report(f"{name}.json").result.model, stored(f"{name}.json")
    found = json.loads(command(f"estimate {name}.csv --json"))
    now, then = irs.predict(model, [found["configuration"], before["configuration"]])
    assert found["verdict"] == "beam" and now > 0.8 * then


def test_a_recording_replays(command):
    Path("bench").write_bytes(gzip.decompress(Path("packets.recording.gz").read_bytes()))
    again, live = json.loads(command("replay bench --json")), stored("packets.json")
    assert (again["configuration"], again["probes"]) == (live["configuration"], live["probes"])


def test_a_steered_codebook_and_a_surveyed_description_open(command):
    for form in ("csv", "json"):
        assert irs.read_codebook(f"directions.{form}").configurations.tolist() == [
            row["configuration"] for row in stored("directions.json")]
    assert irs.SurfaceDescription("surveyed.yaml").elements == 36
    assert json.loads(command("survey coupled.csv --json")).keys() >= stored("survey.json").keys()


def test_a_scene_with_dipoles_and_a_saved_channel_give_the_same_optimum(command):
    for source, snr_db in stored("optima.json").items():
        printed = command(f"simulate {source} --elements 16 --levels 2 --probes 50 --method rms "
                          "--json")
        assert abs(json.loads(printed)["methods"]["optimum"]["snr_db"] - snr_db) < 1e-3


def test_the_matlab_function_keeps_its_arguments(source):
    done = subprocess.run(["octave-cli", "--norc", "--no-history", "--path", source / "matlab",
                           HERE / "uses_matlab.m"], capture_output=True, text=True, timeout=300)
    assert "all is as released" in done.stdout, done.stderr
