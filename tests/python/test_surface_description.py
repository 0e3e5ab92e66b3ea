# SPDX-License-Identifier: GPL-3.0-or-later
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio import irs
from hypothesis import given, strategies

SIZE = "version: 1\nrows: 2\ncolumns: 2\n"
TEXT = "wire: {format: text}\n"


def describe(text, **options):
    Path("board.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return irs.SurfaceDescription("board.yaml", **options)


def facts(surface):
    return (surface.rows, surface.columns, surface.elements, surface.levels, surface.states,
            surface.settle_s, surface.stores_patterns)


def test_each_shipped_name_is_the_file_of_that_name(source):
    files = sorted((source / "surfaces").glob("*.yaml"))
    assert len(files) >= 6
    for file in files:
        size = {"elements": 5, "levels": 3} if file.stem in ("text", "bridge") else {}
        surface = irs.SurfaceDescription(file.stem, **size)
        assert facts(surface) == facts(irs.SurfaceDescription(file, **size))
        written = yaml.safe_load(file.read_text())
        if "patterns" in written:
            written |= {"columns": 2, "levels": 256}
        assert facts(surface) == (
            written.get("rows", 1), written.get("columns", 5), surface.rows * surface.columns,
            written.get("levels", 3), [], written["timing"]["settle_s"],
            file.stem == "stored-patterns" or "patterns" in written)


def test_measured_states_set_the_levels():
    surface = describe(SIZE + TEXT + "states: [{phase_deg: 0, amplitude: 0.9}, "
                       "{phase_deg: 90, gain_db: -20}, {phase_deg: -180}]")
    assert surface.levels == 3 and surface.states == pytest.approx([0.9, 0.1j, -1])
    assert repr(surface) == "<SurfaceDescription of 2 x 2 with 3 levels>"
    irs.Search(surface.elements, surface.levels, method="pe", states=surface.states)


@given(height=strategies.integers(1, 16), width=strategies.integers(1, 16))
def test_blocks_tile_the_surface_and_are_cut_at_its_edge(height, width):
    surface = irs.SurfaceDescription("open-source-ris", group=f"{height}x{width}")
    groups = np.random.default_rng(1).integers(2, size=(surface.rows, surface.columns))
    assert groups.shape == (-(-16 // height), -(-16 // width))
    expected = np.kron(groups, np.ones((height, width), int))[:16, :16]
    assert list(surface.expand(groups.ravel())) == list(expected.ravel())


def test_the_group_argument_replaces_the_descriptions_groups():
    text = SIZE + TEXT + "groups: [[3], [0, 1, 2]]"
    assert list(describe(text).expand([1, 0])) == [0, 0, 0, 1]
    assert list(describe(text).expand([1, 0, 1, 0])) == [1, 0, 1, 0]
    assert list(describe(text, group="rows").expand([1, 0])) == [1, 1, 0, 0]
    assert list(describe(text, group="columns", elements=2).expand([1, 0])) == [1, 0, 1, 0]
    assert describe(text, group="none").elements == 4
    with pytest.raises(ValueError, match="3 states, but board.yaml has 4 elements in 2 groups"):
        describe(text).expand([0, 0, 0])


def test_aliases_are_expanded():
    surface = describe(SIZE + TEXT + "states: [&off {phase_deg: 0}, {phase_deg: 180}, *off]")
    assert surface.states == pytest.approx([1, -1, 1])


def test_the_largest_surface_can_have_a_map_of_every_bit():
    entries = ",\n ".join(f"[{2 * n + 1}, {2 * n}]" for n in range(65536))
    text = f"version: 1\nrows: 256\ncolumns: 256\nlevels: 4\n{TEXT}bits: [{entries}]"
    assert describe(text).elements == 65536


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_description_may_be_saved_by_any_editor(encoding, end):
    text = "# 180° apart\n" + SIZE + "groups: rows\nwire:\n  format: text\n"
    assert describe(text.replace("\n", end).encode(encoding)).elements == 2


LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 20)}]\n" for n in range(6))


@pytest.mark.parametrize("text, cause", [
    ("", ":1: the file is empty"),
    ("1, 0, 1", ":1: expected 'key: value' lines"),
    ("rows: 2", ":1: 'version' is missing"),
    ("version: 3\nshape: round", ":1: version 3 needs a newer gr-irs"),
    (SIZE, "'wire' is missing"),
    (SIZE + TEXT + "level: 4", ":5: unknown key 'level', expected one of version,"),
    (SIZE + TEXT + "rows: 3", ":5: 'rows' is given twice, first on line 2"),
    (SIZE + TEXT + "---\nrows: 3", "a second document"),
    (SIZE + TEXT + "levels: [", "not valid YAML"),
    (SIZE + TEXT + "levels: 4\x04", ":5: control character"),
    (",", "board.yaml"),
    (SIZE + 'wire:\n  format: hex\n  prefix: "SET \n  reply: ok\n', ":[56]: a quote .* never"),
    (SIZE + "wire:\n\tformat: hex", ":5: not valid YAML: .* not tabs"),
    (SIZE + "levels:\u00a04\n" + TEXT, "no-break space"),
    ("version: 1\nrows: 2\n" + TEXT, "'columns' is missing"),
    ("version: 1\nrows: 300\ncolumns: 300\n" + TEXT, ":3: 'columns' is '300', .* 1 to 218"),
    (SIZE + TEXT + "levels: 2.5", ":5: 'levels' is '2.5', expected a whole number from 2 to 256"),
    (SIZE + TEXT + "timing:\n  settle_s: 0,001", ":6: 'settle_s' is '0,001'"),
    (SIZE + TEXT + "timing: {settle_s: nan}", "'settle_s' is 'nan'"),
    (SIZE + TEXT + "timing: {settle_s: 1 ms}", "'settle_s' is '1 ms'"),
    (SIZE + TEXT + "timing: {settle_ms: 1}", "unknown key 'settle_ms'"),
    (SIZE + TEXT + "timing: {acts_early: 1}", "expected one of true, false"),
    (SIZE + TEXT + "levels: 3\ncodes: [0, 1]", ":6: 'codes' has 2 entries, .* each of 3 levels"),
    (SIZE + TEXT + "codes: [0, 2]", "the code '2' must be 1 to 16 binary digits"),
    (SIZE + TEXT + "codes: [0, 10]", "has 2 digits, but the first has 1"),
    (SIZE + TEXT + "codes: [01, 01]", "two states have the code '01'"),
    (SIZE + TEXT + "states: [{phase_deg: 0}, {phase_deg: 360}]", ":5: all states have the same"),
    (SIZE + TEXT + "states: Unknown", ":5: 'states' must be the word unknown, or a list"),
    (SIZE + TEXT + "states: [{phase_deg: 0}]", ":5: the number of levels is 1"),
    (SIZE + TEXT + "states: [{phase_deg: 0, gain_db: 0, amplitude: 1}, {}]", "either"),
    (SIZE + TEXT + "bits:\n- 0\n- 1\n- 2\n- 1", ":9: bit 1 is used twice, .* element 3"),
    (SIZE + TEXT + "bits: [0, 1, 2]", "each of 4 elements"),
    (SIZE + TEXT + "bits: [0, 1, 2, [3, 4]]", "each of 1 digits"),
    (SIZE + TEXT + "length: 3", "'length' is '3', expected a whole number from 4"),
    (SIZE + TEXT + "groups: [[0, 1], [1, 2, 3]]", "element 1 is listed twice"),
    (SIZE + TEXT + "groups: [[0, 1], [3]]", "element 2 is in no group"),
    (SIZE + TEXT + "groups: 3x1", ":5: a group of 3x1 does not fit"),
    (SIZE + "wire: {format: spi}", ":4: 'format' is 'spi', expected one of text, hex"),
    (SIZE + "wire:\n  format: hex\n  clock: 3", ":6: unknown key 'clock'"),
    (SIZE + "wire:\n  format: hex\n  reply: #OK", ":6: 'reply' has no value; .* needs quotes"),
    (SIZE + "wire:\n  format: hex\n  prefix: !0x\n", "needs quotes"),
    (SIZE + "wire:\n  format: hex\n  prefix: ! \n", "needs quotes"),
    (SIZE + "wire: {format: hex, reply: “OK”}", "not ASCII"),
    (SIZE + "wire: {format: hex, suffix: '\\n'}", "needs double quotes"),
    (SIZE + "wire: {format: hex, reply: ok, query: q}", "go together"),
    (SIZE + "wire: {format: hex, reply: ok, query: q, answer: O}", "must differ"),
    (SIZE + "wire: {format: bytes, prefix: [1, 256]}", "holds '256', expected bytes"),
    (SIZE + 'wire: {format: bytes, prefix: "\\xff"}', "Other bytes go in a list"),
    (SIZE + "wire: {format: bytes, reply: [0x06]}", r"write reply: {bytes: \[0x06"),
    (SIZE + "wire: {format: hex, reply: {starts: a, bytes: b}}", "exactly one of"),
    (SIZE + "wire: {format: hex, reply: {bytes: a, echo: true}}", "'echo' goes only"),
    (SIZE + "wire: {format: hex, reply: ok, accepted: OK}", "'accepted' must differ"),
    (SIZE + "wire: {format: hex, accepted: ok}", "needs a 'reply'"),
    (SIZE + "wire: {format: bytes, reply: ok, filler: [0]}", "'filler' is one byte"),
    (SIZE + TEXT + "patterns: 9", "unknown key 'rows'"),
    ("version: 2\npatterns: 65537\n" + TEXT, "from 2 to 65536"),
    ("version: 2\npatterns: 300\nlength: 8\n" + TEXT, "from 9 to 32"),
    (SIZE + "wire: {format: pins, data: [1, 4, 11]}", "3 pins, expected one for each of 4 bits"),
    (SIZE + "wire: {format: pins, data: [1, 4, 11, 4]}", "pin 4 is used twice"),
    (SIZE + "wire: {format: shift, data: [0], clock: 1, latch: 0}", "pin 0 is used twice"),
    (SIZE + "wire: {format: shift, data: [0, 1, 2], clock: 3, latch: 4}", "among 3 lanes"),
    ("a: &a [*a]", "an alias stands inside"),
    ("a: " + "[" * 20 + "]" * 20, "nested more than 8 deep"),
    ("[" * 10**6, "nested more than 8 deep"),
    ("- " * 10**5, "nested more than 8 deep"),
    (LAUGHS, "more than 500000 values"),
    ("#" * (5 << 20), "larger than 4 MiB"),
], ids=lambda value: value[-30:])
def test_a_wrong_description_is_refused_with_its_place(text, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        describe(text)
    assert str(refusal.value).startswith("board.yaml:")


@pytest.mark.parametrize("name, options, cause", [
    ("open-ris", {}, "unknown surface 'open-ris', .* open-source-ris"),
    (".", {}, "is a folder"),
    ("/dev/zero", {}, "/dev/zero"),
    ("text", {}, "give the number of elements"),
    ("text", {"elements": -1}, "elements is -1"),
    ("text", {"elements": 4, "levels": 257}, "levels is 257"),
    ("arduino", {"elements": 32}, "has 64 elements, not 32"),
    ("arduino", {"levels": 4}, "has 2 levels, not 4"),
    *[("arduino", {"group": group}, "expected none, rows")
      for group in ["2", "2x", "x2", "0x1", "2x2x2", "99999999999x1"]],
])
def test_wrong_arguments_are_named(name, options, cause):
    with pytest.raises(ValueError, match=cause):
        irs.SurfaceDescription(name, **options)


def test_grc_builds_each_sink_from_a_description():
    def block(name, kind, **parameters):
        states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
        return {"name": name, "id": kind, "parameters": parameters, "states": states}

    sinks = {"serial_sink": "surface, '/dev/ttyUSB0', 0", "tcp_sink": "surface, '127.0.0.1', 5000",
             "gpio_sink": "surface, 'gpiochip0'", "usrp_gpio_sink": "surface, 'b2xx', ''"}
    description = block("surface", "variable_irs_surface_description", group="4x4")
    Path("sinks.grc").write_text(yaml.safe_dump({
        "options": {"parameters": {"id": "sinks", "generate_options": "no_gui"}, "states": {}},
        "blocks": [description, block("count", "variable", value="surface.elements"),
                   block("strobe", "blocks_message_strobe", period="count"),
                   block("debug", "blocks_message_debug"),
                   *[block(name, f"irs_{name}") for name in sinks]],
        "connections": [["usrp_gpio_sink", "command", "debug", "print"],
                        *[["strobe", "strobe", name, "probe"] for name in sinks]],
        "metadata": {"file_format": 1}}))
    subprocess.run([sys.executable, shutil.which("grcc"), "-o", ".", "sinks.grc"], check=True)
    script = Path("sinks.py").read_text()
    assert "surface = irs.SurfaceDescription('open-source-ris', 0, 0, '4x4')" in script
    for name, arguments in sinks.items():
        assert f"irs.{name}({arguments})" in script
