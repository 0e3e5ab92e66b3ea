# SPDX-License-Identifier: GPL-3.0-or-later
"""Senders of reports, on their own clocks. They share no code with the library."""
import base64
import hashlib
import json
import os
import re
import select
import socket
import sys
import tty
from pathlib import Path

from background import Background


class Repeating(Background):
    """Calls `step` on a thread of its own, with a pause between, while the `with` lasts."""

    def __init__(self, step, pause_s=0.004):
        self._step, self._pause_s = step, pause_s

    def serve(self):
        while not self.stopping.wait(self._pause_s):
            self._step()


def fifo(path):
    """Makes a FIFO, and returns what writes to it. What nobody reads is lost."""
    os.mkfifo(path)
    pipe = os.fdopen(os.open(path, os.O_RDWR | os.O_NONBLOCK), "wb", buffering=0)
    return lambda text: pipe.write(text.encode())


def udp():
    """A source on a free port of loopback, and what sends to it."""
    with socket.socket(type=socket.SOCK_DGRAM) as finder:
        finder.bind(("127.0.0.1", 0))
        address = finder.getsockname()
    sender = socket.socket(type=socket.SOCK_DGRAM)
    source = f"readings:udp:127.0.0.1:{address[1]}"
    return source, lambda text: sender.sendto(text.encode(), address)


class SerialDevice(Repeating):
    def __init__(self):
        super().__init__(self.step)
        self.line, self._far_end = os.openpty()
        tty.setraw(self._far_end)
        os.set_blocking(self.line, False)
        self.port, self.level, self.count = os.ttyname(self._far_end), None, 0

    def write(self, data):
        try:
            os.write(self.line, data)
        except BlockingIOError:  # a UART does not wait for its reader
            pass

    def step(self):
        self.write(b"%d\r\n" % self.level)


class Esp32(SerialDevice):
    """esp-csi's examples/get-started/csi_recv. Its header went by before the port was opened."""

    def step(self):
        self.count += 1
        if self.count % 5 == 0:
            self.write(b"\x1b[0;32mI (1503) csi_recv: fft_force 4, agc_force 32\x1b[0m\r\n")
        rest = "11,-96,32,4,11,372852,47,0" if self.count % 2 else (  # a C6's, or an ESP32's
            "11,1,6,1,0,1,0,1,0,0,-93,0,11,2,2751923,0,67,0")
        line = (f'CSI_DATA,{self.count},1a:00:00:00:00:00,{self.level},{rest},128,0,'
                f'"[{",".join(["-7", "12"] * 64)}]"\r\n').encode()
        self.write(line[:29])
        self.write(line[29:])


class AtModem(SerialDevice):
    """Answers AT+CESQ of 3GPP TS 27.007, with echo, and now and then knows no RSRP."""
    unread = b""

    def step(self):
        if select.select([self.line], [], [], 0)[0]:
            self.unread += os.read(self.line, 100)
        *commands, self.unread = self.unread.split(b"\r")
        for command in commands:
            self.count += 1
            # Index 1 stands for -140 dBm up to -139.
            index = 255 if self.count % 3 == 0 else 1 + self.level - -140
            answer = b"\r\n+CESQ: 99,99,255,255,20,%d\r\n\r\nOK\r\n" % index
            self.write(command + b"\r\r\n+CEREG: 1\r\n" +
                       (answer if command == b"AT+CESQ" else b"\r\nERROR\r\n"))


class Gnb(Repeating):
    """The WebSocket of srsRAN 25.10's remote control. Every third report finds the UE idle."""

    def __init__(self, enable_json=True):
        super().__init__(self.step)
        self.server, self.client = socket.create_server(("127.0.0.1", 0)), None
        self.address = f"127.0.0.1:{self.server.getsockname()[1]}"
        self.enable_json, self.subscribed, self.level, self.count = enable_json, False, None, 0

    def send(self, message):
        text = json.dumps({**message, "timestamp": "2025-10-20T10:00:00.000"}, indent=2).encode()
        try:
            self.client.sendall(b"\x81" + (bytes([len(text)]) if len(text) < 126 else
                                           b"\x7e" + len(text).to_bytes(2, "big")) + text)
        except OSError:
            self.subscribed = False

    def greet(self):
        self.client = self.server.accept()[0]
        self.client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        key = re.search(rb"Sec-WebSocket-Key: (\S+)", self.client.recv(4096))[1]
        digest = hashlib.sha1(key + b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11").digest()
        self.client.sendall(
            b"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
            b"Sec-WebSocket-Accept: %s\r\n\r\n" % base64.b64encode(digest))
        frame = self.client.recv(4096)
        command = json.loads(bytes(b ^ frame[2 + i % 4] for i, b in enumerate(frame[6:])))["cmd"]
        self.subscribed = self.enable_json and command == "metrics_subscribe"
        self.send({"cmd": command} if self.subscribed else
                  {"cmd": command, "error": f"Unknown command type: {command}"})

    def step(self):
        if select.select([self.server], [], [], 0)[0]:
            self.greet()
        if self.subscribed:
            self.count += 1
            level = -99.9000015258789 if self.count % 3 == 0 else self.level
            self.send({"du": {"du_high": {"mac": {"dl": [{"average_latency_us": 80.5}]}}}})
            self.send({"cells": [{"cell_metrics": {"pci": 1}, "ue_list": [
                {"ue": 0, "rnti": 17921, "pusch_snr_db": 9.5, "pusch_rsrp_db": -3.5},
                {"ue": 1, "rnti": 17922, "pusch_snr_db": 21.5, "pusch_rsrp_db": level}]}]})


class Iw:
    """Puts an `iw` on PATH that prints a station as iw's station.c does."""

    def __init__(self, monkeypatch):
        Path("iw").write_text("""#!/bin/sh
[ "$*" = "dev wlan0 station dump" ] ||
    { echo "command failed: No such device (-19)" >&2; exit 237; }
read -r level <level
printf 'Station 02:00:00:00:01:00 (on wlan0)\\n\\tinactive time:\\t4 ms\\n\\trx packets:\\t%s' $$
printf '\\n\\tsignal:  \\t%s [-91, -92] dBm\\n\\tsignal avg:\\t-11 [-12, -13] dBm' "$level"
printf '\\n\\tbeacon signal avg:\\t-14 dBm\\n\\tlast ack signal:-15 dBm\\n'
""")
        Path("iw").chmod(0o755)
        monkeypatch.setenv("PATH", f"{Path.cwd()}{os.pathsep}{os.environ['PATH']}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def _set(self, level):
        Path("next").write_text(f"{level}\n")
        Path("next").replace("level")

    level = property(fset=_set)


def adapter(source, name, *arguments):
    return f"readings:exec:{sys.executable} '{source}/examples/links/{name}' {' '.join(arguments)}"
