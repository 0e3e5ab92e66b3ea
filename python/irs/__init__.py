# SPDX-License-Identifier: GPL-3.0-or-later
"""Aims an intelligent reflecting surface from received power alone: gr_irs, and the blocks."""
import sys as _sys

from . import _sharing

_sharing.share_gr_irs(__name__)

from .gr_irs import *  # noqa: E402,F401,F403
from ._blocks import *  # noqa: E402,F401,F403
from ._search_variable import SearchVariable as SearchVariable  # noqa: E402,F401

# Releases 1.0 and 1.1 had their classes in a compiled module of this name.
irs_python = _sys.modules[f"{__name__}.irs_python"] = _sys.modules[__name__]
