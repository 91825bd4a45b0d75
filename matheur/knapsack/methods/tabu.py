"""Tabu search on cores near the LP optimum, with the number of items fixed (Vasquez and Hao 2001)."""

from dataclasses import dataclass

import numpy as np

from matheur.core.arrays import smallest
from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Ending
from matheur.knapsack.methods.hyperplane_walk import HyperplaneWalk, Plane
from matheur.mip.first.user_start import use_hint
from matheur.mip.subsolvers.root_lp import Relaxation, relaxation
from matheur.search.state import PerSearch

SOURCE = "tabu"
_WEIGHTS_AND_PLANES = PerSearch(lambda lane, root: (lane.instance.matrix.toarray(), _planes(lane, root)))


@dataclass(frozen=True)
class HyperplaneTabu:
    """Swaps among a core of items near the LP optimum, with the number of items fixed (Vasquez and Hao 2001).

    patience: slices of search, each some tens of milliseconds, without a gain before it takes another core.
    """

    patience: int = 20

    def __post_init__(self) -> None:
        check_range("patience", self.patience, 1, whole=True)

    def run(self, lane: Lane[Program]) -> None:
        if root := rounded_root(lane):
            searcher = CoreSearch(lane, root, self.patience)
            while not lane.search.done and searcher.walk():
                pass


def rounded_root(lane: Lane[Program]) -> Relaxation | None:
    """The root LP, and the selection that rounds it down."""
    lane.search.offer(np.zeros(lane.instance.size), "empty")
    use_hint(lane)
    root = relaxation(lane)
    if root:
        lane.search.offer(np.floor(root.values + 1e-9), "root LP")
    return root


class CoreSearch:
    def __init__(self, lane: Lane[Program], root: Relaxation, patience: int) -> None:
        self.lane, self.patience = lane, patience
        self.profits, (self.weights, self.planes) = -lane.instance.cost, _WEIGHTS_AND_PLANES.of(lane.search, lane, root)

    def walk(self) -> bool:
        """One search on a fresh core. False if no hyperplane can hold a better solution."""
        lane, search, rng = self.lane, self.lane.search, self.lane.rng
        needed = -search.cutoff
        planes = [plane for plane in self.planes if plane.bound >= needed]
        if not planes:
            return False
        odds = np.array([plane.bound - needed + 1e-9 for plane in planes]) ** 4
        plane = planes[rng.choice(len(planes), p=odds / odds.sum())]
        prices = np.abs(plane.prices)
        basic = int((prices < 1e-9).sum())
        count = min(int(basic * 1.3 + rng.uniform(20, 60)), 600)
        keys = np.where(plane.values % 1 > 1e-9, -1.0, (prices + 1e-9) * rng.uniform(0.5, 1.0, len(prices)))
        step = search.cost - search.cutoff
        # Starting below the incumbent feeds the pool, and gives the walk a slope to climb.
        slack = 0.1 * rng.random() * (plane.bound - needed)
        columns = smallest(keys, max(count, int((keys < 0).sum())))
        walk = HyperplaneWalk(
            self.profits, self.weights, lane.instance.row_upper, plane, columns, needed - slack, step, rng
        )
        idle = 0
        while walk.going and idle < self.patience and not search.done:
            with lane.turn(SOURCE, work=0.02):
                taken, idle = walk.advance(), idle + 1
                if taken is not None and search.offer(taken, SOURCE):
                    idle = 0
        return True


def _planes(lane: Lane[Program], root: Relaxation) -> list[Plane]:
    """The best few hyperplanes. Their LP values are concave in k, so the two nearest to the root's bound them all."""
    program, total = lane.instance, root.values.sum()
    planes: dict[int, Plane | None] = {}
    for count in range(max(0, int(total) - 2), int(total) + 4):
        outcome = lane.highs.relax(program.with_rows(np.ones(program.size), count, count))
        if outcome.ending is Ending.OPTIMAL and outcome.values is not None:
            planes[count] = Plane(np.round(outcome.values, 9), outcome.reduced_costs, -outcome.bound)
        elif outcome.ending is Ending.INFEASIBLE:
            planes[count] = None
    found = [plane for plane in planes.values() if plane]
    if found and int(total) in planes and int(total) + 1 in planes and not program.is_risky:
        lane.search.raise_bound(-max(plane.bound for plane in found), "the hyperplanes' LPs")
    return found
