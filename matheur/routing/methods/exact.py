"""Solves the exact formulation with HiGHS."""

from __future__ import annotations

import math

from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.routing.formulation import formulation_of
from matheur.routing.instance import Instance


def solve_exactly(lane: Lane[Instance], seconds: float = math.inf) -> None:
    search = lane.search
    with lane.turn("exact"):
        formulation, best = formulation_of(lane.instance), search.best
        outcome = lane.highs.solve(
            formulation.program,
            seconds=seconds,
            start=None if best is None else formulation.to_values(best.vector),
            effort=Effort.FULL,
            on_solution=lambda values: search.offer(formulation.to_vector(values), "exact"),
        )
        if outcome.ending is Ending.INFEASIBLE and search.best is None:
            search.note("no plan serves every customer with this fleet")
            search.raise_bound(math.inf)
        elif outcome.ending in (Ending.OPTIMAL, Ending.LIMIT) and math.isfinite(outcome.bound):
            search.raise_bound(outcome.bound)
