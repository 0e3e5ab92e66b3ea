# SPDX-License-Identifier: GPL-3.0-or-later
import io
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import irs
from lab_log import Measurement

TWO = Measurement(elements=16)
BEST = "".join(map(str, TWO.best))
CLEAN = TWO.text("{states},{dbm}", TWO.names() + ",power_dbm\n")


@pytest.mark.parametrize("flags", [[], ["--method", "pe"]])
def test_it_prints_the_hidden_configuration_and_what_it_read(gr_irs, flags):
    done = gr_irs("estimate", "-", *flags, input=CLEAN)
    assert f"0x{int(BEST, 2):04x}" in done.stdout and " ".join(BEST) in done.stdout
    assert done.stderr.startswith("standard input: 200 probes, 16 elements, 2 states; power")


def test_it_saves_what_it_prints_and_overwrites_only_when_forced(gr_irs):
    printed = gr_irs("estimate", "-", "--json", "--save", "r.json", input=CLEAN).stdout
    result = json.loads(printed)
    assert (result["configuration"], result["probes"]) == (list(TWO.best), 200)
    assert (result["method"], result["version"]) == ("fit", 1)
    again = ["estimate", "-", "--method", "pe", "--save", "r.json"]
    assert "--force" in gr_irs(*again, input=CLEAN, status=2).stderr
    assert Path("r.json").read_text() == printed
    gr_irs(*again, "--force", input=CLEAN)
    assert json.loads(Path("r.json").read_text())["method"] == "pe"


def test_noise_is_not_presented_as_a_beam(gr_irs):
    noise = Measurement(elements=16)
    noise.dbm = Measurement(elements=16, seed=2).dbm
    done = gr_irs("estimate", "-", "--method", "pe", input=noise.text("0x{hex},{dbm}"), status=3)
    assert "none" in done.stdout and "hex" not in done.stdout and "best row" in done.stdout
    assert "no effect" in done.stderr and "--method fit" in done.stderr


def test_the_result_is_also_given_in_the_logs_own_coding(gr_irs):
    done = gr_irs("estimate", "-", input=TWO.text("{signs},{dbm}"))
    assert " ".join(map(str, 1 - 2 * TWO.best)) in done.stderr


def test_a_pipe_too_long_for_memory_is_read_whole(gr_irs):
    text = TWO.text("{states},{dbm}," + "x" * 500) * 90
    result = json.loads(gr_irs("estimate", "-", "--method", "pe", "--json", input=text).stdout)
    assert (result["configuration"], result["probes"]) == (list(TWO.best), 18000)


def test_endless_input_is_refused_at_the_line_limit(gr_irs):
    assert "limit of 16 MiB" in gr_irs("estimate", "/dev/zero", status=2).stderr


def test_a_result_goes_out_in_the_surfaces_wire_format(gr_irs):
    flags = ["estimate", "-", "--surface", "open-source-ris", "--group", "columns"]
    assert gr_irs(*flags, "--wire", input=CLEAN).stdout == f"!0x{f'{int(BEST, 2):04X}' * 16}\n"
    result = json.loads(gr_irs(*flags, "--json", input=CLEAN).stdout)
    assert [result[key] for key in ("group", "rows", "columns")] == ["columns", 1, 16]
    done = gr_irs("estimate", "-", "--surface", "text", "--wire", input=CLEAN)
    assert done.stdout == " ".join(BEST) + "\n"


def test_a_descriptions_measured_states_are_used(gr_irs):
    Path("s.yaml").write_text(
        "version: 1\nstates:\n- {amplitude: 1, phase_deg: 0}\n- {amplitude: 0.5, phase_deg: 90}\n"
        "wire: {format: text, baud: 9600}\n")
    done = gr_irs("estimate", "-", "--surface", "s.yaml", "--json", input=CLEAN)
    result = json.loads(done.stdout)
    assert np.ravel(result["model"]["states"]) == pytest.approx([1, 0, 0, 0.5])


@pytest.mark.parametrize("flags, cause", [
    (["missing.csv"], "cannot read missing.csv"), (["."], "folder"),
    (["-", "--method", "adaptive"], "use --method fit"), (["-", "--method", "x"], "unknown method"),
    (["-", "--levels", "1"], "levels is 1"), (["-", "--elements", "17"], "expected 17"),
    (["-", "--wire"], "--surface"), (["-", "--surface", "open-source-ris"], "256"),
    (["-", "--power-column", "18"], "expected 1 to 17"), (["-", "--unit", "volt"], "--unit"),
    (["-", "--where", "s0"], "COLUMN=VALUE"), (["-", "--where", "s0=5"], "no row matches"),
    (["-", "--save", "no/r.json"], "cannot write"),
])
def test_bad_usage_is_named(gr_irs, flags, cause):
    done = gr_irs("estimate", *flags, input=CLEAN, status=2)
    assert cause in done.stderr and done.stdout == ""


@pytest.mark.parametrize("form", [[], ["--hex"], ["--surface", "text", "--wire"]])
def test_a_codebook_holds_the_probes_that_a_run_would_use(gr_irs, form):
    size = ["--elements", 6, "--levels", 4, "--probes", 30, "--seed", 9]
    Path("plan").write_text(gr_irs("codebook", *size, *form).stdout)
    search = irs.Search(6, 4, 30, "pe", seed=9)
    expected = [search.ask() for _ in range(30)]
    assert np.array_equal(irs.read_codebook("plan", levels=4).configurations, expected)


def test_a_lab_can_measure_a_codebook_in_its_own_loop(gr_irs):
    Path("plan.csv").write_text(gr_irs("codebook", "--elements", 16).stdout)
    states = np.loadtxt("plan.csv", delimiter=",", skiprows=1)
    log = io.StringIO()
    np.savetxt(log, (20 + (1 - 2 * (states != TWO.best)).sum(axis=1)) ** 2, header="power")
    done = gr_irs("estimate", "-", "--codebook", "plan.csv", "--json", input=log.getvalue())
    assert json.loads(done.stdout)["configuration"] == list(TWO.best)


def test_a_codebook_reports_a_full_disk():
    with open("/dev/full", "w") as full:
        done = subprocess.run(["gr_irs", "codebook", "--elements", "999", "--probes", "999999999"],
                              stdout=full, stderr=subprocess.PIPE, text=True, timeout=60)
    assert done.returncode == 1 and "No space left" in done.stderr
