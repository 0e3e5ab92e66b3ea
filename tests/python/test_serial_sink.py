# SPDX-License-Identifier: GPL-3.0-or-later
import contextlib
import gc
import os
import socket
import termios
import time
from pathlib import Path

import pmt
import pytest
from gnuradio import irs
from sink_bench import Bench, check_windows, random_configurations
from virtual_surface import VirtualSurface

RIS = irs.SurfaceDescription("open-source-ris")
PATTERNS = random_configurations(40, 256)
LINES = random_configurations(40, 64, 4)


def describe(wire, timing="", size="rows: 8\ncolumns: 8\nlevels: 4"):
    Path("board.yaml").write_text(f"version: 1\n{size}\nwire: {{{wire}}}\ntiming: {{{timing}}}\n")
    return irs.SurfaceDescription("board.yaml")


def bench(description, surface):
    if surface.port.startswith("tcp:"):
        return Bench(irs.tcp_sink(description, "127.0.0.1", surface.tcp_port))
    return Bench(irs.serial_sink(description, surface.port))


def doubted(reports):
    return [i for i, report in enumerate(reports) if report["doubt"]]


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.parametrize("tcp", [False, True])
@pytest.mark.parametrize("hold_s", [0.0, 0.012])
def test_reports_bound_what_the_surface_did(tcp, hold_s):
    with VirtualSurface(tcp=tcp, baud=0 if tcp else 115200) as surface, bench(RIS, surface) as b:
        reports = b.sweep(PATTERNS[:20], hold_s=hold_s, run=7)
    check_windows(reports, surface.changes)
    assert all(r["until_ns"] - r["latest_ns"] >= hold_s * 1e9 for r in reports)
    assert all(r["clock"] == "host" and r["run"] == 7 for r in reports)
    assert len(doubted(reports)) < 10 and surface.malformed == 0


def test_the_next_command_on_the_wire_is_measuring_time():
    with VirtualSurface() as surface, bench(RIS, surface) as b:
        reports = b.sweep(PATTERNS[:10])
    assert all(r["until_ns"] - r["latest_ns"] > 5.5e6 for r in reports)


@pytest.mark.parametrize("protocol", ["open-source-ris", "framed"])
def test_ftdi_late_and_fragmented_replies_pass_on_defaults(protocol):
    description = irs.SurfaceDescription("arduino") if protocol == "framed" else RIS
    with VirtualSurface(protocol, delay_s=0.018, fragments=True) as surface:
        with bench(description, surface) as b:
            reports = b.sweep(random_configurations(12, description.elements))
    check_windows(reports, surface.changes)
    assert len(doubted(reports)) < 6


ANSWERING = {
    "query": ("open-source-ris", lambda: RIS),
    "sequence number": ("framed", lambda: irs.SurfaceDescription("arduino")),
    "quiet line": ("text", lambda: describe("format: text, reply: ok")),
}


@pytest.mark.parametrize("way", ANSWERING)
@pytest.mark.parametrize("faults", [
    {"lose": {4}}, {"lose_replies": {4}}, {"stall": {4: 0.1}},
    {"stall": {4: 0.2, 5: 0.02, 6: 0.02, 7: 0.02}},
    {"stall": {4: 0.2, 5: 0.15, 6: 0.02, 7: 0.02}},
], ids=str)
def test_a_late_or_lost_reply_is_never_credited_to_a_later_probe(way, faults):
    protocol, make = ANSWERING[way]
    if way == "quiet line" and faults.get("stall", {}).get(5, 0) > 0.04:
        faults = {"stall": {4: 0.1, 5: 0.1, 6: 0.02, 7: 0.02}}
    description = make()
    configurations = random_configurations(16, description.elements, description.levels)
    with VirtualSurface(protocol, 64, description.levels, reply=b"OK\r\n", **faults) as surface:
        with bench(description, surface) as b:
            reports = b.sweep(configurations, hold_s=0.001)
    check_windows(reports, surface.changes)
    assert 1 <= len(doubted(reports)) < 12


def test_a_reply_sooner_than_the_wire_allows_ends_the_trust_in_wire_time():
    description = describe("format: text, baud: 2400, reply: ok")
    with VirtualSurface("text", 64, 4, reply=b"ok\n", baud=0) as surface:
        with bench(description, surface) as b:
            reports = b.sweep(LINES[:8], hold_s=0.002)
    check_windows(reports, surface.changes)
    assert len(doubted(reports)) < 4


def test_a_board_that_acts_early_gets_no_credit_for_wire_time():
    description = describe("format: text, baud: 9600, reply: ok", "acts_early: true")
    with VirtualSurface("text", 64, 4, reply=b"ok\n", baud=0, delay_s=0.14) as surface:
        with bench(description, surface) as b:
            reports = b.sweep(LINES[:3], hold_s=0.002)
    check_windows(reports, surface.changes)


@pytest.mark.parametrize("way", ANSWERING)
def test_the_first_probe_lands_on_a_board_that_resets_on_opening(way):
    protocol, make = ANSWERING[way]
    description = make()
    configurations = random_configurations(3, description.elements, description.levels)
    with VirtualSurface(protocol, 64, description.levels, reply=b"ok\n", deaf_s=0.4) as surface:
        with bench(description, surface) as b:
            reports = b.sweep(configurations)
    assert not reports[0]["doubt"] and surface.changes[0][1] == configurations[0]
    check_windows(reports, surface.changes)


@pytest.mark.parametrize("wire, timing", [("", "startup_s: 0.5"),
                                          (", banner: '#READY'", "startup_s: 50")])
def test_a_silent_board_is_given_time_to_start(wire, timing):
    with VirtualSurface("text", 64, 4, deaf_s=0.2) as surface:
        surface.start_deaf()
        with bench(describe("format: text" + wire, timing), surface) as b:
            b.sweep(LINES[:2])
    assert [configuration for _, configuration in surface.changes] == LINES[:2]


@pytest.mark.parametrize("wire, startup_s", [("", 0.6), (", greeting: '#READY'", 50)])
def test_nothing_is_sent_to_a_board_in_its_bootloader(wire, startup_s):
    """Any byte would keep an Arduino Mega there."""
    with VirtualSurface("text", 64, 4, reply=b"ok\n", deaf_s=0.4) as surface:
        surface.start_deaf()
        description = describe("format: text, reply: ok" + wire, f"startup_s: {startup_s}")
        with bench(description, surface) as b:
            b.sweep(LINES[:2])
    assert surface.sent_while_deaf == 0 and surface.changes[0][1] == LINES[0]


def test_a_large_frame_is_given_time_to_be_shifted():
    description = describe("format: framed, baud: 4000000", size="rows: 64\ncolumns: 64")
    with VirtualSurface("framed", 4096, baud=0, delay_s=4096 * 15e-6) as surface:
        with bench(description, surface) as b:
            assert len(doubted(b.sweep(random_configurations(6, 4096)))) < 4


@pytest.mark.parametrize("faults", [{}, {"lose": {9, 20, 21}}, {"lose_replies": {9, 20}},
                                    {"stall": {9: 0.004, 14: 0.02, 25: 0.1}}], ids=str)
def test_sending_ahead_keeps_every_promise(faults):
    description = describe("format: hex, prefix: '!0x', reply: '#OK', query: '?Pattern', "
                           "answer: '#0X', baud: 57600", "buffered: true", "rows: 16\ncolumns: 16")
    with VirtualSurface(baud=57600, delay_s=0.003, **faults) as surface:
        with bench(description, surface) as b:
            reports = b.sweep(PATTERNS, hold_s=0.004)
    check_windows(reports, surface.changes)
    assert surface.sent_ahead > 0 and len(doubted(reports)) < 30


@pytest.mark.parametrize("tcp", [False, True])
def test_without_a_reply_the_bound_holds_wire_time_and_margin(tcp):
    description = describe("format: text, baud: 115200", "margin_s: 0.004")
    with VirtualSurface("text", 64, 4, tcp=tcp) as surface, bench(description, surface) as b:
        written_ns = time.monotonic_ns()
        reports = b.sweep(LINES[:10], hold_s=0.002)
    assert [configuration for _, configuration in surface.changes] == LINES[:10]
    for report, (at_ns, _) in zip(reports, surface.changes):
        assert report["earliest_ns"] <= at_ns
        assert report["latest_ns"] >= written_ns + 128 * 10 / 115200 * 1e9 + 4e6
        written_ns = report["latest_ns"]
    assert all(a["until_ns"] <= b["earliest_ns"] for a, b in zip(reports, reports[1:]))


@pytest.mark.parametrize("silent", [False, True])
def test_the_best_survives_a_lost_command(silent):
    description = describe("format: text" + ("" if silent else ", reply: ok"))
    with VirtualSurface("text", 64, 4, reply=b"" if silent else b"ok\n", lose={1}) as surface:
        with bench(description, surface) as b:
            b.sweep(LINES[:1])
            assert not b.sweep(LINES[1:2], kind="best")[0]["doubt"]
    assert surface.configuration == LINES[1]


@pytest.mark.parametrize("fields", [{"kind": "best"}, {"run": 1}])
def test_the_best_or_a_newer_run_discards_waiting_probes(fields):
    with VirtualSurface() as surface, bench(RIS, surface) as b:
        for pattern in PATTERNS[:30]:
            b.send(pattern, hold_s=0.2)
        b.send(PATTERNS[30], **fields)
        while b.report()["sequence"] != 30:
            pass
    assert surface.configuration == PATTERNS[30] and len(surface.changes) < 15


def test_the_best_reaches_the_surface_when_the_flowgraph_ends():
    with VirtualSurface() as surface, bench(RIS, surface) as b:
        b.sweep(PATTERNS[:1], hold_s=600)
        b.send(PATTERNS[1])
        b.send(PATTERNS[2], kind="best")
        b.post(pmt.cons(pmt.intern("done"), pmt.from_long(1)), "system")
        b.graph.wait()
        assert surface.configuration == PATTERNS[2]


def test_a_stopped_flowgraph_starts_again_and_destruction_frees_the_port():
    with VirtualSurface(stall={1: 0.3}) as surface:
        with bench(RIS, surface) as b:
            for pattern in PATTERNS[:20]:
                b.send(pattern)
            wait_until(lambda: surface.received >= 2)
        b.reports.queue.queue.clear()
        with b:
            for pattern in PATTERNS[20:25]:
                b.send(pattern)
            reports = [b.report()]
            while reports[-1]["sequence"] != 24:
                reports.append(b.report())
        check_windows(reports, surface.changes)
        with pytest.raises(RuntimeError, match="busy"):
            irs.serial_sink(RIS, surface.port)
        del b
        gc.collect()
        with bench(RIS, surface) as b:
            b.sweep(PATTERNS[30:31], kind="best")
    assert surface.configuration == PATTERNS[30]


def test_groups_and_single_elements_are_both_taken():
    description = irs.SurfaceDescription("open-source-ris", group="columns")
    with VirtualSurface() as surface, bench(description, surface) as b:
        b.sweep([PATTERNS[0][:16]], kind="best")
        assert surface.configuration == PATTERNS[0][:16] * 16
        b.post(pmt.to_pmt(PATTERNS[1]))
        assert b.report()["configuration"] == surface.configuration == PATTERNS[1]


def test_what_does_not_fit_is_counted_and_answered_and_the_sink_goes_on():
    with VirtualSurface() as surface, bench(RIS, surface) as b:
        b.send([0] * 255)
        assert "255 states, but open-source-ris has 256" in b.error()
        b.send([2] * 256)
        assert "state 2" in b.error()
        b.post(pmt.intern("hello"))
        assert "vector" in b.error()
        b.sweep(PATTERNS[:1])
        assert b.sink.dropped() == 3 and surface.malformed == 0


def test_a_flood_is_bounded_and_does_not_delay_stopping():
    with VirtualSurface() as surface, bench(RIS, surface) as b:
        for _ in range(1100):
            b.send(PATTERNS[0], hold_s=600)
        assert "waiting already" in b.error()
        assert b.stop() < 10
        assert 1100 - 1026 <= b.sink.dropped() <= 1100 - 1024


def test_failures_of_the_device_are_named():
    """All at once, because each takes seconds."""
    silent = describe("format: text, baud: 4000000", size="rows: 128\ncolumns: 128")
    cases = [
        (RIS, {"garbage": True}, r"sent '\xf8\x00"),
        (RIS, {"garbage": True}, "wrong baud rate (now 115200)"),
        (RIS, {"stop_reading_after": 0}, "silent: likely a wrong baud rate"),
        (RIS, {"stop_reading_after": 3}, "stopped answering"),
        (RIS, {"lose": range(10**6)}, "the board answers, so check the size"),
        (RIS, {"unplug_after": 3}, "unplugged"),
        (RIS, {"unplug_after": 3, "tcp": True}, "connection is lost"),
        (silent, {"protocol": "text", "stop_reading_after": 0}, "stopped reading"),
        (silent, {"protocol": "text", "stop_reading_after": 0, "tcp": True}, "stopped reading"),
        (silent, {"protocol": "text", "elements": 128**2, "unplug_after": 1}, "unplugged"),
    ]
    with contextlib.ExitStack() as stack:
        benches = [stack.enter_context(bench(d, stack.enter_context(VirtualSurface(**faults))))
                   for d, faults, _ in cases]
        for b, (description, _, _) in zip(benches, cases):
            for _ in range(300):
                b.send([1] * description.elements)
        for b, (description, _, cause) in zip(benches, cases):
            assert cause in b.error()
            b.send([1] * description.elements, kind="best")
            assert cause in b.error()


def test_stop_is_bounded_while_the_best_cannot_be_delivered():
    description = describe("format: text, reply: ok", "reply_timeout_s: 10")
    with VirtualSurface("text", stop_reading_after=0) as surface, bench(description, surface) as b:
        b.send(LINES[0], kind="best")
        assert b.stop() < 9


def test_a_new_run_tries_a_failed_surface_again():
    with VirtualSurface(garbage=True) as surface:
        with bench(describe("format: hex, prefix: '!0x', reply: '#OK'", "",
                            "rows: 16\ncolumns: 16"), surface) as b:
            b.send(PATTERNS[0])
            assert "baud" in b.error()
            surface.garbage = False
            b.sweep(PATTERNS[1:2], run=1)
    assert surface.configuration == PATTERNS[1]


def test_the_port_is_raw_at_the_rate_asked_for():
    with VirtualSurface() as surface:
        sink = irs.serial_sink(RIS, surface.port, baud=57600)
        inputs, outputs, control, local, _, speed, _ = termios.tcgetattr(surface._far_end)
        assert speed == termios.B57600 and control & termios.CSIZE == termios.CS8
        assert not (inputs & termios.IXON or outputs & termios.OPOST or local & termios.ICANON)
        assert not control & (termios.HUPCL | termios.PARENB | termios.CRTSCTS)
        del sink
        irs.serial_sink(RIS, surface.port, baud=250000)


def test_ports_that_cannot_be_opened_are_named():
    Path("file").touch()
    for port, cause in [("missing", "missing: no such port"), ("file", "not a serial port")]:
        with pytest.raises(RuntimeError, match=cause):
            irs.serial_sink(RIS, os.path.abspath(port))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(RuntimeError, match="cannot connect"):
            irs.tcp_sink(RIS, *deaf.getsockname())
    with pytest.raises(ValueError, match="TCP port is 65536"):
        irs.tcp_sink(RIS, "127.0.0.1", 65536)
    with pytest.raises(ValueError, match="baud rate is -1"):
        irs.serial_sink(RIS, "file", -1)
    with pytest.raises(ValueError, match="needs GPIO pins"):
        irs.serial_sink(irs.SurfaceDescription("direct-pins"), "file")
