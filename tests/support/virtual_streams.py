# SPDX-License-Identifier: GPL-3.0-or-later
"""Receivers that follow a VirtualSurface in real time, each with a delay of its own."""
import os
import time

import numpy as np

from background import Background

RATE = 100e3


class Stream(Background):
    """Sends the sum of a tone through each of `channels`, from when its reader is there.

    tones: in cycles per sample. With `publish`, a function that takes bytes, there is no FIFO.
    sent: in place of the tones, a function from samples' numbers to a column for each channel.
    """

    def __init__(self, surface, path, channels, tones=(0.1,), latency_s=0.001, stops_after=None,
                 closes=False, publish=None, sent=None):
        self.surface, self.path, self.channels = surface, path, channels
        self.tones, self.sent, self.latency_s = np.array(tones), sent, latency_s
        self.stops_after, self.closes, self.publish = stops_after, closes, publish
        if publish is None:
            os.mkfifo(path)

    def _open(self):
        while not self.stopping.wait(0.01):
            try:
                return os.open(self.path, os.O_WRONLY | os.O_NONBLOCK)
            except OSError:  # no reader yet
                pass
        return None

    def serve(self):
        pipe = None if self.publish else self._open()
        rng, start_ns, count, backlog = np.random.default_rng(1), time.monotonic_ns(), 0, b""
        times, fields = [0], [self._fields(np.zeros(self.surface.elements, int))]
        while not self.stopping.wait(0.001):
            if self.stops_after is not None and len(self.surface.changes) > self.stops_after:
                if self.closes:
                    break
                continue
            due = int(((time.monotonic_ns() - start_ns) / 1e9 - self.latency_s) * RATE)
            for time_ns, configuration in self.surface.changes[len(times) - 1:]:
                times.append(time_ns)
                fields.append(self._fields(np.array(configuration)))
            index, count = np.arange(count, max(due, count)), max(due, count)
            held = np.searchsorted(times, start_ns + index / RATE * 1e9, "right") - 1
            gains = np.array([fields[i] for i in held]).reshape(-1, len(self.channels))
            noise = 0.002 * (rng.normal(size=len(index)) + 1j * rng.normal(size=len(index)))
            sent = (self.sent(index) if self.sent else
                    np.exp(2j * np.pi * np.outer(index, self.tones)))
            signal = (gains * sent).sum(1)
            backlog += (signal + noise).astype(np.complex64).tobytes()
            try:
                if self.publish and backlog:
                    self.publish(backlog)
                backlog = b"" if self.publish else backlog[os.write(pipe, backlog):]
            except BlockingIOError:
                pass
            except BrokenPipeError:
                break
        if pipe is not None:
            os.close(pipe)

    def _fields(self, configuration):
        return [c.direct + c.states[configuration] @ c.paths for c in self.channels]
