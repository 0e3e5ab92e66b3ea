# SPDX-License-Identifier: GPL-3.0-or-later
"""Other labs' boards, each behaving as the source that its file in surfaces/ names.

    with Glasgow(faults={3: "lose"}) as board:
        ...  # open board.port
        board.changes  # [(time.monotonic_ns() of the effect, configuration)]

`faults` says what happens to a command on its way, by its number from 0:
    lose        it never arrives
    lose_reply  it takes effect, but nothing comes back
    late        the board is busy for `late_s` first
    damage      it arrives so changed that the board refuses it

They share no code with the library, and read no description.
"""
import math
import os
import queue
import select
import socket
import time
import tty

import numpy as np

from background import Background


class Off(Exception):
    """The test is over."""


class Board(Background):
    elements, levels, late_s = 1, 2, 0.3

    def __init__(self, faults=None):
        self.faults, self.commands, self.refusals = faults or {}, 0, 0
        self.changes, self.on_change = [], None
        self._mute, self._line = False, None

    @property
    def configuration(self):
        return self.changes[-1][1] if self.changes else [0] * self.elements

    def serve(self):
        try:
            self.main()
        except Off:
            pass

    def wait_for(self, readable):
        if not self.is_readable(readable):
            raise Off

    def read(self, most):
        """As the board's own read, which returns whatever has come, after any fault."""
        while True:
            self.wait_for(self._line)
            try:
                data = os.read(self._line, most)
            except ConnectionError:
                return b""
            if not self.is_command(data):
                self._mute = False
                return data
            fault, self.commands = self.faults.get(self.commands), self.commands + 1
            self._mute = fault == "lose_reply"
            time.sleep(self.late_s if fault == "late" else 0)
            if fault != "lose":
                return self.damage(data) if fault == "damage" else data

    def is_command(self, data):
        return bool(data)

    def write(self, data):
        try:
            os.write(self._line, b"" if self._mute else data)
        except ConnectionError:
            pass

    def latch(self, configuration):
        self.changes.append((time.monotonic_ns(), configuration))
        if self.on_change:
            self.on_change(*self.changes[-1])


class TcpBoard(Board):
    def __init__(self, **options):
        super().__init__(**options)
        self._server, self.connections = socket.create_server(("127.0.0.1", 0)), 0
        self.port = f"tcp:127.0.0.1:{self._server.getsockname()[1]}"

    def close(self):
        self._server.close()

    def main(self, most=math.inf):
        while self.connections < most:
            self.wait_for(self._server)
            with self._server.accept()[0] as connection:
                self._line, self.connections = connection.fileno(), self.connections + 1
                self.session()


class SerialBoard(Board):
    def __init__(self, **options):
        super().__init__(**options)
        self._line, self._far_end = os.openpty()
        tty.setraw(self._far_end)
        self.port, self._unread = os.ttyname(self._far_end), b""

    def close(self):
        os.close(self._line)
        os.close(self._far_end)

    def take(self, count):
        while len(self._unread) < count:
            self._unread += self.read(4096)
        taken, self._unread = self._unread[:count], self._unread[count:]
        return taken


class Glasgow(TcpBoard):
    """IRSconfig greets, sets its pins up, greets again, and drops any read that is not of 576
    bytes. irsserver greets once, and takes the front of a buffer that it never clears."""
    elements, levels = 192, 8

    def __init__(self, program="IRSconfig", **options):
        super().__init__(**options)
        self.program = program

    def main(self):
        """IRSconfig accepts once. It listens on, so later clients connect and hear nothing."""
        super().main(most=1 if self.program == "IRSconfig" else math.inf)

    def session(self):
        self.write(b"a")
        if self.program == "IRSconfig":
            time.sleep(0.03)
            self.write(b"a")
        buffer = b""
        while data := self.read(577 if self.program == "IRSconfig" else 2000):
            buffer = data + buffer[len(data):]
            if len(data) == 576 if self.program == "IRSconfig" else len(buffer) >= 576:
                self.latch([int(buffer[n:n + 3], 2) for n in range(0, 576, 3)])
                self.write(b"a")


class OpenRis(TcpBoard):
    """Ignores a read that is not of 1025 bytes, and hangs up after a refusal. Its
    configuration is the bit of one polarisation."""
    elements = 256

    def __init__(self, polarisation=0, **options):
        super().__init__(**options)
        self.polarisation = polarisation

    def damage(self, data):
        return data[:3] + b"0" + data[4:]

    def session(self):
        while data := self.read(1025):
            if len(data) == 1025:
                bits = [int(word) for word in data[2:].replace(b";", b" ").split()]
                if len(bits) < 512:
                    self.refusals += 1
                    return self.write(b"b")
                if int(data[:2]) == 1:
                    self.latch(bits[self.polarisation::2])
                self.write(b"a")


class Binary96(SerialBoard):
    """Counts bytes and has no delimiter, so after a refusal it takes the rest of that command
    for headers. It replies before it shifts."""
    elements = 96
    # Two rows of cells go to 24 pins.
    PINS = [24 * pair + pin for pair in range(4) for pin in (
        1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 16, 17, 12, 15, 14, 13, 19, 18, 23, 20, 21, 22)]

    def is_command(self, data):
        return data.startswith(b"\x01\x01")

    def damage(self, data):
        return b"\x01\x81" + data[2:]

    def main(self):
        while True:
            _, count = self.take(2)
            if count > 128:
                self.refusals += 1
                self.write(b"\x15")
                continue
            registers = self.take(12 * count)[-12:]
            if count:
                # The shift takes some 20 µs, which no thread of Python can promise.
                pins = np.unpackbits(np.frombuffer(registers, np.uint8))
                self.latch(pins[self.PINS].tolist())
            self.write(b"\x06")


class Teensy(SerialBoard):
    """Its configuration is [the mask's number]."""

    def __init__(self, masks=730, shift_s=0.03, **options):
        super().__init__(**options)
        self.masks, self.shift_s = masks, shift_s

    def is_command(self, data):
        return data.startswith(b"APPLY")

    def damage(self, data):
        return b"B" + data[1:]

    def main(self):
        self.write(b"OK RAM_STORE\r\nOK RIS_FW=3\r\nOK BOOT\r\n")
        while True:
            line = b""
            while (byte := self.take(1)) != b"\n":
                line += byte.strip(b"\r")
            self.handle(line.lstrip()[:127])

    def handle(self, line):
        number = line.removeprefix(b"APPLY ")
        if line == b"PING":
            self.write(b"PONG\r\n")
        elif number.isdigit() and int(number) < self.masks:
            self.write(b"OK APPLY_QUEUED\r\n")
            time.sleep(self.shift_s)
            self.latch([int(number)])
            self.write(b"OK APPLIED %d\r\n" % int(number))
        elif line:
            self.refusals += 1
            self.write(b"ERR UNKNOWN_COMMAND\r\n" if not number.isdigit() else
                       b"ERR INDEX_OUT_OF_RANGE\r\n" if self.masks else b"ERR NO_CODEBOOK\r\n")


class UdpBoard(Board):
    """The Teensy's server: four bytes, and never an answer. `reply` makes it another board."""

    def __init__(self, masks=730, shift_s=0.03, reply=b"", **options):
        super().__init__(**options)
        self.masks, self.shift_s, self.reply = masks, shift_s, reply
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind(("127.0.0.1", 0))
        self.port = f"udp:127.0.0.1:{self._socket.getsockname()[1]}"

    def close(self):
        self._socket.close()

    def main(self):
        while True:
            self.wait_for(self._socket)
            data, sender = self._socket.recvfrom(32)
            fault, self.commands = self.faults.get(self.commands), self.commands + 1
            number = int.from_bytes(data[2:], "big")
            if len(data) == 4 and data[:2] == b"RI" and number < self.masks and fault != "lose":
                time.sleep(self.shift_s)
                self.latch([number])
                if self.reply:
                    self._socket.sendto(self.reply, sender)


class Talker(TcpBoard):
    """Says `greeting`, then `answer` to each read, or else `endless` over and over."""

    def __init__(self, answer=b"", greeting=b"", endless=b"", delay_s=0):
        super().__init__()
        self.answer, self.greeting, self.endless, self.delay_s = answer, greeting, endless, delay_s

    def session(self):
        self.write(self.greeting)
        while self.endless and not self.stopping.is_set():
            if select.select([], [self._line], [], 0.02)[1]:
                self.write(self.endless)
                time.sleep(0.001)
        while self.read(65536):
            time.sleep(self.delay_s)
            self.write(self.answer)


class FifoRadio(Background):
    """Streams, in real time and to the FIFO `samples`, a tone whose field is the sum of what
    `fields` gives for each board's configuration."""
    RATE = 100_000

    def __init__(self, boards, fields, noise=0.002):
        self.flags = ["--source", "file:samples", "--rate", self.RATE, "--warmup", 0.2]
        self._fields, self._noise, self._changes = fields, noise, queue.SimpleQueue()
        self._parts = [field(board.configuration) for board, field in zip(boards, fields)]
        for index, board in enumerate(boards):
            board.on_change = lambda *change, index=index: self._changes.put((*change, index))

    def __enter__(self):
        os.mkfifo("samples")
        return super().__enter__()

    def wake(self):
        os.close(os.open("samples", os.O_RDONLY | os.O_NONBLOCK))

    def close(self):
        os.remove("samples")

    def serve(self):
        rng, count, coming = np.random.default_rng(1), 0, []
        with open("samples", "wb", buffering=0) as fifo:
            start_ns = time.monotonic_ns()
            while not self.stopping.wait(0.001):
                due = (time.monotonic_ns() - 500_000 - start_ns) * self.RATE // 10**9
                index, count = np.arange(count, due), max(due, count)
                times = start_ns + index * (10**9 // self.RATE)
                while not self._changes.empty():
                    coming.append(self._changes.get())
                coming.sort()
                field = np.full(len(index), sum(self._parts), complex)
                while coming and len(times) and coming[0][0] <= times[-1]:
                    at_ns, configuration, board = coming.pop(0)
                    self._parts[board] = self._fields[board](configuration)
                    field[times >= at_ns] = sum(self._parts)
                noise = self._noise * rng.normal(size=2 * len(index)).view(complex)
                samples = field * np.exp(0.2j * np.pi * index) + noise
                try:
                    fifo.write(samples.astype(np.complex64).tobytes())
                except BrokenPipeError:
                    return
