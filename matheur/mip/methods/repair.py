"""Sub-MIPs that minimise violation, after Fischetti and Lodi (2008) and Munguía and others (2018)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.checker import rounded, row_excess
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.core.search import NestedSearch
from matheur.core.space import program_space
from matheur.engine.lane import Lane
from matheur.mip.first.user_start import use_hint
from matheur.mip.moves.bandit import Ledger
from matheur.mip.moves.compiled_moves import QUICK_MOVES
from matheur.mip.moves.highs_moves import MOVES
from matheur.mip.moves.improver import Family, Improver
from matheur.mip.subsolvers.distance import distance
from matheur.mip.subsolvers.root_lp import known_relaxation, relaxation
from matheur.mip.subsolvers.sub_mip import placed, polish

SOURCE = "repair"
_MOVES = ("costly", "region", "rows", "stars", "window", "rins", "reinsert", "index-sets")
_FAMILIES = {
    "quick": Family({name: QUICK_MOVES[name] for name in _MOVES}, 0.02, 0.5),
    "highs": Family({name: MOVES[name] for name in _MOVES}, 0.2),
}


@dataclass(frozen=True)
class Repair:
    """Ends at the first solution."""

    def run(self, lane: Lane[Program]) -> None:
        use_hint(lane)
        relaxation(lane, lane.search.clock.limit / 5)
        point = lane.hint
        while lane.search.best is None and not lane.search.done:
            repair(lane, guess(lane) if point is None else point, 5.0)
            point = None


def guess(lane: Lane[Program]) -> Array:
    """The LP's point, rounded at random."""
    root, size = known_relaxation(lane), lane.instance.size
    return (root.values if root else np.zeros(size)) + lane.instance.integer * lane.rng.uniform(-0.49, 0.49, size)


def repair(lane: Lane[Program], point: Array, seconds: float, source: str = SOURCE) -> Member | None:
    """Search from `point` for a solution, on the model with a costly slack in each row that may be broken.

    Whenever the search sticks, the rows that are still broken become dearer (Morris 1993).
    """
    program, search = lane.instance, lane.search
    point = given = rounded(program, np.nan_to_num(point))
    if member := search.offer(point, source) or polish(lane, point, source):
        return member
    point = _mend_integer_rows(lane, point)
    if member := polish(lane, point, source) if point is not given else None:
        return member
    deadline, had_none = lane.spent + seconds, search.best is None

    def is_over() -> bool:
        return search.done or lane.spent > deadline or (had_none and search.best is not None)

    loose, start = elastic(program, point, every_row=lane.rng.random() < 0.5)
    ledgers: dict[str, Ledger] = {}
    while True:
        start, found = _descend(lane, loose, start, ledgers, source, is_over)
        if found or loose.objective(start) < 1e-4:
            return polish(lane, start[: program.size], source) or found
        if is_over() or not program.integer.any():
            return None
        loose = replace(loose, cost=loose.cost * np.where(start > 1e-6, 2.0, 1.0))


def _mend_integer_rows(lane: Lane[Program], point: Array) -> Array:
    """The nearest point that meets the rows without continuous variables, where those are a small part of the model."""
    program = lane.instance
    rows = np.flatnonzero(
        np.bincount(program.entry_rows, ~program.integer[program.matrix.indices], program.height) == 0
    )
    matrix, integers = program.matrix[rows], program.integers
    if matrix.nnz > program.matrix.nnz / 5 or not row_excess(program, point)[rows].any():
        return point
    skeleton = replace(program, matrix=matrix, row_lower=program.row_lower[rows], row_upper=program.row_upper[rows])
    skeleton = skeleton.restricted(integers, point)
    delta = distance(skeleton, point[integers], skeleton.integers)
    values = lane.highs.solve(replace(delta.program, cost=delta.weights), seconds=0.5, nodes=200).values
    return point if values is None else rounded(program, placed(point, integers, values))


def _descend(
    lane: Lane[Program],
    loose: Program,
    start: Array,
    ledgers: dict[str, Ledger],
    source: str,
    is_over: Callable[[], bool],
) -> tuple[Array, Member | None]:
    """The point at which the elastic model's search sticks, and any solution that it met."""
    program, found = lane.instance, list[Member]()

    def forward(member: Member) -> None:
        values = member.vector[: program.size]
        if solution := lane.search.offer(values, source):
            found.append(solution)
        else:
            _keep_if_least_broken(lane, values, member.cost)

    nested = NestedSearch(lane.search, replace(program_space(loose), step=0.0), forward, credited=source)
    inner = replace(lane, instance=loose, search=nested, hint=None, extras={})
    nested.offer(start, source)
    polish(inner, start, source)
    improver = Improver(inner, _FAMILIES, 300, ledgers=ledgers)
    while nested.best and program.integer.any() and not (found or is_over() or improver.idle > 5):
        if nested.cost < 1e-6 or not improver.step():
            break
    return nested.best.vector if nested.best else start, found[-1] if found else None


def elastic(program: Program, point: Array, every_row: bool) -> tuple[Program, Array]:
    """With slacks only in the rows that are broken now, sub-MIPs are easier, but the search is more hemmed in."""
    activity = program.matrix @ point
    short, over = program.row_lower - activity, activity - program.row_upper
    raised, lowered = (np.flatnonzero(np.isfinite(gap) & ((gap > 0) | every_row)) for gap in (short, over))
    rows, signs = np.append(raised, lowered), np.repeat([1.0, -1.0], [len(raised), len(lowered)])
    entries = sparse.csr_array((signs, (rows, np.arange(len(rows)))), shape=(program.height, len(rows)))
    lengths = np.maximum(1, np.diff(program.matrix.indptr))
    typical = np.exp(
        np.bincount(program.entry_rows, np.log(np.abs(program.matrix.data) + 1e-300), program.height) / lengths
    )
    loose = replace(program, cost=np.zeros(program.size), offset=0.0).with_columns(1 / typical[rows], entries=entries)
    return loose, np.concatenate([point, np.maximum(0.0, short[raised]), np.maximum(0.0, over[lowered])])


@dataclass
class LeastBroken:
    """The nearest miss of a solve that has no solution."""

    violation: float = np.inf
    point: Array | None = None


def _keep_if_least_broken(lane: Lane[Program], point: Array, violation: float) -> None:
    least = lane.search.shared(LeastBroken, LeastBroken)
    if violation < least.violation and row_excess(lane.instance, point).any():
        least.violation, least.point = violation, point
