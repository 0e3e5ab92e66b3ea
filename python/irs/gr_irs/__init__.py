# SPDX-License-Identifier: GPL-3.0-or-later
"""Aims an intelligent reflecting surface from received power alone, without GNU Radio."""
from . import _functions, _reprs, _twin

_twin.prefer_that_of_gnuradio(__name__, __path__)

from . import _core  # noqa: E402
from ._core import *  # noqa: E402,F401,F403
from ._estimate import estimate as estimate  # noqa: E402,F401

_reprs.add_reprs(_core)
_functions.wrap_functions(globals())
