# SPDX-License-Identifier: GPL-3.0-or-later
"""What all pictures share."""
import sys
from typing import Any

try:
    import matplotlib
    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike, NDArray
except ImportError as missing:
    sys.exit(f"gr_irs: {missing}; pictures need matplotlib for {sys.executable}. Install it with "
             "that Python's pip, with conda, or as Debian's python3-matplotlib")

Json = dict[str, Any]
Floats = NDArray[np.float64]

BLUE, RED, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"
STYLE = {
    # File names and notes are text, whatever dollar signs they hold.
    "text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "pdf.fonttype": 42,
    "font.size": 10, "axes.titlesize": 11, "axes.titlelocation": "left", "axes.axisbelow": True,
    "axes.spines.top": False, "axes.spines.right": False, "axes.grid": True,
    "grid.color": "#e6e6e6", "legend.frameon": False, "savefig.dpi": 130,
    "figure.constrained_layout.h_pad": 0.1, "figure.constrained_layout.w_pad": 0.1,
}


def use_style() -> None:
    matplotlib.rcParams.update(STYLE)


def decibels(powers: ArrayLike) -> Floats:
    """A power of 0 has no place on the axis, and is left out."""
    linear = np.array(powers, dtype=float)
    levels: Floats = 10 * np.log10(np.where(linear > 0, linear, np.nan))
    return levels


def legend_below(axes: Axes, columns: int = 1, height: float = -0.16) -> None:
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, height), ncol=columns, fontsize=9,
                columnspacing=1, handlelength=1.6)
