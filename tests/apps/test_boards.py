# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole searches on other labs' boards and on panels, by `run` and by `pipe --surface`."""
import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from other_boards import Binary96, FifoRadio, Glasgow, OpenRis, Talker, Teensy
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel

FAULTS = {7: "lose", 20: "lose_reply", 33: "late"}
REFUSALS = {**FAULTS, 12: "damage", 50: "damage"}


def converse(measure, *flags, status=0):
    """`measure` is not told the probe. Returns the lines of `pipe`, and its stderr."""
    with subprocess.Popen(["gr_irs", "pipe", *map(str, flags)], text=True, bufsize=1,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        lines = []
        for line in process.stdout:
            lines.append(line)
            if line.startswith("probe"):
                print(measure(), file=process.stdin)
        errors = process.stderr.read()
    assert process.returncode == status, errors
    return lines, errors


def field(channel, elements=slice(None), direct=True):
    return lambda states: channel.direct * direct + channel.states[states] @ channel.paths[elements]


def in_groups(channel, rows, height, width):
    """The same channel, as a search that moves blocks of elements together can use it."""
    groups = HiddenChannel(1, len(channel.states))
    groups.direct, groups.states = channel.direct, channel.states
    blocks = channel.paths.reshape(rows // height, height, -1, width)
    groups.paths = blocks.sum((1, 3)).ravel()
    return groups


@pytest.mark.parametrize("name, make, rows, block", [
    ("glasgow-3bit", lambda: Glasgow(faults=FAULTS), 4, (4, 3)),
    ("openris-tile", lambda: OpenRis(faults=REFUSALS), 16, (4, 4)),
    ("binary-96", lambda: Binary96(faults=REFUSALS), 8, (2, 2))])
def test_a_run_finds_the_beam_through_refused_lost_and_late_replies(gr_irs, name, make, rows,
                                                                    block):
    board = make()
    channel = HiddenChannel(board.elements, board.levels)
    with board, FifoRadio([board], [field(channel)]) as radio:
        result = json.loads(gr_irs("run", *radio.flags, "--surface", f"{name}:{board.port}",
                                   "--group", "%dx%d" % block, "--probes", 96, "--json").stdout)
    groups = in_groups(channel, rows, *block)
    assert groups.loss_db(result["configuration"]) < 0.2
    assert result["voided"] >= 2
    assert channel.power(board.configuration) == pytest.approx(
        groups.power(result["configuration"]))


def test_a_run_finds_the_best_stored_pattern_and_apply_sets_it_again(gr_irs):
    channel, masks = HiddenChannel(64, 2), np.random.default_rng(2).integers(2, size=(22, 64))
    with Teensy(22, faults={7: "lose", 12: "damage", 20: "lose_reply", 25: "late"}) as board:
        with FifoRadio([board], [lambda states: field(channel)(masks[states[0]])]) as radio:
            gr_irs("run", *radio.flags, "--surface", f"teensy-masks:{board.port}", "--levels", 22,
                   "--save", "beam.json")
    assert board.configuration == [channel.power(masks).argmax()]
    with Teensy() as other:
        gr_irs("apply", "beam.json", "--surface", f"teensy-masks:{other.port}")
    assert other.configuration == board.configuration


def test_a_codebook_finds_the_best_of_730_patterns_without_trying_all(gr_irs):
    channel, masks = HiddenChannel(24, 2), np.random.default_rng(2).integers(2, size=(730, 24))
    np.savetxt("masks.csv", masks, fmt="%d", delimiter=",")
    with Teensy(shift_s=0) as board:
        lines, errors = converse(lambda: channel.power(masks[board.configuration[0]]), "--surface",
                                 f"teensy-masks:{board.port}", "--codebook", "masks.csv",
                                 "--probes", 200, "--log", "log.csv")
    best = int(channel.power(masks).argmax())
    assert board.configuration == [best] and lines[-1] == "best %d %d\n" % divmod(best, 256)
    assert "of 730 patterns were never tried" in errors
    estimate = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert estimate["configuration"] == list(divmod(best, 256))


def test_states_in_no_known_order_are_learnt():
    channel = HiddenChannel(192, 8)
    channel.states = np.exp(1j * np.radians([0, 95, 300, 170, 45, 255, 215, 130]))
    description = (Path(__file__).parents[2] / "surfaces/glasgow-3bit.yaml").read_text()
    Path("quick.yaml").write_text(description.replace("settle_s: 0.005", "settle_s: 0"))
    with Glasgow() as board:
        converse(lambda: channel.power(board.configuration), "--surface",
                 f"quick.yaml:{board.port}")
    assert channel.loss_db(board.configuration) < 0.5


def test_an_unplugged_panel_is_named_and_the_run_resumes(gr_irs):
    channel = HiddenChannel(512, 2)
    fields = [field(channel, slice(256)), field(channel, slice(256, None), False)]

    def run(right, *flags, status):
        with VirtualSurface() as left, right, FifoRadio([left, right], fields) as radio:
            done = gr_irs("run", *radio.flags, "--group", "4x4", "--probes", 220, "--json",
                          "--log", "log.csv", "--surface", f"open-source-ris:{left.port}",
                          "--surface", f"open-source-ris:{right.port}", *flags, status=status)
        return done, left.configuration + right.configuration

    right = VirtualSurface(unplug_after=90)
    done, _ = run(right, status=1)
    assert f"panel 2 (open-source-ris): {right.port}" in done.stderr and "--resume" in done.stderr
    kept = Path("log.csv").read_text()
    done, states = run(VirtualSurface(), "--resume", "--save", "beam.json", status=0)
    assert kept.count("\n") > 10 and Path("log.csv").read_text().startswith(kept)
    assert in_groups(channel, 32, 4, 4).loss_db(json.loads(done.stdout)["configuration"]) < 0.5
    assert ",4,4+4," in kept
    estimate = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert estimate["configuration"] == json.loads(done.stdout)["configuration"]
    with VirtualSurface() as left, VirtualSurface() as right:
        gr_irs("apply", "beam.json", "--surface", f"open-source-ris:{left.port}",
               "--surface", f"open-source-ris:{right.port}")
    assert left.configuration + right.configuration == states


def test_pipe_prints_a_probe_only_once_every_panel_holds_it_and_has_settled():
    Path("slow.yaml").write_text("version: 1\nrows: 2\ncolumns: 4\ntiming: {settle_s: 0.01}\n"
                                 "wire: {format: text, reply: ok}")
    channel, seen = HiddenChannel(16, 2), []

    def measure():
        assert time.monotonic_ns() - max(left.changes[-1][0], right.changes[-1][0]) >= 1e7
        seen.append(left.configuration + right.configuration)
        return channel.power(seen[-1])

    with VirtualSurface("text", 8, reply=b"ok\n", lose={3}) as left:
        with VirtualSurface("text", 8, reply=b"ok\n", stall={5: 0.03}) as right:
            lines, _ = converse(measure, "--surface", f"slow.yaml:{left.port}",
                                "--surface", f"slow.yaml:{right.port}", "--probes", 80)
    printed = [[int(word) for word in line.split()[1:]] for line in lines]
    assert printed == [*seen, left.configuration + right.configuration]
    assert channel.loss_db(printed[-1]) < 0.3


def test_a_program_that_dies_ends_pipe_with_the_cause_and_a_whole_log():
    Path("dies.py").write_text("for _ in range(9):\n    input()\n    print('ok', flush=True)\n"
                               "raise SystemExit(5)")
    lines, errors = converse(lambda: 1.5, "--surface", f"bridge:exec:{sys.executable} dies.py",
                             "--elements", 4, "--log", "log.csv", status=1)
    assert "exit status 5" in errors and "--resume" in errors
    assert len(lines) == 9 == len(Path("log.csv").read_text().splitlines()[1:])
    assert "dies.py" not in Path("log.csv").read_text()


def test_a_board_that_dies_at_the_last_command_does_not_take_the_result_with_it():
    Path("dies.py").write_text("for _ in range(9):\n    input()\n    print('ok', flush=True)")
    lines, errors = converse(lambda: 1.5, "--surface", f"bridge:exec:{sys.executable} dies.py",
                             "--elements", 4, "--probes", 9, "--save", "beam.json", status=1)
    assert "could not be applied" in errors and lines[-1].startswith("best")
    assert json.loads(Path("beam.json").read_text())["probes"] == 9


def test_estimate_reads_the_log_of_a_board_with_over_256_patterns(gr_irs):
    with Teensy() as board:
        lines, _ = converse(lambda: 1 + board.configuration[0], "--probes", 200,
                            "--surface", f"teensy-masks:{board.port}", "--log", "log.csv")
    again = gr_irs("estimate", "log.csv", "--surface", "teensy-masks", "--json")
    assert json.loads(again.stdout)["configuration"] == list(map(int, lines[-1].split()[1:]))


def test_a_server_that_takes_one_client_in_its_life_is_named(gr_irs):
    with Glasgow("IRSconfig") as board:
        surface = ["--surface", f"glasgow-3bit:{board.port}"]
        gr_irs("apply", "-", *surface, input=json.dumps({"configuration": [1] * 192}))
        with subprocess.Popen(["gr_irs", "check", *surface], stdout=subprocess.PIPE) as check:
            assert "restart it" in converse(lambda: 1, *surface, status=1)[1]
            assert b"restart it" in check.stdout.read()


def test_check_shows_the_bytes_and_exits_with_1_on_a_mismatch(gr_irs):
    with Binary96() as board:
        shown = gr_irs("check", "--surface", f"binary-96:{board.port}").stdout
    assert "> [0x01, 0x01, 0x40, 0x00," in shown and "< [0x06]" in shown
    with Talker(b"ack\n") as board:
        shown = gr_irs("check", "--surface", f"bridge:{board.port}", "--elements", 2, status=1)
    assert 'reply: "ack"' in shown.stdout
