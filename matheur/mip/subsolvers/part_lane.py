"""Gives a part of the model a search of its own, on the same core and clock."""

from dataclasses import replace

from matheur.core.program import Program
from matheur.core.search import NestedSearch
from matheur.core.space import program_space
from matheur.engine.lane import Lane


class _PartSearch(NestedSearch):
    def spend(self, source: str, seconds: float, counts: bool = True) -> None:
        """The turn of the move that made the part covers all its time."""


def lane_on(lane: Lane[Program], part: Program) -> Lane[Program]:
    """Nothing passes up: the bounds hold for the part alone, and the caller submits what it wants of the solutions."""
    search = _PartSearch(lane.search, program_space(part), bool, credited="part")
    return replace(lane, instance=part, search=search, index=0, count=1, hint=None, extras={})
