# SPDX-License-Identifier: GPL-3.0-or-later
"""examples/instruments/analyser.py against a virtual analyser."""
import subprocess
import sys

import numpy as np
import pytest

from other_boards import Binary96
from virtual_analyser import VirtualAnalyser
from virtual_usrp import HiddenChannel


def aim(source, channel, status=0, **quirks):
    with Binary96() as board, VirtualAnalyser(lambda: channel.power(board.configuration),
                                              **quirks) as analyser:
        done = subprocess.run([sys.executable, source / "examples/instruments/analyser.py",
                               analyser.address, "--surface", f"binary-96:{board.port}",
                               "--probes", "300"], capture_output=True, text=True, timeout=120)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done, board.configuration


@pytest.mark.parametrize("quirks", [{}, {"rigol": True, "unknown": ["AVER OFF"]}])
def test_each_power_is_the_peak_of_a_fresh_sweep(source, quirks):
    channel = HiddenChannel(96, 2)
    done, configuration = aim(source, channel, **quirks)
    assert channel.loss_db(configuration) < 0.3
    assert f"measured {10 * np.log10(channel.power(configuration)):.1f} dBm" in done.stdout
    assert ("refuses AVER OFF" in done.stderr) == bool(quirks)


@pytest.mark.parametrize("quirks, cause", [
    ({"unknown": ["INIT:CONT OFF"]}, "refuses INIT:CONT OFF: -113"),
    ({"unknown": ["CALC:MARK1:MAX"]}, "refuses CALC:MARK1:MAX and"),
    ({"reading": "9.91E37"}, "no power in dBm")])
def test_an_analyser_that_does_not_obey_ends_the_search(source, quirks, cause):
    assert cause in aim(source, HiddenChannel(96, 2), status=1, **quirks)[0].stderr
