# SPDX-License-Identifier: GPL-3.0-or-later
import itertools
import json
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from virtual_usrp import HiddenChannel


def converse(answer, *flags, status=0):
    """Returns the number of probes and the best configuration."""
    with subprocess.Popen(["gr_irs", "pipe", *map(str, flags)], text=True, bufsize=1,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for count, line in enumerate(process.stdout):
            word, *states = line.split()
            if word == "probe":
                print(answer(list(map(int, states))), file=process.stdin)
    assert process.returncode == status and word == "best"
    return count, list(map(int, states))


def test_finds_a_beam_with_no_direct_path_from_readings_in_whole_dbm():
    channel = HiddenChannel(24, 4, direct=0)
    probes, best = converse(lambda states: f"{10 * np.log10(channel.power(states)):+.0f}\r",
                            "--elements", 24, "--levels", 4, "--probes", 150, "--unit", "dbm")
    assert probes == 150 and channel.loss_db(best) < 0.3


def test_stops_early_at_the_target_loss():
    channel = HiddenChannel(16, 2)
    probes, best = converse(channel.power, "--elements", 16, "--probes", 2000,
                            "--target-loss-db", 0.5)
    assert probes < 1000 and channel.loss_db(best) < 0.5


def test_pure_noise_exits_with_3():
    rng = np.random.default_rng(1)
    converse(lambda _: rng.exponential(), "--elements", 16, status=3)


@pytest.mark.parametrize("line, cause", [("-40", "--unit dbm"), ("nan", "'nan'"), ("", "''"),
                                         ("1,5", "'1,5'"), ("1" * 999, "too long")])
def test_a_bad_answer_is_named_and_the_log_resumes(gr_irs, line, cause):
    flags = ["--elements", 8, "--probes", 100, "--log", "log.csv"]
    channel = HiddenChannel(8, 2)
    first = gr_irs("pipe", *flags[:4], input="1\n", status=3).stdout.split("\n")[0].split()[1:]
    done = gr_irs("pipe", *flags, input=f"{channel.power(list(map(int, first)))}\n{line}\n",
                  status=2)
    assert "probe 2" in done.stderr and cause in done.stderr and "\nbest " in done.stdout
    probes, best = converse(channel.power, *flags, "--resume")
    assert probes == 99 and channel.loss_db(best) < 0.1


def test_json_takes_the_place_of_the_best_line(gr_irs):
    Path("plan.csv").write_text("s0,s1\n" + "0,0\n0,1\n1,0\n1,1\n" * 10)
    done = gr_irs("pipe", "--codebook", "plan.csv", "--method", "pe", "--json",
                  input="2\n1\n4\n3\n" * 10)
    assert json.loads(done.stdout.splitlines()[-1])["configuration"] == [1, 0]


def test_the_same_command_resumes_after_ctrl_c_and_replaces_only_its_own_result(gr_irs):
    channel = HiddenChannel(8, 2)
    flags = ["--elements", "8", "--probes", "100", "--log", "log.csv", "--save", "beam.json"]
    with subprocess.Popen(["gr_irs", "pipe", *flags], text=True, bufsize=1, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        for line in itertools.islice(process.stdout, 40):
            print(channel.power(list(map(int, line.split()[1:]))), file=process.stdin)
        assert process.stdout.readline().startswith("probe")
        process.send_signal(signal.SIGINT)
        rest, news = process.communicate()
    assert rest.startswith("best ") and "interrupted" in news and "after 40 of 100" in news
    assert "beam.json exists" in gr_irs("pipe", *flags[:4], *flags[6:], input="", status=2).stderr
    probes, _ = converse(channel.power, *flags, "--resume")
    assert probes == 60 and json.loads(Path("beam.json").read_text())["probes"] == 100

    gr_irs("simulate", "--elements", 8, "--levels", 2, "--probes", 50, "--seed", 7, "--save",
           "beam.json", "--force")
    other = Path("beam.json").read_text()
    assert "beam.json exists" in gr_irs("pipe", *flags, "--resume", input="", status=2).stderr
    assert Path("beam.json").read_text() == other


def test_a_long_fit_is_announced_and_ctrl_c_ends_it():
    rng = np.random.default_rng(1)
    with subprocess.Popen("gr_irs pipe --elements 65536 --levels 256 --probes 200".split(),
                          text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, bufsize=1) as process:
        try:
            for _ in itertools.islice(process.stdout, 32):
                print(rng.exponential(), file=process.stdin)
            assert process.stderr.readline().startswith("fitting the model")
            process.send_signal(signal.SIGINT)
            assert process.stderr.readline().startswith("interrupted")
            process.send_signal(signal.SIGINT)
            # The fit that was to choose the next probe did not come to its end.
            assert process.stdout.read() == "" and process.wait() == -signal.SIGINT
        finally:
            process.kill()
