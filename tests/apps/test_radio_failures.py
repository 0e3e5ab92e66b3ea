# SPDX-License-Identifier: GPL-3.0-or-later
"""A driver that throws or hangs, at any stage, ends the run with its own words."""
import json
import signal
import sys
import time
from pathlib import Path

from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, VirtualUsrp, finish, side_by_side

RADIO = ["--rate", 100e3, "--frequency", 2.4e9]
USRP = ["--source", "uhd:type=virtual", *RADIO]
SOAPY = ["--source", "soapy:driver=virtual", *RADIO]
ENDLESS = ["--method", "pe", "--probes", 10**6]
WORDS = "LIBUSB_ERROR_NO_DEVICE at "

FLOWGRAPH = """
import sys
from gnuradio import blocks, gr, irs
radio = irs.radio_source(sys.argv[1], 100e3, 2.4e9)
former = irs.beamformer(irs.SearchSettings(8, 2, 10**6), irs.Timing(100e3))
sink = irs.serial_sink(irs.SurfaceDescription("text", 8, 2), sys.argv[2])
graph = gr.top_block()
graph.connect(radio, blocks.multiply_const_cc(2), former)
graph.msg_connect(former, "probe", sink, "probe")
graph.msg_connect(sink, "applied", former, "applied")
graph.run()
sys.exit(f"status: {former.status().error}\\nradio: {radio.error()}")
"""


def fail(case, folder):
    """The last lines that the command says."""
    settings, command = case
    usrp = VirtualUsrp(HiddenChannel(8, 2), folder=folder, buffer_s=1e9, **settings)
    with VirtualSurface("text", 8, 2, on_change=usrp.on_change) as surface:
        if command[0] == sys.executable:
            return usrp.run(*command, surface.port, status=1).stderr.split("status: ")[-1]
        flags = [] if "--surface" in command else ["--surface", f"text:{surface.port}",
                                                   "--elements", 8, "--levels", 2]
        return usrp.run("gr_irs", *command, *flags, status=1).stderr.split("gr_irs: ")[-1]


def check(cases):
    for (*case, cause), said in zip(cases, side_by_side(fail, [case[:2] for case in cases])):
        assert cause in said, case


def test_a_driver_that_throws_ends_each_command_with_its_words():
    pins = ["--surface", "direct-pins:usrp"]
    Path("beam.json").write_text(json.dumps({"configuration": [1] * 8}))
    check([
        ({"busy": 1}, ["run", "--source", "soapy:driver=plutosdr", *RADIO],
         "Unable to create buffer!"),
        ({"fails": "start"}, ["run", *USRP], WORDS + "start"),
        ({"fails": "start"}, ["run", *USRP, "--channels", "0,1"], WORDS + "start"),
        ({"fails": "start"}, ["calibrate", *SOAPY], WORDS + "start"),
        ({"fails": "start"}, ["apply", "../beam.json", *USRP[:2], *pins], WORDS + "start"),
        ({"fails": "read+stop"}, ["run", *USRP, *ENDLESS], WORDS + "read"),
        ({"fails": "read+stop"}, ["run", *SOAPY, *ENDLESS], WORDS + "read"),
        ({"fails": "send"}, ["run", *USRP, "--transmit", *ENDLESS], WORDS + "send"),
        ({"fails": "command"}, ["run", *USRP, *pins, *ENDLESS], WORDS + "command"),
        ({"fails": "stop"}, ["run", *SOAPY, "--probes", 20], "applied, but then"),
    ])


def test_a_driver_that_throws_or_hangs_ends_a_users_flowgraph_and_the_command():
    flowgraph = [sys.executable, "-c", FLOWGRAPH]
    check([
        ({"busy": 1}, [*flowgraph, "soapy:driver=plutosdr"], "create buffer!\nradio: the"),
        ({"fails": "read+stop"}, [*flowgraph, "uhd:type=virtual"], WORDS + "read\nradio: the"),
        ({"hangs": "start"}, [*flowgraph, "uhd:type=virtual"], "has not answered for 10 s"),
        ({"hangs": "read"}, [*flowgraph, "soapy:driver=virtual"], "has not answered for 10 s"),
        ({"hangs": "stop"}, ["run", *SOAPY, "--probes", 20], "has not answered for 10 s"),
        ({"hangs": "read"}, ["run", *USRP, *ENDLESS], "the sample stream stopped"),
    ])


def test_ctrl_c_ends_a_run_whose_driver_hangs_at_the_start():
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins", hangs="start")
    run = usrp.start("gr_irs", "run", *USRP, "--surface", "direct-pins:usrp")
    assert run.stderr.readline().startswith("radio: USRP B210")
    while run.poll() is None:
        run.send_signal(signal.SIGINT)
        time.sleep(0.1)
    finish(run, -signal.SIGINT)
