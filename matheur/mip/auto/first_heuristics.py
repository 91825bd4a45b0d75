"""The default's first heuristics, each cut into attempts that say how near to a solution they came."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from typing import NamedTuple

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Portfolio, Steps, stepping
from matheur.mip.auto import tuning
from matheur.mip.first.elastic import LEAST_BROKEN
from matheur.mip.first.fix_and_propagate import FixAndPropagate
from matheur.mip.first.fixing_orders import WITH_LP, nonzeros_first
from matheur.mip.first.learning import Learner
from matheur.mip.first.rounding import random_rounding
from matheur.mip.methods.repair import repair
from matheur.mip.subsolvers.perturbed_sub_mip import perturb_all_costs, suits_cost_perturbation
from matheur.mip.subsolvers.root_lp import Relaxation, estimated_relaxation, is_being_solved, known_relaxation
from matheur.mip.subsolvers.tabu_search import SLICE_SECONDS, WeightingTabu
from matheur.search.guard import guarded
from matheur.search.state import PerSearch

Attempts = Iterator[float]  # makes one at each `next`, and yields its distance from a solution, in its own terms


class Heuristic(NamedTuple):
    attempts: Callable[[FirstHeuristics, float], Attempts]  # given the seconds for the first
    claim: float  # to time while it comes no nearer, by how many hard models it is the first to solve
    units: float  # of time, for its first attempt
    is_ready: Callable[[Lane[Program], Relaxation | None], bool] = lambda lane, root: True


_LEARNING_UNITS, _WEDELIN_UNITS = 0.2, 0.15  # these two also follow each new root LP
_SUITS_WEDELIN = PerSearch(suits_cost_perturbation)


class FirstHeuristics:
    def __init__(self, lane: Lane[Program], users: Mapping[str, Callable[[], object]]) -> None:
        """`users` are the user's own heuristics, by name."""
        self.lane, self.tabu = lane, WeightingTabu(lane)
        self.seconds = 0.0  # of all attempts so far
        self._unit = 1 + lane.instance.matrix.nnz / tuning.NONZEROS_PER_SECOND
        self._portfolio = Portfolio(tuning.FIRST_PATIENCE * self._unit, tuning.FIRST_STAKE, tuning.USUAL_PROGRESS)
        own = {
            f"heuristic {name}": Heuristic(partial(_calls, each), tuning.USER_CLAIM, 0) for name, each in users.items()
        }
        self._arms = [self._arm(name, heuristic) for name, heuristic in (own | HEURISTICS).items()]

    def _arm(self, name: str, heuristic: Heuristic) -> Arm:
        seconds = heuristic.units * self._unit

        def steps() -> Steps:
            """A gain is the share of its distance that a heuristic has closed."""
            nearest = math.inf
            with guarded(self.lane.search, name):
                for distance in heuristic.attempts(self, seconds):
                    yield 1 - distance / nearest if distance < nearest < math.inf else 0.0
                    nearest = min(nearest, distance)

        def claim() -> float:
            return heuristic.claim * heuristic.is_ready(self.lane, known_relaxation(self.lane))

        return Arm(name, stepping(steps()), claim, seconds)

    @cached_property
    def fixing(self) -> FixAndPropagate:
        return FixAndPropagate(self.lane)

    @cached_property
    def learner(self) -> Learner:
        return Learner(self.lane)

    @property
    def may_perturb_costs(self) -> bool:
        return _SUITS_WEDELIN.of(self.lane.search, self.lane.instance)

    def attempt(self) -> bool:
        """Make one attempt. False if no heuristic is left."""
        began, has_played = self.lane.spent, self.lane.play(self._portfolio, self._arms)
        self.seconds += self.lane.spent - began
        return has_played

    @property
    def _root(self) -> Relaxation:
        root = known_relaxation(self.lane)
        assert root is not None
        return root

    def _fix_and_propagate(self, seconds: float) -> Attempts:
        """In the ablation, a first solution takes over twice as long without it."""
        while True:
            yield self.fixing.attempt()

    def _learn(self, seconds: float) -> Attempts:
        """Whenever it has come nearer than before, fix-and-propagate completes its values, for the others to mend.

        In the ablation, four models have no solution without it.
        """
        fewest_open = math.inf
        while not self.learner.exhausted:
            before, fewest_open = fewest_open, self.learner.attempt(seconds, self._nearest_miss)
            if fewest_open < before and self.lane.search.best is None:
                self.fixing.follow(nonzeros_first(self.fixing.planner, self.learner.deepest))
            yield fewest_open

    def _nearest_miss(self) -> Array | None:
        return (
            self.tabu.least_broken if self.tabu.fewest_broken < self.fixing.fewest_broken else self.fixing.nearest_miss
        )

    def _tabu(self, seconds: float) -> Attempts:
        """The learning search sets out from its near misses. In the ablation, one model has no solution without it."""
        lane = self.lane
        while True:
            with lane.turn("tabu"):
                self.tabu.advance(math.ceil(seconds / SLICE_SECONDS), lambda: lane.search.best is not None, seconds)
            yield self.tabu.fewest_broken

    def _repair(self, seconds: float) -> Attempts:
        """From the nearest miss and from the LP's point, in turn.

        It gains nothing in the ablation, but a result with no solution has its least-violated point from here.
        """
        for count, limit in enumerate(_rounds(seconds)):
            start = None if count % 2 else self._nearest_miss()
            repair(self.lane, random_rounding(self.lane) if start is None else start, limit)
            yield LEAST_BROKEN.of(self.lane.search).violation

    def _estimate(self, seconds: float) -> Attempts:
        """A finer estimate of a slow root LP, for the other heuristics to follow."""
        while True:
            estimated_relaxation(self.lane, seconds)
            yield math.inf

    def _perturb_costs(self, seconds: float) -> Attempts:
        """In the ablation, Wedelin's method as a whole lowers the primal integral by over two standard errors."""
        for limit in _rounds(seconds):
            yield perturb_all_costs(self.lane, self._root, limit).fewest_broken

    def round_from(self, root: Relaxation) -> None:
        """Each plan that follows the LP. If all end in conflicts, the learning search gets one to mend."""
        planner, search = self.fixing.planner, self.lane.search
        found = [self.fixing.follow(plan(planner, root.values)) for plan in WITH_LP if not search.done]
        if not any(found) and not search.done:
            plan = WITH_LP[self.lane.rng.integers(len(WITH_LP))](planner, root.values)
            Learner(self.lane).follow(plan, _LEARNING_UNITS * self._unit)

    def perturb_costs(self, root: Relaxation) -> None:
        perturb_all_costs(self.lane, root, _WEDELIN_UNITS * self._unit)


def _rounds(seconds: float) -> Iterator[float]:
    """The seconds of each attempt of a heuristic that starts afresh each time."""
    return (seconds * tuning.ROUND_GROWTH ** min(count, tuning.LAST_GROWING_ROUND) for count in itertools.count())


def _calls(function: Callable[[], object], first: FirstHeuristics, seconds: float) -> Attempts:
    while True:
        function()
        yield math.inf


def _may_refine(lane: Lane[Program], root: Relaxation | None) -> bool:
    return root is not None and not root.is_exact and not is_being_solved(lane)


def _may_perturb(lane: Lane[Program], root: Relaxation | None) -> bool:
    return root is not None and _SUITS_WEDELIN.of(lane.search, lane.instance)


HEURISTICS = {
    "fix-and-propagate": Heuristic(FirstHeuristics._fix_and_propagate, 1.0, 0.05),
    "tabu": Heuristic(FirstHeuristics._tabu, 0.7, 0.2),
    "learning": Heuristic(FirstHeuristics._learn, 3.0, _LEARNING_UNITS),
    "root LP": Heuristic(FirstHeuristics._estimate, 0.8, 0.3, _may_refine),
    "wedelin": Heuristic(FirstHeuristics._perturb_costs, 0.7, _WEDELIN_UNITS, _may_perturb),
    "repair": Heuristic(FirstHeuristics._repair, 1.5, 0.8),
}
