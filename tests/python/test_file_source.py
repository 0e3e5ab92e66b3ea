# SPDX-License-Identifier: GPL-3.0-or-later
"""A file is played at its rate."""
import time

import numpy as np
from gnuradio import blocks, gr, irs

RATE = 10_000


def test_a_file_plays_on_at_once_after_the_flowgraph_is_rewired():
    np.zeros(60 * RATE, np.complex64).tofile("samples")
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(irs.radio_source("file:samples", RATE), sink)

    def seconds_to_play(samples):
        start_s, wanted = time.monotonic(), len(sink.data()) + samples
        while len(sink.data()) < wanted:
            time.sleep(0.01)
        return time.monotonic() - start_s

    graph.start()
    before_s = seconds_to_play(1.5 * RATE)
    graph.lock()
    graph.unlock()
    after_s = seconds_to_play(0.01 * RATE)
    graph.stop()
    graph.wait()
    # A source that owed its old count to a new clock would be silent for as long as it had played.
    assert before_s > 1.4 and after_s < before_s / 1.5
