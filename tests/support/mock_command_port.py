# SPDX-License-Identifier: GPL-3.0-or-later
"""The command port of gr-uhd's USRP blocks, as strict as gr-uhd, and the radio behind it."""
import time

import pmt
from gnuradio import gr


def item(dictionary, name):
    assert pmt.dict_has_key(dictionary, pmt.intern(name)), f"no '{name}'"
    return pmt.dict_ref(dictionary, pmt.intern(name), pmt.PMT_NIL)


class MockCommandPort(gr.basic_block):
    """
    Commands run in the order of arrival, each at its time or, if that has passed, at once.
    `delay_s(n)` is how long the n-th message waits to be handled.

    writes        [(radio time in ns, attribute, value, mask)]
    times         the time of each timed command
    most_pending  the longest the radio's queue has been
    faults        messages that gr-uhd would have dropped or died on
    """

    def __init__(self, bank="FP0", delay_s=lambda n: 0, epoch_s=1_800_000_000):
        super().__init__("mock_command_port", None, None)
        self.bank, self.delay_s, self.handled = bank, delay_s, 0
        self.set_clock(epoch_s)
        self.writes, self.times, self.faults = [], [], []
        self.command_time, self.most_pending, self.furthest_ns, self._queue = None, 0, 0, []
        self.message_port_register_in(pmt.intern("command"))
        self.set_msg_handler(pmt.intern("command"), self.handle)

    def set_clock(self, now_s):
        self.offset_ns, self._queue = now_s * 10**9 - time.monotonic_ns(), []

    def radio_clock(self, guard_s=0.001):
        """The keys of a probe that tell the radio's time, as late as `guard_s` allows."""
        host_ns = time.monotonic_ns()
        radio_ns = host_ns + self.offset_ns - int(guard_s * 1e9)
        return {"host_ns": host_ns, "radio_ns": radio_ns, "guard_s": guard_s}

    def handle(self, message):
        if delay_s := self.delay_s(self.handled):
            time.sleep(delay_s)
        self.handled += 1
        try:
            self._parse(message)
        except Exception as error:
            self.faults.append(f"{message}: {error}")

    def _parse(self, message):
        assert pmt.is_dict(message) and not pmt.is_tuple(message)
        keys = pmt.dict_keys(message)
        assert {str(pmt.nth(i, keys)) for i in range(pmt.length(keys))} <= {"time", "gpio"}
        if pmt.dict_has_key(message, pmt.intern("time")):
            when = item(message, "time")
            self.command_time = None if pmt.is_null(when) else (
                pmt.to_uint64(pmt.car(when)) * 10**9 + round(pmt.to_double(pmt.cdr(when)) * 1e9))
        if pmt.dict_has_key(message, pmt.intern("gpio")):
            gpio = item(message, "gpio")
            bank, attribute = (pmt.symbol_to_string(item(gpio, key)) for key in ("bank", "attr"))
            assert bank == self.bank and attribute in ("CTRL", "DDR", "OUT")
            self._write(attribute, *(int(pmt.to_double(item(gpio, k))) for k in ("value", "mask")))

    def _write(self, attribute, value, mask):
        now_ns = time.monotonic_ns() + self.offset_ns
        at_ns = max(now_ns, self.command_time or 0, *self._queue[-1:])
        self._queue = [due for due in (*self._queue, at_ns) if due > now_ns]
        self.most_pending = max(self.most_pending, len(self._queue))
        self.furthest_ns = max(self.furthest_ns, at_ns - now_ns)
        self.writes.append((at_ns, attribute, value, mask))
        if self.command_time is not None:
            self.times.append(self.command_time)

    def levels(self):
        """[(radio time in ns, levels of the bank)] for each OUT, of the pins set to output."""
        registers, history = {"CTRL": 2**32 - 1, "DDR": 0, "OUT": 0}, []
        for at_ns, attribute, value, mask in self.writes:
            registers[attribute] = registers[attribute] & ~mask | value & mask
            if attribute == "OUT":
                history.append((at_ns, registers["OUT"] & registers["DDR"] & ~registers["CTRL"]))
        return history
