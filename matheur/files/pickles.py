"""Keeps a pickled result readable after one of its classes has moved to another module."""

import importlib
from collections.abc import Callable
from typing import Any


def moved_to(module: str, *names: str) -> Callable[[str], Any]:
    """A `__getattr__` for the module that these classes have left. A pickle names a class by its module."""

    def find(name: str) -> Any:
        if name not in names:
            raise AttributeError(name)
        return getattr(importlib.import_module(module), name)

    return find
