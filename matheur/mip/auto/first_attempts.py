"""The ways to a first solution that the default uses, each cut into attempts that say how near they came."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from matheur.core.arrays import Array
from matheur.core.guard import guarded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.auto.way_shares import WayShares
from matheur.mip.first.core_sub_mip import solve_core
from matheur.mip.first.diving import dive_by_highs
from matheur.mip.first.elastic import LeastBroken
from matheur.mip.first.first_order_diving import dive_by_estimates
from matheur.mip.first.fix_and_propagate import FixAndPropagate
from matheur.mip.first.fixing_orders import WITH_LP, after_a_dive, nonzeros_first
from matheur.mip.first.learning import Learner
from matheur.mip.first.pivoting import pivot
from matheur.mip.first.pump import pump
from matheur.mip.first.rounding import random_rounding
from matheur.mip.methods.repair import repair
from matheur.mip.subsolvers.perturbed_sub_mip import perturb_all_costs, suits_cost_perturbation
from matheur.mip.subsolvers.root_lp import Relaxation, estimated_relaxation, is_wide, known_relaxation
from matheur.mip.subsolvers.tabu_search import SLICE_SECONDS, TabuSearch

Way = Iterator[float]  # makes one attempt at each `next`, and yields its distance from a solution


class FirstAttempts:
    def __init__(self, lane: Lane[Program], heuristics: Mapping[str, Callable[[], object]]) -> None:
        """`heuristics` are the user's, by name."""
        self.lane, self.tabu = lane, TabuSearch(lane)
        self.seconds = 0.0  # of all attempts so far
        self._unit = 1 + lane.instance.matrix.nnz / tuning.NONZEROS_PER_SECOND
        self._ways: dict[str, Way] = {
            **{f"heuristic {name}": _calls(heuristic) for name, heuristic in heuristics.items()},
            "fix-and-propagate": self._fix_and_propagate(),
            "tabu": self._tabu(),
            "learning": self._learn(),
            "root LP": self._estimate(),
            "first-order dive": self._dive_by_estimates(),
            "wedelin": self._perturb_costs(),
            "dive": self._dive(),
            "pump": self._pump(),
            "repair": self._repair(),
            "core": self._core(),
            "pivot": self._pivot(),
        }
        self._shares = WayShares({name: tuning.WAYS.get(name, tuning.HEURISTIC_WAY) for name in self._ways}, self._unit)

    @cached_property
    def fixing(self) -> FixAndPropagate:
        return FixAndPropagate(self.lane)

    @cached_property
    def learner(self) -> Learner:
        return Learner(self.lane)

    @property
    def may_perturb_costs(self) -> bool:
        return self.lane.search.shared(suits_cost_perturbation, lambda: suits_cost_perturbation(self.lane.instance))

    def attempt(self) -> bool:
        """Make one attempt, by the way that is owed time. False if no way is left."""
        ready = [name for name in self._ways if self._is_ready(name)]
        if not ready:
            return False
        name, began, distance = self._shares.owed(ready), self.lane.spent, None
        with guarded(self.lane.search, name):
            distance = next(self._ways[name], None)
        self.seconds += self.lane.spent - began
        if distance is None:
            del self._ways[name]
        else:
            self._shares.record(name, self.lane.spent - began, distance)
        return True

    def _is_ready(self, name: str) -> bool:
        root = known_relaxation(self.lane)
        if name == "root LP":
            return root is not None and not root.is_exact and self.lane.is_last
        if name == "wedelin":
            return root is not None and self.may_perturb_costs
        if name == "first-order dive" or (name in ("dive", "core") and is_wide(self.lane.instance)):
            return root is not None
        return name not in ("dive", "core", "pump", "pivot") or (root is not None and root.is_exact)

    @property
    def _root(self) -> Relaxation:
        root = known_relaxation(self.lane)
        assert root is not None
        return root

    def _seconds(self, name: str) -> float:
        return tuning.WAYS[name][1] * self._unit

    def _rounds(self, name: str) -> Iterator[tuple[float, int]]:
        """For a way that starts afresh each time: its seconds, and a factor on its columns. Both grow."""
        for count in itertools.count():
            lap = min(count, tuning.LAST_GROWING_ROUND)
            yield self._seconds(name) * tuning.ROUND_GROWTH**lap, 2**lap

    def _fix_and_propagate(self) -> Way:
        while True:
            yield self.fixing.attempt()

    def _learn(self) -> Way:
        """Whenever it has come nearer than before, fix-and-propagate completes its values, for the others to mend."""
        fewest_open = math.inf
        while not self.learner.exhausted:
            before, fewest_open = fewest_open, self.learner.attempt(self._seconds("learning"), self._nearest_miss)
            if fewest_open < before and self.lane.search.best is None:
                self.fixing.follow(nonzeros_first(self.fixing.planner, self.learner.deepest))
            yield fewest_open

    def _nearest_miss(self) -> Array | None:
        return (
            self.tabu.least_broken if self.tabu.fewest_broken < self.fixing.fewest_broken else self.fixing.nearest_miss
        )

    def _tabu(self) -> Way:
        lane, seconds = self.lane, self._seconds("tabu")
        while True:
            with lane.turn("tabu"):
                self.tabu.advance(math.ceil(seconds / SLICE_SECONDS), lambda: lane.search.best is not None, seconds)
            yield self.tabu.fewest_broken

    def _repair(self) -> Way:
        """From the nearest miss and from the LP's point, in turn."""
        for count, (seconds, _) in enumerate(self._rounds("repair")):
            start = None if count % 2 else self._nearest_miss()
            repair(self.lane, random_rounding(self.lane) if start is None else start, seconds)
            yield self.lane.search.shared(LeastBroken, LeastBroken).violation

    def _estimate(self) -> Way:
        """A finer estimate of a slow root LP, for the other ways to follow."""
        while True:
            estimated_relaxation(self.lane, self._seconds("root LP"))
            yield math.inf

    def _dive_by_estimates(self) -> Way:
        for seconds, _ in self._rounds("first-order dive"):
            self.dive_by_estimates(self._root, seconds)
            yield self.fixing.fewest_broken

    def dive_by_estimates(self, root: Relaxation, seconds: float) -> None:
        self.fixing.follow(after_a_dive(self.fixing.planner, *dive_by_estimates(self.lane, root, seconds)))

    def _perturb_costs(self) -> Way:
        for seconds, _ in self._rounds("wedelin"):
            yield perturb_all_costs(self.lane, self._root, seconds).fewest_broken

    def round_from(self, root: Relaxation) -> None:
        """Each plan that follows the LP. If all end in conflicts, the learning search gets one to mend."""
        planner, search = self.fixing.planner, self.lane.search
        found = [self.fixing.follow(plan(planner, root.values)) for plan in WITH_LP if not search.done]
        if not any(found) and not search.done:
            plan = WITH_LP[self.lane.rng.integers(len(WITH_LP))](planner, root.values)
            Learner(self.lane).follow(plan, self._seconds("learning"))

    def perturb_costs(self, root: Relaxation) -> None:
        perturb_all_costs(self.lane, root, self._seconds("wedelin"))

    def _dive(self) -> Way:
        for seconds, width in self._rounds("dive"):
            columns = int(tuning.LP_DIVE_COLUMNS_PER_ROW * width * self.lane.instance.height)
            yield dive_by_highs(self.lane, self._root, max(tuning.LP_DIVE_COLUMNS, columns), seconds / 2)

    def _pump(self) -> Way:
        yield from pump(self.lane, self._root)

    def _core(self) -> Way:
        for seconds, width in self._rounds("core"):
            solve_core(self.lane, self._root, self.lane.instance.height * width, seconds)
            yield math.inf

    def _pivot(self) -> Way:
        pivot(self.lane, self._root, self._seconds("pivot"))
        yield math.inf


def _calls(heuristic: Callable[[], object]) -> Way:
    while True:
        heuristic()
        yield math.inf
