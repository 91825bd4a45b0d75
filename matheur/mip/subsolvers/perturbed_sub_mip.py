"""Searches a lane's sub-MIPs by Wedelin's cost perturbation, which it loads on first use."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.compiling import ensure_compiled
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.benders import completed
from matheur.mip.subsolvers.root_lp import Relaxation
from matheur.search.pool import Member

SOURCE = "wedelin"
_LEAST_BINARY, _LEAST_EVEN = 0.8, 0.9  # shares of the columns and of the rows; other models get poor solutions or none
_MOST_ROWS_PER_COLUMN = 8  # with more, the sweeps are slow and the prices settle nowhere


class Perturbed(NamedTuple):
    found: Member | None
    fewest_broken: float


def suits_cost_perturbation(program: Program) -> bool:
    """Whether nearly all columns are binary, and nearly all rows only count them, as in set partitioning."""
    sizes, starts = np.abs(program.matrix.data), program.matrix.indptr[:-1][np.diff(program.matrix.indptr) > 0]
    if not 0 < starts.size <= _MOST_ROWS_PER_COLUMN * program.size or program.binary.mean() < _LEAST_BINARY:
        return False
    return bool((np.maximum.reduceat(sizes, starts) == np.minimum.reduceat(sizes, starts)).mean() >= _LEAST_EVEN)


def perturb_costs(lane: Lane[Program], root: Relaxation, free: Array, base: Array, seconds: float) -> Perturbed:
    """Search the columns `free` for about so long, with the others held at `base`."""
    ensure_compiled("mip", lane.search.clock)
    from matheur.mip.presolve.sub_mip import reduced
    from matheur.mip.subsolvers.cost_perturbation import CostPerturbation

    with lane.turn(SOURCE):
        reduction = reduced(lane.instance, free, base)
        near, duals = root.values[reduction.columns], root.duals[reduction.rows]
        search = CostPerturbation(reduction.program, near, duals, seconds, lane.rng)
        while not search.is_spent and not lane.search.done:
            lane.highs.work += search.advance()
        found = None if search.fewest_broken else completed(lane, reduction.lifted(search.best), SOURCE)[0]
        return Perturbed(found, search.fewest_broken)


def perturb_all_costs(lane: Lane[Program], root: Relaxation, seconds: float) -> Perturbed:
    return perturb_costs(lane, root, np.arange(lane.instance.size), root.values, seconds)
