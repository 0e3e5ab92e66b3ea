# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a command against the radios of tests/devices, over a hidden channel."""
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from virtual_gpio import BOARDS, read_changes

# UHD's finders broadcast, so whatever opens it gets an empty network namespace.
ISOLATED = ["unshare", "-n" if os.geteuid() == 0 else "-rn"]

DEVICES = Path(os.environ["IRS_BUILD"]) / "tests/devices"

SETTINGS = {
    "name": "B210",
    "depth": 2,  # timed commands that can wait
    "latency_s": 0.0005,
    "ppm": 40,
    "ramp_s": 5e-5,  # the surface's settling
    "tone": 0.1,  # of an outside transmitter, in cycles per sample; 0: there is none
    "carrier_hz": 0,  # if given, where that tone is on the air, so that tuning and `ppm` move it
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
    "fails": "never",  # the driver throws at start, read, send, command or stop; join them with +
    "hangs": "never",  # or never returns from one of them
    # Only for the SoapySDR receivers.
    "busy": 0,  # another program has the Pluto's buffer
    "block": 1024,  # samples that are delivered together
    "counts_time": 0,  # claims hardware time, which only counts what was delivered
    "silent_loss": 0,  # does not report an overflow
    # Only for the RTL-SDR and the HackRF.
    "plugged": 1,
    "image": 0.05,  # amplitude of the IQ image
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
    `changes`, or a VirtualSurface calls on_change(). A USRP's second receiver hears the channel
    `second`. Commands run in `folder`, so radios with one each can run side by side."""

    def __init__(self, channel, board=None, second=None, folder=".", **settings):
        self.channel, self.folder = channel, Path(folder).resolve()
        self.folder.mkdir(exist_ok=True)
        self.changes, self._events = self.folder / "changes", self.folder / "events"
        self.changes.write_text("")
        self._events.write_text("")
        for name, one in ("channel", channel), ("channel1", second or channel):
            (self.folder / name).write_text(" ".join([str(one.width)] + [
                f"({h.real!r},{h.imag!r})" for h in map(complex, [one.direct, *one.paths])]))
        settings = {**SETTINGS, **settings, "board": BOARDS.get(board, "pins"),
                    "on_pins": int(board is not None), "channel": "channel",
                    "channel1": "channel1", "changes": "changes", "events": "events"}
        self.environment = {
            "UHD_MODULE_PATH": str(DEVICES / "uhd"),
            "SOAPY_SDR_PLUGIN_PATH": str(DEVICES / "soapy"),
            "SOAPY_SDR_ROOT": str(self.folder),  # leaves out the system's modules
            "UHD_LOG_CONSOLE_LEVEL": "error",
            "IRS_USRP": ",".join(f"{name}={value}" for name, value in settings.items()),
        }

    def on_change(self, time_ns, configuration):
        bits = "".join(f"{state:0{self.channel.width}b}" for state in configuration)
        with self.changes.open("a") as log:
            log.write(f"{time_ns} {bits}\n")

    def start(self, *command, environment=os.environ, stdin=None):
        return subprocess.Popen([*ISOLATED, *map(str, command)], text=True, stdin=stdin,
                                env={**environment, **self.environment}, cwd=self.folder,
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


class UsbRadio(VirtualUsrp):
    """An RTL-SDR and a HackRF under the system's own SoapySDR modules, with a DC spike."""

    def __init__(self, channel, carrier_hz, **settings):
        super().__init__(channel, carrier_hz=carrier_hz, **{"dc": 0.1, **settings})
        del self.environment["SOAPY_SDR_ROOT"], self.environment["SOAPY_SDR_PLUGIN_PATH"]
        self.environment["LD_PRELOAD"] = str(DEVICES / "libusb_radios.so")


def side_by_side(test, cases):
    """Calls test(case, folder) for all at once, for tests that do little but wait."""
    with ThreadPoolExecutor(len(cases)) as pool:
        return list(pool.map(test, cases, (f"bench{n}" for n in range(len(cases)))))


def finish(process, status=0):
    try:
        stdout, stderr = process.communicate(timeout=240)
    finally:
        process.kill()
    assert process.returncode == status, stderr
    return subprocess.CompletedProcess(process.args, status, stdout, stderr)
