# SPDX-License-Identifier: GPL-3.0-or-later
"""Each test runs its flowgraph in a child, since the virtual gpiochip is preloaded."""
import json
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from sink_bench import check_windows
from virtual_gpio import gpio_environment, read_changes

PRELUDE = """
import json
from gnuradio import irs
from sink_bench import Bench, random_configurations

def refusal(*arguments):
    try:
        irs.gpio_sink(*arguments)
    except (ValueError, RuntimeError) as error:
        return f"{type(error).__name__}: {error}"
"""


@pytest.fixture
def child(source):
    def run(board, program, **options):
        """Returns the program's variable `result`."""
        environment = gpio_environment(board, "latched", **options)
        environment["PYTHONPATH"] += f":{source / 'tests' / 'support'}"
        program = PRELUDE + textwrap.dedent(program) + "json.dump(result, open('result', 'w'))"
        subprocess.run([sys.executable, "-B", "-c", program], env=environment, check=True,
                       timeout=120)
        return json.loads(Path("result").read_text())
    return run


def latched(width=1):
    return read_changes(Path("latched").read_text().splitlines(), width)


@pytest.mark.parametrize("name, width, chip", [
    ("direct-pins", 1, "gpiochip4"), ("shift-register", 2, "pinctrl-rp1"),
    ("stored-patterns", 6, "/dev/gpiochip4")])
def test_the_board_takes_each_probe_within_its_bounds(child, name, width, chip):
    reports = child(name, f"""
        surface = irs.SurfaceDescription("{name}")
        with Bench(irs.gpio_sink(surface, "{chip}")) as b:
            probes = random_configurations(50, surface.elements, surface.levels)
            result = b.sweep(probes, hold_s=0.001)
        """)
    changes = latched(width)[name == "direct-pins":]  # Claiming the lines sets them to 0.
    assert [change[1] for change in changes] == [report["configuration"] for report in reports]
    check_windows(reports, changes)
    assert all(r["until_ns"] - r["latest_ns"] >= 1e6 and not r["doubt"] for r in reports)


def test_scattered_lines_and_slow_steps(child):
    Path("board.yaml").write_text("version: 1\nrows: 2\ncolumns: 2\ntiming: {step_s: 0.002}\n"
                                  "wire: {format: shift, data: [53, 17], clock: 2, latch: 40}")
    reports = child("shift 2 2 40 53 17", """
        with Bench(irs.gpio_sink(irs.SurfaceDescription("board.yaml"), "pinctrl-rp1")) as b:
            result = b.sweep([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
        """)
    changes = latched()
    check_windows(reports, changes)
    assert [change[1] for change in changes] == [report["configuration"] for report in reports]
    assert all(later[0] - change[0] >= 5 * 2e6 for change, later in zip(changes, changes[1:]))


def test_chips_and_lines_that_cannot_be_had_are_named(child):
    result = child("direct-pins", """
        surface = irs.SurfaceDescription("direct-pins")
        result = [refusal(surface, chip)
                  for chip in ["gpiochip2", "gpio-brcmstb", "gpiochip1", "/dev/null", ""]]
        holder = irs.gpio_sink(surface, "pinctrl-rp1")
        result.append(refusal(surface, "gpiochip4"))
        del holder
        result.append(refusal(surface, "gpiochip4"))
        """)
    causes = ["gpiochip1 (gpio-brcmstb), gpiochip4 (pinctrl-rp1)", "ValueError: several chips",
              "ValueError: gpiochip1 has lines 0 to 3, so no pin 4", "not a gpiochip", "no name",
              "RuntimeError: gpiochip4: a line is busy"]
    assert [cause for cause, said in zip(causes, result) if cause not in said] == []
    assert result[-1] is None


def test_a_chip_that_vanishes_is_named(child):
    assert "unplugged" in child("shift-register", """
        with Bench(irs.gpio_sink(irs.SurfaceDescription("shift-register"), "pinctrl-rp1")) as b:
            for probe in random_configurations(5, 64, 4):
                b.send(probe)
            result = b.error()
        """, unplug_after=2)
