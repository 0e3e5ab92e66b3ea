# SPDX-License-Identifier: GPL-3.0-or-later
"""The tone search and the receiver's report, from Python."""
import json
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, irs


def readings_of(**options):
    samples = 3 + np.exp(2j * np.pi * 28e3 / 200e3 * np.arange(100_000))
    sink = blocks.vector_sink_f()
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(samples), irs.power_meter(200e3, 50, 20e3, **options),
                  sink)
    graph.run()
    return sink.data(), [pmt.to_python(tag.value) for tag in sink.tags()]


def test_a_meter_goes_to_the_tone_only_if_it_may_look_for_it():
    powers, tags = readings_of()
    assert max(powers) < 0.01 and not tags
    powers, tags = readings_of(tone_search_hz=10e3)
    assert powers[500:] == pytest.approx([1] * 1500, abs=0.01)
    assert not tags[0]["sure"] and tags[-1]["sure"] and tags[-1]["moves"] == 1
    assert tags[-1]["tone_hz"] == pytest.approx(28e3, abs=20)


def test_a_saved_reception_is_read_and_written_whole():
    reception = {"timing": "measured", "delay_s": 0.012, "delay_error_s": 0.001, "sureness": 0.99,
                 "clock_drift_ppm": -300, "clock_drift_error_ppm": 5, "tone_hz": 28e3, "losses": 2,
                 "assumed": 1, "diagnosis": "clipping", "advice": "lower the gain"}
    Path("in.json").write_text(json.dumps(
        {"configuration": [0, 1], "levels": 2, "voided": 0, "reception": reception}))
    report = irs.read_report("in.json")
    assert {name: getattr(report.live.reception, name) for name in reception} == reception
    irs.save_report("out.json", report)
    assert json.loads(Path("out.json").read_text())["reception"] == reception
