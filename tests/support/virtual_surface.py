# SPDX-License-Identifier: GPL-3.0-or-later
"""A surface behind a pty or a TCP socket, which runs in real time and has faults to order.

    with VirtualSurface("open-source-ris", lose={3}) as surface:
        ...  # open surface.port
        surface.changes  # [(time.monotonic_ns() of the effect, configuration)]

Commands take their time on the wire, then take effect, then are answered. The pty starts in
cooked mode, as a real port does. It shares no code with the library.
"""
import binascii
import os
import re
import select
import socket
import time
from collections import deque

from background import Background

BANNER = b"\nOpen Source RIS\nRow count: 16\nColumn count: 16\n\n#READY!\n"


def frame(body):
    body += binascii.crc_hqx(body, 0xffff).to_bytes(2, "big")
    return b"\xc0" + body.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


class VirtualSurface(Background):
    """
    protocol      open-source-ris, text, or framed (one bit per element)
    reply         what a text surface says after each command; nothing by default
    baud          0: commands take no time, as on native USB
    delay_s       from the effect to the reply
    fragments     replies come a byte at a time
    deaf_s        from the first byte; then the banner. start_deaf() starts it at once
    garbage       answers as a board at another baud rate does, and understands nothing
    on_change     called with the time and the configuration, on the surface's thread

    These count the configurations received, from 0:
    lose          never take effect
    lose_replies  take effect in silence
    stall         {index: seconds}: the board is busy that long before it acts
    stop_reading_after, unplug_after
    """

    def __init__(self, protocol="open-source-ris", elements=64, levels=2, *, tcp=False,
                 reply=b"", baud=115200, delay_s=0.001, fragments=False, deaf_s=0, garbage=False,
                 on_change=None, lose=(), lose_replies=(), stall=None, stop_reading_after=None,
                 unplug_after=None):
        self.protocol, self.reply, self.baud = protocol, reply, baud
        self.elements, self.levels = (256, 2) if protocol == "open-source-ris" else (elements,
                                                                                     levels)
        self.delay_s, self.fragments, self.deaf_s, self.garbage = (delay_s, fragments, deaf_s,
                                                                   garbage)
        self.on_change, self.lose, self.lose_replies = on_change, lose, lose_replies
        self.stall = stall or {}
        self.stop_reading_after, self.unplug_after = stop_reading_after, unplug_after
        self.changes, self.received, self.malformed, self.wire_s = [], 0, 0, 0.0
        self.sent_while_deaf, self.sent_ahead = 0, 0  # bytes; reads before a reply was out
        self._unread, self._output, self._free_ns, self._awake_ns = b"", deque(), 0, None
        self._line = None
        if tcp:
            self._server = socket.create_server(("127.0.0.1", 0))
            self.tcp_port = self._server.getsockname()[1]
            self.port = f"tcp:127.0.0.1:{self.tcp_port}"
        else:
            self._server = None
            self._line, self._far_end = os.openpty()
            self.port = os.ttyname(self._far_end)

    def close(self):
        self._unplug()
        if self._server:
            self._server.close()
        else:
            os.close(self._far_end)

    @property
    def configuration(self):
        return self.changes[-1][1] if self.changes else [0] * self.elements

    def start_deaf(self):
        self._awake_ns = time.monotonic_ns() + int(self.deaf_s * 1e9)
        self._output.append((self._awake_ns, BANNER))

    def _unplug(self):
        if self._line is not None:
            os.close(self._line)
            self._line = None

    def _accept(self):
        if self.is_readable(self._server):
            connection = self._server.accept()[0]
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._line = connection.detach()

    def serve(self):
        if self._server:
            self._accept()
        while self._line is not None:
            stopping = self.stopping.is_set()
            reading = self.stop_reading_after is None or self.received < self.stop_reading_after
            due_s = (self._output[0][0] - time.monotonic_ns()) / 1e9 if self._output else 1
            wait_s = 0 if stopping else min(max(due_s, 0), 0.02)
            try:
                if select.select([self._line] if reading else [], [], [], wait_s)[0]:
                    data = os.read(self._line, 65536)
                    if not data:
                        return
                    self._receive(data, time.monotonic_ns())
                elif stopping:
                    return
                while self._output and self._output[0][0] <= time.monotonic_ns():
                    os.write(self._line, self._output.popleft()[1])
            except ConnectionError:
                return
            if self.unplug_after is not None and self.received >= self.unplug_after:
                self._unplug()

    def _receive(self, data, now_ns):
        if self.deaf_s and self._awake_ns is None:
            self.start_deaf()
        if self.deaf_s and now_ns < self._awake_ns:
            self.sent_while_deaf += len(data)
            return
        self.sent_ahead += bool(self._output)
        if self.garbage:
            self._output.append((now_ns, b"\xf8\x00\x80\xfe\n\x1c"))
            return
        end = b"\xc0" if self.protocol == "framed" else b"\n"
        *commands, self._unread = (self._unread + data).split(end)
        for command in commands:
            wire_s = (len(command) + 1) * 10 / self.baud if self.baud else 0
            self.wire_s += wire_s
            self._free_ns = max(self._free_ns, now_ns) + int(wire_s * 1e9)
            if command:
                self._execute(command)

    def _parse(self, command):
        """Returns the configuration, if the command sets one, and the reply."""
        if self.protocol == "framed":
            body = command.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
            if body[:1] == b"S" and binascii.crc_hqx(body, 0xffff) == 0:
                bits = "".join(f"{byte:08b}" for byte in body[2:-2])
                return [int(bit) for bit in bits[-self.elements:]], frame(b"K" + body[1:2])
        elif self.protocol == "text":
            if re.fullmatch(rb"\d+( \d+)*", command):
                states = [int(word) for word in command.split()]
                if len(states) == self.elements and max(states) < self.levels:
                    return states, self.reply
        elif re.fullmatch(rb"!0x[0-9a-f]{64}", command.lower()):
            return [int(bit) for bit in f"{int(command[3:], 16):0256b}"], b"#OK\n"
        elif command.lower() == b"?pattern":
            return None, b"#0X%064X\n" % int("".join(map(str, self.configuration)), 2)
        self.malformed += 1
        return None, b""

    def _execute(self, command):
        configuration, reply = self._parse(command)
        if configuration is not None:
            index, self.received = self.received, self.received + 1
            if index in self.lose:
                return
            self._free_ns += int(self.stall.get(index, 0) * 1e9)
            self.changes.append((self._free_ns, configuration))
            if self.on_change:
                self.on_change(self._free_ns, configuration)
            if index in self.lose_replies:
                return
        pieces = [bytes([byte]) for byte in reply] if self.fragments else [reply]
        for i, piece in enumerate(filter(None, pieces)):
            self._output.append((self._free_ns + int(self.delay_s * 1e9) + i * 200_000, piece))
