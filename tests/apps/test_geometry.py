# SPDX-License-Identifier: GPL-3.0-or-later
"""`steer`, `locate` and the pattern, from the command line, Python and GRC."""
import json
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from gnuradio import irs

from virtual_surface import VirtualSurface

WAVELENGTH_M = 299_792_458 / 5.5e9
GRID = "--elements 64 --columns 8 --pitch 0.027 --frequency 5.5e9".split()
PLACES = ["--transmitter=-1,0,2", "--receiver=0.4,0.3,0.9"]
ROOM = """{format: gr-irs scene, version: 1, frequency_hz: 5.5e9, direct: false, transmit_dbm: 40,
  transmitter: {position_m: [-1, 0, 2]}, receivers: [{position_m: [%g, %g, %g]}],
  phase_error_deg: 40}"""


def focus(rows, columns, states, configuration, pitch=(0.027, 0.027)):
    """The share of the amplitude that adds up between PLACES, by plain distances."""
    row, column = np.divmod(np.arange(rows * columns), columns)
    spots = np.c_[pitch[0] * (column - (columns - 1) / 2), pitch[1] * ((rows - 1) / 2 - row),
                  0 * row]
    length = sum(np.linalg.norm(spots - end, axis=1) for end in ([-1, 0, 2], [0.4, 0.3, 0.9]))
    return abs(np.mean(np.exp(-2j * np.pi * length / WAVELENGTH_M) * states[configuration]))


def words_in(picture):
    return "\n".join(node.text or "" for node in ElementTree.parse(picture).findall(".//{*}text"))


def test_a_steered_beam_is_a_result_that_apply_takes(gr_irs):
    flags = ["steer", "--surface", "open-source-ris", "--pitch", 0.027, "--frequency", 5.5e9,
             *PLACES]
    printed = gr_irs(*flags, "--json").stdout
    beam = json.loads(printed)
    assert focus(16, 16, np.array([1, -1]), beam["configuration"]) > 0.6  # 2/π
    with VirtualSurface() as board:
        done = gr_irs("apply", "-", "--surface", f"open-source-ris:{board.port}", input=printed)
    assert board.configuration == beam["configuration"] and "warning" not in done.stderr
    assert gr_irs(*flags, "--wire").stdout.lower() == f"!{beam['hex']}\n"
    assert "nothing has measured" in gr_irs(*flags).stdout.splitlines()[0]


def test_a_descriptions_states_and_pitch_are_used(gr_irs):
    Path("board.yaml").write_text("""{version: 2, rows: 6, columns: 10, pitch_m: [0.02, 0.03],
        levels: 4, wire: {format: text}, states: [{phase_deg: 0}, {phase_deg: 170},
        {phase_deg: -80}, {phase_deg: 95}]}""")
    beam = json.loads(gr_irs("steer", "--surface", "board.yaml", "--frequency", 5.5e9, *PLACES,
                             "--json").stdout)
    states = np.exp(1j * np.radians([0, 170, -80, 95]))
    assert focus(6, 10, states, beam["configuration"], (0.02, 0.03)) > 0.88  # four even ones: 0.90


def test_panels_are_filled_in_turn(gr_irs):
    beam = json.loads(gr_irs("steer", *["--surface", "open-source-ris"] * 2, "--pitch", 0.027,
                             "--frequency", 5.5e9, *PLACES, "--json").stdout)
    whole = np.hstack(np.reshape(beam["configuration"], (2, 16, 16))).ravel()
    assert focus(16, 32, np.array([1, -1]), whole) > 0.6 and beam["panel_columns"] == [16, 16]


def test_columns_that_cannot_tilt_the_beam_upward_are_warned_of(gr_irs):
    flags = ["steer", "--surface", "open-source-ris", "--group", "columns", *GRID[4:], PLACES[0]]
    level = gr_irs(*flags, "--receiver-direction=-90:90:30")
    assert len(level.stdout.splitlines()) == 8 and level.stderr == ""
    assert "groups are too large" in gr_irs(*flags, PLACES[1]).stderr
    gr_irs(*flags, "--receiver-direction=-10", "--save", "beam.json")
    assert "--surface" in gr_irs("plot", "beam.json", status=2).stderr
    gr_irs("plot", "beam.json", "--surface", "open-source-ris", "-o", "p.svg")
    # Only the elements' own pitch, not the columns', puts the lobe there.
    assert -11 < float(re.search(r"lobe at (-?[\d.]+)", words_in("p.svg"))[1]) < -9


@pytest.mark.parametrize("form", [[], ["--json"], ["--hex"]])
def test_a_range_of_directions_is_a_codebook_that_a_run_reads(gr_irs, form):
    Path("book").write_text(gr_irs("steer", *GRID, "--transmitter-direction=-20", *form,
                                   "--receiver-direction=-0.3:0.3:0.1,0:30:30").stdout)
    geometry = irs.Geometry(64, 8, pitch_m=0.027, frequency_hz=5.5e9)
    places = [irs.Place(tenths / 10, up) for up in (0, 30) for tenths in range(-3, 4)]
    rows = irs.steer_codebook(geometry, irs.Place(-20), places)
    assert np.array_equal(irs.read_codebook("book").configurations, rows)
    assert np.array_equal(rows[-1], irs.steer(geometry, irs.Place(-20), places[-1])
                          .result.configuration)


def test_a_run_gives_the_receivers_direction_and_a_better_beam_elsewhere(gr_irs):
    Path("then.yaml").write_text(ROOM % (0.5, -0.2, 1))
    Path("now.yaml").write_text(ROOM % (0.4, 0.3, 0.9))
    gr_irs("simulate", "--scene", "then.yaml", "--elements", 144, "--levels", 2, "--probes", 1000,
           "--method", "fit", "--save", "run.json")
    stored = json.loads(gr_irs("locate", "run.json", PLACES[0], "--json").stdout)
    assert (stored["format"], stored["version"]) == ("gr-irs location", 1)
    found = stored["bearings"]
    assert np.hypot(found[0]["azimuth_deg"] - 26.57, found[0]["elevation_deg"] + 10.14) < min(
        found[0]["error_deg"], 2)
    assert "Two states leave a mirror image" in gr_irs("locate", "run.json", PLACES[0]).stdout
    report = irs.read_report("run.json")
    location = irs.locate(irs.geometry_of(report), report.result, (-1, 0, 2))
    assert location.bearings[0].error_deg == pytest.approx(found[0]["error_deg"])
    assert "error_deg=" in repr(pickle.loads(pickle.dumps(location)))

    trial = irs.Trial(irs.SearchSettings(144, 2, 10, "optimum"), scene=irs.Scene("now.yaml"))
    plain = f"--elements 144 --columns 12 --frequency 5.5e9 --pitch {WAVELENGTH_M / 2}".split()
    plain_db, kept_db = (
        irs.simulate(trial).snr_db - irs.coverage(trial, json.loads(gr_irs(
            "steer", *flags, *PLACES, "--json").stdout)["configuration"], (0.4, 0.3, 0.9))
        for flags in (plain, ["--result", "run.json"]))
    assert kept_db < 0.3 and plain_db > 1.5  # errors of 40 degrees cost 2.1 dB
    assert "at 2.4e+09 Hz" in gr_irs("steer", "--result", "run.json", *PLACES, "--frequency", 2.4e9,
                                     status=2).stderr

    gr_irs("plot", "run.json", "--scene", "then.yaml", "-o", "room.svg")
    for text in ["Radiation pattern", "Coverage", "its mirror image", "The receiver is at",
                 f"azimuth {found[0]['azimuth_deg']:.1f}"]:
        assert text in words_in("room.svg")


def test_any_configuration_has_a_pattern(gr_irs):
    # Sixteen elements half a wavelength apart have a beam of 6.36 degrees, and 4πA/λ² is 29.1 dB.
    gr_irs("plot", "-", "--transmitter-direction=0", "--columns", 16, "--pitch", WAVELENGTH_M / 2,
           "--frequency", 5.5e9, "-o", "p.svg", input=json.dumps({"configuration": [0] * 256}))
    assert "lobe at 0.0\u00b0: 29.1 dBi, 6.3\u00b0 wide" in words_in("p.svg")


def nec_field(loads_ohm, columns, incident_deg, azimuths):
    """Of loaded dipoles before a metal wall, lit by a plane wave. The wavelength is 1 m."""
    row, column = np.divmod(np.arange(len(loads_ohm)), columns)
    spots = zip(0.5 * (column - column.mean()), 0.5 * (row.mean() - row))
    deck = ["CE", *(f"GW {n + 1} 5 {x} {y - 0.23} 0.25 {x} {y + 0.23} 0.25 0.002"
                    for n, (x, y) in enumerate(spots)), "GE 1", "GN 1", "FR 0 1 0 0 299.8 0",
            *(f"LD 4 {n + 1} 3 3 {z.real:.3f} {z.imag:.3f}" for n, z in enumerate(loads_ohm)),
            f"EX 1 1 1 0 {incident_deg} 0 90",
            f"RP 0 {len(azimuths)} 1 1000 {azimuths[0]} 0 {azimuths[1] - azimuths[0]:g} 0", "EN"]
    Path("a.nec").write_text("\n".join(deck) + "\n")
    subprocess.run(["nec2c", "-ia.nec", "-oa.out"], check=True, timeout=300)
    table = Path("a.out").read_text().split("RADIATION PATTERNS")[1].splitlines()[5:]
    size, phase_deg = np.array([line.split()[-2:] for line in table[:len(azimuths)]], float).T
    return size * np.exp(1j * np.radians(phase_deg))


def main_lobe(azimuths, gains_db):
    strong = azimuths[gains_db > gains_db.max() - 3.01]
    return azimuths[gains_db.argmax()], strong.max() - strong.min()


@pytest.mark.parametrize("incident_deg, toward_deg", [(-20, 0), (0, 25), (30, 15), (-10, -40)])
def test_the_main_lobe_agrees_with_nec(incident_deg, toward_deg):
    """NEC solves the currents, coupling included. What the dipoles would scatter into matched
    loads does not depend on the states, and is taken off."""
    own_ohm = 81.5 + 8.9j  # of one such dipole before the wall, by NEC
    states = np.exp(1j * np.radians([45, 135, 225, 315]))
    loads_ohm = own_ohm.real * (1 + states) / (1 - states) - 1j * own_ohm.imag
    geometry = irs.Geometry(64, 16, 4, pitch_m=0.5, frequency_hz=299.8e6, states=states)
    transmitter, azimuths = irs.Place(incident_deg), np.linspace(-80, 80, 1601)
    beam = irs.steer(geometry, transmitter, irs.Place(toward_deg)).result.configuration
    loaded, matched = (nec_field(loads, 16, incident_deg, azimuths)
                       for loads in (loads_ohm[beam], np.full(64, own_ohm.conjugate())))
    direction, width = main_lobe(azimuths, 20 * np.log10(abs(loaded - matched)))
    ours = main_lobe(azimuths, irs.pattern(geometry, beam, transmitter, azimuths))
    # Within a tenth of the beam's width.
    assert ours == pytest.approx((direction, width), abs=0.1 * width)
    assert direction == pytest.approx(toward_deg, abs=0.2 * width)


def test_grc_puts_a_steered_beam_on_a_surface():
    def block(name, kind, **parameters):
        states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
        return {"name": name, "id": kind, "parameters": parameters, "states": states}

    with VirtualSurface() as board:
        Path("beam.grc").write_text(yaml.safe_dump({
            "options": {"parameters": {"id": "beam", "generate_options": "no_gui"}, "states": {}},
            "blocks": [block("surface", "variable_irs_surface_description"),
                       block("source", "irs_steered_source", pitch="0.027",
                             receiver="(0.4, 0.3, 0.9)"),
                       block("sink", "irs_serial_sink", port=board.port)],
            "connections": [["source", "probe", "sink", "probe"],
                            ["sink", "applied", "source", "applied"]],
            "metadata": {"file_format": 1}}))
        subprocess.run([sys.executable, shutil.which("grcc"), "-o", ".", "beam.grc"], check=True)
        subprocess.run([sys.executable, "-c", "import beam, time\ngraph = beam.beam()\n"
                        "graph.start()\nwhile not graph.source.applied(): time.sleep(0.01)\n"
                        "graph.stop()\ngraph.wait()"], check=True, timeout=120)
    assert focus(16, 16, np.array([1, -1]), board.configuration) > 0.6


@pytest.mark.parametrize("flags, cause", [
    ("--receiver=1,0,-2", "the receiver is behind the surface"),
    ("--receiver=1,0,0", "in the plane"), ("--receiver=1,2", "expected X,Y,Z"),
    ("--receiver=nan,0,1", "'nan', expected a number"), ("", "the place of the receiver"),
    ("--receiver=0,0,1 --receiver-direction=0", "either"), ("--receiver-direction=100", "behind"),
    ("--receiver-direction=nan", "expected a number"),
    ("--receiver-direction=1,2,3,4", "4 numbers"),
    ("--receiver-direction=0:10:0", "STEP"), ("--receiver-direction=0:10", "FIRST:LAST:STEP"),
    ("--receiver-direction=0:10:5 --save x", "one beam"),
    ("--receiver=0,0,1 --earlier-receiver=0,0,1", "--result"),
])
def test_a_wrong_place_is_named(gr_irs, flags, cause):
    done = gr_irs("steer", *GRID, PLACES[0], *flags.split(), status=2)
    assert cause in done.stderr and done.stdout == ""


@pytest.mark.parametrize("flags, cause", [
    ("--surface open-source-ris --frequency 5.5e9", "pitch"),
    ("--surface open-source-ris --pitch 0.027", "frequency"),
    ("--surface open-source-ris --pitch 27 --frequency 5.5e9", "in metres"),
    ("--surface open-source-ris --columns 8", "has 16"), ("--surface stored-patterns", "stored"),
    ("--surface glasgow-3bit --pitch 0.03 --frequency 3.75e9", "states are not known"),
    ("--surface text --elements 8 --pitch 0.027 --frequency 5.5e9", "--columns"),
    ("--elements 10 --columns 4 --pitch 0.027 --frequency 5.5e9", "do not fill"), ("", "--surface"),
])
def test_what_is_missing_of_the_surface_is_named(gr_irs, flags, cause):
    assert cause in gr_irs("steer", *PLACES, *flags.split(), status=2).stderr


def test_python_keeps_shapes_and_names_wrong_ones():
    geometry = irs.Geometry(16, 4, 4, pitch_m=(0.02, 0.03), frequency_hz=5.5e9,
                            states=[1, 0.5j, -1, -1j])
    front, states = irs.Place(0), np.zeros(16)
    beam = irs.steer(geometry, front, (0, 0, 2))
    irs.save_report("beam.json", beam)
    for kept in (pickle.loads(pickle.dumps(beam)), irs.read_report("beam.json")):
        assert repr(kept.receiver) == "Place(azimuth_deg=0, elevation_deg=0, distance_m=2)"
        assert kept.transmitter.distance_m == np.inf
        assert repr(irs.geometry_of(kept)) == repr(pickle.loads(pickle.dumps(geometry)))
    assert irs.pattern(geometry, states, front, np.zeros((5, 1)), np.zeros(3)).shape == (5, 3)
    trial = irs.Trial(irs.SearchSettings(16, 4), scene=irs.Scene("open"))
    assert irs.coverage(trial, states, np.ones((2, 4, 3))).shape == (2, 4)
    for call, cause in [
            (lambda: irs.steer(geometry, (1, 2), front), r"transmitter is \(1, 2\), expected a"),
            (lambda: irs.steer(geometry, front, "left"), "receiver is 'left'"),
            (lambda: irs.steer(geometry, front, (0, np.nan, 1)), "finite"),
            (lambda: irs.steer(irs.Geometry(16, 4, frequency_hz=1e9), front, front), "pitch"),
            (lambda: irs.steer_codebook(geometry, front, []), "no receivers"),
            (lambda: irs.Geometry(16, 4, pitch_m=[1, 2, 3]), r"shape \(3,\)"),
            (lambda: irs.pattern(geometry, states.reshape(4, 4), front, 0), "one row"),
            (lambda: irs.pattern(geometry, states, front, [0, np.nan]), "azimuth is nan"),
            (lambda: irs.coverage(trial, states, np.ones((3, 2))), "last axis"),
            (lambda: irs.coverage(trial, states, [0, 0, -1]), "behind")]:
        with pytest.raises(ValueError, match=cause):
            call()
