# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the generated simulated_tracking.py, drags its slider, and then makes it jump.

    drive_slider.py FLOWGRAPH.py

After each, it prints by how many dB the first beam and the current one fall short of the optimum.
It saves a screenshot in the current folder.
"""
import runpy
import sys

from PyQt5 import QtTest, QtWidgets

from whole_window import assert_nothing_is_hidden


def main():
    application = QtWidgets.QApplication([])
    graph = runpy.run_path(sys.argv[1])["simulated_tracking"]()
    graph.start()
    graph.show()
    slider = graph.findChild(QtWidgets.QSlider)

    def wait_for(probes):
        """Counts the simulation's time, so that a busy machine changes nothing."""
        until = graph.beamformer.status().measured + probes
        while graph.beamformer.status().measured < until:
            QtTest.QTest.qWait(5)

    def beam():
        return graph.view._run.result["configuration"]

    def report():
        best_db = graph.channel.optimum_snr_db()
        print(*(best_db - graph.channel.snr_db(one) for one in (first, beam())), flush=True)

    wait_for(250)
    first = beam()
    for _ in range(150):
        slider.setValue(slider.value() + 1)
        wait_for(3)
    wait_for(100)
    report()
    slider.setValue(slider.minimum())
    wait_for(400)
    report()
    graph.grab().save("tracking.png")
    assert_nothing_is_hidden(graph)
    graph.close()
    application.quit()


if __name__ == "__main__":
    main()
