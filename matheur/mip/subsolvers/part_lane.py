"""Gives a part of the model a search of its own, on the same core and clock."""

from dataclasses import replace

from matheur.core.nested_search import NestedSearch
from matheur.core.program import Program
from matheur.core.search import Search
from matheur.core.space import program_space
from matheur.engine.lane import Lane


class _PartSearch(NestedSearch):
    def __init__(self, parent: Search, part: Program) -> None:
        super().__init__(parent, program_space(part), bool)
        self.details = {}  # the part's counts say nothing about the model

    def spend(self, source: str, seconds: float, counts: bool = True) -> None:
        """The turn of the move that made the part covers all its time."""


def part_lane(lane: Lane[Program], part: Program) -> Lane[Program]:
    """Nothing passes up: the bounds hold for the part alone, and the caller submits what it wants of the solutions."""
    return replace(lane, instance=part, search=_PartSearch(lane.search, part), index=0, count=1, hint=None, extras={})
