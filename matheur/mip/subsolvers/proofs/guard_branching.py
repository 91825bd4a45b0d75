"""A branch and bound that takes nothing from HiGHS on trust until the risky numbers are gone.

Each node has its big Ms cut down and its fixed variables taken out. A node that is then well scaled goes to HiGHS
whole. Any other gets a safe bound from its LP, and is split on the integer that hides most behind the tolerance.
"""

import heapq
import math
from itertools import count

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import RISKY_M, Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.mip.presolve.big_ms import tightened
from matheur.mip.subsolvers.proofs.safe_bounds import proves_infeasible, safe_bound
from matheur.mip.subsolvers.sub_mip import bounded, solve_derived, submit

SOURCE = "branching on guards"
_NEARLY_WHOLE = 1e-6

Box = tuple[tuple[int, float, float], ...]  # a column and its two bounds, for each split


class GuardBranching:
    def __init__(self, lane: Lane[Program], program: Program, *, until_a_solution: bool = False) -> None:
        """`program` is the lane's. With `until_a_solution` it has no costs, and only infeasibility is proven."""
        self._lane, self._program, self._until_a_solution = lane, program, until_a_solution
        self._numbers = count()
        self._waiting: list[tuple[float, int, Box]] = [(-math.inf, 0, ())]
        self._unsettled = math.inf  # the least bound of the nodes that could be neither closed nor split
        # A node with the whole model's numbers would mislead HiGHS as the whole model did.
        self._effort = Effort.TINY if program.is_risky else Effort.CAREFUL

    def run(self, nodes: float, seconds: float = math.inf) -> None:
        """So many more nodes, best first. `seconds` is for each call of HiGHS."""
        search = self._lane.search
        while self._waiting and nodes > 0 and not search.done and not (self._until_a_solution and search.best):
            bound, _, box = heapq.heappop(self._waiting)
            if not self._is_closed(bound):
                self._visit(box, bound, seconds)
            nodes -= 1
            least = min(self._unsettled, self._waiting[0][0] if self._waiting else math.inf)
            if not self._until_a_solution or (least == math.inf and search.best is None):
                search.raise_cutoff_bound(math.inf if self._is_closed(least) else least, SOURCE)
            if self._lane.highs.channel.failure:  # it would crash at each further node too
                return

    def _is_closed(self, bound: float) -> bool:
        search = self._lane.search
        if math.isinf(search.cost):
            return bound == math.inf
        return search.space.lifted(bound) >= search.cost - 2 * search.space.tolerance(search.cost)

    def _visit(self, box: Box, bound: float, seconds: float) -> None:
        lower, upper = self._program.lower.copy(), self._program.upper.copy()
        for column, least, most in box:
            lower[column], upper[column] = least, most
        node = tightened(bounded(self._program, lower, upper), self._lane.search.cost)
        if node is None:
            return
        own, values = self._relax(node, seconds)
        bound = max(bound, own)
        is_free = node.integer & (node.lower < node.upper)
        if not self._is_closed(bound) and not node.is_risky:
            attempt = solve_derived(self._lane, node, SOURCE, effort=self._effort, seconds=seconds)
            if attempt.closed and not self._is_bent(attempt.forgone):
                return
            values = values if attempt.outcome.values is None else attempt.outcome.values
        if self._is_closed(bound):
            return
        if not is_free.any():
            self._unsettled = min(self._unsettled, bound)
            return
        column, cut = _split(node, is_free, values)
        for least, most in ((node.lower[column], cut), (cut + 1, node.upper[column])):
            heapq.heappush(self._waiting, (bound, -next(self._numbers), (*box, (column, least, most))))

    def _is_bent(self, forgone: float) -> bool:
        return forgone > 0 and not self._is_closed(self._lane.search.cost - forgone)

    def _relax(self, node: Program, seconds: float) -> tuple[float, Array | None]:
        """A safe bound and the LP's point, which is offered if it is nearly whole."""
        lp = self._lane.highs.relax(node, seconds=seconds, ray=True)
        if lp.ending is Ending.INFEASIBLE:
            return math.inf if node.big_m < RISKY_M or proves_infeasible(node, lp.duals) else -math.inf, None
        if lp.ending is not Ending.OPTIMAL or lp.values is None:
            return -math.inf, None
        if (np.abs(lp.values - np.round(lp.values))[node.integer] <= _NEARLY_WHOLE).all():
            submit(self._lane, lp.values, SOURCE)
        return safe_bound(node, lp.duals), lp.values


def _split(node: Program, is_free: Array, values: Array | None) -> tuple[int, float]:
    """An integer and the last value of its lower half. Rounding it would move a row or the cost the most."""
    values = np.clip(np.zeros(node.size) if values is None else values, node.lower, node.upper)
    weights = np.abs(node.cost) + np.bincount(node.matrix.indices, np.abs(node.matrix.data), node.size)
    blame = (1 + weights) * (np.abs(values - np.round(values)) + 1e-18)
    column = int(np.argmax(blame * is_free))
    return column, min(math.floor(values[column]), node.upper[column] - 1)
