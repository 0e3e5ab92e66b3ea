# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a sink in a flowgraph, feeds it probes and gathers its reports."""
import queue
import random
import time

import pmt
from gnuradio import gr

PATIENCE_S = 30


def random_configurations(count, elements, levels=2, seed=1):
    rng = random.Random(seed)
    return [[rng.randrange(levels) for _ in range(elements)] for _ in range(count)]


class Reports(gr.basic_block):
    def __init__(self):
        super().__init__("reports", None, None)
        self.queue = queue.Queue()
        self.message_port_register_in(pmt.intern("applied"))
        self.set_msg_handler(pmt.intern("applied"), self.take)

    def take(self, message):
        report = pmt.to_python(message)
        if "configuration" in report:
            report["configuration"] = report["configuration"].tolist()
        self.queue.put(report)


class Bench:
    """`radio`, if given, is a block whose input `command` the sink drives."""

    def __init__(self, sink, radio=None):
        self.sink, self.radio, self.reports, self.sent = sink, radio, Reports(), 0
        self.graph = gr.top_block()
        self.graph.msg_connect(sink, "applied", self.reports, "applied")
        if radio:
            self.graph.msg_connect(sink, "command", radio, "command")

    def __enter__(self):
        self.graph.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        """Returns how long it took, in seconds."""
        begun = time.monotonic()
        self.graph.stop()
        self.graph.wait()
        return time.monotonic() - begun

    def post(self, message, port="probe"):
        self.sink.to_basic_block()._post(pmt.intern(port), message)

    def send(self, configuration, **fields):
        message = pmt.to_pmt({"sequence": self.sent, **fields})
        states = pmt.init_u8vector(len(configuration), configuration)
        self.post(pmt.dict_add(message, pmt.intern("configuration"), states))
        self.sent += 1

    def report(self):
        return self.reports.queue.get(timeout=PATIENCE_S)

    def error(self):
        while "error" not in (report := self.report()):
            pass
        return report["error"]

    def sweep(self, configurations, **fields):
        first = self.sent
        for configuration in configurations:
            self.send(configuration, **fields)
        reports = []
        for sequence, configuration in enumerate(configurations, first):
            reports.append(self.report())
            assert "error" not in reports[-1], reports[-1]
            assert reports[-1]["sequence"] == sequence
            assert reports[-1]["configuration"] == configuration
        return reports


def check_windows(reports, changes):
    """Holds reports against what the surface did: [(time in ns, configuration)], in order."""
    for report, following in zip(reports, reports[1:]):
        assert following["earliest_ns"] >= report["until_ns"] or following["doubt"]
    for report in reports:
        assert report["earliest_ns"] <= report["latest_ns"]
        if report["doubt"] or report["latest_ns"] >= report["until_ns"]:
            continue
        before = [change for change in changes if change[0] <= report["latest_ns"]]
        assert before and before[-1][1] == report["configuration"], report
        assert before[-1][0] >= report["earliest_ns"], report
        assert not any(report["latest_ns"] < at < report["until_ns"] for at, _ in changes), report
