# SPDX-License-Identifier: GPL-3.0-or-later
"""Uses every name and argument of release 1.0's Python interface, and its message keys.

    program.py SERIAL_PORT TCP_PORT GPIOCHIP
"""
import queue
import sys
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import analog, blocks, gr, irs
from gnuradio.irs import gui
from PyQt5 import QtWidgets

STATES = [1, 1j, -1, -1j]
DIRECT, PATHS, BEST = 2, [1j, -1, 0.5], [3, 2, 0]
TIMING = irs.Timing(rate_hz=1e6, window_s=8e-6, settle_s=0, guard_s=0, warmup_s=0)

PROBE_KEYS = {"configuration", "kind", "run", "sequence", "last", "hold_s"}
KEYS = {
    "probe": PROBE_KEYS,
    "applied": PROBE_KEYS | {"clock", "earliest_ns", "latest_ns", "until_ns", "doubt"},
    "measurement": PROBE_KEYS | {"power", "samples", "time_s", "clipped"},
    "result": {"configuration", "method", "probes", "run", "final", "effect", "mean_power",
               "amplitudes", "phases_rad", "predicted_gain_db", "explained", "gain_db",
               "drift_db", "warnings"},
    "request": {"action", "run"},
    "plan": {"configurations", "kind", "run"},
    "pace": {"sequence", "hold_s"},
}


def power(configuration):
    return abs(DIRECT + np.array(STATES)[configuration] @ PATHS) ** 2


def transmitter():
    return analog.sig_source_c(1e6, analog.GR_COS_WAVE, 250e3, 1)


def channel():
    return irs.channel_sim(3, 4, 1e6, seed=2, coefficients=[DIRECT, *PATHS], states=STATES,
                           noise_power=0.01, delay_s=0, settle_s=0)


class Listener(gr.basic_block):
    def __init__(self, graph, sender, port):
        super().__init__("listener", None, None)
        self.messages = queue.Queue()
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.take)
        graph.msg_connect(sender, port, self, "in")

    def take(self, message):
        self.messages.put(message)

    def next(self):
        return pmt.to_python(self.messages.get(timeout=60))

    def wait_for(self, keys):
        while not keys <= (message := self.next()).keys():
            pass
        return message


def searches():
    for method in ("pe", "csm", "rms", "fit", "adaptive"):
        search = irs.Search(3, 4, 400, method)
        while (probe := search.ask()) is not None:
            search.tell(configuration=probe, power=power(probe))
        result = search.best()
        assert search.done() and list(result.configuration) == BEST, method
        assert (result.method, result.probes, result.effect) == (method, 400, True)
    assert isinstance(result, irs.Result) and isinstance(result.model, irs.Model)
    assert result.mean_power > 0 and result.predicted_gain_db > 4 and result.explained > 0.9
    assert np.allclose(result.amplitudes, [1, 1, 0.5], atol=0.05) and result.warnings == []
    assert abs(result.phases_rad[0] + np.pi / 2) < 0.1
    model = result.model
    fitted = abs(model.direct + model.states[BEST] @ model.paths) ** 2 + model.noise_power
    assert abs(fitted / power(BEST) - 1) < 0.05

    default = irs.Search(3)
    default.tell(default.ask(), 1.0)
    assert default.best().method == "pe"
    every = {"elements": 3, "levels": 4, "probes": 2, "method": "fit", "seed": 5, "states": STATES,
             "learn_states": False, "codebook": [BEST, [0, 1, 2]], "target_loss_db": 0.5,
             "lookahead": 1}
    irs.SearchSettings(**every)
    assert list(irs.Search(**every).ask()) == BEST
    try:
        irs.Search(3, 1)
    except ValueError:
        return
    raise AssertionError("a bad setting was taken")


def files():
    probes = np.random.default_rng(1).integers(4, size=(200, 3))
    dbm = 10 * np.log10(power(probes)) - 50
    result = irs.estimate(configurations=probes, powers=dbm, levels=4, unit="dbm", method="fit",
                          states=STATES, learn_states=False)
    assert list(result.configuration) == BEST

    Path("book.csv").write_text("".join("{},{},{}\n".format(*probe + 1) for probe in probes))
    book = irs.read_codebook(path="book.csv", elements=3, levels=4, state_columns="1:3",
                             coding="from1")
    assert isinstance(book, irs.Log) and (book.configurations == probes).all()
    Path("book.csv").write_text("".join("{},{},{}\n".format(*probe) for probe in probes))
    Path("rows.csv").write_text("row,band,level,other\n" + "".join(
        f"{row + 1},{band},{level},{row * 0.37}\n"
        for row, level in enumerate(dbm) for band in (1, 2)))
    log = irs.read_log(path="rows.csv", elements=3, levels=4, codebook="book.csv", first_row=1,
                       state_columns="row", coding="", power_column=3, unit="dbm",
                       where={"band": 2}, ignore=["other"])
    assert (log.configurations == probes).all() and log.levels == 4 and len(log.states) == 0
    assert np.allclose(log.powers / log.powers[0], power(probes) / power(probes[0])) and log.notes


def parts():
    graph, air = gr.top_block(), channel()
    settings = irs.SearchSettings(3, 4, 200, "fit")
    meter = irs.power_meter(rate_hz=1e6, length=4, tone_hz=250e3, full_scale=100)
    sync = irs.probe_sync(timing=TIMING, length=4, stop_when_done=False)
    estimator = irs.estimator(settings=settings, interim_every=0)
    sequencer = irs.probe_sequencer()
    setup = {"surface": "bench", "group": "", "rows": 1, "columns": 3, "frequency_hz": 5e9,
             "note": "a note"}
    log = irs.log_sink(path="parts.csv", search=settings, if_exists="overwrite", **setup)
    estimator.tell(configuration=[0, 0, 0], power=power([0, 0, 0]))
    graph.connect(transmitter(), air, meter, sync)
    listeners = {"result": Listener(graph, estimator, "result")}
    for sender, port, receiver in [(sequencer, "probe", air), (air, "applied", sync),
                                   (sync, "measurement", estimator), (sync, "pace", sequencer),
                                   (sequencer, "request", estimator),
                                   (estimator, "plan", sequencer)]:
        graph.msg_connect(sender, port, receiver, port)
        listeners[port] = Listener(graph, sender, port)
    graph.msg_connect(sync, "measurement", log, "measurement")
    graph.start()
    seen = {port: listener.wait_for(KEYS[port]) for port, listener in listeners.items()}
    graph.stop()
    graph.wait()
    assert seen["result"]["final"] and list(seen["result"]["configuration"]) == BEST
    assert (seen["probe"]["kind"], seen["request"]["action"]) == ("probe", "start")
    assert seen["applied"]["clock"] == "simulation"
    assert estimator.status().done and air.snr_db(configuration=BEST) > 33
    assert (sync.voided(), sync.overflows(), sync.error()) == (0, 0, "")
    assert not any(block.dropped() for block in (air, meter, sync, estimator, sequencer, log))
    assert (log.path(), log.error(), len(log.earlier().powers)) == ("parts.csv", "", 0)


def beamformer():
    scenario = irs.Scenario(frequency_hz=3e9, transmitter_m=(50, -100, 20), surface_m=(-10, -10, 0),
                            receiver_m=(0, 0, 0), direct_exponent=4, hop_exponent=2,
                            transmit_dbm=60, noise_dbm=-90, direct=True)
    graph = gr.top_block()
    air = irs.channel_sim(elements=8, levels=2, rate_hz=1e6, scenario=scenario)
    former = irs.beamformer(search=irs.SearchSettings(8, 2, 10**9), timing=TIMING, tone_hz=None,
                            full_scale=0, stop_when_done=True, interim_every=99)
    view = gui.live_view(levels=2, probes=100, columns=4)
    assert isinstance(view.widget, QtWidgets.QWidget)
    former.tell(configuration=[0] * 8, power=1)
    former.restart()
    graph.connect(transmitter(), air, former)
    graph.msg_connect(former, "probe", air, "probe")
    graph.msg_connect(air, "applied", former, "applied")
    for port in ("result", "error"):
        graph.msg_connect(former, port, view, port)
    store = blocks.message_debug()
    graph.msg_connect(former, "result", store, "store")
    graph.start()
    while store.num_messages() < 3:
        time.sleep(0.01)
    former.finish()
    graph.wait()
    status = former.status()
    assert isinstance(status, irs.Status) and status.done and status.gain_db > 0
    assert status.measured >= 297 and status.result.method == "pe" and status.drift_db is None
    assert (status.voided, status.overflows, status.clipped, status.error) == (0, 0, 0, "")
    assert view.dropped() == 0 and pmt.to_python(store.get_message(0))["final"] is False


def sinks(serial_port, tcp_port, chip):
    board = irs.SurfaceDescription(name="open-source-ris", elements=0, levels=0, group="8x16")
    assert (board.elements, board.rows, board.columns, board.levels) == (2, 2, 1, 2)
    assert (board.states, board.settle_s, board.stores_patterns) == ([], 0.0002, False)
    assert list(board.expand(configuration=[0, 1])) == [0] * 128 + [1] * 128
    pins = irs.SurfaceDescription("direct-pins")
    for sink, configuration in [
            (irs.serial_sink(surface=board, port=serial_port, baud=115200), [0, 1]),
            (irs.tcp_sink(surface=board, host="127.0.0.1", port=int(tcp_port)), [1, 0]),
            (irs.gpio_sink(surface=pins, chip=chip), [1, 0, 0, 1, 1, 1, 0, 1])]:
        graph = gr.top_block()
        reports = Listener(graph, sink, "applied")
        graph.start()
        sink.to_basic_block()._post(pmt.intern("probe"), pmt.to_pmt(configuration))
        assert reports.wait_for({"earliest_ns", "latest_ns"})["clock"] == "host"
        graph.stop()
        graph.wait()
        assert isinstance(sink, irs.surface_sink) and sink.dropped() == 0
    sink = irs.usrp_gpio_sink(surface=pins, radio="x3xx", bank="FP0")
    assert sink.has_msg_port(pmt.intern("command"))


application = QtWidgets.QApplication(["program", "-platform", "offscreen"])
searches()
files()
parts()
beamformer()
sinks(*sys.argv[1:])
print("all is as released")
