# SPDX-License-Identifier: GPL-3.0-or-later
"""Every command for hardware in the README and the manual, as it is written there, against the
devices that it names. Only HOST and PORT are filled in."""
import os
import re
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from manual_pages import PAGES, SOURCE, blocks, commands_in
from other_boards import Binary96
from virtual_analyser import VirtualAnalyser
from virtual_link import Repeating, fifo
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, UsbRadio, VirtualUsrp

# These commands stop when they expect to be 0.5 dB short. A command that did not work would be
# some 15 dB short.
SELF_STOPPED_LOSS_DB = 1.5

# Gives the command a /dev of its own, in which each NAME=PTY of $PORTS exists.
WITH_PORTS = ["unshare", "-m", "sh", "-ec", """
    mkdir -p dev; mount --rbind /dev dev; mount -t tmpfs tmpfs /dev; ln -s "$PWD"/dev/* /dev
    for port in $PORTS; do ln -sf "${port#*=}" "${port%=*}"; done; exec "$@" """, "sh"]

# A receiver on another host, at the other end of the namespace's loopback.
WITH_SENDER = [sys.executable, "-c", """
import subprocess, sys
from gnuradio import gr, uhd, zeromq
subprocess.run("ip link set lo up".split(), check=True)
radio = uhd.usrp_source("type=virtual", uhd.stream_args("fc32"))
radio.set_samp_rate(1e6)
radio.set_center_freq(5.5e9)
graph = gr.top_block()
graph.connect(radio, zeromq.pub_sink(8, 1, "tcp://127.0.0.1:5555"))
graph.start()
status = subprocess.run(sys.argv[1:]).returncode
graph.stop()
graph.wait()
sys.exit(status)
"""]


def commands(*starts):
    found = [(page.stem, words) for page in PAGES for block in blocks(page)
             if (block.language, block.mark) == ("sh", "hardware")
             for words in commands_in(block.text) if " ".join(words).startswith(starts)]
    assert found
    return [pytest.param(words, id=f"{name}-{index}") for index, (name, words) in enumerate(found)]


def values(words, flag):
    return [value for word, value in zip(words, words[1:]) if word == flag]


def open_room(sides, across, down):
    """One plane wave over square panels, in turns per element."""
    channel = HiddenChannel(sum(side**2 for side in sides), 2)
    rows, columns = np.hstack([np.indices((side, side)).reshape(2, -1) + [[0], [side * panel]]
                               for panel, side in enumerate(sides)])
    channel.paths = 0.03 * np.exp(2j * np.pi * (across * columns + down * rows)) / len(rows)**0.5
    return channel


class Bench(ExitStack):
    """The radio and the boards of a command, over a hidden channel."""

    def __init__(self, words):
        super().__init__()
        panels = dict(reversed(panel.split(":")) for panel in values(words, "--surface"))
        sides = [{"open-source-ris": 16, "arduino": 8}[name] for name in panels.values()]
        self.channel, self.second = open_room(sides, 0.11, -0.07), open_room(sides, -0.23, 0.16)
        source = "".join(values(words, "--source"))
        carrier_hz = sum(map(float, values(words, "--frequency") + values(words, "--tone")))
        if source.endswith(("rtlsdr", "hackrf")):
            self.radio = UsbRadio(self.channel, carrier_hz, ppm=20)
        else:
            self.radio = VirtualUsrp(self.channel, second=self.second, carrier_hz=carrier_hz, ppm=2,
                                     tone=0 if "--transmit" in words else 0.1,
                                     buffer_s=0.25 if source.startswith("uhd") else 1e9)
        self.boards = {port: self.enter_context(
            VirtualSurface("framed" if name == "arduino" else name, on_change=self._on_change))
            for port, name in panels.items()}
        self._lock = threading.Lock()
        self.radio.environment["PORTS"] = " ".join(f"{name}={board.port}"
                                                   for name, board in self.boards.items())
        if source.startswith("readings:"):
            send = fifo(source.removeprefix("readings:"))
            self.enter_context(Repeating(lambda: send(f'{{"rsrp_dbm": {self.level_dbm()}}}\n')))

    def level_dbm(self):
        return round(10 * np.log10(self.channel.power(self.configuration())) - 60)

    def _on_change(self, time_ns, _):
        with self._lock:
            self.radio.on_change(time_ns, self.configuration())

    def configuration(self):
        return sum((board.configuration for board in self.boards.values()), [])

    def run(self, *words, **options):
        return self.radio.run(*WITH_PORTS, *words, **options)


@pytest.mark.parametrize("words", commands("gr_irs run"))
def test_each_run_finds_the_beam(words, gr_irs):
    sender = WITH_SENDER if "zmq:tcp://HOST:PORT" in words else []
    with Bench(words) as bench:
        bench.run(*sender, *(word.replace("HOST:PORT", "127.0.0.1:5555") for word in words))
    if "--null" in words:
        configuration = bench.configuration()
        assert bench.channel.gain_db(configuration) > 10 > -10 > bench.second.gain_db(configuration)
    else:
        assert bench.channel.loss_db(bench.configuration()) < SELF_STOPPED_LOSS_DB
    for recording in values(words, "--record"):
        bits = "".join(map(str, bench.configuration()))
        assert f"0x{int(bits, 2):0{len(bits) // 4}x}" in gr_irs("replay", recording).stdout


@pytest.mark.parametrize("words", commands("gr_irs calibrate"))
def test_calibrate_sees_the_step(words):
    with Bench(words) as bench:
        assert "Run with: --settle" in bench.run(*words).stdout


@pytest.mark.parametrize("words", commands("gr_irs apply"))
def test_apply_sets_the_beam(words):
    Path("beam.json").write_text(f'{{"configuration": {[1, 0] * 128}}}')
    with Bench(words) as bench:
        bench.run(*words)
    assert bench.configuration() == [1, 0] * 128


@pytest.mark.parametrize("words", commands("gr_irs check"))
def test_check_names_the_reply_that_the_description_lacks(words):
    page = (SOURCE / "docs/my-board.md").read_text()
    Path("board.yaml").write_text(re.search(r"```yaml surface\n(.*?)```", page, re.S)[1])
    radio = VirtualUsrp(HiddenChannel(96, 2))
    with Binary96() as board:
        radio.environment["PORTS"] = f"/dev/ttyACM0={board.port}"
        shown = radio.run(*WITH_PORTS, *words, status=1).stdout
    assert re.search("^problem: .*", page, re.M)[0] in shown


@pytest.mark.parametrize("words", commands("analyser.py"))
def test_the_analyser_finds_the_beam(words):
    with Bench(words) as bench, VirtualAnalyser(
            lambda: bench.channel.power(bench.configuration())) as analyser:
        # In this network namespace, where the analyser is. No radio is opened.
        as_root = [] if os.geteuid() == 0 else ["unshare", "-r"]
        subprocess.run([*as_root, *WITH_PORTS, sys.executable,
                        SOURCE / "examples/instruments" / words[0],
                        words[1].replace("HOST::PORT", f"127.0.0.1::{analyser.port}"), *words[2:]],
                       env={**os.environ, "PORTS": bench.radio.environment["PORTS"]}, check=True,
                       timeout=240)
    assert bench.channel.loss_db(bench.configuration()) < SELF_STOPPED_LOSS_DB


def test_each_source_in_the_guides_table_is_of_a_kind_that_is_run():
    run = {value for case in commands("gr_irs run") for value in values(case.values[0], "--source")}
    guide = (SOURCE / "docs/my-radio.md").read_text()
    named = set(re.findall(r"`(uhd:type=\w+|soapy:\S+)`", guide))
    assert named and named <= run
