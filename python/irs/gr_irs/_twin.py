# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets a gr_irs from pip share its classes with a gnuradio.irs that is installed as well.

The blocks take only objects of the compiled module that they were built with. So where both were
built from the same source, that module serves both packages. Otherwise each keeps its own.
"""
import importlib
import os
import sys
from pathlib import Path
from typing import MutableSequence, Optional


def prefer_that_of_gnuradio(package: str, search_path: MutableSequence[str]) -> None:
    """Imports `package`._core from the twin's folder, if there is one and it loads here."""
    own = Path(__file__).parent
    folders = (Path(entry, "gnuradio/irs") for entry in sys.path)
    twin = next((folder / "gr_irs" for folder in folders if os.path.isfile(folder / "__init__.py")),
                own)
    if twin == own or _source_of(own) is None or _source_of(own) != _source_of(twin):
        return
    search_path[:] = [str(twin)]
    try:
        importlib.import_module(f"{package}._core")
    except ImportError:  # it is for another Python or NumPy, or has lost a library
        pass
    finally:
        search_path[:] = [str(own)]


def _source_of(folder: Path) -> Optional[bytes]:
    try:
        return (folder / "source.sha256").read_bytes()
    except OSError:
        return None
