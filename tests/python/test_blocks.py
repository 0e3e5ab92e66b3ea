# SPDX-License-Identifier: GPL-3.0-or-later
"""Calls every binding of the measuring blocks. Their behaviour is tested in tests/blocks."""
import numpy as np
import pmt
import pytest
from gnuradio import analog, blocks, gr, irs

from virtual_surface import VirtualSurface

TIMING = irs.Timing(1e6, window_s=8e-6, settle_s=0, guard_s=0, warmup_s=0)


def transmitter():
    return analog.sig_source_c(1e6, analog.GR_COS_WAVE, 250e3, 1)


def test_the_four_parts_make_a_beamformer():
    graph = gr.top_block()
    air = irs.channel_sim(3, 4, coefficients=[2, 1j, -1, 0.5], noise_power=0.01)
    meter, sync = irs.power_meter(1e6, 4, tone_hz=250e3), irs.probe_sync(TIMING, 4)
    estimator, sequencer = irs.estimator(irs.SearchSettings(3, 4, 300)), irs.probe_sequencer()
    estimator.tell([0, 0, 0], abs(1.5 + 1j) ** 2)
    graph.connect(transmitter(), air, meter, sync)
    for sender, port, receiver in [(sequencer, "probe", air), (air, "applied", sync),
                                   (sync, "measurement", estimator), (sync, "pace", sequencer),
                                   (sequencer, "request", estimator),
                                   (estimator, "plan", sequencer)]:
        graph.msg_connect(sender, port, receiver, port)
    graph.run()
    status = estimator.status()
    assert status.done and status.measured == 300 and status.result.method == "pe"
    assert list(status.result.configuration) == [3, 2, 0]
    assert air.snr_db([3, 2, 0]) == pytest.approx(10 * np.log10(4.5**2 / 0.01))
    assert (sync.voided(), sync.overflows(), sync.error()) == (0, 0, "")
    assert [block.dropped() for block in (air, meter, sync, estimator, sequencer)] == [0] * 5


def test_a_beamformer_reports_through_status_and_result():
    graph, store = gr.top_block(), blocks.message_debug()
    air = irs.channel_sim(8, 2, scenario=irs.Scenario(transmit_dbm=60, receiver_m=(1, 0, 0)))
    former = irs.beamformer(irs.SearchSettings(8, 2, 10**9), TIMING, full_scale=1, interim_every=99)
    former.tell([0] * 8, 1)
    former.restart()
    graph.connect(transmitter(), air, former)
    graph.msg_connect(former, "probe", air, "probe")
    graph.msg_connect(air, "applied", former, "applied")
    graph.msg_connect(former, "result", store, "store")
    graph.start()
    while store.num_messages() < 3:
        pass
    former.finish()
    graph.wait()
    status, interim = former.status(), pmt.to_python(store.get_message(0))
    assert status.done and status.gain_db > 0 and status.clipped > 0 and status.drift_db is None
    assert (status.voided, status.overflows, status.error) == (0, 0, "")
    assert (interim["run"], interim["probes"], interim["final"]) == (1, 99, False)


@pytest.mark.parametrize("levels", [2, 16])
def test_a_search_with_other_levels_than_the_simulator_fails_with_both_numbers(levels):
    graph, air = gr.top_block(), irs.channel_sim(8, 8)
    former = irs.beamformer(irs.SearchSettings(8, levels, 50), TIMING)
    graph.connect(transmitter(), air, former)
    graph.msg_connect(former, "probe", air, "probe")
    graph.msg_connect(air, "applied", former, "applied")
    graph.run()
    assert f"the search has {levels} levels and the surface 8" in former.status().error


def test_a_real_sink_ends_a_run_that_has_other_levels():
    graph, store = gr.top_block(), blocks.message_debug()
    probe = {"configuration": [0] * 8, "run": 3, "sequence": 1, "levels": 2}
    with VirtualSurface("text", 8, 8) as board:
        sink = irs.serial_sink(irs.SurfaceDescription("text", 8, 8), board.port)
        graph.msg_connect(sink, "applied", store, "store")
        graph.start()
        sink._post(pmt.intern("probe"), pmt.to_pmt(probe))
        while store.num_messages() < 1:
            pass
        graph.stop()
        graph.wait()
    report = pmt.to_python(store.get_message(0))
    assert report["run"] == 3 and "2 levels and the surface 8" in report["error"]


def test_bad_settings_raise():
    with pytest.raises(ValueError, match="levels is 1"):
        irs.beamformer(irs.SearchSettings(8, 1), TIMING)
