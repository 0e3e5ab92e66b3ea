# SPDX-License-Identifier: GPL-3.0-or-later
"""Uses the conda package as its users do. scripts/conda.sh runs this in a new environment."""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import matplotlib
import numpy as np

PREFIX = Path(sys.prefix)


def run(program, *arguments):
    return subprocess.run([PREFIX / "bin" / program, *map(str, arguments)], check=True, text=True,
                          stdout=subprocess.PIPE, timeout=600).stdout


class Package(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)
        os.environ["HOME"] = folder.name

    def test_a_flowgraph_compiles_and_finds_a_beam(self):
        run("grcc", PREFIX / "share/gnuradio/examples/irs/simulated.grc")
        lines = dict(line.split(": ", 1) for line in run("python", "simulated.py").splitlines()
                     if ": " in line)
        self.assertEqual(len(lines["configuration"].split()), 200)
        self.assertGreater(float(lines["snr_db"]), 13)  # a random configuration gives 1.6

    def test_a_simulated_run_is_drawn_by_this_environments_matplotlib(self):
        shown = json.loads(run("gr_irs", "simulate", "--scene", "open", "--elements", 64,
                               "--columns", 8, "--levels", 2, "--probes", 200, "--method",
                               "adaptive", "--log", "run.csv", "--save", "beam.json", "--json"))
        self.assertTrue(shown["methods"]["adaptive"]["effect"])
        self.assertLess(shown["methods"]["adaptive"]["loss_db"], 0.5)
        run("gr_irs", "plot", "beam.json", "--log", "run.csv", "-o", "run.png")
        picture = Path("run.png").read_bytes()
        self.assertTrue(picture.startswith(b"\x89PNG"))
        self.assertIn(f"Matplotlib version{matplotlib.__version__}".encode(), picture)

    def test_both_python_packages_find_the_strongest_configuration(self):
        import gr_irs
        from gnuradio import irs

        every = (np.arange(256)[:, None] >> np.arange(8)) & 1
        powers = abs(2 + (1 - 2 * every) @ np.exp(0.9j * np.arange(8))) ** 2
        # The answer is left out, so that only a model can give it.
        rows = np.random.default_rng(1).permutation(np.argsort(powers)[:-1])[:150]
        for package in gr_irs, irs:
            self.assertIn(PREFIX, Path(package.__file__).parents)
            result = package.estimate(every[rows], powers[rows])
            self.assertEqual(list(result.configuration), list(every[powers.argmax()]))

    def test_the_matlab_function_is_installed(self):
        for name in "irs_aim.m", "private/command_line.m":
            self.assertTrue((PREFIX / "share/gnuradio/irs/matlab" / name).is_file())


if __name__ == "__main__":
    unittest.main(verbosity=2)
