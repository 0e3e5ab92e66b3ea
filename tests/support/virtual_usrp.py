# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a command against the USRP of tests/devices/virtual_usrp.cc, over a hidden channel."""
import os
import subprocess
from pathlib import Path

import numpy as np

from virtual_gpio import BOARDS, read_changes

# UHD's finders broadcast, so whatever opens it gets an empty network namespace.
ISOLATED = ["unshare", "-n" if os.geteuid() == 0 else "-rn"]

SETTINGS = {
    "name": "B210",
    "depth": 2,  # timed commands that can wait
    "latency_s": 0.0005,
    "ppm": 40,
    "ramp_s": 5e-5,  # the surface's settling
    "tone": 0.1,  # of an outside transmitter, in cycles per sample; 0: there is none
    "noise": 0.01,
    "dc": 0,
    "burst": 0,  # extra amplitude at the start of the stream
    "drift_db_per_s": 0,
    "buffer_s": 0.25,  # a longer stall of the host is an overflow
    "overflow_every_s": 1e9,
    "dies_after_s": 1e9,
    "revision": 6,
    "rfnoc": 0,  # restarts after an overflow by a timed command
    "usb": 0,  # the buffer is `num_recv_frames` packets, not `buffer_s`
    "reference": 1,  # a 10 MHz signal is plugged in
    "tone_offset_hz": 0,  # of the outside transmitter, unless the two share that reference
    "leakage": 0,  # amplitude at which the radio hears its own transmitter
    "underflow_every_s": 1e9,
    # Only for the SoapySDR receiver.
    "block": 1024,  # samples that are delivered together
    "counts_time": 0,  # claims hardware time, which only counts what was delivered
    "silent_loss": 0,  # does not report an overflow
}


class HiddenChannel:
    def __init__(self, elements, levels, direct=1.0, reflected=1.0, scale=0.03, seed=1):
        rng = np.random.default_rng(seed)
        paths = rng.normal(size=elements) + 1j * rng.normal(size=elements)
        self.direct, self.paths = scale * direct, scale * reflected * paths / np.linalg.norm(paths)
        self.states = np.exp(2j * np.pi * np.arange(levels) / levels)
        self.width = (levels - 1).bit_length()

    def power(self, configuration):
        return abs(self.direct + self.states[configuration] @ self.paths) ** 2

    def gain_db(self, configuration):
        mean = abs(self.direct) ** 2 + np.sum(abs(self.paths) ** 2)
        return 10 * np.log10(self.power(configuration) / mean)

    def loss_db(self, configuration):
        turns = np.exp(2j * np.pi * np.arange(720) / 720)[:, None, None]
        candidates = (turns * self.paths[:, None] * self.states).real.argmax(2)
        return 10 * np.log10(self.power(candidates).max() / self.power(configuration))


class VirtualUsrp:
    """The surface follows the USRP's pins if `board` is given. Else a gpiochip logs to
    `changes`, or a VirtualSurface calls on_change()."""

    def __init__(self, channel, board=None, **settings):
        self.channel = channel
        self.changes, self._events = Path("changes").resolve(), Path("events").resolve()
        self.changes.write_text("")
        self._events.write_text("")
        Path("channel").write_text(" ".join([str(channel.width)] + [
            f"({h.real!r},{h.imag!r})" for h in map(complex, [channel.direct, *channel.paths])]))
        settings = {**SETTINGS, **settings, "board": BOARDS.get(board, "pins"),
                    "on_pins": int(board is not None),
                    "channel": "channel", "changes": "changes", "events": "events"}
        devices = Path(os.environ["IRS_BUILD"]) / "tests/devices"
        self.environment = {
            "UHD_MODULE_PATH": str(devices / "uhd"),
            "SOAPY_SDR_PLUGIN_PATH": str(devices / "soapy"),
            "UHD_LOG_CONSOLE_LEVEL": "error",
            "IRS_USRP": ",".join(f"{name}={value}" for name, value in settings.items()),
        }

    def on_change(self, time_ns, configuration):
        bits = "".join(f"{state:0{self.channel.width}b}" for state in configuration)
        with self.changes.open("a") as log:
            log.write(f"{time_ns} {bits}\n")

    def start(self, *command, environment=os.environ, stdin=None):
        return subprocess.Popen([*ISOLATED, *map(str, command)], text=True, stdin=stdin,
                                env={**environment, **self.environment},
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def run(self, *command, status=0, **options):
        return finish(self.start(*command, **options), status)

    def history(self):
        return read_changes(self.changes.read_text().split("\n")[:-1], self.channel.width)

    def configuration(self):
        return self.history()[-1][1]

    def loss_db(self):
        return self.channel.loss_db(self.configuration())

    def events(self):
        return self._events.read_text().splitlines()


def finish(process, status=0):
    try:
        stdout, stderr = process.communicate(timeout=240)
    finally:
        process.kill()
    assert process.returncode == status, stderr
    return subprocess.CompletedProcess(process.args, status, stdout, stderr)
