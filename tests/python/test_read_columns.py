# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex readings, panels, beam numbers and voltages, and questions that need no asking."""
import itertools

import numpy as np
import pytest
from gnuradio import irs
from lab_log import Measurement
from test_read_containers import resaved
from test_read_log import check, save

TWO = Measurement(elements=16, probes=120)
HALVES = [[TWO.fields(i)["hex"][at:at + 2] for at in (0, 2)] for i in range(120)]


def every_way(text):
    for separator in ",;\t":
        yield from resaved(text.replace(",", separator))
    yield text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize("names, cells", [
    ("I,Q", "{re},{im}"), ("Im(S21),Re(S21)", "{im},{re}"), ("h_real,h_imag", "{re},{im}"),
    ("h", "{z}"), ("h", "{re:.17f}{im:+.17f}i"), ("power", "{re} + {im}j"),
    ("mag,phase", "{mag},{deg}"), ("Magnitude,Angle", "{mag},{deg}"),
    ("S11(DB),S21(DB),S21(DEG),S12(DB)", "-{lap}.5,{dbm},{deg},-{i}.5"),
    ("Power,Result", "10.0,{dbm}"), ("SINR,RSRP", "{lap}.5,{dbm}"), ("S21", "{dbm}"),
    ("ReS21,ImS21", "{re},{im}"), ("with_RIS", "{dbm}"), ("Rx gain (dB)", "{dbm}"),
])
@pytest.mark.parametrize("top, states", [("pattern", "0x{hex}"), (TWO.names(), "{states}")],
                         ids=["hex", "columns"])
def test_a_reading_needs_no_options_however_it_is_saved(top, states, names, cells):
    for data in every_way(TWO.text(f"{states},{cells}", f"{top},{names}\n")):
        check(irs.read_log(save(data)), TWO)


def test_flags_win_over_what_names_suggest():
    with pytest.raises(ValueError, match="--unit iq"):
        irs.read_log(save(TWO.text("0x{hex},{re},{im}")))
    check(irs.read_log("log.csv", unit="iq"), TWO)
    save(TWO.text("0x{hex},{re},{im},{dbm},{dbm}", "pattern,a,b,rssi,snr\n"))
    check(irs.read_log("log.csv", power_column="a,b", unit="iq"), TWO)
    save(TWO.text("0x{hex},{dbm},-{lap}.5,{deg}", "pattern,noise,rssi,phase\n"))
    check(irs.read_log("log.csv", power_column="noise"), TWO)
    save(TWO.text("0x{hex},{power},{im}", "pattern,I,Q\n"))
    check(irs.read_log("log.csv", power_column="I", unit="linear"), TWO)


def test_each_receiver_may_have_its_own_i_and_q():
    with pytest.raises(ValueError, match=r"2 \('I0'\), 4 \('I1'\) could hold the power"):
        irs.read_log(save(TWO.text("0x{hex},{re},{im},{im},{re}", "pattern,I0,Q0,I1,Q1\n")))
    for columns in ("2:5", "I0,I1"):
        powers = irs.read_log("log.csv", power_column=columns).powers
        assert np.allclose(powers[:, :, 0].T, TWO.powers, rtol=1e-9, atol=0)


@pytest.mark.parametrize("row, options, cause", [
    ("0x{hex},{z}", dict(unit="db"), "is complex"), ("0x{hex},{re}", dict(unit="iq"), "I,Q"),
    ("0x{hex},{re},nan", dict(power_column="2,3", unit="iq"), "most of the file would be skipped"),
    ("0x{hex},{dbm}", dict(power_column=2, ignore=[2]), "another flag names too"),
])
def test_flags_that_contradict_the_file_are_refused(row, options, cause):
    with pytest.raises(ValueError, match=cause):
        irs.read_log(save(TWO.text(row)), **options)


def panels(top, spell):
    return top + "".join(f"{spell(a)},{spell(b)},{dbm}\n" for (a, b), dbm in zip(HALVES, TWO.dbm))


@pytest.mark.parametrize("spell, book", [
    ("0x{}".format, None), (lambda text: f"{int(text, 16):08b}", None),
    (lambda text: int(text, 16), "book.txt")], ids=["hex", "digits", "rows"])
def test_a_column_for_each_panel(spell, book):
    save("".join(f"{n},0x{n:02x}\n" for n in range(256)), "book.txt")
    for data in every_way(panels("ris1,ris2,dBm\n", spell)):
        check(irs.read_log(save(data), codebook=book), TWO)
    check(irs.read_log("log.csv", codebook=book, elements=16), TWO)
    with pytest.raises(ValueError, match="one for each panel as A,B"):
        irs.read_log(save(panels("left,right,dBm\n", spell)), codebook=book)
    swapped = irs.read_log("log.csv", codebook=book, state_columns=["right", "left"])
    assert np.array_equal(swapped.configurations, np.roll(TWO.states, 8, axis=1))


def test_panels_numbers_are_not_taken_for_two_elements():
    text = "PatternRIS0,PatternRIS1,dBm\n" + "".join(
        f"{a},{b},{-50 - (a * b) % 7.5}\n" for a in range(9) for b in range(9))
    with pytest.raises(ValueError, match="give their --codebook"):
        irs.read_log(save(text))
    save("".join(f"0x{n * 23:02x}\n" for n in range(9)), "book.txt")
    [estimate] = irs.estimate_log(save(text.replace("2,7,-56.5", "2,7,-49")), codebook="book.txt",
                                  method="rms")
    assert estimate.pattern_numbers == [2, 7]


def sweep(numbers, best, spell=str):
    rng = np.random.default_rng(1)
    return "".join(f"{spell(n)},{2.0 * n},{-100 + 18 * (n == best) + n % 5 + rng.normal():.1f}\n"
                   for _ in range(8) for n in rng.permutation(numbers))


@pytest.mark.parametrize("name, numbers, best, spell", [
    ("beam", range(6), 4, str), ("RIS_index", range(21), 14, str),
    ("pattern", range(10, 32), 31, str), ("config", range(1, 12), 10, "{:03}".format),
    ("beam_id", range(250, 270), 263, str),
])
def test_a_beams_number_with_no_codebook_is_a_stored_pattern(name, numbers, best, spell):
    for data in every_way(f"{name},angle,RSRP\n" + sweep(numbers, best, spell)):
        [estimate] = irs.estimate_log(save(data))
        assert estimate.pattern_numbers == [best] and estimate.result.effect
        assert int.from_bytes(bytes(estimate.result.configuration.tolist()), "big") == best
    log = irs.read_log("log.csv")
    assert list(log.state_values) == list(numbers)
    assert log.stored_patterns and not any("warning" in note for note in log.notes)
    with pytest.raises(ValueError, match="stored patterns.*--codebook"):
        irs.estimate_log("log.csv", method="fit")


def test_a_given_lag_is_undone_in_a_log_of_stored_patterns():
    rng = np.random.default_rng(1)
    beams = np.tile(np.arange(8), 20)
    late_dbm = np.roll(np.where(beams == 5, -60, -70), 2) + rng.normal(0, 0.3, len(beams))
    log = save("beam,RSRP_dBm\n" + "".join(f"{b},{p:.2f}\n" for b, p in zip(beams, late_dbm)))
    [estimate] = irs.estimate_log(log, lag=irs.Lag(delay=2))
    assert estimate.pattern_numbers == [5] and estimate.result.lag.delay == 2


def test_more_beams_than_an_element_has_states():
    [estimate] = irs.estimate_log(save("beam,angle,RSRP\n" + sweep(range(300), 263)))
    assert (estimate.pattern_numbers, list(estimate.result.configuration)) == ([263], [1, 7])


def test_a_number_with_no_name_needs_a_flag():
    with pytest.raises(ValueError, match="--codebook.*a beam's number, with --state-columns"):
        irs.read_log(save(sweep(range(21), 14)))
    [estimate] = irs.estimate_log("log.csv", state_columns=1, power_column=3)
    assert estimate.pattern_numbers == [14]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("names, coding", [("V{}", ""), ("bias_{} (V)", ""), ("ch{}", "volts")])
def test_voltages_are_learned_and_answered_in(names, coding, seed):
    rng = np.random.default_rng(seed)
    volts = np.array([0, 1, 2.5, 4, 7, 12])
    # A varactor's phase follows an S, and it loses most in the middle.
    turn = np.tanh((volts - 4) / 3.5)
    responses = (0.6 + 0.4 * turn ** 2) * np.exp(2.7j * turn)
    paths = rng.standard_normal(5) + 1j * rng.standard_normal(5)

    def dbm(states):
        return 20 * np.log10(abs(2 + responses[states] @ paths)) - 60
    states = rng.integers(6, size=(300, 5))
    np.savetxt("log.csv", np.column_stack([volts[states], dbm(states) + rng.normal(0, 0.1, 300)]),
               "%g", ",", header=",".join([*map(names.format, range(1, 6)), "dBm"]), comments="")
    [estimate] = irs.estimate_log("log.csv", coding=coding)
    best = dbm(np.array(list(itertools.product(range(6), repeat=5)))).max()
    assert estimate.result.effect and dbm(np.searchsorted(volts, estimate.as_written)) > best - 0.3
    log = irs.read_log("log.csv", coding=coding)
    assert log.learn_states and np.array_equal(log.state_values[log.configurations], volts[states])


def test_labels_that_differ_in_case_or_spaces_are_one_receiver():
    names = itertools.cycle(["Rx 1", "rx1", "RX  1"])
    text = "".join(f"{next(names)},{line}\ndoor,{line}\n"
                   for line in TWO.text("0x{hex},{dbm}").split())
    log = irs.read_log(save("who,pattern,dBm\n" + text), receiver_column="who")
    assert log.powers.shape == (120, 2, 1) and "receiver 0 is Rx 1" in log.notes[0]
    check(irs.read_log("log.csv", where={"who": "RX1"}), TWO)


def test_automatic_gain_is_named_in_place_of_no_effect():
    rng = np.random.default_rng(1)
    rows = [f"0x{a}{b},{round(-dbm)},{25 + rng.normal():.1f},{dbm}\n"
            for (a, b), dbm in zip(HALVES, TWO.dbm)]
    save("pattern,agc_gain,csi,rssi\n" + "".join(rows))
    options = dict(power_column="csi", unit="amplitude")
    with pytest.raises(ValueError, match=r"column 2 \('agc_gain'\) shows automatic gain"):
        irs.estimate_log("log.csv", **options)
    assert not irs.estimate_log("log.csv", ignore=[2], **options)[0].result.effect
    assert len(irs.read_log("log.csv").notes) == 1


@pytest.mark.parametrize("top, row, gains, ignore", [
    ("mag,psh", "{digits}", lambda on: "".join("07"[x] for x in on), "1"),
    (TWO.names("gain{}") + "," + TWO.names(), "{states}", lambda on: ",".join(map(str, on)), "1:16")
])
def test_a_second_setting_for_each_element_is_refused(top, row, gains, ignore):
    lines = TWO.text(row + ",{dbm}").splitlines(True)
    save(top + ",dBm\n" + "".join(f"{gains(on)},{x}" for on, x in zip(TWO.states[::-1], lines)))
    with pytest.raises(ValueError, match=f"second setting for each of the 16.*--ignore {ignore}$"):
        irs.read_log("log.csv", state_columns=2 if ignore == "1" else None)
    check(irs.read_log("log.csv", ignore=[ignore]), TWO)


@pytest.mark.parametrize("options, said", [
    (dict(codebook="log.csv"), "log.csv is not used"), (dict(first_row=1), "--first-row is not"),
    (dict(learn_states=True), "--learn-states is not"), (dict(objective="sum"), "--objective is"),
    (dict(weights=[2]), "--weights"),
])
def test_what_was_given_and_has_no_use_is_named(capsys, options, said):
    irs.estimate_log(save(TWO.text("0x{hex},{dbm}")), **options)
    assert any(line.startswith("warning") and said in line
               for line in capsys.readouterr().err.splitlines())
