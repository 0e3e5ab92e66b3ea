# SPDX-License-Identifier: GPL-3.0-or-later
"""The wheel, as scripts/wheel.sh installed it in an environment with only Python and NumPy."""
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from virtual_link import Repeating, fifo
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel

PREFIX = Path(os.environ["IRS_WHEEL_PREFIX"])
(SITE,) = {path.resolve() for path in PREFIX.glob("lib/python*/site-packages")}
# What the manylinux standard lets a wheel expect of every system.
SYSTEM_LIBRARY = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|util|resolv|pthread|gcc_s|stdc\+\+|z))\.so")
CHANNEL = HiddenChannel(16, 2)
ROOM = "--scene open --elements 64 --levels 2"


def alone(*command, status=0, **variables):
    """No variable leads to the source, a build or the system's programs."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300,
                          env={"PATH": f"{PREFIX}/bin", "HOME": os.getcwd(), **variables})
    assert done.returncode == status, done.stderr
    return done


def command(line, **options):
    return alone("gr_irs", *line.split(), **options)


def answer(line):
    return json.loads(command(f"{line} --json").stdout)


def test_the_environment_has_neither_gnuradio_nor_matplotlib():
    for package in ("gnuradio", "matplotlib"):
        assert "No module named" in alone("python", "-c", f"import {package}", status=1).stderr


def test_it_carries_every_library_that_a_system_need_not_have():
    binaries = [SITE / "gr_irs/bin/gr_irs", *SITE.glob("gr_irs/_core*.so")]
    assert len(binaries) == 2
    for binary in binaries:
        listing = alone("/usr/bin/ldd", binary).stdout
        loaded = [Path(path).resolve() for path in re.findall(r"=> (.*) \(0x", listing)]
        assert "not found" not in listing and any("matio" in path.name for path in loaded)
        assert [path for path in loaded
                if SITE not in path.parents and not SYSTEM_LIBRARY.match(path.name)] == []


def test_the_installed_example_aims_a_surface_from_python():
    printed = alone("python", PREFIX / "share/gr-irs/instruments/search.py").stdout
    # 32 paths of strength 1 in four states reach 29 dB over one.
    assert float(printed.split("measured")[1].split()[0]) >= -51


def test_arrays_pass_both_ways_and_a_result_pickles():
    probes = np.random.default_rng(1).integers(0, 2, (120, 16))
    np.savez("log.npz", probes=probes, powers=CHANNEL.power(probes))
    printed = alone("python", "-c", """import gr_irs, numpy, pickle
given, read = numpy.load("log.npz"), gr_irs.read_log("log.npz")
assert (read.configurations == given["probes"]).all() and (read.powers == given["powers"]).all()
result = pickle.loads(pickle.dumps(gr_irs.estimate(read.configurations, read.powers)))
print(result.configuration.tolist())""").stdout
    assert CHANNEL.loss_db(json.loads(printed)) < 0.01


def test_a_matlab_file_is_read_by_the_libraries_that_it_carries():
    probes = np.random.default_rng(1).integers(0, 2, (120, 16))
    savemat("log.mat", {"states": probes, "power": CHANNEL.power(probes)}, do_compression=True)
    assert CHANNEL.loss_db(answer("estimate log.mat")["configuration"]) < 0.01


def test_the_commands_that_need_no_device_work():
    simulated = answer(f"simulate {ROOM} --probes 400 --method fit --log log.csv --save beam.json")
    assert simulated["methods"]["fit"]["loss_db"] < 1
    assert answer("estimate log.csv")["configuration"] == (
        simulated["methods"]["fit"]["configuration"])
    assert answer("survey log.csv")["dead"] == []
    assert "azimuth" in command("locate beam.json --transmitter=-1,0,2").stdout
    assert len(command("codebook --surface open-source-ris --probes 5 --hex").stdout.split()) == 5
    swept = answer(f"sweep {ROOM} --over probes --values 50,800 --methods pe,optimum --trials 5")
    assert swept["loss_db"]["pe"][1] < swept["loss_db"]["pe"][0]


def test_a_board_is_checked_and_given_a_steered_beam():
    steered = answer("steer --surface open-source-ris --pitch 0.027 --frequency 5.5e9 "
                     "--transmitter=-1,0,2 --receiver=1,0,3 --save beam.json")
    with VirtualSurface() as surface:
        command(f"apply beam.json --surface open-source-ris:{surface.port}")
    assert surface.configuration == steered["configuration"]
    with VirtualSurface(garbage=True) as surface:
        assert "baud" in command(f"check --surface open-source-ris:{surface.port}", status=1).stdout


def test_a_run_on_a_link_s_reports_leaves_the_beam_on_the_surface():
    send = fifo("reports")
    with VirtualSurface() as surface, Repeating(
            lambda: send(f"{10 * np.log10(CHANNEL.power(surface.configuration[:16])):.1f}\n")):
        result = answer(f"run --source readings:reports --unit db --group columns --probes 80 "
                        f"--surface open-source-ris:{surface.port}")
    assert result["configuration"] == surface.configuration[:16]
    assert CHANNEL.loss_db(result["configuration"]) < 0.3


@pytest.mark.parametrize("line", [
    "run --source file:samples --rate 1e6 --surface open-source-ris:port --log log.csv",
    "calibrate --source file:samples --rate 1e6 --surface open-source-ris:port",
    "apply beam.json --surface direct-pins:usrp --source uhd:type=virtual"])
def test_a_command_that_needs_a_radio_says_what_to_install(line):
    Path("beam.json").write_text(json.dumps({"configuration": [0] * 8}))
    refused = command(line, status=2)
    assert "needs GNU Radio" in refused.stderr and "scripts/conda.sh" in refused.stderr
    assert refused.stdout == "" and not Path("log.csv").exists()


def test_a_picture_asks_for_matplotlib_in_the_wheel_s_own_python():
    command(f"simulate {ROOM} --probes 100 --method fit --save beam.json")
    assert f"matplotlib for {PREFIX}/bin/python" in command("plot beam.json", status=1).stderr


@pytest.fixture
def beside_the_module(build, tmp_path):
    """Runs code in the system's Python, which finds pip's gr_irs first, and then gnuradio.irs."""
    if SITE.parent.name != "python{}.{}".format(*sys.version_info):
        pytest.skip("the wheel is for another Python than GNU Radio's")
    if not list(build.glob("test_modules/gnuradio/irs/gr_irs/_core*")):
        pytest.skip("scripts/test.sh has not built the whole module")
    subprocess.run(["cmake", "--install", build, "--prefix", "module"], check=True,
                   capture_output=True)
    for name in ("gr_irs", "gr_irs.libs"):
        shutil.copytree(SITE / name, tmp_path / "pip" / name)
    (site,) = tmp_path.glob("module/lib/python*/site-packages")
    return lambda code: alone(sys.executable, "-c", code, PYTHONPATH=f"{tmp_path}/pip:{site}")


@pytest.mark.parametrize("imports", ["import gr_irs; from gnuradio import irs",
                                     "from gnuradio import irs; import gr_irs"])
def test_it_shares_its_classes_with_a_module_of_the_same_source_only(beside_the_module, imports):
    beside_the_module(f"""{imports}
assert "/pip/" in gr_irs.__file__ and irs.Search is gr_irs.Search
irs.estimator(gr_irs.SearchSettings(4, 2, 20))""")
    Path("pip/gr_irs/source.sha256").write_text("another version")
    beside_the_module(f"""{imports}
assert irs.Search is not gr_irs.Search
assert (irs.Search(64).ask() == gr_irs.Search(64).ask()).all()
irs.estimator(irs.SearchSettings(4, 2, 20))""")
