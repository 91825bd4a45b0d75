"""The ways to a first solution that the default uses, each cut into attempts that say how near they came."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from matheur.core.guard import guarded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.way_shares import WayShares
from matheur.mip.first.core_sub_mip import solve_core
from matheur.mip.first.diving import dive_by_highs
from matheur.mip.first.elastic import LeastBroken
from matheur.mip.first.fix_and_propagate import FixAndPropagate
from matheur.mip.first.learning import Learner
from matheur.mip.first.pivoting import pivot
from matheur.mip.first.pump import pump
from matheur.mip.first.rounding import random_rounding
from matheur.mip.methods.repair import repair
from matheur.mip.subsolvers.root_lp import Relaxation, known_relaxation
from matheur.mip.subsolvers.tabu_search import SLICE_SECONDS, TabuSearch

Way = Iterator[float]  # makes one attempt at each `next`, and yields its distance from a solution


class FirstAttempts:
    def __init__(self, lane: Lane[Program], heuristics: Mapping[str, Callable[[], object]]) -> None:
        """`heuristics` are the user's, by name."""
        self.lane, self.tabu = lane, TabuSearch(lane)
        self._unit = 1 + lane.instance.matrix.nnz / tuning.NONZEROS_PER_SECOND
        self._ways: dict[str, Way] = {
            **{f"heuristic {name}": _calls(heuristic) for name, heuristic in heuristics.items()},
            "fix-and-propagate": self._fix_and_propagate(),
            "tabu": self._tabu(),
            "learning": self._learn(),
            "dive": self._dive(),
            "pump": self._pump(),
            "repair": self._repair(),
            "core": self._core(),
            "pivot": self._pivot(),
        }
        claims = {name: tuning.WAY_CLAIMS.get(name, tuning.HEURISTIC_CLAIM) for name in self._ways}
        self._shares = WayShares(claims, self._unit)

    @cached_property
    def fixing(self) -> FixAndPropagate:
        return FixAndPropagate(self.lane)

    @cached_property
    def learner(self) -> Learner:
        return Learner(self.lane)

    def attempt(self) -> bool:
        """Make one attempt, by the way that is owed time. False if no way is left."""
        ready = [name for name in self._ways if self._is_ready(name)]
        if not ready:
            return False
        name, began, distance = self._shares.owed(ready), self.lane.spent, None
        with guarded(self.lane.search, name):
            distance = next(self._ways[name], None)
        if distance is None:
            del self._ways[name]
        else:
            self._shares.record(name, self.lane.spent - began, distance)
        return True

    def _is_ready(self, name: str) -> bool:
        root = known_relaxation(self.lane)
        if name in ("pump", "pivot"):
            return root is not None and root.is_exact
        return root is not None or name not in ("dive", "core")

    @property
    def _root(self) -> Relaxation:
        root = known_relaxation(self.lane)
        assert root is not None
        return root

    def _rounds(self) -> Iterator[tuple[float, int]]:
        """For a way that starts afresh each time: a unit of seconds, and a factor on its columns. Both grow."""
        lap = 0
        while True:
            yield self._unit * tuning.ROUND_GROWTH**lap, 2**lap
            lap = min(lap + 1, tuning.LAST_GROWING_ROUND)

    def _fix_and_propagate(self) -> Way:
        while True:
            yield self.fixing.attempt()

    def _learn(self) -> Way:
        while not self.learner.exhausted:
            yield self.learner.attempt(tuning.ATTEMPT_UNITS * self._unit)

    def _tabu(self) -> Way:
        lane, seconds = self.lane, tuning.ATTEMPT_UNITS * self._unit
        while True:
            with lane.turn("tabu"):
                self.tabu.advance(math.ceil(seconds / SLICE_SECONDS), lambda: lane.search.best is not None, seconds)
            yield self.tabu.fewest_broken

    def _repair(self) -> Way:
        """From the nearest miss of each of the searches in turn, and from the LP's point."""
        starts = [lambda: self.fixing.nearest_miss, lambda: self.tabu.least_broken, lambda: None]
        for count, (unit, _) in enumerate(self._rounds()):
            start = starts[count % len(starts)]()
            repair(self.lane, random_rounding(self.lane) if start is None else start, tuning.REPAIR_UNITS * unit)
            yield self.lane.search.shared(LeastBroken, LeastBroken).violation

    def _dive(self) -> Way:
        for unit, width in self._rounds():
            columns = int(tuning.LP_DIVE_COLUMNS_PER_ROW * width * self.lane.instance.height)
            yield dive_by_highs(self.lane, self._root, max(tuning.LP_DIVE_COLUMNS, columns), unit)

    def _pump(self) -> Way:
        yield from pump(self.lane, self._root)

    def _core(self) -> Way:
        for unit, width in self._rounds():
            solve_core(self.lane, self._root, self.lane.instance.height * width, unit)
            yield math.inf

    def _pivot(self) -> Way:
        pivot(self.lane, self._root, tuning.PIVOT_UNITS * self._unit)
        yield math.inf


def _calls(heuristic: Callable[[], object]) -> Way:
    while True:
        heuristic()
        yield math.inf
