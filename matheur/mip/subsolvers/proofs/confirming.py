"""Solves a risky model with HiGHS, and claims only what a route that the risk does not touch bears out.

HiGHS is believed where the model is well scaled once its big Ms are cut down. Otherwise its answer is confirmed by
branching on the guards or, where that would take too long, by a second solve with no presolve and tight tolerances.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from matheur.core.program import Program
from matheur.core.result import Status
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.mip.presolve.big_ms import tightened, with_implied_bounds
from matheur.mip.subsolvers.proofs.guard_branching import GuardBranching
from matheur.mip.subsolvers.proofs.rays import has_ray
from matheur.mip.subsolvers.proofs.safe_bounds import safe_bound
from matheur.mip.subsolvers.sub_mip import solve_derived
from matheur.search.search import Search, open_gap

_HOPELESS_M = 1e11  # up to which two solves that agree were never wrong on random models; beyond, they were not tried
# Branching gets some tenths of a second before the second solve. A node costs its nonzeros and a fixed part.
_BRANCHING_WORK, _NODE_WORK = 300_000, 2000
_NODES_PER_SECOND = 300  # of further branching, where the caller has set a limit
_LP_SHARE, _LEAST_LP_SECONDS = 0.1, 0.25  # of the time limit, for the safe bound that stands until the others agree
_LOOKING_FACTOR, _FIRST_LOOK = 20, 0.2  # HiGHS runs so much longer than a look at its Ms takes; and at first so long
_WORTHWHILE_GAP = 0.8  # the share of the known gap below which the first solve's bound is worth a second solve
_AGREEMENT = 1e-9  # relative; beside an absolute part for the tolerance that HiGHS uses up
_USED_UP = 1e-5


def note_if_unproven(search: Search) -> None:
    if not search.done:
        search.note("what HiGHS said of the whole model could not be confirmed; check its big Ms and its largest costs")


class ConfirmedSolve:
    def __init__(self, lane: Lane[Program], source: str, limits: dict[str, Any]) -> None:
        """`limits` are those of `Highs.solve`, and hold for each of its solves."""
        self._lane, self._search, self._source, self._limits = lane, lane.search, source, dict(limits)
        self._caller_stops: Callable[[], object] = self._limits.pop("poll", bool)
        self._has_ray = has_ray(lane)  # then one solution makes the model unbounded
        self._program = replace(lane.instance, cost=np.zeros(lane.instance.size)) if self._has_ray else lane.instance
        self._branching = GuardBranching(lane, self._program, until_a_solution=self._has_ray)
        self._claims = [-math.inf, -math.inf]  # the bounds of the two solves
        self._model: Program | None = None  # as it was last tightened
        self._ceiling = self._next_look = math.inf
        self._duals = np.empty(0)  # of the last solve, if that was of an LP
        self._has_cut_in = False  # whether the last solve was stopped from here

    def run(self, effort: Effort, as_it_is: bool) -> None:
        self._confirm(effort, as_it_is)
        if self._has_ray and self._search.best:
            self._search.conclude(Status.UNBOUNDED)

    @property
    def _is_over(self) -> bool:
        return self._search.done or (self._has_ray and self._search.best is not None)

    def _confirm(self, effort: Effort, as_it_is: bool) -> None:
        is_lp = not self._program.integer.any()
        if not (self._first_solve_of_an_lp(effort) if is_lp else self._first_solve(effort, as_it_is)):
            return
        seconds = self._limits.get("seconds", math.inf)
        self._branching.run(1 + _BRANCHING_WORK // (_NODE_WORK + self._program.matrix.nnz), seconds)
        if (model := self._tightened()) and model.big_m <= _HOPELESS_M:
            # It need go no further than a first solve that had to be stopped. One that ended too low is done again.
            enough = self._claims[0] if self._has_cut_in else math.inf
            if not self._solve(model, 1, Effort.CAREFUL, lambda: self._is_at(1, enough)):
                return
            if (model := self._tightened()) and not self._solve(model, 0, Effort.PRECISE, bool):
                return
        self._branching.run(_NODES_PER_SECOND * seconds, seconds)
        if math.isinf(seconds) and not self._is_over:
            note_if_unproven(self._search)

    def _first_solve_of_an_lp(self, effort: Effort) -> bool:
        """Its own duals nearly always confirm it. Returns whether to go on."""
        goes_on = self._solve(self._program, 0, effort, bool)
        if goes_on and self._duals.size and (narrow := with_implied_bounds(self._program, self._search.cost)):
            self._raise_bound(self._snapped(safe_bound(narrow, self._duals)), "the LP's duals")
        return goes_on and not self._is_over

    def _first_solve(self, effort: Effort, as_it_is: bool) -> bool:
        """It starts again once an incumbent has made the model well scaled. Returns whether to go on."""
        search, clock = self._search, self._search.clock
        model = self._program if as_it_is else self._tightened()
        if model is None or not model.is_risky:
            return model is not None and self._solve(model, 0, effort, bool)
        if effort is not Effort.TINY:
            self._raise_lp_bound(model, max(_LEAST_LP_SECONDS, 0 if as_it_is else _LP_SHARE * clock.limit))
        # A proof that takes over half the time could not be repeated, and a bound needs both solves.
        half_time = clock.seconds + clock.remaining / 2

        def is_due() -> bool:
            if self._is_at(0, math.inf):
                return True
            is_worth_confirming = open_gap(search.cost, self._claims[0]) < _WORTHWHILE_GAP * search.gap
            is_late = clock.seconds > half_time and is_worth_confirming
            return not as_it_is and (is_late or self._has_become_well_scaled())

        self._next_look = time.monotonic() + _FIRST_LOOK
        if not self._solve(model, 0, effort, is_due):
            return False
        if self._has_cut_in and (model := self._tightened()) and not model.is_risky:
            return self._solve(model, 0, effort, bool)
        return True

    def _tightened(self) -> Program | None:
        """The model under the incumbent's cost. None if the solve is over, as it is if nothing is left."""
        if not self._is_over and (self._model is None or self._search.cost != self._ceiling):
            began, self._ceiling = time.monotonic(), self._search.cost
            self._model = tightened(self._program, self._ceiling)
            self._next_look = time.monotonic() + _LOOKING_FACTOR * (time.monotonic() - began)
            if self._model is None:
                self._search.raise_cutoff_bound(math.inf, "propagation")
        return None if self._is_over else self._model

    def _is_at(self, which: int, enough: float) -> bool:
        return self._claims[which] >= enough or self._search.is_near_enough(self._claims[which])

    def _has_become_well_scaled(self) -> bool:
        model = self._tightened() if time.monotonic() > self._next_look else self._model
        return model is None or not model.is_risky

    def _raise_lp_bound(self, model: Program, seconds: float) -> None:
        lp = self._lane.highs.relax(model, seconds=seconds)
        if lp.ending is Ending.OPTIMAL:
            self._raise_bound(safe_bound(model, lp.duals), "root LP")

    def _solve(self, model: Program, which: int, effort: Effort, is_due: Callable[[], bool]) -> bool:
        """The first or the second solve, until it ends or `is_due`. Returns whether to go on."""
        search, channel, self._has_cut_in = self._search, self._lane.highs.channel, False
        if self._is_over:
            return False

        def claim(bound: float) -> None:
            self._claims[which] = bound
            most = search.cost + _USED_UP + _AGREEMENT * abs(search.cost)  # above that, a solve has missed a solution
            self._claims = [each if each <= most else -math.inf for each in self._claims]
            self._raise_bound(min(self._claims) if model.is_risky else self._claims[which], self._source)

        def poll() -> bool:
            if self._caller_stops() or self._is_over:
                return True
            # A repeatable run may not depend on when this is called, and a paused one must stay so.
            self._has_cut_in = not search.options.repeatable and not channel.is_suspended and is_due()
            return self._has_cut_in

        start, seed = search.best and search.best.vector, search.options.seed + which
        settings: dict[str, Any] = {"start": start, "effort": effort, "seed": seed, "on_bound": claim, "poll": poll}
        outcome = solve_derived(self._lane, model, self._source, **settings, **self._limits).outcome
        self._duals = outcome.duals
        if outcome.ending is Ending.INFEASIBLE:
            claim(math.inf)
        elif outcome.ending in (Ending.OPTIMAL, Ending.LIMIT) and math.isfinite(outcome.bound):
            claim(self._snapped(outcome.bound) if outcome.closed else outcome.bound)
        return not self._is_over and (self._has_cut_in or outcome.ending is not Ending.LIMIT)

    def _snapped(self, bound: float) -> float:
        """The incumbent's cost, if the bound misses it only by what the tolerances explain."""
        cost = self._search.cost
        agrees = math.isfinite(cost) and abs(bound - cost) <= _USED_UP * self._search.space.unit + _AGREEMENT * abs(
            cost
        )
        return cost if agrees else bound

    def _raise_bound(self, bound: float, source: str) -> None:
        if not self._has_ray or bound == math.inf:
            self._search.raise_bound(bound, source)
