# SPDX-License-Identifier: GPL-3.0-or-later
"""The three verdicts, --each and continuous phases, from the command line and from Python."""
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import irs
from lab_log import Measurement

SHORT = Measurement(elements=64, probes=14)
BEST_HEX = "0x" + SHORT.fields(int(SHORT.dbm.argmax()))["hex"]
ANGLES = {0: Measurement(seed=1), 12.5: Measurement(seed=2), 40: Measurement(seed=3)}


def at_angles():
    Path("log.csv").write_text("Angle;Pattern;dBm\n" + "".join(
        truth.text(f"{angle};0x{{hex}};{{dbm}}") for angle, truth in ANGLES.items()))
    return "log.csv"


@pytest.mark.parametrize("method", ["fit", "pe", "csm", "rms"])
def test_a_short_codebook_gets_its_best_row_and_what_to_measure_next(gr_irs, method):
    text = "# hall\n" + SHORT.text("0x{hex};{dbm}")
    done = gr_irs("estimate", "-", "--method", method, input=text, status=3)
    assert BEST_HEX in done.stdout and "too few" in done.stdout
    assert f"on line {SHORT.dbm.argmax() + 2}" in done.stderr
    command = done.stderr.split("`gr_irs ")[1].split("`")[0].split()
    assert len(gr_irs(*command).stdout.splitlines()) > 4 * 64

    gr_irs("estimate", "-", "--method", method, "--save", "r.json", input=text, status=3)
    result = json.loads(Path("r.json").read_text())
    assert (result["effect"], result["verdict"]) == (False, "undecided")
    assert result["hex"] == result["best_row"]["hex"] == BEST_HEX
    assert result["best_row"]["power"] == pytest.approx(SHORT.powers.max())


def test_a_beam_is_stated_beside_the_best_row(gr_irs):
    truth = Measurement(elements=24)
    text = truth.text("0x{hex};{dbm}")
    result = json.loads(gr_irs("estimate", "-", "--json", input=text).stdout)
    assert result["verdict"] == "beam" and result["best_row"]["index"] == truth.dbm.argmax()
    assert result["over_best_row_db"] == pytest.approx(20 * np.log10(48) - 70 - truth.dbm.max(),
                                                       abs=0.25)
    assert "dB over the best row" in gr_irs("estimate", "-", input=text).stdout


def test_a_flag_that_takes_a_list_may_be_repeated(gr_irs):
    Path("log.csv").write_text("Angle;Room;Pattern;dBm\n" + "".join(
        truth.text(f"{angle};{room};0x{{hex}};{{dbm}}")
        for angle, truth in ANGLES.items() for room in ("hall", "roof")))
    done = gr_irs("estimate", "log.csv", "--where", "angle=40", "--where", "room=hall", "--json")
    assert json.loads(done.stdout)["probes"] == len(ANGLES[40].dbm)


def test_a_table_of_beams_keeps_the_logs_way_of_writing_states(gr_irs):
    Path("log.csv").write_text("".join(
        truth.text(f"{angle},{{degrees}},{{dbm}}") for angle, truth in ANGLES.items()))
    header, first, *_ = gr_irs("estimate", "log.csv", "--each", 1).stdout.splitlines()
    assert set(first[header.index("as the log writes"):].split()) == {"0", "180"}
    Path("each.json").write_text(gr_irs("estimate", "log.csv", "--each", 1, "--json").stdout)
    assert "--where" in gr_irs("plot", "each.json", status=2).stderr


def test_python_saves_an_estimate_as_the_command_line_does(gr_irs):
    gr_irs("estimate", at_angles(), "--where", "angle=0", "--columns", 4, "--save", "theirs.json")
    (estimate,) = irs.estimate_log("log.csv", where={"angle": 0}, columns=4)
    irs.save_report("ours.json", estimate.report)
    assert Path("ours.json").read_text() == Path("theirs.json").read_text()


def test_each_value_of_a_condition_gets_its_own_beam(gr_irs):
    assert "--each 1" in gr_irs("estimate", at_angles(), status=2).stderr
    results = json.loads(gr_irs("estimate", "log.csv", "--each", "angle", "--json").stdout)
    assert [(r["where"], r["configuration"]) for r in results] == [
        ({"Angle": str(angle)}, list(truth.best)) for angle, truth in ANGLES.items()]
    lines = gr_irs("estimate", "log.csv", "--each", "1").stdout.splitlines()
    for line, (angle, truth) in zip(lines[1:], ANGLES.items(), strict=True):
        assert line.split()[:3] == [str(angle), "200", "beam"]
        assert int(line.split()[-1], 16) == int("".join(map(str, truth.best)), 2)


def test_python_gives_what_the_command_gives(gr_irs):
    results = json.loads(gr_irs("estimate", at_angles(), "--each", "1", "--json").stdout)
    parts = irs.estimate_log("log.csv", each=[1])
    lines = Path("log.csv").read_text().splitlines()
    for part, result, truth in zip(parts, results, ANGLES.values(), strict=True):
        assert part.where == result["where"] and part.result.verdict == "beam"
        assert part.result.over_best_row_db == result["over_best_row_db"]
        assert lines[part.best_line - 1].endswith(f";{truth.dbm.max()}")
    [one] = irs.estimate_log("log.csv", where=parts[1].where, method="pe")
    assert one.result.method == "pe" and list(one.result.configuration) == list(ANGLES[12.5].best)


def test_two_conditions_are_named_one_after_the_other(gr_irs):
    Path("plan.txt").write_text(SHORT.text("0x{hex}"))
    Path("log.csv").write_text("angle,GHz,dBm\n" + "".join(
        f"{angle},{ghz},{power}\n" for angle in (10, 20) for ghz in (5.2, 5.5)
        for power in np.roll(SHORT.dbm, int(angle / 10 + ghz * 10))))
    flags = ["estimate", "log.csv", "--codebook", "plan.txt", "--json"]
    results = json.loads(gr_irs(*flags, "--each", "angle,GHz", status=3).stdout)
    assert [r["best_row"]["index"] for r in results] == [
        (SHORT.dbm.argmax() + turn) % 14 for turn in (53, 56, 54, 57)]
    assert "--each" in gr_irs(*flags, "--each", "angle", status=2).stderr


@pytest.mark.parametrize("flags, cause", [
    (["--each", "9"], "expected 1 to 3"), (["--each", "1", "--save", "r.json"], "--where"),
    (["--each", "1", "--columns", "5"], "5"),
])
def test_bad_usage_of_each_is_named(gr_irs, flags, cause):
    assert cause in gr_irs("estimate", at_angles(), *flags, status=2).stderr


@pytest.mark.parametrize("levels", [2, 4, 64])
def test_continuous_phases_are_answered_in_the_surfaces_states(gr_irs, levels):
    rng = np.random.default_rng(levels)
    paths = rng.standard_normal(6) + 1j * rng.standard_normal(6)
    degrees = rng.uniform(-720, 720, (150, 6))
    dbm = 20 * np.log10(abs(1 + np.exp(1j * np.radians(degrees)) @ paths)) - 60
    np.savetxt("log.csv", np.column_stack([degrees, dbm]), "%.3f", ",", comments="",
               header="a1,a2,a3,a4,a5,a6,dBm")
    done = gr_irs("estimate", "log.csv", "--coding", "degrees", "--levels", levels, "--json")
    result = json.loads(done.stdout)
    states = np.exp(2j * np.pi * np.arange(levels) / levels)
    reached = abs(1 + states[result["configuration"]] @ paths)
    # The optimum is the furthest in some direction.
    turned = np.exp(1j * np.linspace(0, 2 * np.pi, 2000))[:, None, None] * np.outer(paths, states)
    optimum = abs(1 + states[turned.real.argmax(axis=2)] @ paths).max()
    assert result["levels"] == levels and reached > 0.995 * optimum
    written = done.stderr.split("the configuration is: ")[1].splitlines()[0].split()
    assert list(map(float, written)) == [360 * k / levels for k in result["configuration"]]


def test_the_grid_lets_a_few_probes_give_a_beam(gr_irs):
    rng = np.random.default_rng(1)
    paths = np.exp(1j * np.add.outer(0.7 * np.arange(16), 1.9 * np.arange(16))).ravel()
    states = rng.integers(2, size=(80, 256))
    dbm = 20 * np.log10(abs(8 + (1 - 2 * states) @ paths + rng.standard_normal(80))) - 90
    np.savetxt("log.csv", np.column_stack([states, dbm]), "%g", ",")
    result = json.loads(gr_irs("estimate", "log.csv", "--columns", 16, "--json").stdout)
    assert abs((1 - 2 * np.array(result["configuration"])) @ paths) > 0.9 * 256 * 2 / np.pi
    gr_irs("estimate", "log.csv", "--columns", 16, "--no-waves", status=3)
