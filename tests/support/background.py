# SPDX-License-Identifier: GPL-3.0-or-later
"""The thread on which a virtual device runs beside its test."""
import select
import threading


class Background:
    """Runs `serve` on a thread of its own while the `with` lasts. It must return soon after
    `stopping` is set."""

    def __enter__(self):
        self.stopping = threading.Event()
        self._thread = threading.Thread(target=self.serve, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self.stopping.set()
        self.wake()
        self._thread.join()
        self.close()

    def serve(self):
        raise NotImplementedError

    def is_readable(self, file):
        """Waits for something to read. False if the test ended first."""
        while not select.select([file], [], [], 0.02)[0]:
            if self.stopping.is_set():
                return False
        return True

    def wake(self):
        """Ends any wait of `serve` that does not look at `stopping`."""

    def close(self):
        """Frees what the device holds, once its thread has ended."""
