# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets the compiled functions pickle, as `multiprocessing` needs of those that it maps."""
import functools
import inspect
from typing import Any, Callable


def wrap_functions(package: dict[str, Any]) -> None:
    """Replaces each in the package's namespace with a Python function of its name."""
    for name, member in list(package.items()):
        if inspect.isbuiltin(member):
            package[name] = _wrapped(member, package["__name__"])


def _wrapped(function: Callable[..., Any], module: str) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **keywords)

    call.__module__, call.__qualname__ = module, function.__name__
    return call
