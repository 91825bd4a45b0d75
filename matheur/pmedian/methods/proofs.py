"""Closing the gap that the Lagrangian bound leaves: by branching where few sites are to open, and by HiGHS.

Both look only for solutions that beat the incumbent, in a form that never overcharges, so their bounds hold for the
whole instance.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.mip.subsolvers.proofs.formulations import solve_for_a_bound
from matheur.pmedian.instance import Instance
from matheur.pmedian.methods.lagrangian_bound import BOUND, Climb, LagrangianDual, ceiling, cutoff
from matheur.pmedian.methods.radius_formulation import RadiusModel
from matheur.pmedian.methods.subproblem import SECONDS_PER_WORK, Subproblem

BRANCHING, CORE = "branch and bound", "HiGHS on the core"
MOST_STORED = 20_000_000  # numbers held by the waiting nodes


def report_bound(lane: Lane[Instance], bound: float) -> None:
    """Raise the bound to one that holds for all solutions under the cutoff. Past the cutoff there are none."""
    lane.search.raise_cutoff_bound(np.inf if bound > cutoff(lane) else bound, BOUND)


def _settled(lane: Lane[Instance], problem: Subproblem, source: str) -> float:
    """Offer the one solution of a decided subproblem. Returns its relaxed cost."""
    chosen = np.arange(problem.p)
    cost = problem.cost(chosen)
    if cost <= cutoff(lane):
        lane.search.offer(problem.whole(chosen), source)
    return cost


def solve_core(lane: Lane[Instance], root: LagrangianDual, core: Subproblem, seconds: float) -> bool:
    """Give HiGHS what fixing has left of `root`. Returns whether it came to the end."""
    search = lane.search
    with lane.turn(CORE):
        if core.decided:
            report_bound(lane, _settled(lane, core, CORE))
            return True
        model, known = RadiusModel(core), ceiling(lane)
        start = None if search.best is None else core.local(search.best.vector)
        outcome = solve_for_a_bound(
            lane,
            model.program,
            CORE,
            seconds=seconds,
            start=model.values(start) if start is not None and core.holds(start) else None,
            effort=Effort.LEAN,
            on_solution=lambda values: search.offer(model.solution(values), CORE),
            on_bound=lambda bound: report_bound(lane, min(bound, known)),
        )
        if outcome.ending in (Ending.OPTIMAL, Ending.LIMIT):
            report_bound(lane, max(root.bound, min(outcome.bound, known)))
    return outcome.ending is Ending.OPTIMAL


class _SiteNode(NamedTuple):
    bound: float
    number: int
    kept: Array  # sites of the instance
    opened: Array
    prices: Array


def branch_and_bound(lane: Lane[Instance], root: LagrangianDual) -> Generator[None, None, bool]:
    """Best-first search with Lagrangian bounds and fixing at each node (after Beasley 1985). True if it is complete."""
    base, numbers = root.reduced(cutoff(lane)), count()
    waiting = [_SiteNode(root.bound, next(numbers), base.sites, base.opened, root.prices)]
    undercharged = np.inf  # the least relaxed cost of a leaf, which is below its true cost if a list is too short
    while waiting:
        if len(waiting) * (len(root.prices) + len(base.sites)) > MOST_STORED:
            return False
        report_bound(lane, min(waiting[0].bound, undercharged))
        node = heapq.heappop(waiting)
        if node.bound > cutoff(lane):
            break
        problem = base.restricted(base.local(node.kept), base.local(node.opened))
        lane.highs.work += 2 * base.pairs * SECONDS_PER_WORK
        lane.search.count("nodes")
        if not problem.decided:
            relaxation = yield from Climb(lane, problem, node.prices, root.scale, 0.2).run(BRANCHING, 5, 0.03, 300)
            if relaxation.bound > cutoff(lane):
                continue
            guess = relaxation.rounded(lane.rng, 0.0)
            if problem.cost(guess) <= cutoff(lane):
                lane.search.offer(problem.whole(guess), BRANCHING)
            problem = relaxation.reduced(cutoff(lane))
            if not problem.decided:
                for kept, opened in _branches(relaxation, problem):
                    bound = max(node.bound, relaxation.bound)
                    heapq.heappush(waiting, _SiteNode(bound, -next(numbers), kept, opened, relaxation.prices))
                continue
        undercharged = min(undercharged, _settled(lane, problem, BRANCHING))
        yield
    report_bound(lane, undercharged)
    return True


def _branches(relaxation: LagrangianDual, problem: Subproblem) -> Iterator[tuple[Array, Array]]:
    openness = relaxation.openness[relaxation.problem.local(problem.sites)]
    place = int(np.abs(openness - 0.6).argmin())
    others = np.delete(problem.sites, place)
    yield others, problem.opened
    yield others, np.append(problem.opened, problem.sites[place])
