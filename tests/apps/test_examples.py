# SPDX-License-Identifier: GPL-3.0-or-later
"""The shipped flowgraphs, compiled by grcc and run to a checked result."""
import csv
import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import yaml

from virtual_gpio import gpio_environment
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, UsbRadio, VirtualUsrp, finish

VIRTUAL = ["--address", "type=virtual"]


@pytest.fixture(scope="module")
def example(tmp_path_factory, request):
    """The command that runs a flowgraph. Its own first line may name another Python."""
    folder = tmp_path_factory.mktemp("examples")
    flowgraphs = sorted((request.path.parents[2] / "examples").glob("*.grc"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(folder))
        subprocess.run(["grcc", "-o", folder, *flowgraphs], check=True, timeout=300)
    return lambda name: [sys.executable, folder / f"{name}.py"]


def printed(done):
    lines = dict(line.split(": ", 1) for line in done.stdout.splitlines() if ": " in line)
    return [int(state) for state in lines["configuration"].split()], lines


def test_simulated_ends_by_itself_with_a_beam(example):
    done = subprocess.run(example("simulated"), capture_output=True, text=True, timeout=300)
    configuration, lines = printed(done)
    assert done.returncode == 0 and len(configuration) == 200
    assert float(lines["snr_db"]) > 13  # a random configuration gives 1.6 on average


def test_simulated_modem_gives_a_beam_from_late_reports(example):
    done = subprocess.run(example("simulated_modem"), capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    assert float(printed(done)[1]["loss_db"]) < 1.5  # a random configuration loses about 7


def test_usrp_with_its_own_gpio(example):
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins")
    configuration, _ = printed(usrp.run(*example("usrp_gpio"), *VIRTUAL))
    assert configuration == usrp.configuration() and usrp.loss_db() < 0.1


def test_usrp_with_linux_gpio(example):
    usrp = VirtualUsrp(HiddenChannel(64, 4))
    usrp.run(*example("usrp_linux_gpio"), *VIRTUAL, "--chip", "pinctrl-rp1", "--probes", 150,
             environment=gpio_environment("shift-register", usrp.changes))
    assert usrp.loss_db() < 0.1


def test_usrp_with_serial(example):
    usrp = VirtualUsrp(HiddenChannel(256, 2))
    with VirtualSurface(on_change=usrp.on_change) as surface:
        usrp.run(*example("usrp_serial"), *VIRTUAL, "--port", surface.port, "--probes", 400)
    assert usrp.channel.loss_db(surface.configuration) < 0.9


def test_a_cheap_receiver_with_serial(example):
    usrp = UsbRadio(HiddenChannel(256, 2), 5.5e9 + 100e3, ppm=18.18)
    with VirtualSurface(on_change=usrp.on_change) as surface:
        usrp.run(*example("soapy_serial"), "--port", surface.port, "--probes", 400)
    assert usrp.channel.loss_db(surface.configuration) < 0.9
    assert "amplifier 14" not in usrp.events()


def test_a_new_beamformer_is_adaptive_and_a_saved_one_keeps_its_method(source):
    methods = []
    for folder in ("examples", "tests/released/1.0/flowgraphs"):
        text = (source / folder / "simulated.grc").read_text()
        assert "method" not in text
        Path("simulated.grc").write_text(text.replace("status.result.configuration)",
                                                      "status.result.method)", 1))
        subprocess.run(["grcc", "simulated.grc"], check=True, timeout=300)
        done = subprocess.run([sys.executable, "simulated.py"], capture_output=True, text=True,
                              timeout=300)
        methods.append(re.search("configuration: (.*)", done.stdout)[1].replace(" ", ""))
    assert methods == ["adaptive", "pe"]


def compile_with_a_log(folder, **changes):
    """The folder's simulated.grc with a log, and with parameters changed block by block."""
    flowgraph = yaml.safe_load((folder / "simulated.grc").read_text())
    blocks = flowgraph["blocks"]
    blocks += [dict(blocks[0], name="log", id="irs_log_sink", parameters={}),
               dict(blocks[0], name="board", id="variable_irs_surface_description",
                    parameters=dict(description="teensy-masks", levels="4")),
               dict(blocks[0], name="weights", id="variable", parameters=dict(value="0"))]
    for name, parameters in changes.items():
        next(block for block in blocks if block["name"] == name)["parameters"].update(parameters)
    flowgraph["connections"].append(["beamformer", "measurement", "log", "measurement"])
    Path("changed.grc").write_text(yaml.safe_dump(flowgraph, sort_keys=False))
    subprocess.run(["grcc", "changed.grc"], check=True, timeout=300)


def first_row():
    with open("log.csv", newline="") as file:
        return next(csv.DictReader(file))


def test_one_block_sets_the_search_for_all_others(source):
    # A variable may depend on the search though it has the name of one of its settings.
    compile_with_a_log(source / "examples", log=dict(search="search"), channel=dict(scene="open"),
                       weights=dict(value="search.elements"),
                       search=dict(elements="24", levels="4", columns="8", method="fit", seed="5",
                                   probes="120"))
    done = subprocess.run([sys.executable, "simulated.py"], capture_output=True, text=True,
                          timeout=300)
    assert done.returncode == 0 and len(printed(done)[0]) == 24, done.stderr
    assert "was given" not in done.stdout + done.stderr
    assert [first_row()[key] for key in ("levels", "columns", "method", "seed", "probes")] == [
        "4", "8", "fit", "5", "120"]


def test_a_flowgraph_takes_your_own_method_and_channel(source):
    Path("mine.py").write_text(
        "class Flip:\n    def __init__(self, settings): pass\n    def ask(self): return None\n"
        "    def tell(self, *both): pass\n    def best(self): return [0, 1, 1, 0]\n")
    np.save("h.npy", 1e-5 * np.array([1, 1, -1, -1, 1]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path.cwd()), prepend=":")
        compile_with_a_log(source / "examples", log=dict(search="search"),
                           channel=dict(channel="h.npy", channel_noise="1e-12"),
                           search=dict(elements="4", levels="2",
                                       own_method="__import__('mine').Flip"))
    done = subprocess.run([sys.executable, "simulated.py"], capture_output=True, text=True,
                          timeout=300)
    configuration, lines = printed(done)
    assert configuration == [0, 1, 1, 0] and first_row()["method"] == "Flip", done.stderr
    assert float(lines["snr_db"]) == pytest.approx(20 * np.log10(50), abs=0.1)


def test_a_saved_log_sink_records_the_beamformers_method(source):
    compile_with_a_log(source / "tests/released/1.1/flowgraphs", elements=dict(value="16"))
    subprocess.run([sys.executable, "simulated.py"], timeout=300)
    assert first_row()["method"] == "adaptive" and "s16" not in first_row()


@pytest.mark.parametrize("shared", [False, True])
def test_a_board_with_stored_patterns_takes_a_codebook_and_a_log(source, shared):
    Path("book.csv").write_text("0,0,1\n0,1,0\n1,0,0\n1,1,1\n")
    search = dict(surface="board", codebook="book.csv", method="race")
    if shared:
        compile_with_a_log(source / "examples", search=search, log=dict(search="search"))
    else:
        compile_with_a_log(source / "tests/released/1.1/flowgraphs", beamformer=search,
                           log=dict(surface="board", method="race", probes="0"))
    subprocess.run([sys.executable, "-c", "import simulated; simulated.simulated()"], check=True,
                   timeout=300)
    assert Path("log.csv").exists()


def test_the_beamformer_passes_on_whether_to_measure_the_delay(source):
    compile_with_a_log(source / "examples", beamformer=dict(self_timing="False"))
    assert "self_timing=False)" in Path("simulated.py").read_text()


def test_tone_transmitter(example):
    usrp = VirtualUsrp(HiddenChannel(8, 2))
    process = usrp.start(*example("tone_transmitter"), *VIRTUAL)
    while "transmitting 100000" not in usrp.events() and process.poll() is None:
        time.sleep(0.05)
    process.kill()
    finish(process, -signal.SIGKILL)
    assert "tx-oscillator 5500000000" in usrp.events()


def press_the_button(example, source, name, **arguments):
    return ["xvfb-run", "-a", sys.executable, source / "tests/support/drive_gui.py",
            example(name)[1], *(f"{key}={value!r}" for key, value in arguments.items())]


def test_simulated_gui_probes_again_at_the_button(example, source):
    done = subprocess.run(press_the_button(example, source, "simulated_gui"), text=True,
                          capture_output=True, timeout=300)
    gains_db = [float(line.split()[1]) for line in done.stdout.splitlines() if line[:4] == "Gain"]
    assert len(gains_db) == 2 and min(gains_db) > 12, done.stderr
    assert "out of sight" not in done.stderr


def test_usrp_gui_probes_again_at_the_button(example, source):
    usrp = VirtualUsrp(HiddenChannel(256, 2))
    with VirtualSurface(on_change=usrp.on_change) as surface:
        done = usrp.run(*press_the_button(example, source, "usrp_serial_gui", probes=400,
                                          address="type=virtual", port=surface.port))
    gains_db = [float(line.split()[1]) for line in done.stdout.splitlines() if line[:4] == "Gain"]
    assert len(gains_db) == 2 and surface.received > 800
    assert gains_db[1] == pytest.approx(usrp.channel.gain_db(surface.configuration), abs=1.5)


def test_the_beam_follows_the_slider(example, source):
    done = subprocess.run(["xvfb-run", "-a", sys.executable,
                           source / "tests/support/drive_slider.py",
                           example("simulated_tracking")[1]],
                          text=True, capture_output=True, timeout=300)
    dragged, jumped = ([float(word) for word in line.split()]
                       for line in done.stdout.splitlines()[-2:])
    assert min(dragged[0], jumped[0]) > 6 and max(dragged[1], jumped[1]) < 2, done.stderr
    assert "out of sight" not in done.stderr


def test_an_ofdm_link_that_lost_its_packets_works_once_aimed(example, source):
    done = subprocess.run(["xvfb-run", "-a", sys.executable, source / "tests/support/drive_ofdm.py",
                           example("simulated_ofdm")[1]],
                          text=True, capture_output=True, timeout=300)
    shown = next((json.loads(line) for line in done.stdout.splitlines() if line[:1] == "{"), None)
    assert shown and "out of sight" not in done.stderr, done.stderr
    assert shown["before"][0] > 0.9 and shown["before"][1] == 100 and shown["after"][0] < 0.1
    assert not any("neighbour" in warning for warning in shown["warnings"])
    assert shown["loss_db"] < 1 and shown["packets_per_s"] == pytest.approx(100, abs=25)


def test_the_gui_examples_read_from_left_to_right(source):
    flowgraphs = [yaml.safe_load(path.read_text()) for path in (source / "examples").glob("*.grc")]
    with_gui = [one for one in flowgraphs
                if one["options"]["parameters"]["generate_options"] == "qt_gui"]
    assert len(with_gui) >= 5
    for flowgraph in with_gui:
        states = {block["name"]: block["states"] for block in flowgraph["blocks"]}
        assert not any(state["rotation"] for state in states.values())
        for start, _, end, _ in flowgraph["connections"]:
            assert states[start]["coordinate"][0] < states[end]["coordinate"][0], (start, end)
