"""The way from a lane to the compiled tree search, which is loaded only when it is first needed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from matheur.core.arrays import Array
from matheur.core.compiling import ensure_compiled
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.sub_mip import submit

if TYPE_CHECKING:
    from matheur.mip.subsolvers.tree_search import Brancher

_SET_UP_SECONDS = 0.003


def new_brancher(lane: Lane[Program]) -> Brancher:
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.subsolvers.tree_search import Brancher

    return Brancher(lane.instance, lane.rng)


def branch(
    lane: Lane[Program],
    brancher: Brancher,
    free: Array,
    base: Array,
    source: str,
    cutoff: float,
    seconds: float,
    **more: Any,
) -> tuple[Member | None, bool, float]:
    """The checked solution that `Brancher.solve` finds, whether it exhausted its tree, and the seconds that it took."""
    point, closed, spent = brancher.solve(free, base, cutoff, seconds, lambda: lane.search.done, **more)
    lane.highs.work += _SET_UP_SECONDS + spent
    return None if point is None else submit(lane, point, source), closed, spent + 1e-6
