# SPDX-License-Identifier: GPL-3.0-or-later
"""Aims an intelligent reflecting surface from received power alone: gr_irs, and the blocks."""
from . import _sharing

_sharing.share_gr_irs(__name__)

from .gr_irs import *  # noqa: E402,F401,F403
from ._blocks import *  # noqa: E402,F401,F403
from ._search_variable import SearchVariable as SearchVariable  # noqa: E402,F401
