"""Completes a user's partial start, or repairs an infeasible one."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.mip.subsolvers.distance import nearest_to
from matheur.mip.subsolvers.sub_mip import solve_derived, solve_part, with_continuous
from matheur.search.pool import Member


def use_hint(lane: Lane[Program]) -> None:
    """Lane 0 does this first, whatever the method, and the result's notes say how it went."""
    if lane.hint is None or lane.index:
        return
    search = lane.search
    search.note("the start is partial or infeasible, and no solution was reached from it")
    with lane.turn("start"):
        member = complete(lane, lane.hint, "start", min(10.0, max(0.5, search.clock.limit / 10)))
    if member:
        search.notes[:] = [note for note in search.notes if not note.endswith("no solution was reached from it")]
        search.note(f"the start was completed or repaired to a solution of {search.space.objective(member.cost):.12g}")


def complete(lane: Lane[Program], point: Array, source: str, seconds: float) -> Member | None:
    """A solution that keeps the integers that `point` gives (it has NaN elsewhere), or else as many as it can."""
    program = lane.instance
    unknown = np.isnan(point)
    base = rounded(program, np.nan_to_num(point))
    as_given = lane.search.offer(base, source)
    free = with_continuous(program, np.flatnonzero(unknown))
    found = solve_part(lane, free, base, source, warm=bool(as_given), seconds=seconds, effort=Effort.FULL).found
    if found or as_given:
        return found or as_given
    nearest = nearest_to(program, base, np.flatnonzero(program.integer & ~unknown))
    found = solve_derived(lane, nearest, source, seconds=seconds, effort=Effort.FULL).found
    if found is None:
        return None
    changed = with_continuous(program, np.flatnonzero(unknown | (found.vector != base)))
    return solve_part(lane, changed, found.vector, source, seconds=seconds / 2).found or found
