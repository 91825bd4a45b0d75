"""The lower bounds of one search, each with its source, so that a wrong one can be taken back."""

import math
from typing import NamedTuple


class Bound(NamedTuple):
    value: float
    source: str
    seconds: float


class Bounds:
    def __init__(self) -> None:
        self._reports: list[Bound] = []
        self._best_of: dict[str, Bound] = {}
        self._disproved: set[str] = set()

    @property
    def best(self) -> Bound:
        return max(self._best_of.values(), default=Bound(-math.inf, "", 0.0))

    def believes(self, source: str) -> bool:
        return source not in self._disproved

    def add(self, bound: Bound) -> None:
        known = self._best_of.get(bound.source)
        if self.believes(bound.source) and bound.value > (known.value if known else -math.inf):
            self._best_of[bound.source] = bound
            self._reports.append(bound)

    def drop(self, source: str) -> None:
        """Forget all that a source has reported, and all that it will."""
        self._disproved.add(source)
        self._best_of.pop(source, None)

    def history(self) -> list[Bound]:
        """Each bound that was the best when it came, of the sources that are still believed."""
        rising: list[Bound] = []
        for bound in self._reports:
            if self.believes(bound.source) and (not rising or bound.value > rising[-1].value):
                rising.append(bound)
        return rising
