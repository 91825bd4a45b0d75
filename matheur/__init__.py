"""MIP-backed matheuristics: better checked answers to hard models in the time you have."""

import importlib
from typing import Any

__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    if name == "solve":
        return importlib.import_module("matheur.api").solve
    raise AttributeError(name)
