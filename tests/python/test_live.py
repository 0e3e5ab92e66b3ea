# SPDX-License-Identifier: GPL-3.0-or-later
"""What the command line does for a live run, from Python."""
import json

import numpy as np
import pytest
from gnuradio import analog, blocks, gr, irs


def simulate(block, **channel):
    graph = gr.top_block()
    air = irs.channel_sim(16, 4, scenario=irs.Scenario(transmit_dbm=70), **channel)
    graph.connect(analog.sig_source_c(1e6, analog.GR_COS_WAVE, 250e3, 1), air, block)
    graph.msg_connect(block, "probe", air, "probe")
    graph.msg_connect(air, "applied", block, "applied")
    graph.run()
    return graph


def test_a_flowgraph_measures_each_band_of_each_receiver():
    sizes = dict(receivers=2, bands=3)
    air = irs.channel_sim(36, 2, scene=irs.Scene("cluttered"), noise_power=1e-3,
                          bandwidth_hz=100e6, **sizes)
    former = irs.beamformer(irs.SearchSettings(36, 2, 100, "fit", **sizes),
                            irs.Timing(1e6, window_s=48e-6, settle_s=8e-6))
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(irs.band_comb(3), True), air)
    for receiver in range(2):
        graph.connect((air, receiver), (former, receiver))
    graph.msg_connect(former, "probe", air, "probe")
    graph.msg_connect(air, "applied", former, "applied")
    graph.run()
    result = former.status().result
    measured_db = np.array([10 * np.log10(one.mean_power) + one.gain_db for one in result.powers])
    # The comb's level is common to all six.
    assert np.ptp(measured_db - air.each_snr_db(result.configuration)) < 0.2


def test_the_calibrator_measures_the_simulated_settling_at_every_start():
    calibrator = irs.calibrator(16, 4, 1e6, switches=10, hold_s=0.01)
    graph = simulate(calibrator, delay_s=3e-3, settle_s=2e-3)
    for _ in range(2):
        status = calibrator.status()
        assert status.done and status.error == "" and status.measured == status.total == 34
        found = status.calibration
        # The simulator reports its delay, so what is left is the ramp of 2 ms.
        assert 0.9e-3 < found.delay_s <= found.max_delay_s < 1.7e-3 and found.jitter_s < 0.5e-3
        assert found.delay_s + found.settling_s == pytest.approx(2e-3, abs=0.5e-3)
        assert 2e-3 <= found.settle_s < 4e-3 and found.guard_s == 2e-3
        assert found.contrast_db > 3 and found.early == 0
        graph.run()


def test_the_calibrator_ends_with_the_cause_when_its_probes_do_not_fit():
    simulate(calibrator := irs.calibrator(15, 4, 1e6))
    assert "15 states" in calibrator.status().error


def test_defaults_are_the_command_lines_and_a_plain_search_keeps_its_own():
    def probes_of(settings):
        simulate(former := irs.beamformer(settings, irs.Timing(1e6, window_s=4e-6, settle_s=0)))
        return former.status().result.method, former.status().measured

    assert probes_of(irs.SearchSettings(16, 4)) == ("pe", 2000)
    assert probes_of(irs.with_defaults(irs.SearchSettings(16, 4, 0, "pe"))) == ("pe", 200)
    assert probes_of(irs.with_defaults(irs.SearchSettings(16, 4, 90, ""))) == ("adaptive", 90)
    surface = irs.SurfaceDescription("text", 16, 4)
    method, probes = probes_of(irs.with_defaults(irs.SearchSettings(0, 0, 0, ""), surface))
    assert method == "adaptive" and probes < 150
    book = np.random.default_rng(1).integers(0, 4, (70, 16))
    assert probes_of(irs.with_defaults(irs.SearchSettings(16, 4, 0, "", codebook=book))) == (
        "fit", 70)
    assert irs.default_settle_s(surface, 1e5) == pytest.approx(surface.settle_s + 0.5e-3)


def test_a_result_is_saved_and_read_as_the_command_line_does(gr_irs):
    former = irs.beamformer(irs.SearchSettings(16, 4, 80, "fit"), irs.Timing(1e6, window_s=4e-6))
    with pytest.raises(ValueError, match="no result yet"):
        irs.Report(former.status(), 4)
    simulate(former)
    status = former.status()
    setup = dict(surface="text", group="rows", rows=2, columns=8, frequency_hz=5e9, note="Jörg's")
    irs.save_report("beam.json", irs.Report(status, 4, **setup))
    report = irs.read_report("beam.json")
    assert list(report.result.configuration) == list(status.result.configuration)
    assert list(report.result.model.paths) == list(status.result.model.paths)
    assert {key: getattr(report, key) for key in setup} == setup and report.levels == 4
    live = report.live
    assert (live.gain_db, live.drift_db) == (status.gain_db, status.drift_db)
    assert not any([live.voided, live.overflows, live.clipped, live.interrupted, live.failed_check])

    with pytest.raises(ValueError, match="beam.json"):
        irs.save_report("beam.json", irs.Report(status.result, 4))
    with pytest.raises(ValueError, match="state"):
        irs.save_report("wrong.json", irs.Report(status.result, 2))
    irs.save_report("beam.json", irs.Report(status.result, 4), overwrite=True)
    assert irs.read_report("beam.json").live is None

    gr_irs("simulate", "--elements", 8, "--probes", 50, "--save", "other.json")
    with open("other.json") as file:
        assert list(irs.read_report("other.json").result.configuration) == json.load(
            file)["configuration"]


def test_a_stream_that_ends_fails_the_run():
    graph, former = gr.top_block(), irs.beamformer(irs.SearchSettings(16, 4), irs.Timing(1e5))
    samples = blocks.vector_source_c([1] * 20_000)
    graph.connect(samples, blocks.throttle(gr.sizeof_gr_complex, 1e5), former)
    graph.run()
    assert "stream ended" in former.status().error


def test_a_radio_source_plays_a_file_and_refuses_what_does_not_apply():
    np.arange(500, dtype=np.complex64).tofile("samples")
    radio = irs.radio_source("file:samples", 1e5, tone_hz=1e4)
    graph, store = gr.top_block(), blocks.vector_sink_c()
    graph.connect(radio, store)
    graph.run()
    assert list(store.data()) == list(range(500))
    assert (radio.rate_hz(), radio.tone_hz(), radio.usrp()) == (1e5, 1e4, "")
    for wrong, cause in [({"clock_source": "external"}, "clock-source"), ({"gpio": True}, "uhd:")]:
        with pytest.raises(ValueError, match=cause):
            irs.radio_source("file:samples", 1e5, **wrong)
