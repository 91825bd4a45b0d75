"""Runs the search of each structure that is found in a model, and carries solutions between the two."""

from __future__ import annotations

import threading
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from matheur.analysis.analysis import ANALYSIS, Analysis
from matheur.core.arrays import Array, placed
from matheur.core.checker import rounded
from matheur.core.compiling import ensure_compiled
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.matches import Binding, Match
from matheur.engine.portfolio import Arm, Gain, Portfolio, Signal
from matheur.mip.auto import tuning
from matheur.mip.auto.lead import Lead
from matheur.mip.auto.plan_search import PlanSearch
from matheur.mip.auto.side_prices import SidePrices
from matheur.mip.first.user_start import complete
from matheur.mip.given import GIVEN
from matheur.mip.methods.repair import repair
from matheur.search.guard import guarded
from matheur.search.pool import Member
from matheur.search.state import PerSearch

_TAKEN_UP = "incumbent"  # the source of a plan that was made from the model's best solution


def specialists(lane: Lane[Program]) -> list[Specialist]:
    """The model is looked at once in a solve, on the user's own rows. An exact match is the only one."""
    return _SPECIALISTS.of(lane.search.origin, lane)


def _horizon_of(lane: Lane[Program]) -> float:
    """The seconds that the solve is expected to have, also where only its iterations are limited."""
    iterations = lane.search.options.iterations or np.inf
    return min(lane.search.clock.limit, tuning.LONGEST_HORIZON, iterations * tuning.ITERATION_SECONDS)


def _recognised(lane: Lane[Program]) -> list[Specialist]:
    origin, began, found = lane.search.origin, lane.search.clock.seconds, list[Specialist]()
    analysis, detect = ANALYSIS.of(origin, lane.instance), GIVEN.of(origin).detect
    program, most_seconds = analysis.program, tuning.RECOGNITION_SHARE * origin.clock.limit
    if detect is None or program.matrix.nnz * tuning.RECOGNITION_SECONDS_PER_NONZERO > most_seconds:
        return found
    # Fixed and unused variables would pass for side constraints. A lazy row may yet use the latter.
    is_unused = (analysis.column_lengths == 0) & (program.cost == 0) & (origin is lane.search)
    free = np.flatnonzero((program.lower != program.upper) & ~is_unused)
    part = _part_of(program, free)
    with guarded(origin, "recognition"):
        for match in detect(analysis if part is program else Analysis(part, analysis.axes_at(free))):
            if binding := _bound(match, part):
                found.append(Specialist(lane, match, binding, free, part))
                if found[-1].is_exact:
                    del found[:-1]
                    break
    origin.spend("recognition", origin.clock.seconds - began, counts=False)
    for specialist in found:
        origin.note(f"recognised {specialist.description}")
    if found:
        origin.details["structure"] = "; and ".join(each.description for each in found)
    return found


_SPECIALISTS = PerSearch(_recognised)


def _part_of(program: Program, free: Array) -> Program:
    return program if len(free) == program.size else program.restricted(free, rounded(program, np.zeros(program.size)))


def _bound(match: Match, program: Program) -> Binding | None:
    with suppress(InputError):  # what looks like a problem need not be a valid instance of it
        return match.bind(program)
    return None


class Specialist:
    """One match's search. A few side rows are priced (Lagrangian relaxation), and plans that break any are repaired."""

    def __init__(self, lane: Lane[Program], match: Match, binding: Binding, free: Array, part: Program) -> None:
        """`binding` is to `part`, which has the `free` variables of the model."""
        self.name, self._match, self._free, self._host = match.name, match, free, lane
        self._horizon = _horizon_of(lane)
        self._base, self._cost = rounded(lane.instance, np.zeros(lane.instance.size)), part.cost
        self._plans = PlanSearch(lane, self.name, binding, binding.offset, self._forward)
        self._portfolio, self._lock, self._lead = Portfolio(), threading.Lock(), Lead()
        self._seconds = self._priced_at = self._counted_at = 0.0
        self._has_solved = False
        self._unmended: Array | None = None  # the latest plan that the model has refused, as its values
        self._seen: Member | None = None  # the incumbent that was last taken up
        self._priced: Member | None = None  # the plan that the prices last learnt from
        self._height = ANALYSIS.of(lane.search.origin, lane.instance).program.height
        self._take_rows(part)
        others = [f"{self._side_rows:,} other {'row' if self._side_rows == 1 else 'rows'}"] if self._side_rows else []
        self.description = "; ".join([match.description, *others])

    def _take_rows(self, part: Program) -> None:
        binding = self._plans.binding
        explained = np.pad(binding.explained_rows, (0, part.height - len(binding.explained_rows)))
        side = np.flatnonzero(~explained & (np.diff(part.matrix.indptr) > 0))
        may_price = binding.offset is not None and 0 < len(side) <= tuning.MOST_PRICED_ROWS
        self._part, self._side_rows, self._prices = part, len(side), SidePrices(part, side) if may_price else None

    @property
    def is_exact(self) -> bool:
        return self._plans.binding.offset is not None and not self._side_rows and not self.is_general

    @property
    def is_general(self) -> bool:
        return self._plans.binding.trial is not None

    @property
    def head_start(self) -> float:
        """The seconds that the general search must earn beside it: presolve and the root LP cannot be cut short."""
        trial, share = self._plans.binding.trial, tuning.GENERAL_CLAIM / (tuning.GENERAL_CLAIM + tuning.MATCH_CLAIM)
        return self._horizon * (tuning.GENERAL_OPENING_SHARE if trial is None else trial * share)

    @property
    def _is_pricing(self) -> bool:
        return self._prices is not None and not (self._prices.are_settled and self._has_solved)

    @property
    def _is_on_trial(self) -> bool:
        share = tuning.PRICED_MATCH_SHARE if self._is_pricing else tuning.LOOSE_MATCH_SHARE
        return self._seconds < (self._plans.binding.trial or share) * self._horizon

    def claim(self, general_seconds: float) -> float:
        """Unless it is exact, it must earn its time once its trial is over. The seconds are the general search's."""
        if self.is_general:
            return self._claim_by_lead(general_seconds)
        return tuning.MATCH_CLAIM if self.is_exact or self._is_on_trial else tuning.TRIED_MATCH_CLAIM

    def _claim_by_lead(self, general_seconds: float) -> float:
        cost = self._host.search.cost
        if self._is_on_trial:
            is_promising = self._has_solved or self._seconds < tuning.FIRST_PLAN_SHARE * self._horizon
            return tuning.MATCH_CLAIM if is_promising else tuning.GENERAL_CLAIM
        if cost == np.inf:
            is_hopeful = self._seconds < tuning.LOOSE_MATCH_SHARE * self._horizon
            return tuning.UNSOLVED_MATCH_CLAIM if is_hopeful else tuning.BEHIND_MATCH_CLAIM
        may_lead = general_seconds + self._seconds >= tuning.GENERAL_TRIAL_SHARE * self._horizon
        return max(tuning.BEHIND_MATCH_CLAIM, tuning.MATCH_CLAIM * may_lead * self._lead.share(cost))

    def step(self, lane: Lane[Program]) -> Gain:
        if not lane.search.origin.believes(self.name):
            return Signal.OVER
        for package in self._plans.binding.kernels:
            ensure_compiled(package, lane.search.clock)
        arms = [
            Arm("search", partial(self._search, lane)),
            Arm(
                "repair", partial(self._repair, lane), tuning.REPAIR_CLAIM, tuning.COMPLETION_SECONDS, is_exclusive=True
            ),
        ]
        began, has_played = lane.spent, False
        with guarded(lane.search, f"the search of the {self.name} structure") as guard:
            self._catch_up(lane)
            has_played = lane.play(self._portfolio, arms)
        is_loading = self.is_general and not self._seconds  # its kernels, which would use up a short trial
        self._seconds += max(0.0 if is_loading else lane.spent - began, tuning.SHORTEST_STEP)
        if has_played and self._seconds >= self._counted_at + tuning.ITERATION_SECONDS:
            self._counted_at = self._seconds
            lane.search.spend(self.name, 0.0)
        return Signal.OVER if guard.failed else None if has_played else Signal.PASS

    def _catch_up(self, lane: Lane[Program]) -> None:
        """With the model's lazy rows, its incumbent, and what the last plans say of the prices."""
        with self._lock:
            self._host, plans, best = lane, self._plans, lane.search.best
            if lane.instance.height > self._height:
                self._height = lane.instance.height
                self._take_rows(_part_of(lane.instance, self._free))
            if best and best is not self._seen and best.source != self.name and not plans.done:
                self._seen = best
                plans.offer(plans.binding.from_model(best.vector[self._free]), _TAKEN_UP)
            seconds = max(tuning.LEAST_PRICED_SECONDS, tuning.PRICED_ROUND_SHARE * self._horizon)
            has_news = plans.best is not None and (plans.best is not self._priced or self._is_pricing)
            if self._prices and has_news and (plans.done or self._seconds > self._priced_at + seconds):
                self._priced, self._priced_at = plans.best, self._seconds
                self._reprice(lane, self._prices)

    def _reprice(self, lane: Lane[Program], prices: SidePrices) -> None:
        """The search starts again from its best plan, unless the prices stay as they are."""
        old, members = self._plans, self._plans.pool.members
        for member in members[1 : tuning.PRICED_OFFERS]:
            self._offer(member)
        prices.learn(old.binding.to_model(members[0].vector))
        if np.array_equal(prices.cost, self._cost) or not self._is_pricing:
            return
        binding = _bound(self._match, replace(self._part, cost=prices.cost))
        if binding is None:
            self._prices = None
            return
        old.close()
        # A risky row's price can swell the costs so far that their tolerance hides whole units of the model's own.
        shift = None if binding.offset is None or self._part.is_risky else binding.offset + prices.offset
        self._cost, self._plans = prices.cost, PlanSearch(lane, self.name, binding, shift, self._forward)
        self._plans.offer(members[0].vector, _TAKEN_UP)

    def _search(self, lane: Lane[Program]) -> Gain:
        if (plans := self._plans).done:
            return Signal.PASS
        plans.advance(lane)
        return None

    def _point(self, plan: Member) -> Array:
        return placed(self._base, self._free, self._plans.binding.to_model(plan.vector))

    def _offer(self, plan: Member) -> bool:
        host, point = self._host, self._point(plan)
        before = host.search.cost
        member = None if np.isnan(point).any() else host.search.offer(rounded(host.instance, point), self.name)
        if member and member.cost < before:
            self._lead.record(self._seconds, before, member.cost)
        self._has_solved |= member is not None
        return member is not None

    def _forward(self, plan: Member) -> None:
        self._unmended = None if self._offer(plan) or plan.source == _TAKEN_UP else self._point(plan)

    def _repair(self, lane: Lane[Program]) -> Gain:
        """While prices move, they are the better way to the side rows."""
        if (point := self._unmended) is None or (self._is_pricing and self._is_on_trial):
            return Signal.PASS
        self._unmended = None
        with lane.turn(self.name):
            found = complete(lane, point, self.name, tuning.COMPLETION_SECONDS)
        if found is None:
            repair(lane, point, tuning.REPAIR_SECONDS, self.name)
        return None
