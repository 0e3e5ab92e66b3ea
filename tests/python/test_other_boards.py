# SPDX-License-Identifier: GPL-3.0-or-later
"""The links against other labs' boards, on every kind of port, and with several panels."""
import contextlib
import gc
import json
import runpy
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pmt
import pytest
from gnuradio import gr, irs
from other_boards import Binary96, Glasgow, OpenRis, Talker, Teensy, UdpBoard
from sink_bench import Bench, check_windows, random_configurations
from virtual_surface import VirtualSurface

RIS = irs.SurfaceDescription("open-source-ris")
BRIDGE = irs.SurfaceDescription("bridge", 4, 3)
FAULTS = {2: "lose", 5: "lose_reply", 8: "late"}


def describe(wire, timing="", size="rows: 2\ncolumns: 2"):
    Path("board.yaml").write_text(f"version: 2\n{size}\nwire: {{{wire}}}\ntiming: {{{timing}}}\n")
    return irs.SurfaceDescription("board.yaml")


def bench(surface, *ports):
    return Bench(irs.port_sink(surface, ports))


def program(body, name="program.py"):
    Path(name).write_text(f"#!{sys.executable} -S\nimport os, sys, time\n{body}\n")
    Path(name).chmod(0o755)
    return f"exec:./{name}"


def is_running(pid):
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    return False


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.parametrize("name, levels, make", [
    ("glasgow-3bit", 0, lambda: Glasgow("IRSconfig", faults=FAULTS)),
    ("glasgow-3bit", 0, lambda: Glasgow("irsserver", faults=FAULTS)),
    ("openris-tile", 0, lambda: OpenRis(0, faults={**FAULTS, 11: "damage"})),
    ("openris-tile", 0, lambda: OpenRis(1, faults={0: "damage"})),
    ("binary-96", 0, lambda: Binary96(faults={**FAULTS, 11: "damage", 13: "damage"})),
    ("teensy-masks", 22, lambda: Teensy(22, faults={**FAULTS, 11: "damage"})),
])
def test_reports_bound_what_each_board_did(name, levels, make):
    surface = irs.SurfaceDescription(name, levels=levels)
    configurations = random_configurations(16, surface.elements, surface.levels)
    with make() as board, bench(surface, board.port) as b:
        reports = b.sweep(configurations, hold_s=0.002)
    check_windows(reports, board.changes)
    doubts = sum(report["doubt"] for report in reports)
    assert (2 if len(board.faults) > 1 else 0) <= doubts < 10
    assert board.refusals >= list(board.faults.values()).count("damage")


def test_a_number_above_255_is_two_states_on_serial_and_udp():
    for name, board in ("teensy-masks", Teensy()), ("teensy-masks-udp", UdpBoard()):
        with board, irs.SurfaceDriver(irs.SurfaceDescription(name), board.port) as driver:
            driver.set([2, 217])
            assert board.configuration == [729]
            with pytest.raises(ValueError, match="pattern 730, but .* stores 0 to 729"):
                driver.set([2, 218])


def test_a_reply_that_echoes_another_number_confirms_nothing():
    class Deaf(Teensy):
        def damage(self, data):
            return data.replace(b"17", b"1")

    with Deaf(22, faults={1: "damage"}) as board:
        with bench(irs.SurfaceDescription("teensy-masks", levels=22), board.port) as b:
            assert b.sweep([[3], [17], [5]])[1]["doubt"]


def test_a_datagram_needs_no_line_end_and_a_lost_one_is_sent_again():
    surface = describe("format: bytes, prefix: RI, reply: done", "", "patterns: 300\nlength: 16")
    with UdpBoard(shift_s=0, reply=b"done", faults={1: "lose"}) as board:
        with irs.SurfaceDriver(surface, board.port) as driver:
            for number in 7, 299:
                driver.set(divmod(number, 256))
                assert board.configuration == [number]


def test_a_reply_is_found_among_telemetry():
    surface = describe("format: text, reply: {starts: '{\"type\":\"ack\"'}, "
                       "refused: {contains: '\"ok\":false'}")
    talk = b'{"type":"telemetry","ack":1}\n{"type":"ack","ok":%s,"ms":17}\n{"type":"tele'
    with Talker(b"\n" + talk % b"true") as board, bench(surface, board.port) as b:
        assert not b.sweep([[0, 1, 1, 0]] * 3)[0]["doubt"]


def test_boards_that_misbehave_without_end_are_named():
    """All at once, because each takes seconds."""
    lines = describe("format: text, reply: ok, refused: ERR")
    teensy = irs.SurfaceDescription("teensy-masks", levels=2)
    cases = [
        (lines, Talker(endless=b"temperature 21.5\n" * 100), "talks without end ('temperature"),
        (lines, Talker(endless=b"x" * 4000), "sends a line without end"),
        (lines, Talker(endless=b"xy"), "sends a line without end"),
        (lines, Talker(endless=b"ok\n" * 100), "says 'ok' without end"),
        (lines, Talker(b"ERR too short\n"), "refuses them with 'ERR too short'"),
        (describe("format: text, refused: ERR", "margin_s: 0.3"), Talker(b"ERR\n"), "refuses"),
        (teensy, Teensy(0), "ERR NO_CODEBOOK"),
    ]
    with contextlib.ExitStack() as stack:
        benches = [stack.enter_context(bench(surface, stack.enter_context(board).port))
                   for surface, board, _ in cases]
        for b, (surface, _, _) in zip(benches, cases):
            for _ in range(100):
                b.send([1] * surface.elements)
        for b, (_, _, cause) in zip(benches, cases):
            assert cause in b.error()


def test_udp_says_when_nothing_listens():
    with UdpBoard() as board:
        pass
    with pytest.raises(RuntimeError, match="does the board listen there"):
        irs.SurfaceDriver(irs.SurfaceDescription("teensy-masks-udp"), board.port).leave([0, 1])


# exec:

def test_the_example_bridge_takes_each_configuration_and_a_slow_start_is_no_miss(source, capfd):
    example = (source / "examples/boards/bridge.py").read_text()
    with irs.SurfaceDriver(BRIDGE, program(f"time.sleep(1)\n{example}")) as driver:
        driver.set([0, 1, 2, 1])
        driver.leave([2, 2, 0, 0])
    assert capfd.readouterr().err == "setting 0 1 2 1\nsetting 2 2 0 0\n"


def test_a_program_gets_its_arguments_and_no_shell_sees_them():
    port = program("open('seen', 'w').write(repr(sys.argv[1:]))\nsys.stdin.read()", "my tool.py")
    irs.SurfaceDriver(BRIDGE, port).close()
    assert Path("seen").read_text() == "[]"
    irs.SurfaceDriver(BRIDGE, "exec:'./my tool.py' $HOME \"a b\" ; * >out").close()
    assert Path("seen").read_text() == repr(["$HOME", "a b", ";", "*", ">out"])
    Path("script").write_text("touch ran\n")
    for mode, cause in (0o644, "chmod"), (0o755, "starts with #!"):
        Path("script").chmod(mode)
        with pytest.raises(RuntimeError, match=cause):
            irs.SurfaceDriver(BRIDGE, "exec:./script")
    with pytest.raises(RuntimeError, match="write exec:./no-such-tool"):
        irs.SurfaceDriver(BRIDGE, "exec:no-such-tool")
    with pytest.raises(ValueError, match="expected exec:PROGRAM"):
        irs.SurfaceDriver(BRIDGE, "exec: ")
    assert not Path("ran").exists() and not Path("out").exists()


def test_a_program_that_never_replies_may_close_its_output():
    port = program("os.close(1)\nopen('seen', 'w').write(sys.stdin.read())")
    with irs.SurfaceDriver(describe("format: hex"), port) as driver:
        driver.set([1, 0, 1, 0])
        driver.set([0, 0, 1, 1])
    assert Path("seen").read_text() == "A\n3\n"


@pytest.mark.parametrize("fate, cause", [
    ("sys.exit(7)", "ended, with exit status 7"),
    ("os.kill(os.getpid(), 9)", "ended by signal 9"),
    ("time.sleep(600)", "hangs, or does not flush"),
])
def test_a_program_that_dies_or_hangs_is_named_and_nothing_of_it_is_left(fate, cause):
    port = program("import signal\nsignal.signal(signal.SIGTERM, signal.SIG_IGN)\n"
                   "helper = os.fork() or time.sleep(600)\n"
                   "open('pids', 'w').write(f'{os.getpid()} {helper}')\n"
                   f"input()\nprint('ok', flush=True)\ninput()\n{fate}")
    with irs.SurfaceDriver(describe("format: text, reply: ok", "reply_timeout_s: 0.1"),
                           port) as driver:
        driver.set([0, 0, 0, 0])
        with pytest.raises(RuntimeError, match=f"exec:./program.py: .*{cause}"):
            driver.set([1, 1, 1, 1])
    wait_until(lambda: not any(map(is_running, Path("pids").read_text().split())))


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGHUP, signal.SIGINT])
def test_neither_a_program_nor_its_children_outlive_gr_irs(ending):
    port = program("helper = os.fork() or time.sleep(600)\n"
                   "open('pids', 'w').write(f'{os.getpid()} {helper}')\n"
                   "input()\nprint('ok', flush=True)\ntime.sleep(600)")
    with subprocess.Popen(["gr_irs", "pipe", "--surface", f"bridge:{port}", "--elements", "4"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)) as tool:
        assert tool.stdout.readline().startswith(b"probe")
        # It takes a second Ctrl-C to end it at once.
        wait_until(lambda: tool.send_signal(ending) or tool.poll() is not None)
    wait_until(lambda: not any(map(is_running, Path("pids").read_text().split())))


# Panels

def test_a_window_counts_only_while_all_panels_hold_the_probe():
    surface = irs.SurfaceDescription.side_by_side([RIS, RIS, irs.SurfaceDescription("binary-96")])
    configurations = random_configurations(20, surface.elements)
    with VirtualSurface(lose={4}) as first, VirtualSurface(stall={9: 0.02, 12: 0.1}) as second:
        with Binary96() as third, bench(surface, first.port, second.port, third.port) as b:
            reports = b.sweep(configurations, hold_s=0.004)
    for board, part in (first, slice(256)), (second, slice(256, 512)), (third, slice(512, None)):
        check_windows([{**r, "configuration": r["configuration"][part]} for r in reports],
                      board.changes)
    assert reports[4]["doubt"] and reports[12]["doubt"]
    assert sum(report["doubt"] for report in reports) < 10
    assert all(report["until_ns"] - report["latest_ns"] >= 4e6 for report in reports)


def test_panels_are_written_in_parallel():
    """Each replies only once the other has its command."""
    meet = ("for line in sys.stdin:\n    open(sys.argv[1], 'w')\n"
            "    while not os.path.exists(sys.argv[2]): time.sleep(0.001)\n"
            "    print('ok', flush=True)")
    ports = [program(meet) + " a b", program(meet) + " b a"]
    with irs.SurfaceDriver(irs.SurfaceDescription.side_by_side([BRIDGE] * 2), ports) as driver:
        driver.set([0] * 8)


def test_the_best_reaches_every_panel_when_the_flowgraph_stops_during_a_hold():
    surface, best = irs.SurfaceDescription.side_by_side([RIS, RIS]), [1] * 256 + [0, 1] * 128
    with VirtualSurface() as left, VirtualSurface() as right:
        with bench(surface, left.port, right.port) as b:
            b.sweep([[0] * 512], hold_s=600)
            b.send(best, kind="best")
    assert left.configuration + right.configuration == best


def test_panels_form_one_grid():
    narrow = describe("format: hex", size="rows: 16\ncolumns: 4")
    surface = irs.SurfaceDescription.side_by_side([RIS, narrow])
    assert (surface.rows, surface.columns, surface.elements) == (16, 20, 320)
    columns = irs.SurfaceDescription("open-source-ris", group="columns")
    states = random_configurations(1, 32)[0]
    assert list(irs.SurfaceDescription.side_by_side([columns] * 2).expand(states)) == (
        states[:16] * 16 + states[16:] * 16)


def test_what_does_not_fit_names_the_panel():
    pair = irs.SurfaceDescription.side_by_side([RIS, RIS])
    with VirtualSurface() as board:
        with pytest.raises(RuntimeError, match=r"panel 2 \(open-source-ris\): .* busy"):
            irs.port_sink(pair, [board.port, board.port])
        with pytest.raises(ValueError, match="panel 2 .* USRP"):
            irs.port_sink(pair, [board.port, "usrp"])
        with pytest.raises(ValueError, match="one for each of the 2 panels"):
            irs.port_sink(pair, board.port)
        with pytest.raises(ValueError, match="port_sink"):
            irs.serial_sink(pair, board.port)
    for other, cause in ("glasgow-3bit", "same states"), ("teensy-masks", "stored patterns"):
        with pytest.raises(ValueError, match=cause):
            irs.SurfaceDescription.side_by_side([RIS, irs.SurfaceDescription(other)])


def test_grc_builds_panels_and_a_saved_result():
    def block(name, kind, **parameters):
        states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
        return {"name": name, "id": kind, "parameters": parameters, "states": states}

    Path("beam.json").write_text(json.dumps({"configuration": [1] * 256 + [0, 1] * 128}))
    with VirtualSurface() as left, VirtualSurface() as right:
        Path("panels.grc").write_text(json.dumps({
            "options": {"parameters": {"id": "panels", "generate_options": "no_gui",
                                       "run_options": "prompt"}, "states": {}},
            "blocks": [block("surface", "variable_irs_surface_description"),
                       block("wall", "variable_irs_surface_panels"),
                       block("saved", "irs_result_source", surface="wall"),
                       block("sink", "irs_port_sink", surface="wall",
                             ports=repr([left.port, right.port]))],
            "connections": [["saved", "probe", "sink", "probe"],
                            ["sink", "applied", "saved", "applied"]],
            "metadata": {"file_format": 1}}))
        subprocess.run([sys.executable, shutil.which("grcc"), "-o", ".", "panels.grc"], check=True)
        with subprocess.Popen([sys.executable, "panels.py"], stdin=subprocess.PIPE) as flowgraph:
            wait_until(lambda: left.changes and right.changes or flowgraph.poll() is not None)
    assert left.configuration == [1] * 256 and right.configuration == [0, 1] * 128


# A saved result

def test_saved_beams_are_switched_by_number_in_a_running_flowgraph():
    beams = random_configurations(3, 256)
    with VirtualSurface() as board:
        graph, saved = gr.top_block(), irs.result_source.for_beams(beams, selected=1)
        sink = irs.serial_sink(irs.SurfaceDescription("open-source-ris"), board.port)
        graph.msg_connect(saved, "probe", sink, "probe")
        graph.msg_connect(sink, "applied", saved, "applied")

        def post(message):
            saved.to_basic_block()._post(pmt.intern("select"), message)

        def holds(beam):
            wait_until(lambda: saved.selected() == beam and saved.applied())
            return board.configuration == beams[beam]

        graph.start()
        try:
            assert holds(1)
            for beam in (0, 2, 1, 0):
                saved.select(beam)
            assert holds(0)
            post(pmt.from_long(2))
            assert holds(2)
            post(pmt.cons(pmt.intern("beam"), pmt.from_long(1)))
            assert holds(1)
            with pytest.raises(ValueError, match="no beam 3: the 3 saved beams"):
                saved.select(3)
            for bad in (3, -1, 0.5, "door"):
                post(pmt.to_pmt(bad))
            wait_until(lambda: saved.dropped() == 4)
            assert holds(1) and saved.error() == ""
        finally:
            graph.stop()
            graph.wait()


@pytest.mark.parametrize("beams, selected, cause", [
    ([], 0, "no beam 0"), ([[0, 1]], -1, "no beam -1"), ([[0, 1], [0]], 0, "beam 1 has 1 states")])
def test_beams_that_cannot_be_switched_are_refused(beams, selected, cause):
    with pytest.raises(ValueError, match=cause):
        irs.result_source.for_beams(beams, selected)


def test_a_grc_variable_switches_saved_beams():
    def block(name, kind, **parameters):
        states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
        return {"name": name, "id": kind, "parameters": parameters, "states": states}

    beams = random_configurations(2, 256)
    for name, beam in zip(("beam.json", "door.json"), beams):
        Path(name).write_text(json.dumps({"configuration": beam}))
    with VirtualSurface() as board:
        Path("beams.grc").write_text(json.dumps({
            "options": {"parameters": {"id": "beams", "generate_options": "no_gui"}, "states": {}},
            "blocks": [block("surface", "variable_irs_surface_description"),
                       block("which", "variable", value="0"),
                       block("saved", "irs_result_source", more_paths="['door.json']",
                             beam="which"),
                       block("sink", "irs_port_sink", ports=repr(board.port))],
            "connections": [["saved", "probe", "sink", "probe"],
                            ["sink", "applied", "saved", "applied"]],
            "metadata": {"file_format": 1}}))
        subprocess.run([sys.executable, shutil.which("grcc"), "-o", ".", "beams.grc"], check=True)
        graph = runpy.run_path("beams.py")["beams"]()
        graph.start()
        held = []
        for beam in (0, 1):
            graph.set_which(beam)
            wait_until(graph.saved.applied)
            held.append(board.configuration)
        graph.stop()
        graph.wait()
    assert held == beams


def test_a_saved_result_is_applied_by_a_flowgraph_and_without_one():
    states = random_configurations(1, 16)[0]
    Path("beam.json").write_text(json.dumps({"version": 1, "configuration": states, "levels": 2}))
    surface = irs.SurfaceDescription("open-source-ris", group="columns")
    with VirtualSurface(lose={0}) as board:
        graph, saved = gr.top_block(), irs.result_source(surface.load("beam.json"))
        sink = irs.serial_sink(surface, board.port)
        graph.msg_connect(saved, "probe", sink, "probe")
        graph.msg_connect(sink, "applied", saved, "applied")
        graph.start()
        wait_until(saved.applied)
        graph.stop()
        graph.wait()
        assert board.configuration == states * 16 and saved.error() == ""
        del graph, sink
        gc.collect()
    with VirtualSurface() as board, irs.SurfaceDriver(surface, board.port) as driver:
        driver.leave(surface.load(Path("beam.json")))
        assert board.configuration == states * 16
    with pytest.raises(ValueError, match="2 states per element, but the surface has 8"):
        irs.SurfaceDescription("glasgow-3bit").load("beam.json")


# check_board()

@pytest.mark.parametrize("name, make", [
    ("glasgow-3bit", Glasgow), ("openris-tile", OpenRis), ("binary-96", Binary96),
    ("teensy-masks", Teensy)])
def test_each_shipped_description_passes_its_check(name, make):
    with make() as board:
        check = irs.check_board(irs.SurfaceDescription(name), board.port)
    assert [problem for problem in check.problems if "reply_timeout_s" not in problem] == []
    assert f"{len(board.changes)} of {len(board.changes)} commands" in check.summary


@pytest.mark.parametrize("wire, board, advice", [
    ("reply: ok", {"answer": b"\x06"}, "reply: {bytes: [0x06]}"),
    ("", {"answer": b"busy\r\nDONE\r\n"}, 'reply: "DONE"'),
    ("reply: ok", {}, "no answer"),
    ("reply: ok", {"answer": b"ok\n", "delay_s": 0.1}, "set 'reply_timeout_s: 0."),
    ("reply: ok", {"answer": b"ok\nok\n"}, "two replies"),
    ("reply: ok", {"answer": b"ok\n", "greeting": b"ok\n"}, "describe it as 'greeting'"),
    ("reply: ok, refused: 'no'", {"answer": b"no way\n"}, 'refused a command with "no way"'),
    ("reply: ok, query: q, answer: z", {"answer": b"ok\n"}, "fits 'answer'"),
])
def test_a_check_says_what_does_not_match(wire, board, advice):
    with Talker(**board) as talker:
        check = irs.check_board(describe(f"format: digits, {wire}"), talker.port)
    assert any(advice in problem for problem in check.problems), check.problems
    assert any(line.endswith('> "1000\\n" (5 bytes)') for line in check.transcript)
