# SPDX-License-Identifier: GPL-3.0-or-later
"""A beamformer on the simulator's packets, beside a neighbour, and behind a gate."""
import numpy as np
import pytest
from gnuradio import analog, blocks, gr, irs

RATE = 200e3
PREAMBLE = np.exp(2j * np.pi * np.random.default_rng(1).random(64)).astype(np.complex64)


def coefficients(seed, scale=1.0):
    """A direct path and 32 elements, with a mean power of 20."""
    paths = np.random.default_rng(seed).normal(size=(33, 2)) @ [1, 1j] * np.sqrt(5 / 32)
    return np.r_[np.sqrt(10), scale * paths[1:]]


def aim(channel, between=None, **settings):
    graph = gr.top_block()
    former = irs.beamformer(irs.SearchSettings(32, 4, 200, "adaptive"), irs.Timing(RATE),
                            **settings)
    source = analog.noise_source_c(analog.GR_GAUSSIAN, 1, 7)
    if between:
        between(graph, source, channel, former)
    else:
        graph.connect(source, channel, former)
    graph.msg_connect(former, "probe", channel, "probe")
    graph.msg_connect(channel, "applied", former, "applied")
    graph.run()
    status = former.status()
    assert status.done, status.error
    return status, channel.optimum_snr_db() - channel.snr_db(status.result.configuration)


def simulator(scale=1.0, **traffic):
    return irs.channel_sim(32, 4, RATE, coefficients=coefficients(1, scale), **traffic)


def test_packets_give_the_beam_with_no_setting_and_replay(gr_irs):
    status, loss_db = aim(simulator(packet_share=0.3), record_path="run.rec")
    assert loss_db < 0.5 and not status.reception.diagnosis
    assert status.reception.packet_share == pytest.approx(0.3, abs=0.1)
    assert status.spent >= status.measured + status.voided > 250
    assert "each second" in gr_irs("replay", "run.rec").stdout


def test_a_neighbour_is_named_and_a_preamble_keeps_it_out():
    traffic = dict(packet_share=0.3, neighbour_share=0.2, preamble=PREAMBLE)
    status, _ = aim(simulator(**traffic))
    assert status.reception.diagnosis == "neighbour" and "--preamble" in status.result.warnings[0]
    assert not status.result.effect
    PREAMBLE.tofile("preamble.cf32")
    status, loss_db = aim(simulator(**traffic), preamble=irs.read_preamble("preamble.cf32"))
    assert loss_db < 0.5 and not status.reception.diagnosis


def test_a_gate_picks_our_slots_from_a_stronger_links():
    def slots(graph, source, channel, former):
        ours = np.arange(1000) < 400
        other = analog.noise_source_c(analog.GR_GAUSSIAN, 30, 8)
        send, jam, add = blocks.multiply_cc(), blocks.multiply_cc(), blocks.add_cc()
        gate = blocks.burst_tagger(gr.sizeof_gr_complex)
        graph.connect(source, send, channel, add, gate, former)
        graph.connect(blocks.vector_source_c(ours * 1.0, True), (send, 1))
        graph.connect(other, jam, (add, 1))
        graph.connect(blocks.vector_source_c(~ours * 1.0, True), (jam, 1))
        graph.connect(blocks.vector_source_s([int(on) for on in ours], True), (gate, 1))

    status, loss_db = aim(simulator(idle_s=0.1), slots, packet_tag="burst")
    assert loss_db < 0.5 and status.reception.packet_share == pytest.approx(0.4, abs=0.03)


@pytest.mark.parametrize("marks", [{}, dict(preamble=PREAMBLE)], ids=["unmarked", "marked"])
def test_a_dead_surface_among_packets_is_no_beam(marks):
    status, _ = aim(simulator(scale=0, packet_share=0.3, neighbour_share=0.2, preamble=PREAMBLE),
                    **marks)
    assert not status.result.effect


def test_a_preamble_that_never_comes_ends_the_run():
    with pytest.raises(AssertionError, match="none is marked as ours"):
        aim(simulator(packet_share=0.3), preamble=PREAMBLE)


@pytest.mark.parametrize("settings, cause", [
    (dict(preamble=PREAMBLE, tone_hz=20e3), "either a tone"),
    (dict(preamble=PREAMBLE, packet_tag="burst"), "choose one"),
    (dict(preamble=PREAMBLE[:4]), "length"),
])
def test_bad_settings_are_named(settings, cause):
    with pytest.raises(ValueError, match=cause):
        irs.beamformer(irs.SearchSettings(32, 4, 200), irs.Timing(RATE), **settings)


@pytest.mark.parametrize("content, cause", [
    (None, "No such file"), (b"", "length"), (bytes(515), "no whole number"),
    (bytes(512), "all zero"), (bytes(1 << 20), "at most")], ids=range(5))
def test_a_bad_preamble_file_is_named_before_anything_is_opened(gr_irs, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "ours.cf32").write_bytes(content)
    done = gr_irs("run", "--source", "file:none", "--rate", RATE, "--surface",
                  "open-source-ris:none", "--preamble", "ours.cf32", status=2)
    assert "ours.cf32" in done.stderr and cause in done.stderr
