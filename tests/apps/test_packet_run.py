# SPDX-License-Identifier: GPL-3.0-or-later
"""`run` on a link's packets, in real time."""
import json

import numpy as np

from virtual_streams import RATE, Stream
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel


def packets(share, preamble, rng):
    """Five seconds of them, of 1 to 4 ms each."""
    samples, start = np.zeros(int(5 * RATE), complex), 0
    while start < len(samples) - 4e-3 * RATE:
        length = int(rng.uniform(1e-3, 4e-3) * RATE)
        samples[start:start + length] = rng.normal(size=(length, 2)) @ [1, 1j] / np.sqrt(2)
        samples[start:start + len(preamble)] = preamble
        start += length + int(rng.exponential(2.5e-3 * RATE * (1 / share - 1)))
    return samples


def test_a_late_radio_aims_by_our_packets_with_an_offset_beside_a_neighbour(gr_irs):
    rng = np.random.default_rng(1)
    preambles = np.exp(2j * np.pi * rng.random((2, 64))).astype(np.complex64)
    preambles[0].tofile("ours.cf32")
    links = np.c_[packets(0.4, preambles[0], rng), packets(0.15, preambles[1], rng)]
    ours, theirs = HiddenChannel(16, 4), HiddenChannel(16, 4, scale=0.045, seed=2)

    def sent(index):
        return links[index % len(links)] * np.exp(2j * np.pi * 0.23 * index)[:, None]

    with VirtualSurface("text", 16, 4) as surface, \
            Stream(surface, "samples", [ours, theirs], latency_s=0.05, sent=sent):
        done = gr_irs("run", "--source", "file:samples", "--rate", RATE, "--surface",
                      f"text:{surface.port}", "--elements", 16, "--levels", 4, "--probes", 250,
                      "--preamble", "ours.cf32", "--json")
    found = json.loads(done.stdout)["reception"]
    assert ours.loss_db(surface.configuration) < 0.5
    assert found["timing"] == "measured" and abs(found["delay_s"] - 0.05) < 0.006
    assert abs(found["packet_share"] - 0.4) < 0.15
