# SPDX-License-Identifier: GPL-3.0-or-later
"""Several receivers, bands and nulls on the command line, against brute force on 12 elements."""
import itertools
import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
import zmq

from virtual_streams import RATE, Stream
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel, VirtualUsrp

ELEMENTS = 12
EVERY = np.array(list(itertools.product((0, 1), repeat=ELEMENTS)))


def channels(count):
    return [HiddenChannel(ELEMENTS, 2, direct=0.5, seed=seed) for seed in range(count)]


def powers(hidden, configurations):
    return np.stack([channel.power(np.array(configurations)) for channel in hidden], -1)


def weakest_loss_db(hidden, configuration):
    return 10 * np.log10(powers(hidden, EVERY).min(1).max() / powers(hidden, configuration).min())


def pipe(hidden, *flags, answer=lambda count, values: " ".join(map(repr, values)), status=0):
    rng = np.random.default_rng(1)
    with subprocess.Popen(["gr_irs", "pipe", "--elements", str(ELEMENTS), "--json",
                           *map(str, flags)], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True) as tool:
        result = None
        for count, line in enumerate(tool.stdout):
            if line.startswith("probe"):
                values = powers(hidden, list(map(int, line.split()[1:])))
                values *= 1 + 0.01 * rng.normal(size=len(values))
                print(answer(count, values.tolist()), file=tool.stdin, flush=True)
            else:
                result = json.loads(line)
        errors = tool.stderr.read()
    assert tool.returncode == status, errors
    return result, errors


def test_pipe_logs_resumes_and_plots_receivers_with_bands(gr_irs):
    def answer(count, values):
        return ", ".join("nan" if (count + i) % 9 == 0 else repr(v) for i, v in enumerate(values))
    hidden = channels(4)
    flags = ["--receivers", 2, "--bands", 2, "--offsets-db=-1,-1", "--log", "log.csv"]
    pipe(hidden, *flags, "--probes", 90, answer=answer)
    result, _ = pipe(hidden, *flags, "--probes", 180, "--resume", "--save", "beam.json")
    assert result["version"] == 2 and weakest_loss_db(hidden, result["configuration"]) < 0.3
    assert [(p["receiver"], p["band"], p["probes"]) for p in result["powers"]] == [
        (0, 0, 170), (0, 1, 170), (1, 0, 170), (1, 1, 170)]
    again = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert again["configuration"] == result["configuration"] and again["powers"] == result["powers"]
    gr_irs("plot", "beam.json", "--log", "log.csv", "-o", "beam.svg")
    assert "before and after" in Path("beam.svg").read_text()
    assert "over the band" in Path("beam.svg").read_text()
    _, errors = pipe(hidden[:1], "--log", "log.csv", "--resume", status=2)
    assert "cannot resume" in errors


def test_one_power_still_writes_version_1_and_its_null_stays_a_null(gr_irs):
    result, _ = pipe(channels(1), "--probes", 100, "--null", 0, "--log", "log.csv")
    assert result["version"] == 1 and Path("log.csv").read_text().endswith(",1\n")
    assert channels(1)[0].gain_db(result["configuration"]) < -25
    again = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert again["configuration"] == result["configuration"]
    assert "cannot resume" in pipe(channels(1), "--log", "log.csv", "--resume", status=2)[1]


def test_a_line_with_too_few_powers_is_named_and_the_log_stays_whole(gr_irs):
    def answer(count, values):
        return " ".join(map(repr, values[:2 if count == 80 else 3]))
    _, errors = pipe(channels(3), "--receivers", 3, "--log", "log.csv", answer=answer, status=2)
    assert "probe 81: 2 powers, expected 3 for 3 receivers" in errors
    assert json.loads(gr_irs("estimate", "log.csv", "--json").stdout)["probes"] == 80


@pytest.mark.parametrize("flags, cause", [
    ("pipe --elements 4 --receivers 2 --null 2", "there is no receiver 2 to null"),
    ("pipe --elements 4 --null x", "--null is 'x'"),
    ("pipe --elements 4 --bands 257", "bands is 257"),
    ("simulate --receivers 2 --weights 1", "number of weights is 1"),
    ("run --source file:a --rate 1e5 --surface open-source-ris:x --null 1", "no receiver 1"),
    ("run --source file:a --rate 1e5 --surface open-source-ris:x --channels 0,1", "only channel 0"),
    ("run --source file:a --source file:a --rate 1e5 --surface open-source-ris:x", "twice"),
])
def test_what_does_not_exist_is_named(gr_irs, flags, cause):
    assert cause in gr_irs(*flags.split(), status=2, stdin=subprocess.DEVNULL).stderr


@pytest.mark.parametrize("layout", ["wide", "receivers", "frequencies"])
def test_estimate_reads_wide_and_long_logs(gr_irs, layout):
    hidden, rng = channels(4), np.random.default_rng(1)
    probes = rng.integers(2, size=(120, ELEMENTS))
    levels_db = 10 * np.log10(powers(hidden, probes)) + 0.02 * rng.normal(size=(120, 4))
    words = ["0x%03x" % int("".join(map(str, probe)), 2) for probe in probes]
    if layout == "wide":
        rows = ["pattern,a,b,c,d"] + [",".join([w, *map(str, row)])
                                      for w, row in zip(words, levels_db)]
        flags = ["--power-column", "a:c"]
    else:
        names = ["hall", "door", "desk", "roof"] if layout == "receivers" else [5.1e9, 5.2e9, 5.3e9,
                                                                                5.4e9]
        rows = ["pattern,which,dBm"] + [f"{w},{names[i]},{levels_db[t, i]}"
                                        for i in range(3 if layout == "receivers" else 4)
                                        for t, w in enumerate(words) if (t + i) % 11]
        flags = (["--receiver-column", "which"] if layout == "receivers" else
                 ["--band-column", "which", "--where", "which=5.05e9:5.35e9"])
    Path("log.csv").write_text("\n".join(rows) + "\n")
    result = json.loads(gr_irs("estimate", "log.csv", "--json", *flags).stdout)
    assert len(result["powers"]) == 3 and weakest_loss_db(hidden[:3], result["configuration"]) < 0.3
    assert result.get("bands_hz") == ([5.1e9, 5.2e9, 5.3e9] if layout == "frequencies" else None)


def test_python_estimates_from_an_array_by_receiver():
    from gnuradio import irs
    hidden, probes = channels(3), np.random.default_rng(1).integers(2, size=(100, ELEMENTS))
    measured = powers(hidden, probes)
    measured[::7, 1] = np.nan
    result = irs.estimate(probes, measured, objective="sum")
    assert result.configuration.tolist() == EVERY[powers(hidden, EVERY).sum(1).argmax()].tolist()
    assert [power.probes for power in result.powers] == [100, 85, 100]
    result = irs.estimate(probes, powers(channels(4), probes), receivers=2, bands=2, nulls=[1])
    assert [power.nulled for power in result.powers] == [False, False, True, True]


def test_a_result_with_very_many_powers_opens_again():
    from gnuradio import irs
    search, rng = irs.Search(1536, 2, 4, "fit", bands=256), np.random.default_rng(1)
    while (probe := search.ask()) is not None:
        search.tell(probe, 1e-7 * rng.random(256))
    irs.save_report("beam.json", irs.Report(search.best(), 2))
    assert len(irs.read_report("beam.json").result.powers) == 256


def test_simulate_measures_each_band_of_each_receiver(gr_irs):
    flags = ["--scene", "cluttered", "--elements", 36, "--levels", 2, "--probes", 250,
             "--receivers", 2, "--bands", 3, "--transmit-dbm", 45, "--json"]
    methods = json.loads(gr_irs("simulate", *flags, "--method", "adaptive", "--save",
                                "beam.json").stdout)["methods"]
    assert methods["adaptive"]["loss_db"] < 0.5
    # The carrier's power is shared by three tones.
    measured_db = [10 * np.log10(3 * power["mean_power"]) + power["gain_db"]
                   for power in json.loads(Path("beam.json").read_text())["powers"]]
    assert measured_db == pytest.approx(methods["adaptive"]["each_snr_db"], abs=0.5)
    losses = json.loads(gr_irs("sweep", *flags, "--values", 2, "--trials", 3, "--methods",
                               "mv-csm,fit,optimum").stdout)["loss_db"]
    assert losses["fit"][0] < 0.5 < losses["mv-csm"][0]


def test_the_flowgraph_with_a_null(source):
    subprocess.run(["grcc", source / "examples/simulated_null.grc"], check=True, timeout=300)
    done = subprocess.run([sys.executable, "simulated_null.py"], capture_output=True, text=True,
                          timeout=300, check=True)
    gains_db = [float(line.split()[2]) for line in done.stdout.splitlines()
                if line.startswith("receiver")]
    assert gains_db[0] > 10 and gains_db[1] < -20


def run(gr_irs, streams, *flags, status=0):
    """`streams` holds the arguments of each Stream."""
    with ExitStack() as stack:
        surface = stack.enter_context(VirtualSurface("text", ELEMENTS, 2))
        sources = []
        for number, settings in enumerate(streams):
            stack.enter_context(Stream(surface, f"samples{number}", **settings))
            sources += ["--source", f"{'zmq:ipc://' if 'publish' in settings else 'file:'}"
                                    f"samples{number}"]
        return gr_irs("run", *sources, "--rate", RATE, "--surface", f"text:{surface.port}",
                      "--elements", ELEMENTS, "--levels", 2, "--json", *flags, status=status)


def test_a_prompt_radio_and_a_late_remote_one_work_together(gr_irs):
    hidden = channels(2)
    with zmq.Context() as context, context.socket(zmq.PUB) as socket:
        socket.linger = 0
        socket.bind("ipc://samples1")
        done = run(gr_irs, [dict(channels=hidden[:1]),
                            dict(channels=hidden[1:], latency_s=0.04, publish=socket.send)],
                   "--probes", 150)
    result = json.loads(done.stdout)
    assert weakest_loss_db(hidden, result["configuration"]) < 0.3
    for channel, power in zip(hidden, result["powers"]):
        assert power["gain_db"] == pytest.approx(channel.gain_db(result["configuration"]), abs=1.5)


def test_a_receiver_that_the_surface_does_not_reach_is_named_and_spoils_nothing(gr_irs):
    hidden = [*channels(1), HiddenChannel(ELEMENTS, 2, reflected=0)]
    result = json.loads(run(gr_irs, [dict(channels=[one]) for one in hidden],
                            "--probes", 100).stdout)
    assert weakest_loss_db(hidden[:1], result["configuration"]) < 0.3
    assert [power["effect"] for power in result["powers"]] == [True, False]
    assert any("receiver 1" in warning for warning in result["warnings"])


def test_a_stream_is_split_into_bands(gr_irs):
    hidden = channels(4)
    done = run(gr_irs, [dict(channels=hidden, tones=np.array([-3, -1, 1, 3]) / 8)], "--bands", 4,
               "--probes", 150, "--weights", "1,1,1,0")
    result = json.loads(done.stdout)
    assert weakest_loss_db(hidden[:3], result["configuration"]) < 0.3
    assert result["bands_hz"] == [-37500, -12500, 12500, 37500]


@pytest.mark.parametrize("closes, cause", [(True, "ended"), (False, "stopped")])
def test_a_radio_that_stops_is_named_and_the_log_stays_whole(gr_irs, closes, cause):
    hidden = channels(2)
    done = run(gr_irs, [dict(channels=hidden[:1]),
                        dict(channels=hidden[1:], stops_after=150, closes=closes)],
               "--probes", 100_000, "--log", "log.csv", status=1)
    assert f"receiver 1: the sample stream {cause}" in done.stderr.splitlines()[-1]
    result = json.loads(gr_irs("estimate", "log.csv", "--json").stdout)
    assert f"after {result['probes']} probes" in done.stderr
    assert weakest_loss_db(hidden, result["configuration"]) < 0.5


def test_channels_of_one_radio_are_receivers_in_the_order_given():
    # As a USRP it is a B200, which has one channel.
    usrp = VirtualUsrp(HiddenChannel(16, 4), buffer_s=1e9, name="B200")
    with VirtualSurface("text", 16, 4, on_change=usrp.on_change) as surface:
        command = ["gr_irs", "run", "--rate", 200e3, "--frequency", 2.4e9, "--guard", 0.01,
                   "--surface", f"text:{surface.port}", "--elements", 16, "--levels", 4, "--json",
                   "--probes", 100, "--channels", "1,0"]
        weak, strong = json.loads(usrp.run(*command, "--source",
                                           "soapy:driver=virtual").stdout)["powers"]
        assert strong["mean_power"] / weak["mean_power"] == pytest.approx(4, rel=0.25)
        assert usrp.loss_db() < 0.5
        assert "uhd:type=virtual" in usrp.run(*command, "--source", "uhd:type=virtual",
                                              status=1).stderr
