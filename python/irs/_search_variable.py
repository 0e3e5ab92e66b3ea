# SPDX-License-Identifier: GPL-3.0-or-later
"""The value of GRC's IRS Search block."""
from typing import Any, Optional

from .gr_irs import SearchSettings, SurfaceDescription, read_codebook, with_defaults


class SearchVariable(SearchSettings):
    """The settings of a search, complete with their defaults, for all blocks of a flowgraph.

    surface: gives the size, grid and states, if it is not None. It is kept as `surface`.
    codebook: the path of a file of probes, or "".
    settings: the keywords of SearchSettings.
    """

    def __init__(self, surface: Optional[SurfaceDescription], codebook: str,
                 settings: dict[str, Any]) -> None:
        settings = dict(settings)
        if surface:
            settings.update(elements=surface.elements, levels=surface.levels, columns=0)
        if codebook:
            # For stored patterns its rows are the elements' states, whose size only it knows.
            size = {} if surface and surface.stores_patterns else {
                key: settings[key] for key in ("elements", "levels")}
            settings["codebook"] = read_codebook(codebook, **size).configurations
        super().__init__(with_defaults(SearchSettings(**settings), surface))
        self.surface = surface

    def __reduce__(self) -> tuple[Any, ...]:
        """It pickles as its settings, which hold all that the surface gave."""
        return SearchSettings, (SearchSettings(self),)

    def __repr__(self) -> str:
        """GRC draws this on each block that takes the search, and has room for 20 letters."""
        return f"N={self.elements} K={self.levels} {self.method}"
