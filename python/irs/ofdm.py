# SPDX-License-Identifier: GPL-3.0-or-later
"""Test packets for GNU Radio's OFDM transmitter, and a block that shows how they fare."""
import threading
from collections import deque
from typing import Any

import numpy as np
import numpy.typing as npt
import pmt
from gnuradio import gr
from gnuradio.digital import ofdm_txrx

__all__ = ["PACKET_BYTES", "PACKET_SAMPLES", "link_monitor", "numbered_packets"]

Samples = npt.NDArray[np.complex128]

PACKET_BYTES = 44  # with their check sum, four symbols of QPSK
_FFT, _PREFIX, _SYMBOLS = 64, 16, 7
PACKET_SAMPLES = _SYMBOLS * (_FFT + _PREFIX)
_NUMBERS = 256
_REMEMBERED = 100  # packets of an error rate
_OVERDUE = 20  # packets, after which one is given up though no later one has come
_PLOT_EVERY = 8  # packets


def numbered_packets() -> list[int]:
    """Bytes to send over and over. Each packet begins with its number."""
    packets = np.random.default_rng(1).integers(0, 256, (_NUMBERS, PACKET_BYTES))
    packets[:, 0] = np.arange(_NUMBERS)
    return [int(byte) for byte in packets.ravel()]


def _sync_words() -> Samples:
    """Those of ofdm_tx with its default carriers, in the order of an FFT's bins."""
    layout = _FFT, ofdm_txrx._def_occupied_carriers, ofdm_txrx._def_pilot_carriers
    return np.fft.ifftshift(
        [ofdm_txrx._make_sync_word1(*layout), ofdm_txrx._make_sync_word2(*layout)], axes=1)


def _payload_points(samples: Samples, words: Samples) -> Samples:
    """The equalised symbols of the packet in `samples`, over one path with no carrier offset."""
    waves = np.fft.ifft(words)
    preamble = np.hstack([waves[:, -_PREFIX:], waves]).ravel()
    match = np.correlate(samples[:len(preamble) - PACKET_SAMPLES], preamble)
    start = int(np.argmax(abs(match)))
    symbols = samples[start:start + PACKET_SAMPLES].reshape(_SYMBOLS, -1)[:, _PREFIX:]
    gain = match[start] / np.vdot(preamble, preamble)
    points: Samples = np.fft.fft(symbols[3:])[:, ofdm_txrx._def_occupied_carriers[0]].ravel()
    return points / gain if gain else points


class link_monitor(gr.sync_block):
    """The constellation and the packet error rate before and after a surface is aimed.

    period: samples from the start of one of numbered_packets() to the next.
    """

    def __init__(self, period: int) -> None:
        if period < PACKET_SAMPLES:
            raise ValueError(f"the period is {period} samples, but a packet has {PACKET_SAMPLES}")
        gr.sync_block.__init__(self, "link_monitor", [np.complex64], None)
        self._period, self._words = period, _sync_words()
        self._lock = threading.Lock()
        self._stage = "before"
        self._lost: dict[str, deque[bool]] = {
            stage: deque(maxlen=_REMEMBERED) for stage in ("before", "aiming", "after")}
        self._samples = np.zeros(0, complex)
        self._expected: int | None = None  # the number of the next packet, if that is known
        self._waited = 0  # samples since it fell due
        for port in ("before", "after", "text"):
            self.message_port_register_out(pmt.intern(port))
        for port in ("packets", "applied", "result"):
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), getattr(self, f"_on_{port}"))

    def error_rate(self, stage: str) -> tuple[float, int]:
        """Of the last packets "before" or "after" aiming, and how many those are."""
        with self._lock:
            lost = self._lost[stage]
            return sum(lost) / max(len(lost), 1), len(lost)

    def _on_applied(self, message: Any) -> None:
        if pmt.is_dict(message) and pmt.dict_has_key(message, pmt.intern("configuration")):
            with self._lock:
                kind = pmt.dict_ref(message, pmt.intern("kind"), pmt.PMT_NIL)
                self._stage = self._stage if pmt.eq(kind, pmt.intern("best")) else "aiming"

    def _on_result(self, message: Any) -> None:
        final = pmt.is_dict(message) and pmt.dict_ref(message, pmt.intern("final"), pmt.PMT_F)
        if final and pmt.eq(final, pmt.PMT_T):
            with self._lock:
                self._stage = "after"
                self._lost["after"].clear()
                self._expected, self._waited = None, 0

    def _on_packets(self, message: Any) -> None:
        if not (pmt.is_pair(message) and pmt.is_u8vector(pmt.cdr(message))
                and pmt.length(pmt.cdr(message)) == PACKET_BYTES):
            return
        number = pmt.u8vector_ref(pmt.cdr(message), 0)
        with self._lock:
            missed = 0 if self._expected is None else (number - self._expected) % _NUMBERS
            # Far more than are overdue: this one was given up too soon.
            self._lost[self._stage].extend([True] * missed * (missed <= 2 * _OVERDUE) + [False])
            self._expected, self._waited = number + 1, 0

    def work(self, input_items: Any, output_items: Any) -> int:
        with self._lock:
            stage = self._stage
            self._waited += len(input_items[0])
            while self._waited > _OVERDUE * self._period:
                self._lost[stage].append(True)
                self._expected = None if self._expected is None else self._expected + 1
                self._waited -= self._period
        self._samples = np.append(self._samples, input_items[0])
        if len(self._samples) >= _PLOT_EVERY * self._period:
            self._show(stage, self._samples[-self._period - PACKET_SAMPLES:])
            self._samples = self._samples[:0]
        return len(input_items[0])

    def _show(self, stage: str, samples: Samples) -> None:
        if stage != "aiming":
            points = _payload_points(samples, self._words).astype(np.complex64)
            self.message_port_pub(pmt.intern(stage), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(points)))
        rates = {name: self.error_rate(name) for name in ("before", "after")}
        text = ", ".join(f"{100 * rate:.0f} % {name} aiming"
                         for name, (rate, count) in rates.items() if count)
        self.message_port_pub(pmt.intern("text"), pmt.intern(text or "waiting for packets"))
