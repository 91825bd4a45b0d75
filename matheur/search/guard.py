"""Keeps an unexpected error in one of our own moves from ending a solve."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from matheur.core.errors import MatheurError
from matheur.search.search import STRICT, Search


@dataclass
class Guard:
    failed: bool = False


@contextmanager
def guarded(search: Search, name: str) -> Iterator[Guard]:
    """An error inside ends the block, and is named in the result's notes. One that we raise on purpose passes."""
    guard = Guard()
    try:
        yield guard
    except Exception as error:
        if isinstance(error, MatheurError) or os.environ.get(STRICT):
            raise
        guard.failed = search.root.has_failed = True
        what = "ran out of memory" if isinstance(error, MemoryError) else f"failed with {type(error).__name__}: {error}"
        search.note_error(f"{name} {what}; the solve went on without it")
