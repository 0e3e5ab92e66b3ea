# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a generated Qt flowgraph, waits for its gain, clicks its button and waits again.

    drive_gui.py FLOWGRAPH.py [ARGUMENT=VALUE ...]

It prints each final label, and saves screenshots in the current folder.
"""
import ast
import runpy
import sys
from pathlib import Path

from PyQt5 import QtCore, QtTest, QtWidgets

from whole_window import assert_nothing_is_hidden


def main():
    path = Path(sys.argv[1])
    arguments = {word.split("=")[0]: ast.literal_eval(word.split("=", 1)[1])
                 for word in sys.argv[2:]}
    application = QtWidgets.QApplication([])
    graph = runpy.run_path(path)[path.stem](**arguments)
    graph.start()
    graph.show()
    label = graph.view.widget.findChild(QtWidgets.QLabel)

    def wait_for(name, *starts):
        while not label.text().startswith((*starts, "Failed", "No beam")):
            QtTest.QTest.qWait(20)
        graph.grab().save(f"{name}.png")

    wait_for("first", "Gain")
    print(label.text(), flush=True)
    QtTest.QTest.mouseClick(graph.view.widget.findChild(QtWidgets.QPushButton),
                            QtCore.Qt.LeftButton)
    # A short run may be over before the label has shown it.
    while graph.view._run.number == 0:
        QtTest.QTest.qWait(20)
    graph.view._refresh()
    wait_for("second", "Gain")
    print(label.text(), flush=True)
    assert_nothing_is_hidden(graph)
    graph.close()
    application.quit()


if __name__ == "__main__":
    main()
