"""Fix, propagate and repair (Salvagnin, Roberti and Fischetti 2025). It needs no LP, but follows one if it can."""

import math

from matheur.core.arrays import Array
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.fixing_orders import FixingOrder, Planner
from matheur.mip.subsolvers.benders import completed
from matheur.mip.subsolvers.propagation.on_lane import new_propagator
from matheur.mip.subsolvers.tabu_search import WeightingTabu
from matheur.search.pool import Member

SOURCE = "fix-and-propagate"
_BACKTRACKS = 1000  # a conflict that so many reversals do not clear goes back to an early decision
_MOST_SECONDS = 0.5  # for one pass, after which the open integers are simply rounded
_REPAIR_SLICES = 3  # of tabu search, which mends a near miss at once or not at all
_NEAR_MISS = 2  # times the fewest rows broken so far, up to which a point is worth the repair


class FixAndPropagate:
    def __init__(self, lane: Lane[Program]) -> None:
        self._lane, self._propagator = lane, new_propagator(lane)
        self._tabu = WeightingTabu(lane, source=SOURCE)
        self.planner = Planner(lane)
        self.fewest_broken = math.inf
        self.nearest_miss: Array | None = None

    def attempt(self) -> float:
        """Follow the next plan. Returns the fewest rows that any has had to break."""
        self.follow(self.planner.next_plan())
        return self.fewest_broken

    def follow(self, plan: FixingOrder) -> Member | None:
        lane, before = self._lane, self._propagator.seconds
        with lane.turn(SOURCE):
            point, broken = self._propagator.fix_all(*plan, _BACKTRACKS, _MOST_SECONDS)
            lane.highs.work += self._propagator.seconds - before
            point = rounded(lane.instance, point)
            if not broken and (found := completed(lane, point, SOURCE)[0]):
                return found
            broken = max(1, broken)
            if broken <= self.fewest_broken:
                self.fewest_broken, self.nearest_miss = broken, point
            if broken > _NEAR_MISS * self.fewest_broken:
                return None
            had = lane.search.best
            self._tabu.go_to(point)
            found = self._tabu.advance(_REPAIR_SLICES, lambda: lane.search.best is not had)
            if self._tabu.fewest_broken < self.fewest_broken:
                self.nearest_miss = self._tabu.least_broken
            return found
