# SPDX-License-Identifier: GPL-3.0-or-later
import random
from pathlib import Path

import pmt
import pytest
from gnuradio import gr, irs
from mock_command_port import MockCommandPort
from sink_bench import Bench, check_windows, random_configurations

PINS = irs.SurfaceDescription("direct-pins")
COUNTING = [[(n >> bit) & 1 for bit in range(8)] for n in range(1, 256)]


def describe(size, wire, timing=""):
    Path("board.yaml").write_text(f"version: 1\n{size}\nwire: {{{wire}}}\ntiming: {{{timing}}}\n")
    return irs.SurfaceDescription("board.yaml")


def on_pins(radio, offset_ns=0):
    return [(at - offset_ns, [(levels >> pin) & 1 for pin in range(8)])
            for at, levels in radio.levels()]


def on_strobe(radio):
    history = radio.levels()
    return [(at, [levels & 63]) for (_, before), (at, levels) in zip(history, history[1:])
            if levels & ~before & 64]


def on_latch(radio):
    lanes, before, changes = [""] * 4, 0, []
    for at, levels in radio.levels():
        if levels & ~before & 16:
            assert (levels ^ before) & 15 == 0 and not levels & 32
            lanes = [(bits + str(levels >> pin & 1))[-32:] for pin, bits in enumerate(lanes)]
        if levels & ~before & 32:
            bits = "".join(lanes)
            changes.append((at, [int(bits[i:i + 2], 2) for i in range(0, 128, 2)]))
        before = levels
    return changes


def check_radio(radio, depth):
    assert radio.faults == [] and radio.command_time is None
    assert radio.times == sorted(radio.times) and radio.most_pending <= depth


def test_a_walking_one_reaches_scattered_bits():
    surface = describe("rows: 1\ncolumns: 3", "format: pins, data: [1, 4, 11]")
    with Bench(irs.usrp_gpio_sink(surface, "x3xx"), radio := MockCommandPort()) as b:
        b.sweep([[1, 0, 0], [0, 1, 0], [0, 0, 1]], **radio.radio_clock())
    mask = 0b100000010010
    assert [write[1:] for write in radio.writes] == [
        ("CTRL", 0, mask), ("DDR", mask, mask),
        ("OUT", 1 << 1, mask), ("OUT", 1 << 4, mask), ("OUT", 1 << 11, mask)]


@pytest.mark.parametrize("radio, pins", [("b2xx", 8), ("B210", 8), ("X310", 12), ("n3xx", 12),
                                         ("e320", 8), ("e31x", 6), ("x410", 24), ("other", 32)])
def test_bits_beyond_the_bank_are_refused(radio, pins):
    size = "rows: 1\ncolumns: 1"
    irs.usrp_gpio_sink(describe(size, f"format: pins, data: [{pins - 1}]"), radio)
    with pytest.raises(ValueError, match=f"pin {pins}, .* bits 0 to {pins - 1}"):
        irs.usrp_gpio_sink(describe(size, f"format: pins, data: [{pins}]"), radio)


def test_an_unknown_radio_or_a_serial_surface_is_refused():
    with pytest.raises(ValueError, match="unknown radio 'hackrf', expected one of b2xx"):
        irs.usrp_gpio_sink(PINS, "hackrf")
    with pytest.raises(ValueError, match="needs a serial port"):
        irs.usrp_gpio_sink(irs.SurfaceDescription("arduino"))


@pytest.mark.parametrize("family, depth", [("b2xx", 2), ("x3xx", 64)])
@pytest.mark.parametrize("name, decode, count", [
    ("direct-pins", on_pins, 100), ("stored-patterns", on_strobe, 30),
    ("shift-register", on_latch, 6)])
def test_a_sweep_keeps_its_bounds_and_the_radios_queue(family, depth, name, decode, count):
    surface = irs.SurfaceDescription(name)
    with Bench(irs.usrp_gpio_sink(surface, family), radio := MockCommandPort()) as b:
        reports = b.sweep(random_configurations(count, surface.elements, surface.levels),
                          hold_s=0.001, **radio.radio_clock())
    check_radio(radio, depth)
    check_windows(reports, decode(radio))
    assert all(report["clock"] == "radio" for report in reports)
    assert [change[1] for change in decode(radio)] == [r["configuration"] for r in reports]


def test_the_hold_sets_the_rate_and_no_command_goes_far_ahead():
    with Bench(irs.usrp_gpio_sink(PINS, "x3xx"), radio := MockCommandPort()) as b:
        reports = b.sweep(COUNTING[:100], hold_s=0.002, **radio.radio_clock())
        b.sweep(COUNTING[:3], hold_s=0.4, **radio.radio_clock())
    gaps = [later["earliest_ns"] - r["earliest_ns"] for r, later in zip(reports, reports[1:])]
    assert min(gaps) == 2_000_000
    assert radio.furthest_ns < 0.3e9


@pytest.mark.parametrize("timed", [True, False])
def test_no_window_holds_two_probes_when_commands_are_handled_late(timed):
    rng = random.Random(1)
    radio = MockCommandPort(delay_s=lambda n: rng.choice([0, 0, 0, rng.uniform(0, 0.02)]))
    with Bench(irs.usrp_gpio_sink(PINS), radio) as b:
        reports = b.sweep(COUNTING[:50], hold_s=0.002, **(radio.radio_clock() if timed else {}))
    check_radio(radio, 2)
    check_windows(reports, on_pins(radio, 0 if timed else radio.offset_ns))
    assert {report["clock"] for report in reports} == {"radio" if timed else "host"}
    assert any(report["latest_ns"] > report["earliest_ns"] for report in reports)
    assert any(report["latest_ns"] < report["until_ns"] for report in reports)
    assert len(radio.times) == (50 if timed else 0)


def test_the_lead_grows_until_commands_are_in_time():
    radio = MockCommandPort(delay_s=lambda n: 0.012)
    with Bench(irs.usrp_gpio_sink(PINS), radio) as b:
        reports = b.sweep(COUNTING[:16], **radio.radio_clock())
    in_time = [report["latest_ns"] == report["earliest_ns"] for report in reports]
    assert not in_time[0] and sum(in_time) >= 6


def test_late_steps_are_doubted_on_a_slow_board():
    surface = describe("rows: 1\ncolumns: 1\nlevels: 4", "format: index, data: [1, 0], strobe: 6",
                       "step_s: 0.001")
    radio = MockCommandPort(delay_s=lambda n: 0.1 if n == 3 else 0)
    with Bench(irs.usrp_gpio_sink(surface, "x3xx"), radio) as b:
        assert b.sweep([[2]], **radio.radio_clock())[0]["doubt"]
    assert [later - at for at, later in zip(radio.times, radio.times[1:])] == [10**6] * 2


def test_times_never_decrease_across_a_stop_and_a_best():
    b = Bench(irs.usrp_gpio_sink(PINS, "x3xx"), radio := MockCommandPort())
    for run in range(3):
        with b:
            for configuration in COUNTING[:60]:
                b.send(configuration, hold_s=0.01, run=run, **radio.radio_clock())
            while b.report()["run"] != run:
                pass
            if run == 2:
                b.send(COUNTING[99], kind="best", run=run)
                while b.report()["kind"] != "best":
                    pass
    check_radio(radio, 64)
    assert on_pins(radio)[-1][1] == COUNTING[99]


def test_a_radio_whose_clock_is_set_back_is_followed():
    with Bench(irs.usrp_gpio_sink(PINS), radio := MockCommandPort()) as b:
        b.sweep(COUNTING[:3], **radio.radio_clock())
        radio.set_clock(1)
        reports = b.sweep(COUNTING[3:6], **radio.radio_clock())
    check_windows(reports, on_pins(radio)[3:])
    assert reports[-1]["earliest_ns"] < 60e9


def test_the_bank_follows_the_radio_unless_it_is_given():
    for arguments, bank in [(["x4xx"], "GPIOA"), (["x3xx", "FP0B"], "FP0B")]:
        with Bench(irs.usrp_gpio_sink(PINS, *arguments), radio := MockCommandPort(bank)) as b:
            b.sweep(COUNTING[:1])
        assert radio.faults == [] and len(radio.writes) == 3


class DeadCommandPort(gr.basic_block):
    """Messages stay in its queue, as they do once UHD has thrown in gr-uhd's handler."""

    def __init__(self):
        super().__init__("dead_command_port", None, None)
        self.message_port_register_in(pmt.intern("command"))


def test_a_command_port_that_is_loose_or_dead_is_named():
    with Bench(irs.usrp_gpio_sink(PINS)) as b:
        b.send(COUNTING[0])
        assert "'command' is not connected" in b.error()
    with Bench(irs.usrp_gpio_sink(PINS), DeadCommandPort()) as b:
        b.send(COUNTING[0])
        assert "handled no command for 3 s" in b.error()
