"""The elastic form of a model, in which rows may be broken at a price, and the nearest miss of a search on it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.checker import row_excess
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.search.state import PerSearch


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


LEAST_BROKEN = PerSearch(LeastBroken)


def keep_if_least_broken(lane: Lane[Program], point: Array, violation: float) -> None:
    least = LEAST_BROKEN.of(lane.search)
    if violation < least.violation and row_excess(lane.instance, point).any():
        least.violation, least.point = violation, point
