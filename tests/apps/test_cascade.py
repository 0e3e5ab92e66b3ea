# SPDX-License-Identifier: GPL-3.0-or-later
"""The example of two surfaces in cascade, against the best pair for its true channel."""
import runpy
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import irs

STATES = 1j ** np.arange(4)


@pytest.fixture
def example(source):
    return runpy.run_path(source / "examples/instruments/cascade.py")


def best_for(paths):
    turns = np.exp(2j * np.pi * np.arange(90) / 360)
    candidates = STATES[(turns[:, None, None] * paths[:, None] * STATES).real.argmax(2)]
    return candidates[abs(candidates @ paths).argmax()]


def loss_db(paths, first, second):
    """The yardstick alternates on the true channel, from its strongest mode."""
    right = np.linalg.svd(paths)[2][0].conj()
    for _ in range(4):
        left = best_for(paths @ right)
        right = best_for(left @ paths)
    return 20 * np.log10(abs(left @ paths @ right) / abs(STATES[first] @ paths @ STATES[second]))


def as_panels(bench, probes=200):
    search = irs.Search(irs.SearchSettings(128, 4, probes, "adaptive", columns=16,
                                           panel_columns=[8, 8]))
    while (probe := search.ask()) is not None:
        search.tell(probe, bench.measure(probe[:64], probe[64:]))
    return np.split(search.best().configuration, 2)


def test_aiming_in_turn_finds_the_beam_that_panels_miss(example):
    benches = [example["Corridor"](seed) for seed in range(6)]
    assert max(loss_db(bench.paths, *example["aim"](bench.measure)) for bench in benches) < 0.1
    assert np.mean([loss_db(bench.paths, *as_panels(bench)) for bench in benches]) > 3


def test_it_runs_as_a_program(source):
    done = subprocess.run([sys.executable, source / "examples/instruments/cascade.py"], text=True,
                          capture_output=True, check=True, timeout=300)
    assert float(done.stdout.split()[1]) > 32  # 64² is 36.1 dB, and four states lose 0.9 twice


def test_a_surface_that_does_nothing_is_not_called_aimed(example):
    bench = example["Corridor"](0)
    with pytest.raises(SystemExit, match="no effect"):
        example["aim"](lambda first, second: bench.measure(first, np.zeros(64, int)))
