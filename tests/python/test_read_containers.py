# SPDX-License-Identifier: GPL-3.0-or-later
"""MATLAB's and NumPy's files, JSON lines, Touchstone and folders read as their CSV does."""
import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from gnuradio import irs
from lab_log import Measurement
from test_read_log import check, save

# No pattern comes twice, so each can name a file.
TWO, FOUR = Measurement(probes=40, seed=2), Measurement(levels=4, probes=40)
GRIDS = FOUR.states.reshape(40, 3, 4)
HEXES = ["0x" + TWO.fields(i)["hex"] for i in range(40)]
WRITERS = {
    "mat": lambda file, arrays: scipy.io.savemat(file, arrays),
    "packed mat": lambda file, arrays: scipy.io.savemat(file, arrays, do_compression=True),
    "npz": lambda file, arrays: np.savez(file, **arrays),
    "packed npz": lambda file, arrays: np.savez_compressed(file, **arrays),
}


@pytest.fixture(params=WRITERS)
def write(request):
    def written(name="log.bin", **arrays):
        with open(name, "wb") as file:
            WRITERS[request.param](file, arrays)
        return name
    return written


@pytest.mark.parametrize("truth, arrays", [
    (FOUR, dict(configs=FOUR.states.astype("u1"), rssi=FOUR.dbm)),
    (FOUR, dict(rssi=FOUR.dbm[:, None], X=FOUR.states.T + 1.0)),
    (FOUR, dict(a=GRIDS.astype(">i2"), b=FOUR.dbm.astype("f4"))),
    (FOUR, dict(phases=np.moveaxis(GRIDS * 90, 0, 2), S21=FOUR.field)),
    (FOUR, dict(configs=np.asfortranarray(GRIDS), I=FOUR.field.real, Q=FOUR.field.imag)),
    (TWO, dict(mask=TWO.states.astype(bool), h=TWO.field, fc=5.5e9, note="hall", x=np.arange(12),
               t=np.arange(40) * 0.1)),
    (FOUR, dict(W=1j ** FOUR.states, y=FOUR.field)),
    (TWO, dict(data=np.column_stack([TWO.states, TWO.field]))),
    (TWO, dict(pattern=HEXES, power_dbm=TWO.dbm)),
    (TWO, dict(data=np.column_stack([TWO.states, TWO.dbm]))),
    (TWO, dict(data=np.vstack([TWO.states.T, TWO.dbm]))),
], ids=range(11))
def test_arrays_need_no_options(write, truth, arrays):
    check(irs.read_log(write(**arrays)), truth)


@pytest.mark.parametrize("name", ["octave_plain", "octave_version4", "octave_grid",
                                  "octave_structs", "octave_cells", "version73"])
def test_files_of_other_writers_read_as_their_csv(source, name):
    table = np.loadtxt(source / "tests/data/matlab/log.csv", delimiter=",")
    log = irs.read_log(source / f"tests/data/matlab/{name}.mat")
    assert np.array_equal(log.configurations, table[:, :6])
    assert 10 * np.log10(log.powers) == pytest.approx(table[:, 6], abs=1e-9)


def test_structs_and_records_are_opened():
    scipy.io.savemat("log.mat", {"run": {"setup": {"fc": 1e9}, "states": GRIDS, "dBm": FOUR.dbm}})
    check(irs.read_log("log.mat"), FOUR)
    check(irs.read_log("log.mat", power_column="run.dBm", state_columns="run.states"), FOUR)
    records = np.zeros(40, [("t", "<M8[s]"), ("config", "u1", (3, 4)), ("rssi", ">f8")])
    records["config"], records["rssi"] = GRIDS, FOUR.dbm
    np.save("log.npy", records)
    check(irs.read_log("log.npy"), FOUR)


@pytest.mark.parametrize("kind", ["i1", ">i4", "<i8", "f2", ">f4", "g"])
def test_a_codebook_may_be_one_array_of_any_type(kind):
    np.save("book.npy", (1 - 2 * TWO.states).astype(kind))
    np.save("log.npy", TWO.dbm)
    if np.dtype(kind).itemsize > 8:
        with pytest.raises(ValueError, match="neither number nor text"):
            irs.read_log("log.npy", codebook="book.npy")
    else:
        check(irs.read_log("log.npy", codebook="book.npy"), TWO)


@pytest.mark.parametrize("book", [GRIDS, np.moveaxis(GRIDS, 0, 2), FOUR.states, FOUR.states.T],
                         ids=range(4))
def test_the_log_tells_which_axis_of_a_codebook_holds_the_patterns(write, book):
    write("book", W=book, version=2)
    for row in ("{n},{dbm}", "{dbm}"):
        check(irs.read_log(save(FOUR.text(row)), codebook="book"), FOUR)
    assert np.array_equal(irs.read_codebook("book", elements=12).configurations, FOUR.states)


def test_one_file_may_hold_the_codebook_and_the_log(write):
    order = np.tile(np.arange(40), 2)
    write(codebook=TWO.states, beam=order + 1, rssi=TWO.dbm[order])
    log = irs.read_log("log.bin:beam,rssi", codebook="log.bin")
    assert np.array_equal(log.configurations, TWO.states[order])


@pytest.mark.parametrize("more, message, options", [
    (dict(rssi_old=TWO.dbm - 3), "'rssi'.*'rssi_old'.*--power-column", dict(power_column="rssi")),
    (dict(configs2=1 - TWO.states), "configs.*configs2.*--state-columns",
     dict(state_columns="configs")),
    (dict(configs2=TWO.states[:30], rssi2=TWO.dbm[:30]),
     r"'configs' \(40 x 12\).*'rssi2' \(30\).*--power-column", dict(power_column="rssi")),
], ids=range(3))
def test_variables_that_could_each_be_meant_are_listed_with_the_flag(write, more, message, options):
    with pytest.raises(ValueError, match=message):
        irs.read_log(write(configs=TWO.states, rssi=TWO.dbm, **more))
    log = irs.read_log("log.bin", **options)
    check(log, TWO)
    assert all(name in "".join(log.notes) for name in more)
    check(irs.read_log("log.bin:configs,rssi"), TWO)
    with pytest.raises(ValueError, match="no variable 'rsi'"):
        irs.read_log("log.bin:configs,rsi")


def test_two_codebooks_in_a_file_are_listed(write):
    with pytest.raises(ValueError, match="'a' .*'b' .*FILE:NAME"):
        irs.read_codebook(write(a=TWO.states, b=FOUR.states))
    assert irs.read_codebook("log.bin:b").levels == 4


@pytest.mark.parametrize("points", [3, 12])
@pytest.mark.parametrize("turned", [False, True])
def test_readings_over_frequency_take_the_flags_of_a_long_log(write, points, turned):
    sweep = np.outer(TWO.field, np.arange(points))
    write(configs=TWO.states, H=sweep.T if turned else sweep, freq=5e9 + 1e8 * np.arange(points))
    with pytest.raises(ValueError, match="several frequencies"):
        irs.read_log("log.bin")
    check(irs.read_log("log.bin", where={"frequency": 5.1e9}), TWO)
    powers = irs.read_log("log.bin", band_column="freq").powers
    assert powers[:, 0] == pytest.approx(abs(sweep) ** 2, rel=1e-9, abs=0)


def test_a_matrix_of_readings_may_be_receivers_and_a_grid_is_known(write):
    write(configs=GRIDS, rssi=np.column_stack([FOUR.dbm, FOUR.dbm - 10]))
    powers = irs.read_log("log.bin", power_column="rssi").powers
    assert np.allclose(powers[:, :, 0], np.outer(FOUR.powers, [1, 0.1]), rtol=1e-9, atol=0)
    [estimate] = irs.estimate_log("log.bin", power_column="rssi[0]")
    irs.save_report("result.json", estimate.report)
    result = json.loads(Path("result.json").read_text())
    assert (result["rows"], result["columns"]) == (3, 4)
    assert estimate.best_place == f"row {FOUR.dbm.argmax() + 1}"


def test_a_pickle_is_never_loaded():
    np.save("object.npy", {"configs": TWO.states})
    np.savez("object.npz", configs=np.array(list(HEXES), object), rssi=TWO.dbm)
    for name in (save(pickle.dumps(TWO.states)), "object.npy", "object.npz"):
        with pytest.raises(ValueError, match="pickle.*can run any code"):
            irs.read_log(name)
    np.savez("log.npz", configs=TWO.states, rssi=TWO.dbm, setup={"hall": 2})
    assert "'setup' (a pickle" in irs.read_log("log.npz").notes[-1]


def test_a_cut_file_is_refused(write):
    whole = Path(write(configs=TWO.states, rssi=TWO.dbm)).read_bytes()
    for size in range(20, len(whole) - 8, len(whole) // 12):
        with pytest.raises(ValueError):
            irs.read_log(save(whole[:size]))


def test_a_changed_byte_in_an_archive_is_found():
    scipy.io.savemat("log.mat", dict(configs=TWO.states, rssi=TWO.dbm), do_compression=True)
    whole = Path("log.mat").read_bytes()
    for at in range(-60, 0, 7):
        with pytest.raises(ValueError, match="damaged"):
            irs.read_log(save(whole[:at] + bytes([whole[at] ^ 4]) + whole[at:][1:]))
    file = io.BytesIO()
    np.savez(file, configs=TWO.states, rssi=TWO.dbm)
    with pytest.raises(ValueError, match="checksum of 'rssi'"):
        irs.read_log(save(file.getvalue().replace(TWO.dbm[5].tobytes(), TWO.dbm[6].tobytes())))
    with zipfile.ZipFile("log.xlsx", "w") as book:
        book.writestr("sheet.xml", "<a/>")
    with pytest.raises(ValueError, match="save the table as CSV"):
        irs.read_log("log.xlsx")


def resaved(text):
    """The same lines as other programs save them."""
    yield text.encode()
    yield text.upper().replace("\n", "\r\n").encode("utf-8-sig")
    yield text.lower().replace("\n", "\r").encode("utf-16")
    yield ("Messung über Nacht\n\n" + text).encode("cp1252")


@pytest.mark.parametrize("entry", [
    lambda i: {"t": i / 5, "config": TWO.states[i].tolist(), "rssi": TWO.dbm[i]},
    lambda i: {"rx": {"power": TWO.dbm[i]}, "tx": {"power": 10}, "pattern": HEXES[i]},
    lambda i: {"pos": [1, 2, 3], "w": TWO.states[i].tolist(),
               "h": {"re": TWO.field[i].real, "im": TWO.field[i].imag}},
    lambda i: [HEXES[i], TWO.dbm[i]],
], ids=range(4))
def test_json_lines(entry):
    for data in resaved("".join(json.dumps(entry(i)) + "\n" for i in range(40))):
        check(irs.read_log(save(data)), TWO)


def test_json_lines_may_be_torn_cut_or_lack_a_reading():
    lines = [json.dumps({"pattern": HEXES[i], "rssi": TWO.dbm[i]}) for i in range(40)]
    more = ['{"pattern": "0x0', '{"pattern": "0x000", "rssi": NaN}', "# pause"]
    log = irs.read_log(save("\n".join(lines[:9] + more + lines[9:] + ['{"pattern": "0x'])))
    check(log, TWO)
    notes = "\n".join(log.notes)
    assert "1 torn line; the first is log.csv:10" in notes and "no power (on line 11)" in notes
    assert "log.csv:44: the last line is cut short" in notes


def touchstone(field, form="RI", unit="GHz", ports=2, version=1, gap=" "):
    """`field` is S21 at 5.5 GHz. Every other figure is a decoy."""
    def pair(z):
        size = 20 * np.log10(abs(z)) if form == "DB" else abs(z)
        return [z.real, z.imag] if form == "RI" else [size, np.angle(z, deg=True)]
    lines = ["! analyser", f"# {unit} S {form} R 50"]
    if version == 2:
        lines = ["[Version] 2.0", *lines, f"[Number of Ports] {ports}",
                 "[Two-Port Data Order] 12_21", "[Reference]", "50 50", "[Network Data]"]
    for hz in (5.4e9, 5.5e9):
        matrix = np.full((ports, ports), 0.1 + abs(field))
        matrix = matrix + np.eye(ports, k=-1) * ((field if hz == 5.5e9 else 0.5) - matrix)
        rows = [matrix.T.ravel()] if (ports, version) == (2, 1) else matrix
        for i, row in enumerate(rows):
            numbers = [hz / {"GHz": 1e9, "MHz": 1e6, "Hz": 1}[unit]] * (i == 0)
            lines.append(gap.join(map(str, numbers + [x for z in row for x in pair(z)])) + " ! z")
    return "\n".join(lines + ["[End]"] * (version == 2) + [""])


def folder(contents, name="{hex}.s2p", truth=TWO):
    Path("sweeps").mkdir(exist_ok=True)
    for i in range(len(truth.dbm)):
        save(contents(i), "sweeps/" + name.format(**truth.fields(i)))
    return "sweeps"


def check_in_any_order(log):
    found = sorted(zip(map(bytes, log.configurations), np.round(10 * np.log10(log.powers), 8)))
    assert found == sorted(zip(map(bytes, TWO.states), TWO.dbm))


@pytest.mark.parametrize("options, ending", [
    ({}, "s2p"), (dict(form="MA", unit="MHz", gap="\t"), "S2P"),
    (dict(form="DB", unit="Hz", gap=","), "s2p"), (dict(gap=";"), "s2p"),
    (dict(version=2), "ts"), (dict(ports=3), "s3p"),
], ids=range(6))
def test_a_folder_of_touchstone_files(options, ending):
    for way in range(4):
        folder(lambda i: list(resaved(touchstone(TWO.field[i], **options)))[way],
               "0x{hex}." + ending)
        power = "S21" if ending == "s3p" else None
        check_in_any_order(irs.read_log("sweeps", where={"frequency": 5.5e9}, power_column=power))


def test_touchstone_with_decimal_commas_and_noise_parameters():
    folder(lambda i: (touchstone(TWO.field[i]) + "5.4 1 0.5 10 0.2\n").replace(".", ","),
           "0x{hex}.s2p")
    check_in_any_order(irs.read_log("sweeps", where={"frequency": 5.5e9}))


@pytest.mark.parametrize("text, cause", [
    ("# GHz Z RI R 50\n", "a.s2p:1: .*expected S"), ("# GHz S RI\n5 1 2 3\n", "2: 4 numbers"),
    (touchstone(1j) + "5.6 x\n", "a.s2p:5: 'x' is no number"), ("! nothing\n", "no data"),
])
def test_other_touchstone_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        irs.read_log(save(text, "a.s2p"))


def analyser(i):
    return ("!CSV A.01\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S11(DEG),S21(DB),S21(DEG)\n"
            f"3000000000,-{i}.5,1,-90,2\n3500000000,-{i}.5,{i},{TWO.dbm[i]},{i * 7}\nEND\n")


@pytest.mark.parametrize("name, numbered", [
    ("{n}.csv", True), ("hall2_cfg{i:03}.txt", True), ("run_{lap}_beam_{n}.csv", True),
    ("p_0x{HEX}_20250630.csv", False), ("{digits}.dat", False),
])
def test_a_files_name_holds_its_pattern_or_its_number(name, numbered):
    save(TWO.text("0x{hex}"), "book.txt")
    save("notes", folder(analyser, name) + "/README.md")
    log = irs.read_log("sweeps", where={"frequency": 3.5e9},
                       codebook="book.txt" if numbered else None)
    check_in_any_order(log)
    assert "1 file with another kind of name ('README.md')" in log.notes[1]


def test_a_folder_takes_every_flag_and_names_its_files():
    folder(analyser, "{n}.csv")
    low, high = irs.estimate_log("sweeps", each="frequency")
    best = TWO.dbm.argmax() + 1
    assert (high.best_place, high.pattern_numbers) == (f"file {best}.csv", [best])
    assert irs.read_log("sweeps", band_column="frequency", power_column="S21").bands == 2
    save(analyser(6).replace("S21", "S31"), "sweeps/7.csv")
    with pytest.raises(ValueError, match="7.csv: its columns are not those of file 1.csv"):
        irs.read_log("sweeps", where={"frequency": 3.5e9})


def test_the_files_of_a_folder_may_be_arrays_or_one_number(write):
    folder(lambda i: f"{TWO.dbm[i]}\n", "0x{hex}.dat")
    check_in_any_order(irs.read_log("sweeps"))
    for i in range(40):
        write(f"sweeps/{HEXES[i]}.dat", S21=[1, TWO.field[i]], f_hz=[1e9, 2e9])
    check_in_any_order(irs.read_log("sweeps", where={"frequency": 2e9}))
