# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes `import gr_irs` give the package inside gnuradio.irs, without importing GNU Radio.

That package is not installed under this name, since pip's own gr_irs would overwrite it.
"""
import importlib.util
import os
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gnuradio.irs.gr_irs import *  # noqa: F401,F403

_spec = importlib.util.spec_from_file_location(
    __name__, os.path.join(os.path.dirname(__file__), "gnuradio/irs/gr_irs/__init__.py"))
assert _spec and _spec.loader
sys.modules[__name__] = _package = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(_package)
