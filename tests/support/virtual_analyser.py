# SPDX-License-Identifier: GPL-3.0-or-later
"""A SCPI spectrum analyser on a loopback socket."""
import socket
import time

import numpy as np

from background import Background


class VirtualAnalyser(Background):
    """A sweep shows `power()` as it was at its start, and the marker moves only at a peak search.
    An unknown command goes to the error queue, and nothing else says so.

    rigol     its peak search is MAX:MAX, and *OPC? answers 0 at once while a sweep runs
    unknown   further commands that it does not know
    reading   what the marker answers, whatever the power
    """

    def __init__(self, power, rigol=False, unknown=(), reading=None):
        self._power, self._rigol, self._unknown, self._reading = power, rigol, unknown, reading
        self._errors = ['-410,"Query INTERRUPTED"']  # left by the last user
        self._trace = self._marker = self._sweep = 1e-12
        self._ends = 0.0
        self._server = socket.create_server(("127.0.0.1", 0))
        self.port = self._server.getsockname()[1]
        self.address = f"TCPIP::127.0.0.1::{self.port}::SOCKET"

    def close(self):
        self._server.close()

    def serve(self):
        if not self.is_readable(self._server):
            return
        with self._server.accept()[0] as connection:
            unread = b""
            while self.is_readable(connection) and (data := connection.recv(4096)):
                # Else a query that follows a command waits 40 ms for the kernel's delayed ACK.
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
                *lines, unread = (unread + data).split(b"\n")
                for line in lines:
                    if (answer := self._execute(line.decode().strip())) is not None:
                        connection.sendall(f"{answer}\n".encode())

    def _execute(self, command):
        if command == "*OPC?" and not self._rigol:
            time.sleep(max(0, self._ends - time.monotonic()) + 1e-4)
        over = time.monotonic() >= self._ends
        self._trace = self._sweep if over else self._trace
        if command in self._unknown:
            self._errors.append('-113,"Undefined header"')
        elif command == "*OPC?":
            return int(over)
        elif command == "SYST:ERR?":
            return self._errors.pop(0) if self._errors else '+0,"No error"'
        elif command == "CALC:MARK1:Y?":
            return self._reading or f"{10 * np.log10(self._marker):.4E}"
        elif command == "INIT:IMM":
            self._sweep, self._ends = self._power(), time.monotonic() + 0.004
        elif command == "CALC:MARK1:MAX" + ":MAX" * self._rigol:
            self._marker = self._trace
        elif command == "*CLS":
            self._errors.clear()
        elif command not in ("INIT:CONT OFF", "INIT:CONT ON", "ABOR", "AVER OFF", "UNIT:POW DBM",
                             "CALC:MARK1:STAT ON"):
            self._errors.append('-113,"Undefined header"')
        return None
