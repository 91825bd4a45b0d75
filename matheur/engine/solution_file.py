"""Keeps the user's solution file up with the incumbent. A write that fails is noted and tried again."""

import contextlib
import math
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from matheur.core.arrays import Array
from matheur.core.errors import OutputError
from matheur.core.result import Result, S
from matheur.files.saving import failure_of, has_content, saved, set_aside
from matheur.files.text import PathLike
from matheur.files.writing import write_bytes
from matheur.search.pool import Member
from matheur.search.search import Search

UNWRITTEN = "solution_file"  # in a result's details, if the last write failed: the `failure`, and `saved_as` or None
_RETRY_SECONDS = 0.5


class SolutionFile:
    def __init__(
        self, path: PathLike, search: Search, write: Callable[[Array, PathLike], object], is_start: bool
    ) -> None:
        self._path, self._search, self._write, self._is_start = path, search, write, is_start
        self._saved: Member | None = None
        self._failed_at = -math.inf
        self._earlier: bytes | None = None
        with contextlib.suppress(OSError):
            self._earlier = Path(path).read_bytes() if os.path.isfile(path) else None

    def keep_up(self) -> None:
        if self._saved and self._search.is_void(self._saved):
            self._take_back()
        best, now = self._search.best, self._search.clock.seconds
        if best is None or (self._saved and self._saved.cost <= best.cost) or now < self._failed_at + _RETRY_SECONDS:
            return
        if failure := failure_of(lambda path: self._write(best.vector, path), self._path):
            self._search.note(f"{failure}; the solve went on, and tried again")
            self._failed_at = now
        else:
            self._saved = best

    def _take_back(self) -> None:
        """What was saved is no answer after all, so the file is again as this run found it."""
        self._saved = None
        with contextlib.suppress(OSError):
            if self._earlier is not None:
                write_bytes(self._path, self._earlier)
            elif os.path.isfile(self._path):
                os.remove(os.path.realpath(self._path))

    def finish(self, result: Result[S]) -> Result[S]:
        """Makes the file agree with the result, or notes why it does not. Raises if a solution is saved nowhere."""
        best = self._search.best
        if result.solution is None or best is None:
            return _noting(result, self._clear())
        if best is self._saved:
            return result
        place, note = saved(lambda path: self._write(best.vector, path), self._path)
        if not note:
            return result
        facts = {"failure": note, "saved_as": place and os.fspath(place)}
        result = _noting(replace(result, details=result.details | {UNWRITTEN: facts}), note)
        if place is None:
            raise OutputError(f"{note}. This error's `result` holds it: {result!r}", result)
        return result

    def _clear(self) -> str:
        if self._saved:
            self._take_back()
        if self._is_start and has_content(self._path):
            return f"this run has no solution, so {self._path} still holds the start"
        return set_aside(self._path)


def _noting(result: Result[S], note: str) -> Result[S]:
    return replace(result, notes=(*result.notes, note)) if note else result
