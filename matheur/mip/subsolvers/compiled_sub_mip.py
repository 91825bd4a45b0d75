"""Solves a lane's sub-MIPs by the compiled tree search, which it loads on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from matheur.core.arrays import Array
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.sub_mip import submit
from matheur.search.pool import Member
from matheur.search.state import PerSearch

if TYPE_CHECKING:
    from matheur.mip.subsolvers.tree_search import TreeSearch

_SET_UP_SECONDS = 0.003  # what cutting out a sub-MIP counts for in a repeatable run
# The search counts its work, which on a very wide model takes ten times as long as usual. So the clock ends it too:
# after this many times its seconds, and so many more for the cutting out.
_MOST_OVERRUN, _OVERRUN_SECONDS = 2.0, 0.1
_TREE_SEARCHES = PerSearch(dict[int, "TreeSearch"])


def solve_compiled(
    lane: Lane[Program], free: Array, base: Array, source: str, cutoff: float, seconds: float, **more: Any
) -> tuple[Member | None, bool, float]:
    """The checked solution that `TreeSearch.solve` finds, whether it exhausted its tree, and the seconds it took."""
    tree_search = _tree_search_of(lane)
    deadline = lane.spent + _MOST_OVERRUN * seconds + _OVERRUN_SECONDS
    point, closed, spent = tree_search.solve(
        free, base, cutoff, seconds, lambda: lane.search.done or lane.spent > deadline, **more
    )
    lane.highs.work += _SET_UP_SECONDS + spent
    return None if point is None else submit(lane, point, source), closed, spent + 1e-6


def _tree_search_of(lane: Lane[Program]) -> TreeSearch:
    """Each lane has one, so the model is scaled once for its dives and its moves."""
    by_lane = _TREE_SEARCHES.of(lane.search)
    if lane.index not in by_lane:
        ensure_compiled("mip", lane.search.clock)
        from matheur.mip.subsolvers.tree_search import TreeSearch

        by_lane[lane.index] = TreeSearch(lane.instance, lane.rng)
    return by_lane[lane.index]
