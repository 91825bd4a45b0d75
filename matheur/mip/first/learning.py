"""Runs the search that learns from conflicts on a lane: for a first solution, and then for better ones."""

from collections.abc import Callable

from matheur.core.arrays import Array
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.fixing_orders import Planner, nonzeros_first
from matheur.mip.subsolvers.benders import completed
from matheur.mip.subsolvers.propagation.on_lane import new_learning_search

SOURCE = "learning"
_SLICE_SECONDS = 0.02
_FIRST_PATIENCE, _PATIENCE_GROWTH = 2000, 1.5  # conflicts under one plan, before the next plan gets longer
_LEAST_GAIN = 0.002  # of the gap, that each solution must close, or continuous costs would fall in tiny steps


class Learner:
    def __init__(self, lane: Lane[Program]) -> None:
        self._lane, self._search, self._planner = lane, new_learning_search(lane), Planner(lane)
        self._patience, self._replan_at = float(_FIRST_PATIENCE), 0.0
        self._plans = 0
        self._aim: Member | None = None

    @property
    def exhausted(self) -> bool:
        return self._search.exhausted

    def attempt(self, seconds: float, nearest_miss: Callable[[], Array | None]) -> float:
        """Look for any solution. Returns the fewest integers that it has left open without a conflict."""
        lane, search, deadline = self._lane, self._search, self._lane.spent + seconds
        with lane.turn(SOURCE):
            while lane.search.best is None and self._may_go_on(deadline):
                if search.conflicts >= self._replan_at:
                    self._replan(nearest_miss)
                self._slice()
        return search.fewest_open

    def improve(self, start: Member, seconds: float) -> Member | None:
        """Look for solutions that beat the incumbent, each from the values of the last, and at first of `start`."""
        lane, deadline, found = self._lane, self._lane.spent + seconds, None
        with lane.turn(SOURCE):
            while self._may_go_on(deadline):
                if (found or start) is not self._aim:
                    self._aim = found or start
                    self._search.aim_at(self._aim.vector, hold=True)
                least_gain = _LEAST_GAIN * min(lane.search.cost - lane.search.bound, abs(lane.search.cost))
                self._search.ask_below(min(lane.search.cutoff, lane.search.cost - least_gain) - lane.instance.offset)
                found = self._slice() or found
        return found

    def _may_go_on(self, deadline: float) -> bool:
        return self._lane.spent < deadline and not self.exhausted and not self._lane.search.done

    def _replan(self, nearest_miss: Callable[[], Array | None]) -> None:
        """Every other time, it sets out to mend what another search nearly solved."""
        self._plans += 1
        miss = None if self._plans % 2 else nearest_miss()
        self._search.begin_with(*(self._planner.next_plan() if miss is None else nonzeros_first(self._planner, miss)))
        self._replan_at = self._search.conflicts + self._patience
        self._patience *= _PATIENCE_GROWTH

    def _slice(self) -> Member | None:
        lane, search = self._lane, self._search
        point = search.advance(_SLICE_SECONDS)
        lane.highs.work += _SLICE_SECONDS
        if point is None:
            return None
        cost, (found, blame) = lane.search.cost, completed(lane, point, SOURCE, blames=True)
        if found and found.cost < cost:
            return found
        integers, program = lane.instance.integers, lane.instance
        everything = integers[(point > program.lower)[integers]], integers[(point < program.upper)[integers]]
        search.forbid(point, *(blame or everything))
        return None
