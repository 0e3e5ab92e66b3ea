# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import irs
from hypothesis import HealthCheck, given, settings, strategies
from lab_log import Measurement

TWO, FOUR, EIGHT = Measurement(), Measurement(levels=4), Measurement(levels=8)
HEADER = TWO.names() + ",power_dbm\n"
CLEAN = TWO.text("{states},{dbm}", HEADER)
HEX = TWO.text("0x{hex};{dbm}")


def save(text, name="log.csv"):
    with open(name, "wb") as file:
        file.write(text if isinstance(text, bytes) else text.encode())
    return name


def check(log, truth):
    assert log.levels == truth.levels
    assert np.array_equal(log.configurations, truth.states)
    assert np.allclose(log.powers, truth.powers, rtol=1e-9, atol=0)


def with_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize("truth, row, top", [
    (TWO, "{states},{dbm}", HEADER),
    (EIGHT, "{states},{power}", TWO.names() + ",power\n"),
    (EIGHT, "{states},{power}", ""),
    (FOUR, "{dbm},{backwards}", "RSSI," + TWO.names(step=-1) + "\n"),
    (FOUR, "{n},{from1},{dbm}", ""),
    (FOUR, "{i},{epoch},{hz},{states},{dbm},", ""),
    (FOUR, "{lap},{stamp},{states},{dbm}", ""),
    (TWO, "{signs},{dbm}", ""),
    (TWO, "{degrees},{dbm} dBm", TWO.names("Phase {}", 1) + ",Level\n"),
    (EIGHT, "{centred},{dbm}", ""),
    (FOUR, "{radians},{dbm}", ""),
    (FOUR, "{states},{dbm}", TWO.names("Spalte_{}", 1) + ",Pegel\n"),
    (FOUR, "{i},{states},{dbm}", "," + TWO.names("{}") + ",power\n"),
    (FOUR, "{states},{dbm}", TWO.names("{}") + ",12\n"),
    (FOUR, "{n},{from1},{dbm}", TWO.names("Var{}", 1) + ",Var13,Var14\n"),
    (FOUR, "{savetxt} {power:.18e}", "# " + TWO.names().replace(",", " ") + " power\n"),
    (TWO, "{i}; 0x{hex}; {dbm}; 30.5; 2.0;", "No; Pattern; Power; Azimuth; Distance\n"),
    (TWO, "{n},0x{hex},{dbm},10", "#,Pattern,Rx power,Tx power\n"),
    (TWO, "!0X{HEX};{hz};{dbm}", ""),
    (TWO, "#0X{HEX}\t{comma_dbm}", "Hall 2\nFrequency\t2.45e9\n\n% by hand\n"),
    (TWO, "{dbm},0x{hex}", ""),
    (TWO, "0x{hex} {comma_dbm}", "Pattern Power (dBm)\n"),
    (TWO, "{hex},{power}", "Pattern,Reading\n,mW\n"),
    (TWO, "{value:#x},{dbm}", ""),
    (TWO, "{value:#b},{dbm}", ""),
    (TWO, "{value:b},{dbm}", ""),
    (TWO, "  {digits}   {dbm}", ""),
    (EIGHT, "{n:04},{hz},{digits},{dbm}", ""),
    (FOUR, '"[{states}]",{dbm},"two\nlines"', "config,rssi,remark\n"),
    (FOUR, "{spaced};{comma_dbm}", ""),
])
def test_a_layout_needs_no_options(truth, row, top):
    check(irs.read_log(save(truth.text(row, top))), truth)


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(strategies.data())
def test_saving_again_changes_nothing(data):
    def pick(*choices):
        return data.draw(strategies.sampled_from(choices))

    truth = Measurement(pick(8, 16, 20), 2, pick(40, 90), data.draw(strategies.integers(0, 99)))
    states, names = pick(("{states}", truth.names()), ("{from1}", truth.names("El{}", 1)),
                         ("{degrees}", truth.names()), ("0x{hex}", "Pattern"), ("{digits}", "Bits"))
    order = data.draw(strategies.permutations(
        [(states, names), ("{dbm}", "Stärke_dBm"), ("{hz}", "f_Hz"), ("{n}", "No")]))
    rows, names = zip(*order)
    separator, quote = pick(",", ";", "\t", " ", ", ", "; "), pick("", '"')
    lines = [separator.join(quote + cell + quote for cell in line.split(","))
             for line in truth.text(",".join(rows), pick("", ",".join(names) + "\n")).splitlines()]
    if "," not in separator and pick(False, True):
        lines = [line.replace(".", ",") for line in lines]
    ending = pick("", separator)
    lines = pick([], ["Messung über Nacht", ""]) + [line + ending for line in lines]
    lines.insert(20, pick("", "# pause", separator * 3))
    newline = pick("\n", "\r\n", "\r")
    text = newline.join(lines) + newline
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    check(irs.read_log(save(text.encode(encoding))), truth)


def test_it_says_what_it_understood_and_left_out(capsys):
    text = TWO.text("{i};0x{hex}{hex};{dbm}", "Hall 2\nN;Pattern;Power [dBm]\n")
    log = irs.read_log(save(text + "# again\nN;Pattern;Power [dBm]\n"))
    assert log.notes == capsys.readouterr().err.splitlines() == [
        "log.csv: 200 probes, 24 elements in 12 groups, 2 states; power from column 3 "
        "('Power [dBm]'), in dBm; configuration from hex in column 2 ('Pattern'); "
        "column 1 ('N') not used",
        "log.csv: skipped 1 line above the table ('Hall 2'), 1 comment line, 1 repeated header"]


@pytest.mark.parametrize("truth, text, flag, options", [
    (TWO, TWO.text("0x{hex},{dbm},{comma_dbm}"), "--power-column", dict(power_column=2)),
    (TWO, TWO.text("0x{hex},{dbm},{power}", "p,RSSI 1,RSSI 2\n"), "--power-column",
     dict(power_column="rssi 1")),
    (TWO, TWO.text("0x{hex},0x{value:x},{dbm}"), "--state-columns", dict(state_columns=1)),
    (TWO, TWO.text("0,{states},{dbm}"), "--state-columns 1:13", dict(state_columns="2:13")),
    (TWO, TWO.text("0x{hex};{hz};{dbm}") + TWO.text("0x{hex};2460000000;-50"), "--where 2=",
     dict(where={2: 2450001000})),
    (TWO, TWO.text("0x{hex};5.2;{dbm}\n0x{hex};5.5;-3", "p;GHz;dBm\n"), "several frequencies",
     dict(where={"GHz": 5.2})),
    (TWO, TWO.text("0x{hex};24{lap:02}000000;{dbm}", "p;freq;dBm\n"), "--ignore 2",
     dict(ignore=["freq"])),
    (FOUR, FOUR.text("{states},{dbm}", TWO.names().replace("s5", "s50") + ",dB\n"),
     "--state-columns", dict(state_columns="1:12")),
])
def test_a_file_that_reads_two_ways_names_the_option_that_settles_it(truth, text, flag, options):
    with pytest.raises(ValueError, match=flag):
        irs.read_log(save(text))
    check(irs.read_log("log.csv", **options), truth)


def test_positive_readings_need_their_unit():
    save("0x1,12\n0x2,30\n0x3,20\n")
    with pytest.raises(ValueError, match="--unit"):
        irs.read_log("log.csv")
    assert irs.read_log("log.csv", unit="db").powers[1:] == pytest.approx([1000, 100])
    assert list(irs.read_log("log.csv", unit="linear").powers) == [12, 30, 20]
    assert list(irs.read_log("log.csv", unit="amplitude").powers) == [144, 900, 400]


def test_uneven_phases_become_the_states_responses():
    save(TWO.text("{degrees},{dbm}").replace("180.0,", "150,"))
    with pytest.raises(ValueError, match="0, 150.*--coding"):
        irs.read_log("log.csv")
    log = irs.read_log("log.csv", coding="degrees")
    check(log, TWO)
    assert np.angle(log.states, deg=True) == pytest.approx([0, 150])


def test_hex_takes_its_levels_and_size_from_the_caller():
    truth = Measurement(elements=5, levels=8)
    check(irs.read_log(save(truth.text("0x{hex},{dbm}")), levels=8), truth)
    truth = Measurement(elements=10)
    check(irs.read_log(save(truth.text("0x{hex},{dbm}")), elements=10), truth)
    with pytest.raises(ValueError, match="more bits than 9 elements"):
        irs.read_log("log.csv", elements=9)


@pytest.mark.parametrize("line", [1, 2, 17, 199])
@pytest.mark.parametrize("text, damaged, cause", [
    (CLEAN, "0," * 11 + "2,-50", "column 12 .* has state '2', expected 0 to 1"),
    (CLEAN, "0," * 11 + "-1,-50", "state '-1'"),
    (CLEAN, "0," * 11 + ",-50", "state ''"),
    (CLEAN, "0," * 12 + "-5x.1", "the power is '-5x.1'"),
    (CLEAN, "0," * 12 + "4.2e17", "the power in dB is 4.2e"),
    (TWO.text("{states},{dbm}"), "0," * 11 + "7,-50", "state '7'"),
    (TWO.text("{states},{dbm}"), "x," + "0," * 11 + "-50", "state 'x'"),
    (TWO.text("{states},{power}", TWO.names() + ",power\n"), "0," * 12 + "-1", "never negative"),
    (HEX, "0x12;-50", "8 states, expected 12"),
    (HEX, "0x12g;-50", "holds 'g'"),
    (TWO.text("{dbm},0x{hex}"), "#REF!,0x123", "the power is '#REF!'"),
    (TWO.text("{digits} {dbm}"), "01010101010 -50", "11 states, expected 12"),
    (TWO.text("{digits} {dbm}"), "010101010107 -50", "element 11 has state '7'"),
], ids=lambda value: str(value)[-12:])
def test_a_damaged_row_is_named_wherever_it_stands(text, damaged, cause, line):
    line += text.startswith("s0")
    with pytest.raises(ValueError, match=f"^log.csv:{line}: .*{cause}"):
        irs.read_log(save(with_line(text, line, damaged)))


@pytest.mark.parametrize("line", [1, 2, 17, 199])
@pytest.mark.parametrize("text, damaged, cause", [
    (CLEAN, "0," * 11 + "-50", "11 states, expected 12"),
    (CLEAN, "0," * 13 + "-50", "13 states, expected 12"),
    (HEX, "0x123;-50;7", "3 columns, expected 2"),
    (TWO.text("{dbm},0x{hex}"), "0x123", "1 column, expected 2"),
], ids=range(4))
def test_a_torn_line_is_skipped_and_named_wherever_it_stands(text, damaged, cause, line):
    number = line + text.startswith("s0")
    log = irs.read_log(save(with_line(text, number, damaged)))
    assert np.array_equal(log.configurations, np.delete(TWO.states, line - 1, axis=0))
    assert f"skipped 1 torn line; the first is log.csv:{number}: {cause}" in log.notes[-1]


@pytest.mark.parametrize("row", ["{n},{dbm},0x{hex}", "0x{hex};{dbm}", "{stamp},{states},{dbm}",
                                 "{dbm},0x{hex}"])
def test_a_second_writer_may_break_into_a_line_anywhere(row):
    lines = TWO.text(row).splitlines()
    for at in range(1, len(lines[50])):
        torn = lines[:50] + [lines[50][:at] + lines[51], lines[50][at:]] + lines[52:]
        log = irs.read_log(save("\n".join(torn) + "\n"))
        rows = set(zip(map(bytes, log.configurations), np.round(10 * np.log10(log.powers), 2)))
        assert rows <= set(zip(map(bytes, TWO.states), TWO.dbm)) and len(log.powers) >= 198
        assert len(log.powers) == 200 or "torn" in log.notes[-1]


def test_many_torn_lines_are_refused_as_is_one_that_would_shift_the_codebook():
    with pytest.raises(ValueError, match="log.csv:201: 3 columns.*More than 10 lines are torn"):
        irs.read_log(save(HEX + "0x123;-50;7\n" * 11))
    save(TWO.text("0x{hex}"), "book.txt")
    lines = TWO.text("{epoch},{dbm}").splitlines(True)
    with pytest.raises(ValueError, match="log.csv:8: 3 columns"):
        irs.read_log(save("".join(lines[:7] + ["1.5,2,3\n"] + lines[7:])), codebook="book.txt")


def test_late_rows_count_as_much_as_early_ones():
    early = "0,1,0,2450000000,-50.5\n1,0,1,2450000000,-51.5\n1,1,0,2450000000,-53\n" * 33334
    assert irs.read_log(save(early + "2,3,3,2450000000,-52\n" * 30000)).levels == 4
    with pytest.raises(ValueError, match="several frequencies"):
        irs.read_log(save(early + "1,1,0,2460000000,-52\n"))
    with pytest.raises(ValueError, match="log.csv:100003: .*state '3'.*--levels"):
        irs.read_log(save(early + "1,1,3,2450000000,-52\n"))
    assert list(irs.read_log("log.csv", levels=4).configurations[-1]) == [1, 1, 3]


@pytest.mark.parametrize("text", [CLEAN, HEX, TWO.text("{dbm} {digits}"),
                                  TWO.text("0x{hex},{power:.9e}")], ids=range(4))
def test_a_cut_last_line_is_reported_or_harmless(text):
    start = text.rindex("\n", 0, -1) + 1
    for size in range(start + 2, len(text)):
        log = irs.read_log(save(text[:size]))
        if len(log.powers) == 199:
            assert "the last line is cut short" in log.notes[-1] and size < len(text) - 1
        else:
            assert np.array_equal(log.configurations, TWO.states)
            assert log.powers[-1] == pytest.approx(TWO.powers[-1], rel=0.03)


def test_changing_positions_are_refused():
    text = "pattern,angle,dBm\n" + TWO.text("0x{hex},10,{dbm}") + TWO.text("0x{hex},20,-50")
    with pytest.raises(ValueError, match="--where 2=10"):
        irs.read_log(save(text))
    log = irs.read_log("log.csv", where={"angle": 10})
    check(log, TWO)
    assert log.notes[-1] == "log.csv: --where leaves out 200 rows"


@pytest.mark.parametrize("codebook, row", [
    (TWO.text("!0x{hex} [{n}]"), "{n};{stamp};{hz};{dbm}"),
    ("".join(sorted(TWO.text("0x{hex},{n}").splitlines(True))), "{n},{dbm}"),
    (TWO.text("{spaced}"), "{dbm},{i}"),
    (TWO.text("{signs}"), "{n},{dbm}"),
    (TWO.text("{i},{states}", "," + TWO.names("{}") + "\n"), "{i},{dbm}"),
    (TWO.text("{digits}", "# plan\n"), "{dbm}"),
], ids=range(6))
def test_numbers_refer_to_the_rows_of_a_codebook(codebook, row):
    check(irs.read_log(save(TWO.text(row)), codebook=save(codebook, "plan.txt")), TWO)


def test_row_numbers_that_could_start_at_0_or_1_need_first_row():
    save("0 0 1\n0 1 0\n1 0 0\n1 1 1\n", "plan.txt")
    save("1,-50\n2,-51\n1,-52\n")
    with pytest.raises(ValueError, match="--codebook"):
        irs.read_log("log.csv")
    with pytest.raises(ValueError, match="--first-row"):
        irs.read_log("log.csv", codebook="plan.txt")
    for first, expected in [(0, [0, 1, 0]), (1, [0, 0, 1])]:
        log = irs.read_log("log.csv", codebook="plan.txt", first_row=first)
        assert list(log.configurations[0]) == expected
    with pytest.raises(ValueError, match="log.csv:2: plan.txt has no row '9'"):
        irs.read_log(save("1,-50\n9,-51\n"), codebook="plan.txt")


@pytest.mark.parametrize("states", [
    np.array([[1, 1, 1, 1], [1, 0, 1, 0], [1, 1, 0, 0], [1, 0, 0, 1]] * 3),
    np.outer(range(8), range(8)) % 8,
    np.vstack([np.zeros(40, int), np.eye(40, dtype=int)]),
    np.array([[0, 1, 1]]),
], ids=["hadamard", "fourier", "one by one", "one row"])
def test_a_structured_codebook_keeps_every_element(states):
    np.savetxt("plan.txt", states, "%d")
    codebook = irs.read_codebook("plan.txt")
    assert np.array_equal(codebook.configurations, states) and codebook.powers.size == 0
    with pytest.raises(ValueError, match=f"{states.shape[1]} states in .*, expected 64"):
        irs.read_codebook("plan.txt", elements=64)


@pytest.mark.parametrize("text, cause", [
    ("", "is empty"), (HEADER, "no rows"), (b"PK\3\4....", "save the table as CSV"),
    (b"\x93NUMPY....", "cut short"), ("0," * 70000 + "1\n", "limit of 66000 columns"),
    ("0x" + "f" * 20000 + ",-50\n", "elements is 80000"),
    ("s0,s1,s2,power\n0,1,2.5\n1,1,3.5\n", "log.csv:2: 3 columns, expected the 4"),
    ('0x1;-50\n0x2;"-51\n0x3;-52\n', "log.csv:2: a quote"),
    ("bits;power\n0x1;1,234\n0x2;987\n0x3;2,100\n", "thousands"),
    ("s0,power,irs_log_version\n0,1,3\n", "version 3"),
    ("s0,power,levels,irs_log_version\n0,1,2,1\n1,2,4,1\n", "different levels"),
    (b"0x1;-50\n0x2;\xff\x1b\n0x3;-52\n", "the power is '\\? '"),
], ids=lambda value: str(value)[:12])
def test_other_input_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        irs.read_log(save(text))
