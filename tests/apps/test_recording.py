# SPDX-License-Identifier: GPL-3.0-or-later
"""`run --record`, and its replay through the timing rule and the search."""
import json
import re
import socket
from pathlib import Path

import pytest
from gnuradio import irs

from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, VirtualUsrp

RUN = ["gr_irs", "run", "--source", "uhd:type=virtual", "--rate", 200e3, "--frequency", 2.4e9,
       "--warmup", 0.3, "--json"]


def record(usrp, *flags, path="bench.json", status=0, **faults):
    with VirtualSurface("text", 16, 4, on_change=usrp.on_change, **faults) as surface:
        return usrp.run(*RUN, "--surface", f"text:{surface.port}", "--elements", 16, "--levels", 4,
                        "--record", path, *flags, status=status)


def assert_replays_as(live, gr_irs):
    again = json.loads(gr_irs("replay", "bench.json", "--json").stdout)
    assert {"configuration", "model", "gain_db", "reception"} <= again.keys() or "powers" in again
    assert again == {key: live[key] for key in again}


def test_a_replay_gives_the_runs_result_and_the_file_names_no_machine(gr_irs):
    usrp = VirtualUsrp(HiddenChannel(16, 4), latency_s=0.02, overflow_every_s=0.7)
    live = json.loads(record(usrp, "--tone", 20e3, "--note", "private", "--log", "log.csv").stdout)
    assert live["voided"] > 0 and live["reception"]["timing"] == "measured"
    assert_replays_as(live, gr_irs)
    assert irs.replay("bench.json").result.configuration.tolist() == live["configuration"]

    lines = [json.loads(line) for line in Path("bench.json").read_text().splitlines()]
    assert lines[0]["version"] == 1 and "USRP B210 at 0.2 MS/s" in lines[0]["notes"]["radio"]
    text = json.dumps([line for line in lines if "r" not in line]).replace("MS/s", "")
    assert not any(word in text for word in ("/", "private", "virtual", f'"{socket.gethostname()}'))
    assert Path("bench.json").stat().st_size < 2e6

    assert "--force" in record(usrp, status=2).stderr
    resumed = record(usrp, "--tone", 20e3, "--log", "log.csv", "--resume", "--probes",
                     live["probes"] + 60, path="more.json")
    Path("more.json").replace("bench.json")
    assert_replays_as(json.loads(resumed.stdout), gr_irs)


def test_two_receivers_with_bands_on_the_radios_clock_replay_too(gr_irs):
    usrp = VirtualUsrp(HiddenChannel(8, 2), "direct-pins", second=HiddenChannel(8, 2, seed=2))
    done = usrp.run(*RUN, "--surface", "direct-pins:usrp", "--channels", "0,1", "--bands", 2,
                    "--objective", "sum", "--method", "fit", "--probes", 100,
                    "--record", "bench.json")
    assert_replays_as(json.loads(done.stdout), gr_irs)


def test_a_failed_run_leaves_a_recording_and_a_damaged_one_is_named(gr_irs):
    usrp = VirtualUsrp(HiddenChannel(16, 4))
    done = record(usrp, "--method", "fit", "--probes", 1000, unplug_after=150, status=1)
    again = gr_irs("replay", "bench.json", "--json")
    assert f"after {json.loads(again.stdout)['probes']} probes" in done.stderr
    assert "ends before the run is done" in again.stderr

    header, *events = Path("bench.json").read_text().splitlines(keepends=True)
    gr_irs("replay", "-", input=header + "".join(events)[:-5])
    for latest_ns, status in (0, 2), (9 * 10**18, 0):
        text = re.sub(r'"latest_ns":\d+', f'"latest_ns":{latest_ns}', "".join(events), count=1)
        gr_irs("replay", "-", input=f"{header}{text}\n", status=status)
    assert "after 0 probes" in gr_irs("replay", "-", input=header, status=1).stderr
    for text, cause in [("", "not a recording"), ('{"configuration": [1]}\n', "not a recording"),
                        (header.replace('"version":1', '"version":2'), "newer gr-irs"),
                        (header + events[0] + '{"r":"!!!!!!"}\n', ":3:"),
                        (header + '{"at":1,"receiver":1}\n', ":2: the receiver is 1"),
                        (header + '{"wind":1}\n', "'wind' is no event")]:
        assert cause in gr_irs("replay", "-", input=text, status=2).stderr
    with pytest.raises(ValueError, match="not a recording"):
        irs.replay("channel")
