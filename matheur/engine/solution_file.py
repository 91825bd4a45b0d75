"""Keeps the user's solution file up with the incumbent. A write that fails is noted and tried again."""

import contextlib
import math
import os
from collections.abc import Callable

from matheur.core.arrays import Array
from matheur.core.pool import Member
from matheur.core.search import Search
from matheur.files.saving import failure_of, save_somewhere
from matheur.files.text import PathLike

_RETRY_SECONDS = 0.5


class SolutionFile:
    def __init__(self, path: PathLike, search: Search, write: Callable[[Array, PathLike], object]) -> None:
        self._path, self._search, self._write = path, search, write
        self._saved: Member | None = None
        self._failed_at = -math.inf

    def keep_up(self) -> None:
        if self._saved and self._search.is_void(self._saved):
            self._saved = None
            with contextlib.suppress(OSError):
                os.remove(self._path)
        best, now = self._search.best, self._search.clock.seconds
        if best is None or (self._saved and self._saved.cost <= best.cost) or now < self._failed_at + _RETRY_SECONDS:
            return
        if failure := failure_of(lambda path: self._write(best.vector, path), self._path):
            self._search.note(f"{failure}; the solve went on, and tried again")
            self._failed_at = now
        else:
            self._saved = best

    def finish(self) -> str:
        """Saves the solution that the result will hold. Returns a note if it is not where it was asked for."""
        best = self._search.best
        if best is None or best is self._saved:
            return ""
        return save_somewhere(lambda path: self._write(best.vector, path), self._path)
