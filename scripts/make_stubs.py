# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the stubs in python/irs from the signatures and docstrings of the built module.

Run it after a change to the bindings; a test fails until then:

    PYTHONPATH=build/test_modules /usr/bin/python3 scripts/make_stubs.py
"""
import ast
import importlib
import re
import textwrap
from pathlib import Path
from typing import Any, Iterator, Sequence

PACKAGE = Path(__file__).resolve().parents[1] / "python/irs"
HEAD = """\
# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/make_stubs.py. Do not edit.
import os
from typing import Any, Callable, Dict, List, Optional, Sequence, Tuple, Union, overload

import numpy
from numpy.typing import ArrayLike, NDArray
"""
BLOCKS_HEAD = """
from .gr_irs import *

_Block: Any  # GNU Radio's classes come with no types
"""
# From pybind11's notation to that of a stub, in order.
ANYWHERE = [
    (r"gnuradio\.irs\._blocks\.|gr_irs\._core\.|gr::irs::|numpy\.typing\.", ""),
    # From 2.12 on, pybind11 writes these in another way.
    (r"\b(list|tuple|dict)\[", lambda found: found[0].capitalize()),
    (r"Annotated\[(.*?), FixedSize\(\d+\)\]", r"\1"),
    (r"\[(\w+)\[\d+\]\]", r"[\1]"),
    (r"numpy\.ndarray\[(.*?)\]", r"NDArray[\1]"),
    (r"numpy\.ndarray", "NDArray[Any]"),
    (r"\b(object|handle)\b", "Any"),
    (r"\b(function|Callable)\b(?!\[)", "Callable[..., Any]"),
    (r"\bdict\b", "Dict[Any, Any]"),
    (r"\bos\.PathLike\b", "Union[str, os.PathLike[str]]"),
]
IN_ARGUMENTS = [(r"List\[(int|float|complex|ArrayLike)\]", "ArrayLike"), (r"List\[", "Sequence[")]


def translated(name: str, rules: Sequence[tuple[str, Any]]) -> str:
    for pattern, replacement in rules:
        name = re.sub(pattern, replacement, name)
    return name


def overloads(function: Any) -> list[tuple[str, str, str]]:
    """The arguments, the result and the docstring of each."""
    parts = re.split(r"^(?:\d+\. )?\w*\((.*)\) -> (.*)$", function.__doc__, flags=re.M)[1:]
    return [(arguments, result, text.strip())
            for arguments, result, text in zip(parts[::3], parts[1::3], parts[2::3])]


def argument(text: str) -> str:
    name, _, rest = text.partition(": ")
    if name in ("self", "*"):
        return name
    if not rest:
        return f"{name}: Any"
    kind, _, default = rest.partition(" = ")
    text = f"{name}: {translated(kind, ANYWHERE + IN_ARGUMENTS)}"
    try:
        return f"{text} = {ast.literal_eval(default)!r}" if default else text
    except (ValueError, SyntaxError):
        return f"{text} = ..."


def docstring(text: str) -> list[str]:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return indented(textwrap.wrap(f'"""{escaped}"""', 88) if text else ["..."])


def indented(lines: Any) -> list[str]:
    return [f"    {line}" for line in lines]


def definition(name: str, arguments: list[str], result: str, text: str) -> list[str]:
    ending = f") -> {translated(result, ANYWHERE)}:"
    line = f"def {name}({', '.join(arguments)}{ending}"
    if len(line) <= 96:
        return [line, *docstring(text)]
    return [f"def {name}(", *indented(f"{one}," for one in arguments), ending, *docstring(text)]


def function_lines(name: str, function: Any, in_class: bool) -> Iterator[str]:
    static = isinstance(function, staticmethod)
    each = overloads(function.__func__ if static else function)
    for listed, result, text in each:
        arguments = [argument(one) for one in re.split(r", (?=\w+: |\*)", listed) if one]
        if in_class and not static:
            arguments[0] = "self"
        yield from ["@overload"] * (len(each) > 1) + ["@staticmethod"] * static
        yield from definition(name, arguments, result, text)


def property_lines(name: str, member: property) -> Iterator[str]:
    result = overloads(member.fget)[0][1]
    yield "@property"
    yield from definition(name, ["self"], result, member.__doc__ or "")
    if member.fset:
        yield f"@{name}.setter"
        yield from definition(name, ["self", f"value: {translated(result, ANYWHERE)}"], "None", "")


def lines_of(scope: Any) -> Iterator[str]:
    in_class = isinstance(scope, type)
    for name, member in vars(scope).items():
        if name.startswith("_") and name not in ("__init__", "__enter__", "__exit__"):
            continue
        if isinstance(member, type):
            bases = [base.__name__ if base.__module__ == member.__module__ else "_Block"
                     for base in member.__bases__ if base.__name__ != "pybind11_object"]
            yield from [""] * (not in_class)
            yield f"class {name}({bases[0]}):" if bases else f"class {name}:"
            yield from docstring(member.__doc__ or "")
            yield from indented(lines_of(member))
        elif isinstance(member, property):
            yield from property_lines(name, member)
        elif type(member).__name__ != "wrapper_descriptor":  # a class with no constructor
            yield from [""] * (not in_class)
            yield from function_lines(name, member, in_class)


def stubs() -> dict[Path, str]:
    """The text of each file."""
    modules = {"gr_irs/_core.pyi": ("gr_irs._core", ""),
               "_blocks.pyi": ("gnuradio.irs._blocks", BLOCKS_HEAD)}
    return {PACKAGE / file: HEAD + head + "\n".join(lines_of(importlib.import_module(name))) + "\n"
            for file, (name, head) in modules.items()}


if __name__ == "__main__":
    for path, text in stubs().items():
        path.write_text(text)
