"""Solves the exact formulation with HiGHS."""

from __future__ import annotations

import math
from dataclasses import replace

from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.mip.subsolvers.proofs.formulations import solve_for_a_bound
from matheur.routing.formulation.arcs import MOST_CUSTOMERS, arcs_of, count_arcs
from matheur.routing.formulation.models import formulation_of
from matheur.routing.instance import Instance
from matheur.routing.obstacles import PRIZE_ADVICE
from matheur.search.space import unit_of

_LISTED_ARCS = 300_000
_FEW_ARCS = 5000


def is_small(instance: Instance) -> bool:
    """Whether so few arcs can be driven that HiGHS has a chance to find a plan, or to prove that there is none."""
    is_buildable = instance.customers <= MOST_CUSTOMERS and count_arcs(instance) <= _LISTED_ARCS
    return is_buildable and len(arcs_of(instance).type) <= _FEW_ARCS


def solve_exactly(lane: Lane[Instance], seconds: float = math.inf, *, until_a_plan: bool = False) -> None:
    search = lane.search
    with lane.turn("exact"):
        formulation, best = formulation_of(lane.instance), search.best
        unit = unit_of(formulation.program.cost)  # tiny costs would be lost in HiGHS's tolerances
        outcome = solve_for_a_bound(
            lane,
            replace(formulation.program, cost=formulation.program.cost / unit),
            "exact",
            seconds=seconds,
            start=None if best is None else formulation.to_values(best.vector),
            effort=Effort.FULL,
            on_solution=lambda values: search.offer(formulation.to_vector(values), "exact"),
            poll=lambda: until_a_plan and search.best is not None,
        )
        if outcome.ending is Ending.INFEASIBLE and search.best is None:
            search.note(f"no plan serves every customer with this fleet; {PRIZE_ADVICE}")
            search.raise_bound(math.inf, "exact")
        elif outcome.ending in (Ending.OPTIMAL, Ending.LIMIT) and math.isfinite(outcome.bound):
            search.raise_bound(outcome.bound * unit, "exact")
