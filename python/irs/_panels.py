# SPDX-License-Identifier: GPL-3.0-or-later
"""The two pictures of the live view."""
import colorsys
import math
from typing import Optional

from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PyQt5.QtWidgets import QWidget

_CENTRED = Qt.AlignmentFlag.AlignCenter
_RIGHT = int(Qt.AlignmentFlag.AlignRight) | int(Qt.AlignmentFlag.AlignVCenter)
_RECEIVER_COLOURS = ("#4c9bd4", "#e69f00", "#009e73", "#cc79a7", "#8c564b", "#7f3fbf")


def state_colours(levels: int) -> list[str]:
    """Phase goes round, and so does hue. A test holds `gr_irs plot` to the same colours."""
    if levels == 2:
        return ["#e8eef4", "#0072b2"]
    hues = (colorsys.hsv_to_rgb((0.58 + k / levels) % 1, 0.5, 0.92) for k in range(levels))
    return ["#" + bytes(round(255 * part) for part in colour).hex() for colour in hues]


class PowerTrace(QWidget):
    """Each receiver's power at each probe, with the mean and the applied beam as lines."""

    _SPAN_DB = 40

    def __init__(self, probes: int) -> None:
        super().__init__()
        self.setMinimumSize(420, 300)
        self._probes, self._measured, self._start = probes, 0, 0
        self._powers_db: list[list[float]] = []
        self._lines: list[tuple[str, float, str]] = []

    def set_probes(self, probes: int, start: int = 0) -> None:
        """The axis shows so many probes, from `start` on."""
        self._probes, self._start = probes, start

    def show_run(self, powers_db: list[list[float]], measured: int, mean_db: Optional[float],
                 best_db: Optional[float]) -> None:
        self._powers_db, self._measured = powers_db, measured
        lines = (("mean of random probes", mean_db, "#444444"), ("applied", best_db, "#c0392b"))
        self._lines = [(name, level, colour) for name, level, colour in lines if level is not None]
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        area = QRectF(self.rect()).adjusted(48, 28, -24, -58)
        highest = max([level for row in self._powers_db for level in row if math.isfinite(level)]
                      + [level for _, level, _ in self._lines], default=0)
        top_db = 5 * math.ceil((highest + 2) / 5)

        def at(probe: float, level_db: float) -> QPointF:
            depth = min((top_db - level_db) / self._SPAN_DB, 1)
            return QPointF(area.left() + area.width() * probe / self._probes,
                           area.top() + area.height() * depth)

        with QPainter(self) as painter:
            painter.fillRect(area, QColor("white"))
            painter.drawText(QRectF(area.left(), 0, area.width(), 26), _CENTRED,
                             "Power per probe (dB)")
            painter.drawText(QRectF(area.left(), area.bottom() + 20, area.width(), 20),
                             _CENTRED, "probe")
            for probe in {self._probes * quarter // 4 for quarter in range(5)}:
                painter.drawText(QRectF(at(probe, 0).x() - 40, area.bottom(), 80, 20),
                                 _CENTRED, str(self._start + probe))
            ticks = range(top_db, top_db - self._SPAN_DB - 1, -10)
            for tick in ticks:
                painter.drawText(QRectF(0, at(0, tick).y() - 10, area.left() - 6, 20),
                                 _RIGHT, str(tick))
            painter.setPen(QColor("#dddddd"))
            for tick in ticks:
                painter.drawLine(at(0, tick), at(self._probes, tick))
            first = self._measured - len(self._powers_db) - self._start
            traces = list(zip(*self._powers_db))
            for receiver, trace in enumerate(traces):
                colour = _RECEIVER_COLOURS[receiver % len(_RECEIVER_COLOURS)]
                painter.setPen(QPen(QColor(colour), 3))
                painter.drawPoints(QPolygonF([at(*point) for point in enumerate(trace, first)
                                              if point[0] >= 0 and math.isfinite(point[1])]))
                if len(traces) > 1 and receiver < len(_RECEIVER_COLOURS):
                    key = QRectF(area.left() + 76 * receiver, area.bottom() + 38, 76, 18)
                    painter.drawText(key, _CENTRED, f"receiver {receiver}")
            for name, level, colour in self._lines:
                painter.setPen(QPen(QColor(colour), 2))
                painter.drawLine(at(0, level), at(self._probes, level))
                width = painter.fontMetrics().horizontalAdvance(name) + 8
                label = QRectF(area.right() - width - 4, at(0, level).y() + 3, width, 18)
                painter.fillRect(label, QColor(255, 255, 255, 210))
                painter.drawText(label, _CENTRED, name)


class SurfaceGrid(QWidget):
    """One cell per element, coloured by its state."""

    def __init__(self, levels: int, columns: int) -> None:
        super().__init__()
        self.setMinimumSize(280, 300)
        self._columns, self._title = columns, ""
        self._states: list[int] = []
        self._colours: list[QColor] = []
        self.set_levels(levels)

    def set_levels(self, levels: int) -> None:
        if levels != len(self._colours):
            self._colours = [QColor(colour) for colour in state_colours(levels)]

    def show_states(self, states: list[int], title: str) -> None:
        self._states, self._title = states, title
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        count, levels = len(self._states), len(self._colours)
        if count == 0:
            return
        columns = self._columns or count // max(
            rows for rows in range(1, math.isqrt(count) + 1) if count % rows == 0)
        rows = math.ceil(count / columns)
        area = QRectF(self.rect()).adjusted(8, 28, -8, -40)
        side = min(area.width() / columns, area.height() / rows)
        corner = QPointF(area.center().x() - columns * side / 2,
                         area.center().y() - rows * side / 2)
        gap = 1 if side > 6 else 0
        with QPainter(self) as painter:
            painter.drawText(QRectF(0, 0, self.width(), 26), _CENTRED,
                             f"{self._title}: state of each element")
            painter.fillRect(QRectF(corner.x() - gap, corner.y() - gap, columns * side + gap,
                                    rows * side + gap), QColor("#999999"))
            for n, state in enumerate(self._states):
                painter.fillRect(QRectF(corner.x() + n % columns * side,
                                        corner.y() + n // columns * side, side - gap, side - gap),
                                 self._colours[state % levels])
            width = min(area.width() / levels, 32)
            for k, colour in enumerate(self._colours):
                key = QRectF(area.center().x() + (k - levels / 2) * width, area.bottom() + 6,
                             width, 12)
                painter.fillRect(key, colour)
                if k % math.ceil(24 / width) == 0:
                    painter.drawText(key.adjusted(-10, 14, 10, 20), _CENTRED, str(k))
