"""Solves sub-MIPs with HiGHS, and rounds, checks and pools the points that a solver returns."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import bends_a_row, is_feasible, may_owe_to_tolerance, rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Outcome
from matheur.search.pool import Member


@dataclass(frozen=True)
class Attempt:
    outcome: Outcome
    found: Member | None  # the best checked solution of this solve, which need not beat the incumbent
    forgone: float = 0.0  # by how much HiGHS's own point was cheaper, thanks to the tolerance alone

    @property
    def closed(self) -> bool:
        """Whether the sub-MIP is proven to hold nothing better than `found`."""
        if self.outcome.values is None or not self.outcome.closed:
            return self.outcome.closed
        bound = self.outcome.bound
        return self.found is not None and self.found.cost - self.forgone <= bound + 2e-6 + 1e-7 * abs(bound)


def submit(lane: Lane[Program], values: Array, source: str) -> Member | None:
    """Round a point and offer it. If it breaks a row, or gains by bending one, solve for the continuous part again."""
    point = rounded(lane.instance, values)
    member = None if _has_suspect_gain(lane, point) else lane.search.offer(point, source)
    return member or polish(lane, point, source)


def _has_suspect_gain(lane: Lane[Program], point: Array) -> bool:
    """To beat a cutoff, solvers use up the tolerance: after 9 they find 8.999999."""
    program = lane.instance
    gain = lane.search.cost - program.objective(point)
    if gain <= 0 or program.integer.all():
        return False
    if program.is_risky:  # a big M or a huge cost can turn the least slip into any gain
        return bends_a_row(program, point)
    return gain < np.inf and may_owe_to_tolerance(program, point, gain)


def polish(lane: Lane[Program], point: Array, source: str, seconds: float = np.inf) -> Member | None:
    """The best solution with the integers of `point`."""
    program = lane.instance
    continuous = np.flatnonzero(~program.integer)
    if not continuous.size:
        return lane.search.offer(point, source)
    values = lane.highs.relax(program.restricted(continuous, point), seconds=seconds).values
    if values is None:
        return None
    return lane.search.offer(rounded(program, placed(point, continuous, values)), source)


def solve_derived(
    lane: Lane[Program], derived: Program, source: str, lift: Callable[[Array], Array] | None = None, **limits: Any
) -> Attempt:
    """Solve a program made from the lane's, whose points `lift` takes back. By default, added columns are cut off."""
    program = lane.instance
    found: list[Member] = []
    refused: list[Array] = []

    def receive(values: Array) -> None:
        point = rounded(program, lift(values) if lift else values[: program.size])
        member = None if _has_suspect_gain(lane, point) else lane.search.offer(point, source)
        refused[:] = [] if member else [point]
        found.extend([member] if member else [])

    outcome = lane.highs.solve(derived, on_solution=receive, **limits)
    is_bent = bool(refused) and is_feasible(program, refused[0])
    if refused and (member := polish(lane, refused[0], source)):
        found.append(member)
    best = min(reversed(found), key=lambda member: member.cost, default=None)
    if not is_bent or lane.search.done:
        return Attempt(outcome, best)
    best = best or lane.search.best
    return Attempt(outcome, best, max(0.0, best.cost - program.objective(refused[0])) if best else 0.0)


def with_continuous(program: Program, integers: Array) -> Array:
    """These columns and all continuous ones."""
    free = ~program.integer
    free[integers] = True
    return np.flatnonzero(free)


def solve_part(
    lane: Lane[Program],
    free: Array,
    base: Array,
    source: str,
    *,
    warm: bool = True,
    reshape: Callable[[Program], Program] | None = None,
    **limits: Any,
) -> Attempt:
    """Solve for the columns `free` with the others held at `base`; from `base` if `warm`."""
    part = lane.instance.restricted(free, base)
    start = base[free] if warm else None
    return solve_derived(
        lane,
        reshape(part) if reshape else part,
        source,
        lambda values: placed(base, free, values),
        start=start,
        **limits,
    )


def bounded(program: Program, lower: Array, upper: Array) -> Program:
    return replace(program, lower=lower, upper=upper)
