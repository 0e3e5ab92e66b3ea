# SPDX-License-Identifier: GPL-3.0-or-later
"""A Qt view of a run, for flowgraphs with a GUI. Importing it needs PyQt5."""
import math
import threading
from collections import deque
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtWidgets

from ._panels import PowerTrace, SurfaceGrid

__all__ = ["live_view"]

_MAX_POINTS = 5000
_TRACKED_POINTS = 2000


def _text(value: Any) -> str:
    """From a symbol, or from UTF-8 bytes."""
    return value if isinstance(value, str) else bytes(value).decode(errors="replace")


def _by_receiver_db(powers: Any, bands: int) -> list[float]:
    """The mean over each receiver's bands. A missed reading stays NaN."""
    means = np.reshape(powers, (-1, bands)).mean(axis=1)
    return list(10 * np.log10(np.maximum(means, 1e-30)))


@dataclass
class _Run:
    """What the messages have said of one run."""
    number: int = 0
    measured: int = 0
    powers_db: deque[list[float]] = field(default_factory=lambda: deque(maxlen=_MAX_POINTS))
    probe: list[int] = field(default_factory=list)
    result: dict[str, Any] = field(default_factory=dict)
    error: str = ""
    reception: dict[str, Any] = field(default_factory=dict)
    following: bool = False
    aims: int = 0  # that ended in a beam to follow

    def summary(self) -> str:
        result = self.result
        if self.error:
            return f"Failed: {self.error}"
        if self.aims and not result.get("final"):
            if not self.following:
                return "The power fell: searching again"
            return {1: "Tracking", 2: "Tracking; recovered once"}.get(
                self.aims, f"Tracking; recovered {self.aims - 1} times")
        if not result.get("final"):
            predicted = result.get("predicted_gain_db") if result.get("effect") else None
            so_far = "" if predicted is None else f": {predicted:.1f} dB predicted so far"
            return f"Probing{so_far}" if self.measured else "Waiting for the first probe"
        if not result["effect"]:
            cause = result["warnings"] or ["too few probes to tell" if result["undecided"] else
                                           "no effect of the surface"]
            return "\n".join(["No beam:", *cause])
        # With several powers or a null, the figure is the objective's, which may be a ratio.
        name = "Objective" if len(result["gains_db"]) else "Gain"
        gain = f"{name} {result.get('gain_db', 0):.1f} dB over the mean probe"
        if len(result["gains_db"]) > 1:
            gain += "; " + ", ".join(f"receiver {receiver}: {gain_db:+.1f} dB"
                                     for receiver, gain_db in enumerate(result["gains_db"]))
        return "\n".join([gain, *(f"Warning: {text}" for text in result["warnings"])])

    def timing(self) -> str:
        """Empty in a simulation, which has nothing to lock."""
        found = self.reception
        if not found:
            return ""
        parts = [{"guard": "Timing by the given guard", "radio": "Timing by the radio's clock",
                  "measured": "Timing locked"}.get(found["timing"], "Timing not locked")]
        parts += [text.format(scale * found[key]) for key, scale, text in (
            ("delay_s", 1e3, "delay {:.1f} ms"), ("clock_drift_ppm", 1, "drift {:+.0f} ppm"),
            ("tone_hz", 1e-3, "tone at {:.2f} kHz")) if key in found]
        return ", ".join(parts + [f"samples lost {found['losses']}\u00d7"] * bool(found["losses"]))


class live_view(gr.basic_block):
    """Shows the power trace, the surface, progress and gain, with a button to probe again.

    Connect `measurement`, `result` and `error` from a beamformer and `start` back to it, and
    put `widget` in a layout. With `columns` 0 the grid is as square as the elements allow.
    With `probes` 0, for a run that stops by itself, the axis grows with the run. Each receiver
    has a trace: the mean of its `bands`. Measurements that name their `levels` override the
    argument.
    """

    def __init__(self, levels: int, probes: int, columns: int = 0, bands: int = 1) -> None:
        if levels < 2 or probes < 0 or columns < 0 or bands < 1:
            raise ValueError("levels must be at least 2, bands at least 1, and probes and columns "
                             "at least 0")
        super().__init__(name="live_view", in_sig=None, out_sig=None)
        self._lock, self._run, self._dropped = threading.Lock(), _Run(), 0
        self.message_port_register_out(pmt.intern("start"))
        for port in ("measurement", "result", "error"):
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), self._on_message)

        self._trace, self._grid = PowerTrace(max(probes, 1)), SurfaceGrid(levels, columns)
        self._progress = QtWidgets.QProgressBar()
        self._levels, self._probes, self._bands = levels, probes, bands
        self._progress.setFormat("%v of %m probes" if probes else "%v probes")
        self._label = QtWidgets.QLabel()
        self._label.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        self._label.setWordWrap(True)
        self._label.setStyleSheet("font-size: 14pt")
        self._timing = QtWidgets.QLabel()
        button = QtWidgets.QPushButton("Probe again")
        button.clicked.connect(lambda: self.message_port_pub(pmt.intern("start"), pmt.PMT_T))

        self.widget = QtWidgets.QWidget()
        layout = QtWidgets.QGridLayout(self.widget)
        for part, row, column in ((self._trace, 0, 0), (self._grid, 0, 1), (self._progress, 1, 0),
                                  (button, 1, 1)):
            layout.addWidget(part, row, column)
        layout.addWidget(self._label, 2, 0, 1, 2)
        layout.addWidget(self._timing, 3, 0, 1, 2)
        layout.setRowStretch(0, 1)
        layout.setColumnStretch(0, 3)
        layout.setColumnStretch(1, 2)
        self._needed = QtCore.QSize(0, 0)
        # Handlers run on the block's thread, and only Qt's own may draw.
        timer = QtCore.QTimer(self.widget)
        timer.timeout.connect(self._refresh)
        timer.timeout.connect(self._show_everything)
        timer.start(100)

    def dropped(self) -> int:
        """How many messages were malformed."""
        return self._dropped

    def _show_everything(self) -> None:
        """GRC puts its widgets in a scroll area, whose window opens too small for them.

        The window grows only when they do, so the user can still shrink it.
        """
        window = self.widget.window()
        area = window.findChild(QtWidgets.QScrollArea)
        if not (isinstance(area, QtWidgets.QScrollArea) and area.widget() and window.isVisible()):
            return
        needed = self._needed.expandedTo(area.widget().sizeHint())
        if needed != self._needed:
            self._needed = needed
            wanted = needed + window.size() - area.maximumViewportSize()
            window.resize(window.size().expandedTo(
                wanted.boundedTo(window.screen().availableSize())))

    def _on_message(self, message: Any) -> None:
        try:
            with self._lock:
                self._take(pmt.to_python(message))
        except Exception as error:  # one that left the handler would hang the flowgraph
            self._dropped += 1
            self.logger.error(f"dropped a message: {error!r}")

    def _take(self, fields: dict[str, Any]) -> None:
        number = fields.get("run", self._run.number)
        if number < self._run.number:
            return
        if number > self._run.number:
            self._run = _Run(number)
        run = self._run
        if "reception" in fields:
            found = fields["reception"]
            run.reception = {"timing": str(found["timing"]), "losses": int(found["losses"]),
                             **{key: float(found[key]) for key in
                                ("delay_s", "clock_drift_ppm", "tone_hz") if key in found}}
        if "error" in fields:
            run.error = _text(fields.get("error_utf8", fields["error"]))
        elif "final" in fields:
            figures = {key: float(value) for key, value in fields.items()
                       if key in ("mean_power", "gain_db", "predicted_gain_db")}
            before = np.array(fields.get("mean_powers", []))
            after = before * 10 ** (np.array(fields.get("gains_db", [])) / 10)
            run.result = {**figures, "configuration": list(map(int, fields["configuration"])),
                          "final": bool(fields["final"]), "probes": int(fields["probes"]),
                          "effect": bool(fields["effect"]),
                          "undecided": fields.get("verdict") == "undecided",
                          "gains_db": np.subtract(_by_receiver_db(after, self._bands),
                                                  _by_receiver_db(before, self._bands)),
                          "warnings": list(map(_text, fields.get("warnings_utf8",
                                                                 fields["warnings"])))}
        else:
            powers_db = _by_receiver_db(fields.get("powers", [float(fields["power"])]),
                                        self._bands)
            run.probe = list(map(int, fields["configuration"]))
            if 2 <= fields.get("levels", 0) <= 256:
                self._levels = int(fields["levels"])
            if fields["kind"] == "probe":
                run.powers_db.append(powers_db)
                run.measured += 1
                following = bool(fields.get("tracking"))
                run.aims += following and not run.following
                run.following = following

    def _refresh(self) -> None:
        with self._lock:
            run, result = self._run, self._run.result
            final = bool(result.get("final"))
            # With several powers the mean is the objective's, which is on no trace.
            mean = 0 if len(result.get("gains_db", [])) else result.get("mean_power", 0)
            mean_db = 10 * math.log10(mean) if mean > 0 else None
            gain_db = result.get("gain_db")
            best_db = None if mean_db is None or gain_db is None else mean_db + gain_db
            axis = self._probes or 100 * 2 ** (run.measured // 100).bit_length()
            if run.aims:
                self._trace.set_probes(_TRACKED_POINTS, max(run.measured - _TRACKED_POINTS, 0))
            else:
                self._trace.set_probes(axis)
            self._trace.show_run(list(run.powers_db), run.measured, mean_db, best_db)
            title = ("Applied" if final else "Beam" if run.following else
                     "Best so far" if result else "Probe")
            self._progress.setVisible(not run.aims)
            self._grid.set_levels(self._levels)
            self._grid.show_states(result.get("configuration", run.probe), title)
            count = result["probes"] if final else run.measured
            self._progress.setRange(0, count if final else axis)
            self._progress.setValue(min(count, self._progress.maximum()))
            self._label.setText(run.summary())
            self._timing.setText(run.timing())
            self._timing.setVisible(bool(run.reception))
