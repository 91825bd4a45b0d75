"""Raises the bound: at the root, then by branching on sites and by HiGHS on the core."""

from __future__ import annotations

import heapq
from collections.abc import Generator
from itertools import count
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Steps
from matheur.pmedian.instance import Instance
from matheur.pmedian.kernels.site_knapsacks import CLOSED, OPEN, UNDECIDED
from matheur.pmedian.methods.capacitated.bound import KnapsackClimb, Penalties, bound_lists, first_prices
from matheur.pmedian.methods.capacitated.exact import core_of, solve_core
from matheur.pmedian.methods.capacitated.shared_service import SharedService
from matheur.pmedian.methods.lagrangian_bound import BOUND, cutoff
from matheur.pmedian.methods.proofs import BRANCHING, MOST_STORED, report_bound
from matheur.pmedian.methods.subproblem import MOST_PAIRS, expected_pairs

_FIRST_DEPTH = 5  # open sites that a customer's list passes
_MOST_STEPS = 3000  # in a stage; with no solution to aim at, a climb may never slow down
_FIRST_CORE = 6  # pairs for each customer
_MOST_CORE = 300_000
_LEAF_SECONDS = 0.5


def climb_root(lane: Lane[Instance], shared: SharedService) -> Generator[None, None, KnapsackClimb | None]:
    """First with customers taken in part, which is quicker. Lists grow while their ends hold prices down."""
    instance, depth, climb = lane.instance, _FIRST_DEPTH, None
    around = shared.current.opened
    prices, scale = first_prices(instance, shared.current)
    while expected_pairs(instance, around, depth) <= MOST_PAIRS / 2:
        is_first, climb = (
            climb is None,
            KnapsackClimb(lane, bound_lists(lane, around, depth), instance.allowed, prices, scale),
        )
        for stage, (patience, slowest) in enumerate([(15, 3e-3), (20, 1e-3), (30, 3e-4)]):
            if stage or not is_first:
                climb.resume(0.1)
            is_over = False
            while not is_over:
                is_over = climb.advance(patience, slowest, BOUND) or climb.steps > _MOST_STEPS * (stage + 1)
                report_bound(lane, climb.bound)
                yield
            shared.openness[instance.allowed] = climb.dual.openness
            shared.is_guided = True
            if climb.is_cramped():
                break
        else:
            break
        prices, depth = climb.dual.prices, 2 * depth
    if climb is None:
        lane.search.note("the instance is too large for full neighbour lists, so there is no tight bound")
    return climb


def close_by_highs(lane: Lane[Instance], shared: SharedService, root: Penalties) -> Steps:
    """Cores that grow while HiGHS finishes them, in turns that grow while it does not."""
    most, seconds = _FIRST_CORE * lane.instance.customers + 1000, 0.5
    while most <= _MOST_CORE:
        start = None if lane.search.best is None else shared.current
        core = core_of(lane, root, most, start)
        bound, is_finished = solve_core(lane, shared, core, start, seconds)
        report_bound(lane, bound)
        if is_finished and core.beyond > cutoff(lane):
            return
        most, seconds = (3 * most, seconds) if is_finished else (most, 2 * seconds)
        yield None


class _CapacitatedNode(NamedTuple):
    bound: float
    number: int
    state: Array
    prices: Array
    seconds: float = _LEAF_SECONDS  # for HiGHS, once all sites are decided


def branch_and_bound(lane: Lane[Instance], shared: SharedService, root: KnapsackClimb, with_highs: bool) -> Steps:
    """Best-first search over sites. What is left once all are decided is an assignment, for HiGHS."""
    climb, numbers = root.narrowed(cutoff(lane)), count()
    waiting = [_CapacitatedNode(root.bound, 0, climb.sites.state.astype(np.int8), root.dual.prices)]
    unsettled = np.inf
    while waiting and len(waiting) * (len(root.dual.prices) + len(climb.sites.room)) <= MOST_STORED:
        report_bound(lane, min(waiting[0].bound, unsettled))
        node = heapq.heappop(waiting)
        if node.bound > cutoff(lane):
            continue
        lane.search.count("nodes")
        climb.restart(node.state, node.prices, 0.1)
        while not climb.advance(6, 0.01, BRANCHING) and climb.steps < 300:
            yield None
        yield None
        if (bound := max(node.bound, climb.bound)) > cutoff(lane):
            continue
        penalties, openness = climb.penalties(), climb.dual.openness
        if (state := _fixed(lane, climb, penalties)) is None:
            continue
        undecided = np.flatnonzero(state == UNDECIDED)
        shared.suggest(climb.positions, openness)
        if undecided.size:
            site = undecided[np.abs(openness[undecided] - 0.6).argmin()]
            for decision in (CLOSED, OPEN):
                state[site] = decision
                heapq.heappush(waiting, _CapacitatedNode(bound, -next(numbers), state.copy(), penalties.prices))
            continue
        if not with_highs:
            unsettled = min(unsettled, bound)
            continue
        core = core_of(lane, penalties, _MOST_CORE, None)
        proven, is_finished = solve_core(lane, shared, core, None, node.seconds)
        if is_finished or np.isinf(proven):
            unsettled = min(unsettled, max(bound, proven))
        else:
            heapq.heappush(
                waiting, _CapacitatedNode(max(bound, proven), -next(numbers), state, penalties.prices, 2 * node.seconds)
            )
    report_bound(lane, min(waiting[0].bound if waiting else np.inf, unsettled))


def _fixed(lane: Lane[Instance], climb: KnapsackClimb, penalties: Penalties) -> Array | None:
    """The node's decisions, and those that every better solution in it shares. None if it has no such solution."""
    slack, p = cutoff(lane) - penalties.bound, lane.instance.p
    state = np.where(penalties.opening > slack, CLOSED, np.where(penalties.closing > slack, OPEN, UNDECIDED))
    opened, possible = (state == OPEN).sum(), (state != CLOSED).sum()
    if slack < 0 or not possible or (p is not None and not opened <= p <= possible):
        return None
    if p in (opened, possible):
        state[state == UNDECIDED] = CLOSED if p == opened else OPEN
    return state.astype(np.int8)
