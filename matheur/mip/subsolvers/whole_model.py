"""Solves the whole model with HiGHS, and records what that proves."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import rounded, row_excess
from matheur.core.program import Program
from matheur.core.result import Status
from matheur.core.search import Search
from matheur.engine.lane import Lane
from matheur.frontends.implied_bounds import tighten
from matheur.highs.handle import Effort, Ending
from matheur.mip.subsolvers.sub_mip import Attempt, bounded, solve_derived

_RESTARTS = 3  # of a worker that dies
_MOST_SPLITS = 1000


@dataclass
class SolvedLp:
    """What a model with no integers gives beside its solution."""

    duals: Array | None = None


def solve_whole(lane: Lane[Program], source: str, effort: Effort = Effort.FULL, **limits: Any) -> None:
    """Solve the model, and record what HiGHS proves as far as the checker bears it out."""
    search, program = lane.search, lane.instance
    for _ in range(_RESTARTS):
        best = search.best
        attempt = solve_derived(
            lane,
            program,
            source,
            start=best.vector if best else None,
            effort=effort,
            seed=search.options.seed,
            on_bound=lambda bound: take_bound(search, program, bound),
            **limits,
        )
        if not lane.highs.channel.failure or search.done:
            break
        search.note(f"HiGHS failed ({lane.highs.channel.failure}) and was started again")
    ending = attempt.outcome.ending
    if attempt.outcome.duals.size:
        search.shared(SolvedLp, SolvedLp).duals = attempt.outcome.duals
    if ending in (Ending.UNBOUNDED, Ending.UNBOUNDED_OR_INFEASIBLE):
        settle_unbounded(lane, source)
    elif ending is Ending.LIMIT:
        take_bound(search, program, attempt.outcome.bound)
    elif ending is Ending.INFEASIBLE and search.best is None:
        settle_infeasible(lane, source)
    elif attempt.closed and attempt.found and attempt.found.cost <= search.cost + 1e-6 * (1 + abs(search.cost)):
        if not _hides_a_ray(lane, source):
            search.raise_bound(search.cost)
    else:
        _solve_carefully(lane, source)


def take_bound(search: Search, program: Program, bound: float) -> None:
    """A bound above a checked solution is wrong, and one that closes the gap waits for the end of the solve."""
    if -math.inf < bound < search.cost and (search.space.lifted(bound) < search.cutoff or has_finite_costs(program)):
        search.raise_bound(bound)


def has_finite_costs(program: Program) -> bool:
    """Whether the variables' own bounds keep the cost from falling without end."""
    return not (((program.cost > 0) & np.isinf(program.lower)) | ((program.cost < 0) & np.isinf(program.upper))).any()


def _hides_a_ray(lane: Lane[Program], source: str) -> bool:
    """HiGHS's presolve can call an unbounded model solved. Only a cost without a bound behind it needs the look."""
    program = lane.instance
    if has_finite_costs(program):
        return False
    lower, upper = program.lower.copy(), program.upper.copy()
    tighten(program.matrix, program.row_lower, program.row_upper, program.integer, lower, upper)
    return not has_finite_costs(bounded(program, lower, upper)) and _has_ray(lane) and _conclude_unbounded(lane, source)


def _has_ray(lane: Lane[Program]) -> bool:
    """Whether the cost falls along some direction that no row or bound ever stops."""
    program = lane.instance
    cone = replace(
        program,
        offset=0.0,
        row_lower=np.where(np.isinf(program.row_lower), -np.inf, 0.0),
        row_upper=np.where(np.isinf(program.row_upper), np.inf, 0.0),
        lower=np.where(np.isinf(program.lower), -1.0, 0.0),
        upper=np.where(np.isinf(program.upper), 1.0, 0.0),
    )
    ray = lane.highs.relax(cone).values
    if ray is None or cone.objective(ray) >= -1e-9 * lane.search.space.unit:
        return False
    # Any drift, however slight, would break its row far enough along.
    drift = np.maximum(cone.row_lower - cone.matrix @ ray, cone.matrix @ ray - cone.row_upper)
    return bool((drift <= 1e-10 * (abs(cone.matrix) @ np.abs(ray))).all())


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
    if _has_ray(lane):
        _conclude_unbounded(lane, source)
    else:
        _solve_carefully(lane, source)


def settle_infeasible(lane: Lane[Program], source: str) -> None:
    """Decide a model that HiGHS calls infeasible, which its presolve also says of some unbounded ones."""
    if has_finite_costs(lane.instance) or _find_any(lane, source).outcome.ending is Ending.INFEASIBLE:
        lane.search.conclude(Status.INFEASIBLE)
    else:
        settle_unbounded(lane, source)


def _solve_carefully(lane: Lane[Program], source: str) -> None:
    """For a model whose optimum, by HiGHS, fails the check: split on the integer that hides behind its tolerance."""
    search, program = lane.search, lane.instance
    boxes = [(program.lower, program.upper)]
    for _ in range(_MOST_SPLITS):
        lower, upper = boxes.pop()
        attempt = solve_derived(lane, bounded(program, lower, upper), source, effort=Effort.CAREFUL)
        values = attempt.outcome.values
        if not attempt.outcome.closed:
            break
        if not attempt.closed and attempt.outcome.bound < search.cutoff:
            column = None if values is None else _culprit(program, values, lower < upper)
            if column is None or values is None:
                break
            whole = np.round(values[column])
            for least, most in ((lower[column], whole - 1), (whole + 1, upper[column]), (whole, whole)):
                if least <= most:
                    boxes.append((lower.copy(), upper.copy()))
                    boxes[-1][0][column], boxes[-1][1][column] = least, most
        if not boxes:
            search.raise_bound(search.cost)
            return
    if not search.done:
        search.note("HiGHS's answer on the whole model failed the check, so nothing is proven; check the scaling")


def _culprit(program: Program, values: Array, open_columns: Array) -> int | None:
    point = rounded(program, values)
    broken = abs(program.matrix[np.flatnonzero(row_excess(program, point))])
    blame = (broken.sum(axis=0) + np.abs(program.cost)) * (np.abs(point - values) + 1e-18)
    blame *= program.integer & open_columns
    return int(blame.argmax()) if blame.any() else None


def solve_rest(lane: Lane[Program], rest: Program, source: str, **limits: Any) -> None:
    """Solve a part of the model that holds every solution better than the incumbent, so its bound is the model's."""
    search, cutoff = lane.search, lane.search.cutoff
    attempt = solve_derived(lane, rest.with_cutoff(cutoff), source, **limits)
    if attempt.closed:
        search.raise_bound(search.cost)
    elif attempt.outcome.ending is Ending.LIMIT:
        search.raise_bound(min(attempt.outcome.bound, cutoff))
