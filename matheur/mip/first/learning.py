"""Runs the search that learns from conflicts on a lane: for a first solution, and then for better ones."""

from collections.abc import Callable

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.fixing_orders import FixingOrder, Planner, nonzeros_first
from matheur.mip.subsolvers.benders import completed
from matheur.mip.subsolvers.propagation.on_lane import new_learning_search
from matheur.search.pool import Member

SOURCE = "learning"
_SLICE_SECONDS = 0.02
_FIRST_PATIENCE, _PATIENCE_GROWTH = 1500, 1.5  # conflicts between looks at a plan; each new plan gets more
_ENOUGH_PROGRESS = 0.7  # of the integers left open at the last look, below which a plan is kept
_CONFLICTS_PER_LP_SECOND = 10_000  # what an LP that refuses a point counts for; a new plan often passes at once
_LEAP_GAINS = 0.1, 0.5  # the least and the most of the gap that a leap sets out to close; the moves make smaller steps
_LEAP_CONFLICTS = 15_000  # after which its aim is given up; a first solution seldom takes more
LEAST_GAIN = 0.002  # of the gap, that each solution must close, or continuous costs would fall in tiny steps


def cost_to_ask_for(lane: Lane[Program], cost: float, share_of_gap: float) -> float:
    """The most that a solution may cost if it is to close this share of the gap between `cost` and the bound."""
    gain = share_of_gap * min(cost - lane.search.bound, abs(cost))
    return min(lane.search.cutoff_below(cost), cost - gain)


class Learner:
    def __init__(self, lane: Lane[Program]) -> None:
        self._lane, self._search, self._planner = lane, new_learning_search(lane), Planner(lane)
        self._patience, self._replan_at = float(_FIRST_PATIENCE), 0.0
        self._plans, self._open_before = 0, 0
        self._aim: Member | None = None

    @property
    def exhausted(self) -> bool:
        return self._search.exhausted

    @property
    def deepest(self) -> Array:
        return self._search.deepest

    def attempt(self, seconds: float, nearest_miss: Callable[[], Array | None]) -> float:
        """Look for any solution. Returns the fewest integers that it has left open without a conflict."""
        lane, search, deadline = self._lane, self._search, self._lane.spent + seconds
        with lane.turn(SOURCE):
            while lane.search.best is None and self._may_go_on(deadline):
                if search.conflicts >= self._replan_at:
                    self._renew_plan(nearest_miss)
                self._slice()
        return search.fewest_open

    def follow(self, plan: FixingOrder, seconds: float) -> Member | None:
        """The first solution that it reaches from this plan, whatever that costs."""
        deadline = self._lane.spent + seconds
        self._search.begin_with(*plan)
        with self._lane.turn(SOURCE):
            while self._may_go_on(deadline):
                if (point := self._advance()) is not None:
                    return completed(self._lane, point, SOURCE)[0]
        return None

    def improve(self, start: Member, seconds: float) -> Member | None:
        """Look for solutions that beat the incumbent, each from the values of the last, and at first of `start`."""
        lane, deadline, found = self._lane, self._lane.spent + seconds, None
        with lane.turn(SOURCE):
            while self._may_go_on(deadline):
                if (found or start) is not self._aim:
                    self._aim = found or start
                    self._search.aim_at(self._aim.vector, hold=True)
                self._ask_to_close(LEAST_GAIN)
                found = self._slice() or found
        return found

    def leap(self, seconds: float) -> Member | None:
        """Look for a far better solution, anywhere. What it learns holds only for that aim, so each aim starts anew."""
        lane, deadline, found = self._lane, self._lane.spent + seconds, None
        with lane.turn(SOURCE):
            while lane.spent < deadline and not lane.search.done:
                if self.exhausted or self._search.conflicts >= self._replan_at:
                    self._search, self._replan_at = new_learning_search(lane), _LEAP_CONFLICTS
                    self._search.begin_with(*self._planner.next_plan())
                    self._ask_to_close(lane.rng.uniform(*_LEAP_GAINS))
                if better := self._slice():
                    found, self._replan_at = better, self._search.conflicts + _LEAP_CONFLICTS
                self._ask_to_close(_LEAP_GAINS[0])
        return found

    def _ask_to_close(self, share_of_gap: float) -> None:
        lane = self._lane
        self._search.ask_below(cost_to_ask_for(lane, lane.search.cost, share_of_gap) - lane.instance.offset)

    def _may_go_on(self, deadline: float) -> bool:
        return self._lane.spent < deadline and not self.exhausted and not self._lane.search.done

    def _renew_plan(self, nearest_miss: Callable[[], Array | None]) -> None:
        """A plan is kept while it gets nearer. Every other new one sets out from what another search nearly solved."""
        search = self._search
        if search.fewest_open >= _ENOUGH_PROGRESS * self._open_before:
            self._plans += 1
            miss = None if self._plans % 2 else nearest_miss()
            search.begin_with(*(self._planner.next_plan() if miss is None else nonzeros_first(self._planner, miss)))
            self._patience *= _PATIENCE_GROWTH
        self._replan_at, self._open_before = search.conflicts + self._patience, search.fewest_open

    def _advance(self) -> Array | None:
        self._lane.highs.work += _SLICE_SECONDS
        return self._search.advance(_SLICE_SECONDS)

    def _slice(self) -> Member | None:
        lane, search = self._lane, self._search
        point = self._advance()
        if point is None:
            return None
        cost, began = lane.search.cost, lane.spent
        found, blame = completed(lane, point, SOURCE, blames=True)
        if found and found.cost < cost:
            return found
        self._replan_at -= _CONFLICTS_PER_LP_SECOND * (lane.spent - began)
        self._open_before = 0  # with every integer fixed, there is no progress left to wait for
        integers, program = lane.instance.integers, lane.instance
        everything = integers[(point > program.lower)[integers]], integers[(point < program.upper)[integers]]
        search.forbid(point, *(blame or everything))
        return None
