"""LP diving: fix what the LP nearly wants, propagate, solve it again, and leave the last part to a sub-MIP."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending, Outcome
from matheur.mip.subsolvers.propagation.on_lane import new_propagator
from matheur.mip.subsolvers.root_lp import fractional
from matheur.mip.subsolvers.sub_mip import bounded, solve_derived, submit
from matheur.search.pool import Member

_FEW = 25  # fractional variables that a sub-MIP settles better than a dive
_INTERIOR_NONZEROS = 20_000  # from which a cold LP is solved faster by the interior-point method
_FIRST_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.1, 0.02, 0.5  # of the fractional variables, that one step fixes
_MOST_BACKTRACKS = 10  # of whole steps, after which the sub-MIP's own tree does better
_NOISE = 0.1  # on each variable's distance from its ceiling, so that no two dives are the same
_NODES = 500


def dive(lane: Lane[Program], free: Array, base: Array, source: str, seconds: float, cutoff: float) -> Member | None:
    """Dive over the columns `free`, the others held at `base`. It hurries so as to end in about `seconds`."""
    part = lane.instance if len(free) == lane.instance.size else lane.instance.restricted(free, base)
    deadline, path = lane.spent + seconds, _Path(lane, part, seconds)
    share = _FIRST_SHARE
    while path.steps and path.steps[-1].bound <= cutoff and not lane.search.done:
        values, began = path.steps[-1].values, lane.spent
        open_columns = fractional(part, values)
        if not open_columns.size:
            return submit(lane, placed(base, free, values), source)
        if (len(open_columns) <= _FEW and len(path.steps) > 1) or began > deadline + seconds:
            break
        rise = np.ceil(values[open_columns]) - values[open_columns] + lane.rng.uniform(0, _NOISE, len(open_columns))
        order, count = open_columns[np.argsort(rise)], max(1, int(share * len(open_columns)))
        while not (advanced := path.fix(order[:count], np.ceil(values))) and count > 1:
            count, share = max(1, count // 4), share / 2
        if not (advanced or path.fix(order[:1], np.floor(values)) or path.backtrack()):
            break
        steps_left = max(1.0, (deadline - lane.spent) / max(1e-4, lane.spent - began))
        share = min(2 * share + _LEAST_SHARE / 2, _MOST_SHARE, max(_LEAST_SHARE, 2.0 / steps_left))
    if not path.steps or path.steps[-1].bound > cutoff:
        return None
    for depth in dict.fromkeys([len(path.steps) - 1, len(path.steps) * 2 // 3, len(path.steps) // 3]):
        rest = bounded(part, path.steps[depth].lower, path.steps[depth].upper)
        limits = {"seconds": seconds / 2, "nodes": _NODES, "effort": Effort.LIGHT}
        attempt = solve_derived(lane, rest, source, lambda values: placed(base, free, values), **limits)
        if attempt.found or not attempt.closed:
            break
    return attempt.found


class _Step(NamedTuple):
    level: int  # of the propagator
    lower: Array
    upper: Array
    values: Array
    bound: float


class _Path:
    """The steps of a dive, each of which has a feasible LP."""

    def __init__(self, lane: Lane[Program], part: Program, seconds: float) -> None:
        self._lane, self._part, self._seconds, self._backtracks = lane, part, seconds, 0
        self._propagator, self._is_whole = new_propagator(lane, part), part is lane.instance
        self._first_lower, self._first_upper = self._propagator.lower.copy(), self._propagator.upper
        self.steps: list[_Step] = []
        interior = not self._is_whole and part.matrix.nnz > _INTERIOR_NONZEROS
        outcome = lane.highs.relax(part, seconds=seconds, interior=interior, keep=self._is_whole)
        self._add(outcome, part.lower, part.upper)

    def fix(self, columns: Array, wanted: Array) -> bool:
        """Take a step, unless propagation or the LP rules it out."""
        part, propagator = self._part, self._propagator
        propagator.go_to_level(self.steps[-1].level)
        if not propagator.fix(columns, wanted, len(columns) - 1, self._seconds):
            return False
        # Bounds that no decision has moved may be made up, and those of continuous variables only slow the LP.
        lower = np.where(part.integer & (propagator.lower > self._first_lower), propagator.lower, part.lower)
        upper = np.where(part.integer & (propagator.upper < self._first_upper), propagator.upper, part.upper)
        lower[columns], upper[columns] = propagator.lower[columns], propagator.upper[columns]
        outcome = self._lane.highs.relax(part, lower=lower, upper=upper, seconds=self._seconds, keep=self._is_whole)
        return self._add(outcome, lower, upper)

    def backtrack(self) -> bool:
        """Take back some steps, more each time."""
        self._backtracks += 1
        if self._backtracks > _MOST_BACKTRACKS or len(self.steps) == 1:
            return False
        del self.steps[max(1, len(self.steps) - self._backtracks) :]
        return True

    def _add(self, outcome: Outcome, lower: Array, upper: Array) -> bool:
        if outcome.ending is not Ending.OPTIMAL or outcome.values is None:
            return False
        self.steps.append(_Step(self._propagator.level, lower, upper, outcome.values, outcome.bound))
        return True
