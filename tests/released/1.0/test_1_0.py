# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs release 1.0's flowgraphs, and commands that between them use each of its flags."""
import json
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from virtual_gpio import gpio_environment
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, VirtualUsrp, finish

HERE = Path(__file__).parent
VIRTUAL = ["--address", "type=virtual"]
RESULT_KEYS = {"format", "version", "configuration", "hex", "elements", "levels", "effect",
               "method", "probes", "mean_power", "warnings", "amplitudes", "phases_rad",
               "predicted_gain_db", "explained", "model"}
RADIO = shlex.split("--source uhd:type=virtual --rate 200e3 --frequency 5.5e9 --gain 31 "
                    "--antenna RX2 --lo-offset 2e6 --tone 20e3 --transmit --transmit-gain 12 "
                    "--transmit-antenna TX/RX --surface direct-pins:usrp --elements 8 --levels 2 "
                    "--group none --json")


@pytest.fixture(scope="module")
def flowgraph(tmp_path_factory):
    """Compiles them all. Those with a window, and the transmitter, are not run."""
    folder = tmp_path_factory.mktemp("flowgraphs")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(folder))
        subprocess.run(["grcc", "-o", folder, *sorted(HERE.glob("flowgraphs/*.grc"))], check=True,
                       timeout=300)
    return lambda name: [sys.executable, folder / f"{name}.py"]


@pytest.fixture
def command(gr_irs):
    return lambda line, **options: gr_irs(*shlex.split(line), **options).stdout


def output_of(*words):
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, timeout=300, check=True).stdout


def test_a_saved_flowgraph_keeps_its_method(flowgraph):
    with VirtualSurface("text", 3, 4, tcp=True) as board:
        printed = output_of(*flowgraph("saved_by_grc"), "--port", str(board.tcp_port))
    assert printed.splitlines().count("found: pe 200 3 2 0") == 2
    assert board.configuration == [3, 2, 0] and len(Path("log.csv").read_text().splitlines()) == 201


def test_the_simulated_example(flowgraph):
    assert float(output_of(*flowgraph("simulated")).split("snr_db:")[1].split()[0]) > 13


def test_the_example_with_a_usrp_s_pins(flowgraph):
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins")
    usrp.run(*flowgraph("usrp_gpio"), *VIRTUAL)
    assert usrp.loss_db() < 0.1


def test_the_example_with_linux_gpio(flowgraph):
    usrp = VirtualUsrp(HiddenChannel(64, 4))
    usrp.run(*flowgraph("usrp_linux_gpio"), *VIRTUAL, "--chip", "pinctrl-rp1",
             environment=gpio_environment("shift-register", usrp.changes))
    assert usrp.loss_db() < 0.5


def test_the_example_with_a_serial_port(flowgraph):
    usrp = VirtualUsrp(HiddenChannel(256, 2))
    with VirtualSurface(on_change=usrp.on_change) as board:
        usrp.run(*flowgraph("usrp_serial"), *VIRTUAL, "--port", board.port, "--probes", 400)
    assert usrp.channel.gain_db(board.configuration) > 13  # of about 20


def test_simulate_sweep_and_plot(command):
    assert command("--version").strip() and "simulate" in command("--help")
    Path("book.csv").write_text(command("codebook --elements 6 --levels 4 --probes 80 --seed 2"))
    scenario = ("--elements 6 --levels 4 --target-loss-db 0 --seed 2 --samples-per-probe 4 "
                "--no-direct --transmit-dbm 70 --codebook book.csv --state-columns 1:6 "
                "--coding index --probes 80")
    methods = json.loads(command(f"simulate {scenario} --json"))["methods"]
    assert methods.keys() >= {"pe", "csm", "rms", "fit", "optimum", "cpp", "random", "none"}
    assert methods["fit"]["effect"] and len(methods["fit"]["configuration"]) == 6
    assert methods["optimum"]["snr_db"] - methods["fit"]["snr_db"] < 0.3
    command(f"simulate {scenario} --method fit --save beam.json --force --log log.csv --note hall")
    assert json.loads(Path("beam.json").read_text()).keys() >= RESULT_KEYS
    assert "hall" in Path("log.csv").read_text()

    sweep = f"sweep {scenario} --over probes --values 40,80 --trials 3 --threads 1"
    curves = json.loads(command(f"{sweep} --methods fit,optimum --json"))
    assert curves["values"] == [40, 80] and len(curves["worst_loss_db"]["fit"]) == 2
    assert command(f"{sweep} --method fit --csv").splitlines()[2].startswith("80,")
    command("plot --paper --trials 1 --methods rms --force -o paper.png")
    assert Path("paper.png").read_bytes().startswith(b"\x89PNG")


def test_codebook_estimate_and_plot_of_a_lab_s_log(command):
    board = "--surface open-source-ris --group 8x8"
    lines = command(f"codebook {board} --hex --probes 60").split()
    Path("book.txt").write_text("\n".join(lines) + "\n")
    signs = 1 - 2 * np.array([[int(line, 16) >> (3 - n) & 1 for n in range(4)] for line in lines])
    dbm = 20 * np.log10(abs(3 + signs @ [1, -0.8 + 0.2j, -0.5, 0.6j + 0.4])) - 60
    Path("log.csv").write_text("row,band,level,other\n" + "".join(
        f"{row},{band},{level},{row * 0.37}\n" for row, level in enumerate(dbm) for band in (1, 2)))
    reading = (f"log.csv {board} --method fit --codebook book.txt --first-row 0 --elements 4 "
               "--levels 2 --state-columns row --coding hex --power-column level --unit dbm "
               "--where band=2 --ignore other")
    found = json.loads(command(f"estimate {reading} --json --save beam.json --force"))
    assert found["configuration"] == [0, 1, 1, 0] and found.keys() >= RESULT_KEYS
    assert command(f"estimate {reading} --wire") == f"!0x{'00FF' * 8}{'FF00' * 8}\n"
    command(f"plot {reading} -o log.pdf")
    assert Path("log.pdf").read_bytes().startswith(b"%PDF")
    log = HERE / "stored/simulated_fit.csv"
    assert json.loads(command(f"estimate '{log}' --learn-states --json"))["effect"]


def test_pipe(command):
    Path("book.csv").write_text(command("codebook --elements 3 --levels 4 --probes 120"))
    flags = ("--elements 3 --levels 4 --unit db --method fit --seed 1 --target-loss-db 0 "
             "--learn-states --codebook book.csv --state-columns 1:3 --coding index --log log.csv "
             "--note hall --save beam.json")
    probes = np.loadtxt("book.csv", int, delimiter=",", skiprows=1)
    powers = [f"{20 * np.log10(abs(3 + 1j ** probe @ [1j, -1, 0.5]))}\n" for probe in probes]
    lines = command(f"pipe {flags} --probes 100 --force", input="".join(powers[:100])).splitlines()
    assert lines == ["probe {} {} {}".format(*probe) for probe in probes[:100]] + ["best 3 2 0"]
    Path("beam.json").unlink()
    last = command(f"pipe {flags} --resume --json", input="".join(powers[100:])).splitlines()[-1]
    assert json.loads(last)["probes"] == 120 and json.loads(last).keys() >= RESULT_KEYS


def test_exit_statuses(command):
    command("estimate missing.csv", status=2)
    command("pipe --elements 4 --probes 50", input="1\n" * 50, status=3)
    command(f"apply '{HERE}/stored/live.json' --surface open-source-ris:missing", status=1)


def test_calibrate_run_and_apply(command):
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins", tone=0)
    timing = json.loads(usrp.run("gr_irs", "calibrate", *RADIO, "--switches", 10, "--hold",
                                 0.03).stdout)
    assert timing.keys() >= {"delay_s", "jitter_s", "settling_s", "contrast_db", "early"}
    Path("book.csv").write_text(command("codebook --elements 8 --probes 100"))
    result = json.loads(usrp.run("gr_irs", "run", *RADIO, *shlex.split(
        "--full-scale 1 --method fit --probes 100 --seed 2 --target-loss-db 0 --codebook book.csv "
        "--state-columns 1:8 --coding index --log log.csv --resume --note hall --save beam.json "
        f"--window 0.002 --warmup 0.2 --settle {timing['settle']} --guard {timing['guard']}"
    )).stdout)
    assert result.keys() >= RESULT_KEYS | {"gain_db", "drift_db", "voided", "overflows", "clipped"}
    assert usrp.loss_db() < 0.1

    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins")
    holder = usrp.start("gr_irs", *shlex.split(
        "apply beam.json --hold --source uhd:type=virtual --surface direct-pins:usrp --elements 8 "
        "--levels 2 --group none"))
    while holder.poll() is None and "holding" not in holder.stderr.readline():
        time.sleep(0.01)
    holder.send_signal(signal.SIGINT)
    finish(holder)
    assert usrp.configuration() == result["configuration"]


@pytest.mark.parametrize("flags", ["run --zmq-tags --learn-states --force", "calibrate --zmq-tags"])
def test_the_remaining_flags_get_as_far_as_the_devices(flags):
    usrp = VirtualUsrp(HiddenChannel(8, 2))
    done = usrp.run("gr_irs", *flags.split(), "--source", "zmq:ipc://samples", "--rate", 1e5,
                    "--surface", "text:missing", "--elements", 4, "--levels", 4, status=1)
    assert "missing" in done.stderr
