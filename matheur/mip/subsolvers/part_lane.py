"""Gives a part of the model, or another form of it, a search of its own, on the same core and clock."""

from dataclasses import replace

from matheur.analysis.analysis import ANALYSIS
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.search.nested_search import NestedSearch
from matheur.search.search import Search
from matheur.search.space import program_space


class _PartSearch(NestedSearch):
    def __init__(self, parent: Search, part: Program) -> None:
        super().__init__(parent, program_space(part), bool)
        self.details = {}  # the part's counts say nothing about the model

    def spend(self, source: str, seconds: float, counts: bool = True) -> None:
        """The turn of the move that made the part covers all its time."""


def part_lane(lane: Lane[Program], part: Program, columns: Array) -> Lane[Program]:
    """`part` has these `columns` of the model. Nothing passes up: the caller submits what it wants of the solutions."""
    return lane_on_form(replace(lane, index=0, count=1), part, _PartSearch(lane.search, part), columns)


def lane_on_form(
    lane: Lane[Program], form: Program, search: Search, columns: Array, whole: Array | None = None
) -> Lane[Program]:
    """The same core on another form, which keeps the index sets of its `columns`. `whole` is as for `Analysis`."""
    ANALYSIS.of(search, form, ANALYSIS.of(lane.search, lane.instance).axes_at(columns), whole)
    return replace(lane, instance=form, search=search, hint=None)
