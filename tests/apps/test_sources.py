# SPDX-License-Identifier: GPL-3.0-or-later
"""`run` on the sources other than a USRP, each carrying the virtual radio's samples."""
import subprocess
import sys
from pathlib import Path

import pytest

from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, VirtualUsrp

RELAY = """
import sys
from gnuradio import gr, uhd, zeromq
radio = uhd.usrp_source("type=virtual", uhd.stream_args("fc32", args="spp=200"))
radio.set_samp_rate(200e3)
sink = zeromq.pub_sink(8, 1, "ipc://samples", 100, {tags})
graph = gr.top_block()
graph.connect(radio, sink)
graph.start()
print("started", flush=True)
sys.stdin.read()
"""


def aim(usrp, source, *flags, status=0):
    # The board answers, since on a busy machine it acts later than a silent one may.
    Path("board.yaml").write_text("version: 1\nwire: {format: text, baud: 115200, reply: ok}\n"
                                  "timing: {settle_s: 0.0002}\n")
    with VirtualSurface("text", 16, 4, reply=b"ok\n", on_change=usrp.on_change) as surface:
        return usrp.run("gr_irs", "run", "--source", source, "--rate", 200e3, "--guard", 0.01,
                        "--surface", f"board.yaml:{surface.port}", "--elements", 16, "--levels", 4,
                        "--probes", 100, *flags, status=status)


def test_soapy_finds_the_beam_with_automatic_gain_off():
    usrp = VirtualUsrp(HiddenChannel(16, 4), buffer_s=1e9)
    aim(usrp, "soapy:driver=virtual", "--frequency", 2.4e9)
    assert usrp.loss_db() < 0.5
    assert {"manual-gain", "rx-gain 20", "rx-oscillator 2400000000"} <= set(usrp.events())


def test_soapy_goes_on_when_samples_are_lost_unmarked():
    usrp = VirtualUsrp(HiddenChannel(16, 4), overflow_every_s=1.5)
    done = aim(usrp, "soapy:driver=virtual", "--frequency", 2.4e9)
    assert "samples lost" in done.stdout and usrp.loss_db() < 0.5


def test_soapy_names_a_frequency_out_of_range():
    usrp = VirtualUsrp(HiddenChannel(16, 4))
    assert "tunes to" in aim(usrp, "soapy:driver=virtual", "--frequency", 9e9, status=1).stderr


@pytest.mark.parametrize("tags", [False, True])
def test_zeromq_finds_the_beam_or_names_the_tags(tags):
    usrp = VirtualUsrp(HiddenChannel(16, 4), buffer_s=1e9)
    with usrp.start(sys.executable, "-c", RELAY.format(tags=tags), stdin=subprocess.PIPE) as relay:
        try:
            # GNU Radio's own log may come first.
            assert "started\n" in iter(relay.stdout.readline, "")
            wrong = aim(usrp, "zmq:ipc://samples", *["--zmq-tags"] * (not tags), status=1)
            hint = "give" if tags else "leave out"
            assert f"{hint} --zmq-tags" in wrong.stderr.splitlines()[-1]
            aim(usrp, "zmq:ipc://samples", *["--zmq-tags"] * tags)
        finally:
            relay.kill()
    assert usrp.loss_db() < 0.5
