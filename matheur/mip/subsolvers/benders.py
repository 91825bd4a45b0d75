"""Solves for the continuous variables, and names the integers to blame if that fails (Codato and Fischetti 2006)."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Ending
from matheur.search.pool import Member

_LP_SECONDS, _LP_SECONDS_PER_NONZERO = 0.5, 3e-6  # after that, another proposal is likelier to help than more time
_NOISE = 1e-9  # a multiplier or a price below this is rounding error


class Blame(NamedTuple):
    """No better solution has all of these at least, and all of those at most, at their values in the point."""

    too_high: Array
    too_low: Array


def completed(
    lane: Lane[Program], point: Array, source: str, blames: bool = False
) -> tuple[Member | None, Blame | None]:
    """The best solution with the integers of `point`; and if it `blames`, why that does not beat the incumbent."""
    program, point, cutoff = lane.instance, rounded(lane.instance, point), lane.search.cutoff
    continuous = np.flatnonzero(~program.integer)
    if not continuous.size:
        return lane.search.offer(point, source), None
    part, rows = program.restriction(continuous, point)
    outcome = lane.highs.relax(part, seconds=_LP_SECONDS + _LP_SECONDS_PER_NONZERO * program.matrix.nnz, ray=blames)
    best = point if outcome.values is None else rounded(program, placed(point, continuous, outcome.values))
    found = lane.search.offer(best, source)
    if not blames or len(outcome.duals) != len(rows) or (found and found.cost <= cutoff):
        return found, None
    duals = placed(np.zeros(program.height), rows, outcome.duals)
    if outcome.ending is Ending.INFEASIBLE:
        return found, _blame(program, point, duals, 0 * program.cost, 0.0)
    return found, _blame(program, point, duals, program.cost, cutoff - program.offset)


def _blame(program: Program, point: Array, duals: Array, cost: Array, limit: float) -> Blame | None:
    """The fewest integers that keep the Lagrangian bound of these duals above `limit`."""
    sides = np.where(duals > _NOISE, program.row_lower, np.where(duals < -_NOISE, program.row_upper, 0.0))
    prices = cost - program.matrix.T @ duals
    ends = np.where(prices > _NOISE, program.lower, np.where(prices < -_NOISE, program.upper, point))
    excess = (duals * sides).sum() + (prices * np.where(program.integer, point, ends)).sum() - limit
    if not excess > 0:
        return None
    shares = np.where(program.integer, prices * (point - ends), 0.0)
    order = np.argsort(shares)
    blamed = order[np.cumsum(shares[order]) >= excess]
    return Blame(blamed[prices[blamed] > 0], blamed[prices[blamed] < 0])
