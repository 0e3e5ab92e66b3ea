# SPDX-License-Identifier: GPL-3.0-or-later
"""JSON, labels, missing powers, powers in a row and continuous phases."""
import json

import numpy as np
import pytest
from gnuradio import irs
from lab_log import Measurement
from test_read_log import check, save, with_line

TWO, FOUR = Measurement(probes=40), Measurement(levels=4, probes=40)
HEXES = ["0x" + TWO.fields(i)["hex"] for i in range(40)]
ROWS = TWO.states.tolist()


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("book", [
    HEXES,
    ROWS,
    TWO.states.astype(bool).tolist(),
    (1 - 2 * TWO.states).reshape(40, 3, 4).tolist(),
    ["".join(map(str, row)) for row in ROWS],
    {"name": "hall", "size": [3, 4], "codebook": {"patterns": ROWS}},
    {"PATTERNS": [{"ID": str(i + 1), "DESC": f'a "{i}"\tb', "HEX": HEXES[i]} for i in range(40)]},
    [{"states": ROWS[i], "id": i + 1, "angle": 1.5 * i} for i in reversed(range(40))],
    [{"id": i + 1, **({"remark": "new"} if i == 7 else {}), "hex": HEXES[i]} for i in range(40)],
    {str(i + 1): HEXES[i] for i in reversed(range(40))},
    {str(i + 1): ROWS[i] for i in range(40)},
    {f"beam {i}": {"bits": ROWS[i]} for i in range(40)},
], ids=range(12))
def test_a_codebook_may_be_json(book, indent):
    save(json.dumps(book, indent=indent).encode("utf-16" if indent else "utf-8"), "book.json")
    check(irs.read_log(save(TWO.text("{n};{hz};{dbm}")), codebook="book.json"), TWO)


def test_a_comment_may_stand_above_json():
    save("// Hall 2,\n" + json.dumps(HEXES, indent=1), "book.json")
    check(irs.read_log(save(TWO.text("{n};{hz};{dbm}")), codebook="book.json"), TWO)


def test_a_result_may_hold_pythons_nan():
    text = json.dumps({"configuration": [1, 0], "explained": float("nan"), "warnings": ["NaN"]})
    report = irs.read_report(save(text, "beam.json"))
    assert list(report.result.configuration) == [1, 0] and report.result.explained is None
    assert report.result.warnings == ["NaN"]


def test_a_log_may_be_json_too():
    rows = [{"pattern": text, "rssi": power} for text, power in zip(HEXES, TWO.dbm)]
    log = irs.read_log(save(json.dumps({"lab": "B", "rows": rows + [{"pattern": "0x000"}]})))
    check(log, TWO)
    assert "1 member beside the list ('lab')" in log.notes[1] and "no power" in log.notes[2]


@pytest.mark.parametrize("text, cause", [
    ('{"a": ["0x1", ', "book.json: not valid JSON.*line 2"),
    ("[" * 100000, "nested deeper than the limit of 16"),
    ('["' + "0" * 1000 + '",\n' + ('"' + "0" * 1000 + '",\n') * 17000, "limit of 16 MiB"),
    ("[[" + "0," * 5000000, "limit of 4194304 values"),
    (json.dumps([{f"k{i}": 1} for i in range(60000)]), "number of cells"),
    ('{"a": []}', "no list of configurations"),
    (f"```json\n{json.dumps(HEXES, indent=1)}\n```", "not valid JSON.*line 1"),
    (json.dumps({"tx": HEXES, "rx": HEXES[:30]}), "both 'tx' and 'rx'"),
    (json.dumps(HEXES + ["0x12"]), "book.json: entry 41: 8 states, expected 12"),
    (json.dumps(ROWS + [[0, 1]]), "book.json: entry 41: .*state ''"),
], ids=range(10))
def test_other_json_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        irs.read_codebook(save(text, "book.json"))


@pytest.mark.parametrize("row, label", [
    ("{dbm},0x{hex}", "DOWN"), ("{dbm},0x{hex}", "second half:,"), ("{states},{dbm}", "Run,2"),
    ("{digits} {dbm}", "Run 2 of 3"), ("0x{hex};{hz};{dbm}", "12:30 lunch"),
])
def test_a_label_between_rows_is_skipped_and_counted(row, label):
    lines = TWO.text(row).splitlines()
    log = irs.read_log(save("\n".join(lines[:9] + [label] + lines[9:] + ["End", ""])))
    check(log, TWO)
    assert "skipped 2 labels between the rows" in log.notes[1]


@pytest.mark.parametrize("line", [1, 17, 40])
@pytest.mark.parametrize("none", ["", "nan", "NaN", "#N/A", "None", "-inf", "9.91E37", "-999"])
@pytest.mark.parametrize("row", ["{states},{dbm}", "{dbm};0x{hex}", "{digits} {dbm}"])
def test_a_missing_power_is_skipped_and_counted(row, none, line):
    if none == "" and line == 1 and " " in row:
        line = 2
    lacking = row.format(**{**TWO.fields(line - 1), "dbm": none})
    log = irs.read_log(save(with_line(TWO.text(row), line, lacking)))
    assert np.array_equal(log.configurations, np.delete(TWO.states, line - 1, axis=0))
    assert np.allclose(log.powers, np.delete(TWO.powers, line - 1), rtol=1e-9, atol=0)
    assert "39 probes" in log.notes[0] and f"1 row with no power (on line {line})" in log.notes[1]


@pytest.mark.parametrize("line", [1, 5])
def test_a_missing_power_keeps_the_others_beside_their_rows_of_the_codebook(line):
    save(TWO.text("0x{hex}"), "book.txt")
    log = irs.read_log(save(with_line(TWO.text("{dbm}"), line, "nan")), codebook="book.txt")
    assert np.array_equal(log.configurations, np.delete(TWO.states, line - 1, axis=0))


@pytest.mark.parametrize("rest", [TWO.text("0x{hex},nan"), TWO.text("0x{hex},"),
                                  TWO.text("the analyser did not answer")], ids=range(3))
def test_a_file_that_is_mostly_skipped_is_refused(rest):
    with pytest.raises(ValueError, match="most of the file would be skipped"):
        irs.read_log(save(TWO.text("0x{hex},{dbm}") + rest * 2))


@pytest.mark.parametrize("separator, end", [(",", "\n"), (";", ";\r\n"), (" ", ""), ("\t", "\n")])
def test_powers_may_stand_in_one_row(separator, end):
    save(TWO.text("{n},0x{hex}"), "book.txt")
    check(irs.read_log(save(separator.join(map(str, TWO.dbm)) + end), codebook="book.txt"), TWO)
    with pytest.raises(ValueError, match="39 powers in one row, but the codebook has 40"):
        irs.read_log(save(separator.join(map(str, TWO.dbm[1:])) + end), codebook="book.txt")


def test_each_of_several_rows_of_powers_is_a_measurement():
    save(TWO.text("0x{hex}"), "book.txt")
    np.savetxt("log.csv", [TWO.dbm[::-1], TWO.dbm, TWO.dbm - 9], delimiter=",")
    check(irs.read_log("log.csv", codebook="book.txt", where={"line": 2}), TWO)
    with pytest.raises(ValueError, match="'line'.*--each"):
        irs.read_log("log.csv", codebook="book.txt")


@pytest.mark.parametrize("header", ["", TWO.names("Ant{}", 1)])
@pytest.mark.parametrize("coding, turn, rows", [("degrees", 360, 30), ("radians", 2 * np.pi, 400)])
def test_continuous_phases_are_kept_to_a_degree(header, coding, turn, rows):
    turns = np.outer(np.linspace(-0.43, 0.47, rows), range(12))
    np.savetxt("book.csv", turns * turn, "%.4f", ",", header=header, comments="")
    np.savetxt("log.csv", -50 - np.arange(rows) % 7.5)
    with pytest.raises(ValueError, match="--coding"):
        irs.read_log("log.csv", codebook="book.csv")
    log = irs.read_log("log.csv", codebook="book.csv", coding=coding, levels=4)
    errors = (log.configurations / log.levels - turns + 0.5) % 1 - 0.5
    assert abs(errors).max() < 0.71 / 360 and "continuous phases" in log.notes[0]
    # To be probed, they must be states of the surface.
    book = irs.read_codebook("book.csv", coding=coding, levels=4)
    errors = (book.configurations / 4 - turns + 0.5) % 1 - 0.5
    assert book.levels == 4 and abs(errors).max() < 46 / 360 and "rounded" in book.notes[-1]


def test_phases_on_the_states_may_run_on_over_several_turns():
    turns = np.random.default_rng(1).integers(-5, 5, FOUR.states.shape)
    table = np.column_stack([90 * FOUR.states + 360 * turns, FOUR.dbm])
    np.savetxt("log.csv", table, "%g", ",", header=FOUR.names() + ",dBm", comments="")
    check(irs.read_log("log.csv", coding="degrees"), FOUR)


@pytest.mark.parametrize("names", ["S11(DEG),S21(DEG)", "S11,S12", "Trace 1,Trace 2"])
def test_an_instruments_columns_are_not_elements(names):
    rows = "".join(f"{i * 7.3 % 11:.1f},{-i * 13.7 % 170:.1f},-6{i}.5\n" for i in range(9))
    with pytest.raises(ValueError, match="found no configuration"):
        irs.read_log(save(f"{names},S22(DB)\n{rows}"))
    check(irs.read_log(save(TWO.text("{digits},{i}.5,-1{i},{dbm}", f"bits,{names},dBm\n"))), TWO)
