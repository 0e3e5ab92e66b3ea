# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks. The compiled module adds them here, and _blocks.pyi lists them."""
import sys as _sys

from .gr_irs import _core, _functions, _reprs

getattr(_core, "_bind_blocks")(_sys.modules[__name__])
_reprs.add_reprs(_sys.modules[__name__])
_functions.wrap_functions(globals())
