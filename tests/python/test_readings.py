# SPDX-License-Identifier: GPL-3.0-or-later
"""LinkReadings on each kind of source, the adapters on mocks of their tools, and the block."""
import json
import os
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import gr, irs

from virtual_link import AtModem, Esp32, Gnb, Iw, Repeating, SerialDevice, adapter, fifo, udp
from virtual_surface import VirtualSurface
from virtual_usrp import HiddenChannel


def listen(*arguments, **options):
    return irs.LinkReadings(irs.ReadingsSettings(*arguments, **options))


def levels_db(readings, state=0, set_surface=lambda _: None):
    return list(np.round(10 * np.log10(readings.measure([state], set_surface)), 6))


@pytest.mark.parametrize("line, fields, unit, expected", [
    ("-71", [], "", [-71]),
    ("100\r", [], "", [20]),
    (" +12.5 dB", [], "db", [12.5]),
    ('{"snr_db": 12}', [], "", [12]),
    ('{"rssi": "-60", "mcs": 3}', "rssi", "", [-60]),
    ('{"rx": {"power_mw": 10}}', "rx.power_mw", "", [10]),
    ('{"snr_db": 12, "evm": NaN, "peak": -Infinity, "crc": true}', "snr_db", "", [12]),
    ('\ufeff{"snr_db": 12, "crc": true}', [], "", [12]),
    ('{"rx.snr": 10}', "rx.snr", "db", [10]),
    ('{"snr_db": [3, 4]}', ["snr_db.1", "snr_db.0"], "", [4, 3]),
    ('{\n "ue": [\n  {"rsrp_dbm": -90}\n ]\n}', "ue.0.rsrp_dbm", "", [-90])])
def test_a_report_gives_its_power(line, fields, unit, expected):
    source, send = udp()
    with listen(source, fields, unit=unit) as readings, Repeating(lambda: send(line)):
        assert levels_db(readings) == expected and readings.warnings() == []


@pytest.mark.parametrize("line, fields, unit, cause", [
    ('{"mcs": 9, "ue": {"rsrp_dbm": -80}}', "rsrp", "",
     "no field .rsrp.; they hold ue.rsrp_dbm, mcs"),
    ('{"mcs": 9, "rsrp_dbm": -80}', [], "", "give the --field .* rsrp_dbm, mcs"),
    ("-80", "rsrp", "", "a bare number"),
    ('{"snr": 12}', "snr", "", "could be linear or in dB"),
    ("-80", [], "linear", "not a linear power")])
def test_an_unclear_report_is_refused_with_the_cause(line, fields, unit, cause):
    source, send = udp()
    with listen(source, fields, unit=unit, silence_s=3) as readings:
        with Repeating(lambda: send(line)), pytest.raises(ValueError, match=cause):
            readings.wait()


def test_bad_lines_are_counted_and_old_ones_never_read():
    Path("log").write_text("-10\n" * 50 + "-1")
    bad = [b"ready", b'{"a": ', b"\xff\x00", b"-71,3", b"-9999", b"nan", b"7" * 200_000,
           b"[" * 60_000, b"[" * 30_000 + b"]" * 30_000]
    with listen("log", unit="db") as readings, open("log", "ab", buffering=0) as log:
        log.write(b"\n".join([b"0", *bad, b"", b""]))
        with Repeating(lambda: log.write(b"-50\n")):
            assert levels_db(readings) == [-50]
        [warning] = readings.warnings()
        assert f"skipped {len(bad)} lines" in warning and "ready" in warning
        log.truncate(0)
        with Repeating(lambda: log.write(b"-60\n")):
            readings.wait()
            assert levels_db(readings) == [-60]


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def test_a_flood_costs_bounded_memory():
    os.mkfifo("flood")
    with listen("flood") as readings, open("flood", "wb", buffering=0) as pipe:
        before = resident_mb()
        for piece, count in ((b"-5\n" * 20_000, 100), (b"x" * 60_000, 300)):
            for _ in range(count):
                pipe.write(piece)
        assert resident_mb() - before < 8  # either flood, if kept, would take 16
        with Repeating(lambda: pipe.write(b"\n-50\n")):
            readings.wait()
            assert levels_db(readings) == [-50]


@pytest.mark.parametrize("source, cause", [
    ("exec:sh -c 'echo starting; exit 4'", "exit status 4.*starting"),
    ("quiet", "quiet: no reading for 1 s.*flush"),
    ("absent", "absent: cannot open it")])
def test_silence_names_its_cause(source, cause):
    os.mkfifo("quiet")
    with pytest.raises(RuntimeError, match=cause):
        listen(source, silence_s=1).wait()


def test_a_probe_that_loses_the_link_reads_low_and_a_dead_sender_does_not():
    send, held, levels = fifo("reports"), [0], {0: -50, 1: -70}

    def set_surface(configuration):
        held[0] = configuration[0]

    with listen("reports", silence_s=2) as readings:
        with Repeating(lambda: held[0] in levels and send(f"{levels[held[0]]}\n")):
            for state in (0, 0, 1, 1, 1):
                levels_db(readings, state, set_surface)
            assert levels_db(readings, 2, set_surface) == [-70] and held == [2]
        assert "lost under 1 probe" in readings.warnings()[0]
        with pytest.raises(RuntimeError, match="is the link still up"):
            levels_db(readings, 1, set_surface)


@pytest.mark.parametrize("tool", ["serial", "esp32", "at_modem", "srsran", "iw"])
def test_each_way_in_follows_its_tool(tool, source, monkeypatch):
    device = Iw(monkeypatch) if tool == "iw" else {
        "serial": SerialDevice, "esp32": Esp32, "at_modem": AtModem, "srsran": Gnb}[tool]()
    device.level = -61
    arguments = {"serial": lambda: [f"{device.port}@921600"],
                 "esp32": lambda: [adapter(source, "esp32.py", device.port)],
                 "at_modem": lambda: [adapter(source, "at_modem.py", device.port, "0.02")],
                 "srsran": lambda: [adapter(source, "srsran.py", device.address),
                                    "17922.pusch_rsrp_db"],
                 "iw": lambda: [adapter(source, "iw_signal.py", "wlan0")]}[tool]()
    with device, listen(*arguments, window_s=0, silence_s=30) as readings:
        assert [levels_db(readings) for _ in range(6)] == [[-61]] * 6
        device.level = -78
        while (level := levels_db(readings)) != [-78]:
            assert level == [-61]
        assert readings.warnings() == []


def test_an_adapter_that_fails_says_why(source, monkeypatch, capfd):
    with Gnb(enable_json=False) as gnb, Iw(monkeypatch):
        for command, cause in ((("srsran.py", gnb.address), "metrics.enable_json"),
                               (("iw_signal.py", "wlan9"), "No such device"),
                               (("esp32.py", "absent"), "could not open port")):
            with pytest.raises(RuntimeError, match="exit status 1"):
                listen(adapter(source, *command), silence_s=30).wait()
            assert cause in capfd.readouterr().err


class OwnReceiver(gr.basic_block):
    def __init__(self):
        super().__init__("own receiver", None, None)
        self.message_port_register_out(pmt.intern("packets"))

    def send(self, message):
        self.message_port_pub(pmt.intern("packets"), message)


def flowgraph(surface, former, *receivers):
    graph = gr.top_block()
    sink = irs.port_sink(irs.SurfaceDescription("open-source-ris", group="columns"), [surface.port])
    graph.msg_connect(former, "probe", sink, "probe")
    graph.msg_connect(sink, "applied", former, "applied")
    for i, receiver in enumerate(receivers):
        graph.msg_connect(receiver, "packets", former, f"report{i if len(receivers) > 1 else ''}")
    return graph


def test_a_users_receivers_send_a_message_for_each_packet():
    channel, receivers = HiddenChannel(16, 2), [OwnReceiver(), OwnReceiver()]
    former = irs.readings_beamformer(irs.SearchSettings(16, 2, 80, "adaptive", receivers=2),
                                     irs.ReadingsSettings(fields="snr_db"), save_path="beam.json")

    def packet():
        snr_db = 40 + 10 * np.log10(channel.power(surface.configuration[:16]))
        facts = pmt.to_pmt({"snr_db": float(snr_db), "crc": "ok", "length": 3})
        receivers[0].send(facts)
        receivers[1].send(pmt.cons(facts, pmt.init_u8vector(3, [1, 2, 3])))

    with VirtualSurface() as surface, Repeating(packet):
        graph = flowgraph(surface, former, *receivers)
        graph.start()
        receivers[0].send(pmt.intern("nonsense"))
        while not (former.status().done or former.status().error):
            time.sleep(0.02)
        graph.stop()
        graph.wait()
    status = former.status()
    assert status.done and status.result.effect and former.dropped() == 1
    assert status.spent >= status.measured > 0
    assert channel.loss_db(surface.configuration[:16]) < 0.3
    assert json.loads(Path("beam.json").read_text())["configuration"] == surface.configuration[:16]


def test_a_flowgraph_ends_with_the_cause_when_its_source_does():
    former = irs.readings_beamformer(irs.SearchSettings(16, 2), irs.ReadingsSettings("exec:true"))
    with VirtualSurface() as surface:
        flowgraph(surface, former).run()
    assert "exit status 0" in former.status().error
