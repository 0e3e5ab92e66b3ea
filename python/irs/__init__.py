# SPDX-License-Identifier: GPL-3.0-or-later
"""Aims an intelligent reflecting surface from received power alone."""
from .irs_python import *  # noqa: F401,F403
from ._estimate import estimate as estimate  # noqa: F401
from ._search_variable import SearchVariable as SearchVariable  # noqa: F401
from . import _functions, _reprs, irs_python

_reprs.add_reprs(irs_python)
_functions.wrap_functions(globals())
