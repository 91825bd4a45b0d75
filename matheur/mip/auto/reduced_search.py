"""The search of the presolved model. Its solutions are carried up and checked, and those of others are carried down."""

from __future__ import annotations

import math
import threading
from dataclasses import replace

from matheur.core.arrays import Array
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.core.result import Status, Stop
from matheur.engine.lane import Lane
from matheur.mip.auto import tuning
from matheur.mip.first.elastic import LEAST_BROKEN, keep_if_least_broken
from matheur.mip.first.fix_and_propagate import FixAndPropagate
from matheur.mip.first.fixing_orders import nonzeros_first
from matheur.mip.presolve.reduction import Reduction
from matheur.mip.subsolvers.benders import completed
from matheur.mip.subsolvers.other_forms import lane_on_form
from matheur.mip.subsolvers.sub_mip import submit
from matheur.mip.subsolvers.whole_model import take_bound
from matheur.search.guard import guarded
from matheur.search.nested_search import NestedSearch
from matheur.search.pool import Member
from matheur.search.space import program_space

SOURCE = "presolve"


def presolved(lane: Lane[Program], horizon: float) -> ReducedSearch | None:
    """A light pass, and a deep one if that was quick. None where too little goes to be worth carrying solutions."""
    carrier = replace(lane, highs=lane.highs.twin())
    began, before = lane.search.clock.seconds, carrier.spent
    reduction = Reduction.light(carrier.highs, lane.instance, tuning.LIGHT_PRESOLVE_SHARE * horizon)
    deep_seconds = tuning.DEEP_PRESOLVE_SHARE * horizon
    if reduction and reduction.program.size and (carrier.spent - before) * tuning.DEEP_PRESOLVE_FACTOR < deep_seconds:
        reduction = reduction.deepened(deep_seconds)
    lane.highs.work += carrier.highs.work
    lane.search.spend(SOURCE, lane.search.clock.seconds - began, counts=False)
    if reduction is None or reduction.share_left_of(lane.instance) > tuning.MOST_LEFT_BY_PRESOLVE:
        carrier.highs.channel.close()
        return None
    lane.search.details["presolved"] = {"variables": reduction.program.size, "rows": reduction.program.height}
    return ReducedSearch(lane, carrier, reduction)


class ReducedSearch(NestedSearch):
    """It takes an improvement only once the user's own model has. When it ends, the lanes go back to that model."""

    def __init__(self, lane: Lane[Program], carrier: Lane[Program], reduction: Reduction) -> None:
        """`carrier` is `lane` with the HiGHS that made the reduction, which is free even while a sub-MIP runs."""
        super().__init__(lane.search, program_space(reduction.program), bool)
        self.reduction, self._lane, self._carrier = reduction, lane, carrier
        self._carrying, self._lowering = threading.Lock(), threading.Lock()
        self._matched_cost = math.inf  # of the best solution that came from here
        self._lifting_seconds = self._lowering_seconds = 0.0
        self._lowered: Member | None = None

    def lane_for(self, lane: Lane[Program]) -> Lane[Program]:
        """The same core, on the reduced model."""
        presolved = self.reduction.presolved
        return lane_on_form(lane, presolved.program, self, presolved.columns, presolved.whole_numbers)

    @property
    def is_behind(self) -> bool:
        """Whether the incumbent came from elsewhere, and has no equal here."""
        cost = self.parent.cost
        return cost + self.parent.space.tolerance(cost) + tuning.CARRYING_LOSS * abs(cost) < min(
            self.cost, self._matched_cost
        )

    def _admit(self, member: Member) -> Member | None:
        improves = member.cost < self.cost - self.space.tolerance(member.cost) / 2
        if improves or self._is_worth_pooling(member):
            lifted = self._lift(member)
            if lifted is None and improves:
                return None
            self._matched_cost = min(self._matched_cost, lifted.cost if lifted else math.inf)
        return super()._admit(member)

    def _is_worth_pooling(self, member: Member) -> bool:
        """Whether the user's pool would take it, and there is time to spare for that."""
        rivals = self.parent.pool.members[self.options.pool_size - 1 :]
        is_new = all(member.key != old.key for old in self.pool.members)
        has_time = self._lifting_seconds < tuning.POOLING_SHARE * self._lane.spent
        return is_new and has_time and not (rivals and rivals[0].cost <= member.cost)

    def _lift(self, member: Member) -> Member | None:
        with self._carrying:
            began, lifted = self._carrier.spent, None
            if (point := self._lifted(member.vector)) is not None:
                lifted = submit(self._carrier, point, member.source)
            self._lifting_seconds += self._carrier.spent - began
        return lifted

    def _lifted(self, values: Array) -> Array | None:
        point = self.reduction.lifted(values)
        if point is None:
            self.stop(Stop.FINISHED)
        return point

    def catch_up(self, lane: Lane[Program]) -> None:
        """Carry the incumbent down, if it is new here and that has not had too much time. `lane` is from `lane_for`."""
        best, began = self.parent.best, lane.spent
        if best is None or best is self._lowered or not self.is_behind:
            return
        if self._lowering_seconds > tuning.LOWERING_SHARE * began or not self._lowering.acquire(blocking=False):
            return
        try:
            self._lowered = best
            with guarded(self, "carrying a solution down"):
                self._lower(lane, best)
        finally:
            self._lowering_seconds += (lane.spent - began) * self.is_behind
            self._lowering.release()

    def _lower(self, lane: Lane[Program], best: Member) -> None:
        """As it is; or with its continuous variables solved for; or as near to it as propagation allows."""
        with self._carrying:
            guess = rounded(lane.instance, self.reduction.lowered(best.vector))
        self.offer(guess, best.source)
        if self.is_behind and not lane.instance.integer.all():
            completed(lane, guess, best.source)
        if self.is_behind:
            fixing = FixAndPropagate(lane)
            fixing.follow(nonzeros_first(fixing.planner, guess))

    def pass_up_nearest_miss(self) -> None:
        """So that a solve with no solution can name the rows that it could not meet."""
        least = LEAST_BROKEN.of(self)
        point, least.point = least.point, None
        if point is not None:
            with self._carrying:
                point = self._lifted(point)
        if point is not None:
            keep_if_least_broken(self._lane, rounded(self._lane.instance, point), least.violation)

    def _pass_bound(self) -> None:
        parent, whole = self.parent, self._lane.instance
        if not whole.is_risky:  # or presolve itself may have lost the optimum
            take_bound(parent, whole, self.bound, f"{self._bounds.best.source} after presolve")

    def conclude(self, verdict: Status, reason: str = "") -> None:
        """Presolve can mistake one verdict for another, so they come only from the user's own model."""
        self.stop(Stop.FINISHED)

    def note(self, text: str) -> None:
        self.parent.note(text)
