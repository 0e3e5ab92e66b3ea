# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import shutil

import numpy as np
import pandas
import pmt
import pytest
from gnuradio import blocks, gr, irs

SEARCH = irs.SearchSettings(3, 4, 20, "pe", seed=7)


def feed(sink, messages):
    graph = gr.top_block()
    graph.msg_connect(irs.probe_sequencer(), "probe", sink, "system")
    for message in messages:
        sink._post(pmt.intern("measurement"), pmt.to_pmt(message))
    graph.start()
    graph.stop()
    graph.wait()


def measured(power, **more):
    return dict(configuration=np.array([0, 1, 3], np.uint8), power=power, **more)


def test_pandas_opens_the_log_as_it_is():
    sink = irs.log_sink("log.csv", SEARCH, frequency_hz=5.2e9, note='horn "A", 3 m')
    feed(sink, [measured(0.5, samples=100, time_s=1.25), measured(9.0, kind="best"),
                measured(-1.0), {"power": 1.0}, measured(2e-12)])
    table = pandas.read_csv("log.csv")
    assert table.dropna(axis=1).iloc[0].to_dict() == dict(
        s0=0, s1=1, s2=3, power=0.5, samples=100, time_s=1.25, clipped=0, method="pe", levels=4,
        seed=7, probes=20, learn_states=0, frequency_hz=5.2e9, note='horn "A", 3 m',
        irs_log_version=1)
    assert list(table.power) == [0.5, 2e-12] and sink.dropped() == 2 and sink.error() == ""


def test_each_run_gets_a_file_of_its_own():
    with open("log-2.csv", "w") as file:
        file.write("keep")
    sink = irs.log_sink("log.csv", SEARCH)
    feed(sink, [measured(1.0, run=4), measured(2.0, run=4), measured(3.0, run=5)])
    assert list(irs.read_log("log.csv").powers) == [1, 2]
    assert sink.path() == "log-3.csv" and list(irs.read_log("log-3.csv").powers) == [3]
    assert os.path.getsize("log-2.csv") == 4


def test_the_log_holds_the_searchs_grid_and_panels():
    feed(irs.log_sink("log.csv", irs.SearchSettings(3, 4, columns=3, panel_columns=[2, 1])),
         [measured(1.0)])
    assert pandas.read_csv("log.csv")["columns"].tolist() == ["2+1"]


def test_an_existing_log_is_kept_unless_asked():
    feed(irs.log_sink("first.csv", SEARCH), [measured(1.0)])
    shutil.copy("first.csv", "log.csv")
    with pytest.raises(ValueError, match="exists"):
        irs.log_sink("log.csv", SEARCH)
    sink = irs.log_sink("log.csv", SEARCH, if_exists="resume")
    assert sink.earlier().configurations.tolist() == [[0, 1, 3]]
    feed(sink, [measured(2.0)])
    assert list(irs.read_log("log.csv").powers) == [1, 2]


def simulate(path, method, logged=None):
    search = irs.SearchSettings(16, 4, 150, method)
    graph, log = gr.top_block(), irs.log_sink(path, logged or search)
    channel = irs.channel_sim(16, 4, 1e6)
    former = irs.beamformer(search, irs.Timing(1e6))
    graph.connect(blocks.vector_source_c([1] * 1024, True), channel, former)
    graph.msg_connect(former, "probe", channel, "probe")
    graph.msg_connect(channel, "applied", former, "applied")
    graph.msg_connect(former, "measurement", log, "measurement")
    graph.run()
    return former.status(), log


@pytest.mark.parametrize("method", ["pe", "rms", "fit", "adaptive"])
def test_estimate_on_a_log_gives_its_runs_configuration(gr_irs, method):
    status, _ = simulate("log.csv", method)
    again = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert again["configuration"] == list(status.result.configuration) and again["probes"] == 150


@pytest.mark.parametrize("logged", [
    irs.SearchSettings(16, 4, 150, "pe"), irs.SearchSettings(16, 2, 150, "fit", states=[1, 1j]),
    irs.SearchSettings(200, 8, 150, "pe", columns=20)])
def test_the_log_records_the_search_that_ran_and_not_the_one_it_was_given(gr_irs, logged):
    status, log = simulate("log.csv", "fit", logged)
    again = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert (again["method"], again["levels"], again["probes"]) == ("fit", 4, 150)
    assert again["configuration"] == list(status.result.configuration)
    assert log.dropped() == 0 and log.error() == ""


def test_a_full_disk_does_not_stop_the_run():
    status, log = simulate("/dev/full", "pe")
    assert status.done and status.result.effect
    assert "No space left on device" in log.error() and log.dropped() == 0
