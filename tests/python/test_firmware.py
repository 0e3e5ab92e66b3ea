# SPDX-License-Identifier: GPL-3.0-or-later
"""The Arduino sketch, compiled for an Uno and run in simavr."""
import contextlib
import os
import select
import subprocess
import tty
from pathlib import Path

import pytest
from gnuradio import irs
from sink_bench import PATIENCE_S, Bench, check_windows, random_configurations
from virtual_gpio import read_changes
from virtual_surface import frame


@pytest.fixture
def arduino(build):
    @contextlib.contextmanager
    def run(bits):
        """Yields the port, and a list that holds what was latched once the board is off."""
        devices, changes = build / "tests" / "devices", []
        command = [devices / "virtual_arduino", devices / "shift_surface.elf", str(bits)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              text=True) as board:
            yield next(line for line in board.stdout if line.startswith("/dev/")).strip(), changes
            board.stdin.close()
            changes += read_changes(board.stdout)
        assert board.returncode == 0
    return run


def sized(rows, columns):
    Path("board.yaml").write_text(f"version: 1\nrows: {rows}\ncolumns: {columns}\n"
                                  "wire: {format: framed}\ntiming: {reply_timeout_s: 5}")
    return irs.SurfaceDescription("board.yaml")


def bits(payload):
    return [int(bit) for byte in payload for bit in f"{byte:08b}"]


def test_the_sketch_latches_each_probe_before_it_replies(arduino):
    probes = [bits(b"\xc0\xdb\xdc\xdd\xdb\xdc\xc0\xc0"), *random_configurations(40, 64)]
    with arduino(64) as (port, changes):
        with Bench(irs.serial_sink(irs.SurfaceDescription("arduino"), port)) as b:
            reports = b.sweep(probes)
    check_windows(reports, changes)
    assert sum(not report["doubt"] for report in reports) > 10


@pytest.mark.parametrize("rows, columns", [(1, 13), (64, 64)])
def test_the_sketch_takes_any_length_up_to_its_buffer(arduino, rows, columns):
    probes = random_configurations(2, rows * columns)
    with arduino(rows * columns) as (port, changes):
        with Bench(irs.serial_sink(sized(rows, columns), port)) as b:
            b.sweep(probes)
    assert [change[1] for change in changes] == probes


def test_a_surface_beyond_the_buffer_is_named(arduino):
    with arduino(8) as (port, changes), Bench(irs.serial_sink(sized(1, 4097), port)) as b:
        b.send([1] * 4097)
        assert "no room for the 4097 bits" in b.error()
    assert changes == []


def test_damaged_frames_change_nothing_and_the_next_is_taken(arduino):
    good = frame(b"S\xc0\x5a")
    damaged = [good[:i] + bytes([good[i] ^ 4]) + good[i + 1:] for i in range(1, len(good) - 1)]
    damaged += [good[:4], b"hello\xdb", frame(b"S\x01"), frame(b"X\x01\xff")]
    with arduino(8) as (port, changes):
        line = os.open(port, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(line)
        os.write(line, b"".join(damaged) + frame(b"S\xdb\x81"))
        reply = b""
        while reply.count(b"\xc0") < 2 and select.select([line], [], [], PATIENCE_S)[0]:
            reply += os.read(line, 100)
        os.close(line)
    assert reply == frame(b"K\xdb")
    assert [change[1] for change in changes] == [bits(b"\x81")]
