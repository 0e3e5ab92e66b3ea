# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives each class of the compiled module a repr, made from its properties."""
from typing import Any, Iterator

import numpy as np

_MOST_ITEMS = 8


def add_reprs(scope: Any) -> None:
    """A class that has a repr of its own keeps it."""
    for member in vars(scope).values():
        if isinstance(member, type):
            if "__repr__" not in vars(member):
                setattr(member, "__repr__", _of_block if hasattr(member, "alias") else _of_value)
            add_reprs(member)


def _of_block(block: Any) -> str:
    return f"<{type(block).__name__} block {block.alias()!r}>"


def _of_value(value: Any) -> str:
    return f"{type(value).__qualname__}({', '.join(_fields(value))})"


def _fields(value: Any) -> Iterator[str]:
    """Those that are empty are left out."""
    for owner in type(value).__mro__:
        for name, member in vars(owner).items():
            if not isinstance(member, property):
                continue
            try:
                field = getattr(value, name)
            except ValueError as error:  # as of something that is closed
                yield f"{name}=<{error}>"
                continue
            if field is not None and not (hasattr(field, "__len__") and len(field) == 0):
                yield f"{name}={_briefly(field)}"


def _briefly(field: Any) -> str:
    if isinstance(field, np.ndarray):
        if field.size > _MOST_ITEMS:
            return f"<{' x '.join(map(str, field.shape))} {field.dtype}>"
        field = field.tolist()
    if isinstance(field, list):
        if len(field) > _MOST_ITEMS:
            return f"<{len(field)} {type(field[0]).__name__}>"
        return f"[{', '.join(map(_briefly, field))}]"
    return f"{field:.6g}" if isinstance(field, (float, complex)) else repr(field)
