"""Puts a lane on another form of its model, such as the presolved or the elastic one."""

from dataclasses import replace

from matheur.analysis.analysis import ANALYSIS
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.search.search import Search


def lane_on_form(
    lane: Lane[Program], form: Program, search: Search, columns: Array, whole: Array | None = None
) -> Lane[Program]:
    """The same core on another form, which keeps the index sets of its `columns`. `whole` is as for `Analysis`."""
    ANALYSIS.of(search, form, ANALYSIS.of(lane.search, lane.instance).axes_at(columns), whole)
    return replace(lane, instance=form, search=search, hint=None)
