"""Solves the whole model with HiGHS, and records what that proves."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.implied_bounds import tighten
from matheur.core.program import Program
from matheur.core.result import Status
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.mip.subsolvers.proofs.confirming import ConfirmedSolve, note_if_unproven
from matheur.mip.subsolvers.proofs.guard_branching import GuardBranching
from matheur.mip.subsolvers.proofs.rays import has_finite_costs, has_ray
from matheur.mip.subsolvers.sub_mip import Attempt, bounded, solve_derived
from matheur.search.search import Search
from matheur.search.state import PerSearch

_RESTARTS = 3  # of a worker that dies
_MOST_NODES = 1000


@dataclass
class SolvedLp:
    """What a model with no integers gives beside its solution."""

    duals: Array | None = None


SOLVED_LP = PerSearch(SolvedLp)


def solve_whole(
    lane: Lane[Program], source: str, effort: Effort = Effort.FULL, *, as_it_is: bool = False, **limits: Any
) -> None:
    """Solve the model, and record what HiGHS proves as far as the checker bears it out.

    With `as_it_is`, HiGHS gets even a risky model unchanged, and is not stopped to confirm its bound.
    """
    search, program = lane.search, lane.instance
    if program.is_risky:
        ConfirmedSolve(lane, source, limits).run(effort, as_it_is)
        return
    for _ in range(_RESTARTS):
        best = search.best
        attempt = solve_derived(
            lane,
            program,
            source,
            start=best.vector if best else None,
            effort=effort,
            seed=search.options.seed,
            on_bound=lambda bound: take_bound(search, program, bound, source),
            **limits,
        )
        if not lane.highs.channel.failure or search.done:
            break
        search.note(f"HiGHS failed ({lane.highs.channel.failure}) and was started again")
    ending = attempt.outcome.ending
    if attempt.outcome.duals.size:
        SOLVED_LP.of(search).duals = attempt.outcome.duals
    if ending in (Ending.UNBOUNDED, Ending.UNBOUNDED_OR_INFEASIBLE):
        settle_unbounded(lane, source)
    elif ending is Ending.LIMIT:
        take_bound(search, program, attempt.outcome.bound, source)
    elif ending is Ending.INFEASIBLE and search.best is None:
        settle_infeasible(lane, source)
    elif attempt.closed and attempt.found and attempt.found.cost <= search.cost + 1e-6 * (1 + abs(search.cost)):
        if not _hides_a_ray(lane, source):
            search.raise_cutoff_bound(math.inf, source)
    else:
        _solve_carefully(lane)


def take_bound(search: Search, program: Program, bound: float, source: str) -> None:
    """One that closes the gap waits for the end of the solve, if presolve may have hidden a ray."""
    if math.isfinite(bound) and (search.space.lifted(bound) < search.cutoff or has_finite_costs(program)):
        search.raise_bound(bound, source)


def _hides_a_ray(lane: Lane[Program], source: str) -> bool:
    """HiGHS's presolve can call an unbounded model solved. Only a cost without a bound behind it needs the look."""
    program = lane.instance
    if has_finite_costs(program):
        return False
    lower, upper = program.lower.copy(), program.upper.copy()
    tighten(program.matrix, program.row_lower, program.row_upper, program.integer, lower, upper)
    return not has_finite_costs(bounded(program, lower, upper)) and has_ray(lane) and _conclude_unbounded(lane, source)


def _conclude_unbounded(lane: Lane[Program], source: str) -> bool:
    """With a ray, one solution makes the model unbounded."""
    if lane.search.best is None and _find_any(lane, source).outcome.ending is Ending.INFEASIBLE:
        lane.search.conclude(Status.INFEASIBLE)
    elif lane.search.best is not None:
        lane.search.conclude(Status.UNBOUNDED)
    return True


def _find_any(lane: Lane[Program], source: str) -> Attempt:
    program = lane.instance
    return solve_derived(lane, replace(program, cost=np.zeros(program.size)), source, effort=Effort.FULL)


def settle_unbounded(lane: Lane[Program], source: str) -> None:
    """Decide a model that HiGHS calls unbounded, or unbounded or infeasible."""
    if has_ray(lane):
        _conclude_unbounded(lane, source)
    else:
        _solve_carefully(lane)


def settle_infeasible(lane: Lane[Program], source: str) -> None:
    """Decide a model that HiGHS calls infeasible, which its presolve also says of some unbounded ones."""
    if has_finite_costs(lane.instance) or _find_any(lane, source).outcome.ending is Ending.INFEASIBLE:
        lane.search.conclude(Status.INFEASIBLE)
    else:
        settle_unbounded(lane, source)


def _solve_carefully(lane: Lane[Program]) -> None:
    """For a model on which HiGHS's answer has failed the check."""
    GuardBranching(lane, lane.instance).run(_MOST_NODES)
    if not lane.highs.channel.failure:
        note_if_unproven(lane.search)


def solve_rest(lane: Lane[Program], rest: Program, source: str, **limits: Any) -> None:
    """Solve a part of the model that holds every solution better than the incumbent, so its bound is the model's."""
    search, cutoff = lane.search, lane.search.cutoff
    if lane.instance.is_risky:  # what left the other parts out is in doubt too
        solve_whole(lane, source, **limits)
        return
    attempt = solve_derived(lane, rest.with_cutoff(cutoff), source, **limits)
    if attempt.closed:
        search.raise_cutoff_bound(math.inf, source)
    elif attempt.outcome.ending is Ending.LIMIT:
        search.raise_cutoff_bound(min(attempt.outcome.bound, cutoff), source)
