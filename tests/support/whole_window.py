# SPDX-License-Identifier: GPL-3.0-or-later
"""A check of a generated Qt flowgraph's window."""
from PyQt5 import QtTest


def assert_nothing_is_hidden(graph):
    bars = graph.top_scroll.horizontalScrollBar(), graph.top_scroll.verticalScrollBar()
    # The view looks at its window ten times a second.
    for _ in range(100):
        if not any(bar.maximum() for bar in bars):
            return
        QtTest.QTest.qWait(50)
    raise AssertionError(f"{[bar.maximum() for bar in bars]} pixels are out of sight")
