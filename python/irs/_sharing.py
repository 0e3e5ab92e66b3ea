# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes `gr_irs` and the package of that name in this folder one module, where they can be."""
import importlib
import os
import sys


def share_gr_irs(package: str) -> None:
    """A gr_irs that has another compiled module than ours stays apart, and ours is used here."""
    try:
        found = importlib.import_module("gr_irs")
        same = os.path.samefile(os.path.dirname(found._core.__file__),
                                os.path.join(os.path.dirname(__file__), "gr_irs"))
    except (ImportError, AttributeError):  # the second for a user's own gr_irs.py
        return
    if same:
        sys.modules[f"{package}.gr_irs"] = found
