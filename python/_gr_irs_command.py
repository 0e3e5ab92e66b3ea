# SPDX-License-Identifier: GPL-3.0-or-later
"""The command `gr_irs` of a wheel, which becomes the compiled program inside the package."""
import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "gr_irs", "bin", "gr_irs")
    # The program draws its pictures with this Python, in whose environment it was installed.
    os.environ["GR_IRS_PYTHON"] = sys.executable
    os.execv(program, ["gr_irs", *sys.argv[1:]])
