# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a generated OFDM flowgraph, and waits for 100 packets after the surface is aimed.

    drive_ofdm.py FLOWGRAPH.py

It prints what the window and the simulator say as JSON, and saves a screenshot as ofdm.png.
"""
import json
import runpy
import sys
from pathlib import Path

from PyQt5 import QtTest, QtWidgets

from whole_window import assert_nothing_is_hidden


def main():
    path = Path(sys.argv[1])
    application = QtWidgets.QApplication([])
    graph = runpy.run_path(path)[path.stem]()
    graph.start()
    graph.show()
    box = graph.findChild(QtWidgets.QLineEdit)
    while graph.monitor.error_rate("after")[1] < 100 or "after" not in box.text():
        assert not graph.beamformer.status().error, graph.beamformer.status().error
        QtTest.QTest.qWait(20)
    graph.grab().save("ofdm.png")
    status = graph.beamformer.status()
    snr_db = graph.channel.snr_db(status.result.configuration)
    print(json.dumps({
        "text": box.text(), "before": graph.monitor.error_rate("before"),
        "after": graph.monitor.error_rate("after"), "packets_per_s": status.reception.packets_per_s,
        "loss_db": graph.channel.optimum_snr_db() - snr_db,
        "warnings": status.result.warnings}), flush=True)
    assert_nothing_is_hidden(graph)
    graph.close()
    application.quit()


if __name__ == "__main__":
    main()
