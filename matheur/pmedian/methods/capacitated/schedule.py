"""Shares each lane between the compiled searches, the bound and HiGHS."""

from __future__ import annotations

import threading
from contextlib import suppress
from copy import copy
from dataclasses import replace
from itertools import chain

import numpy as np

from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Steps, stepping
from matheur.pmedian.checker import space_of
from matheur.pmedian.instance import Instance
from matheur.pmedian.methods import auto
from matheur.pmedian.methods.capacitated import first
from matheur.pmedian.methods.capacitated.improving import AreaSearch
from matheur.pmedian.methods.capacitated.proof import branch_and_bound, climb_root, close_by_highs
from matheur.pmedian.methods.capacitated.shared_service import SharedService
from matheur.pmedian.methods.parts import HybridParts
from matheur.pmedian.methods.starts import completed, first_solution, plain_bound, recentred, spread_out
from matheur.pmedian.methods.subproblem import Stopped
from matheur.pmedian.service import Service
from matheur.search.nested_search import NestedSearch
from matheur.search.state import PerSearch

_SEEDING, _LOOSE = "seeding", "search without capacities"
_COVERING_SECONDS = 3.0  # the search without capacities ends after this, and twice its time so far, with no gain
_RECENTRINGS = 5
_MANY = 2000  # customers; with fewer, a few areas cover them all
_WORTHWHILE = 0.003  # the least gain for which recentring goes on
_COVERING_CLAIM = 2.0  # beside 1 for the search, which gets nowhere until every customer is within reach
_PROOF_CLAIM, _LONE_PROOF_CLAIM = 2.0, 0.6  # likewise, where another lane searches and where none does
_LEAST_PROVING = 0.15  # of its share; the nodes also give the searches their starts


def steps(lane: Lane[Instance], parts: HybridParts) -> Steps:
    shared = _SHARED.of(lane.search, lane)
    if lane.instance.customers > _MANY and not lane.instance.metric.has_holes:
        yield from _even_out(lane, shared)
    improver = AreaSearch(lane, shared, parts.highs)
    arms = [Arm("search", stepping(improver.run()))]
    if lane.instance.metric.has_holes and _COVERING.of(lane.search).acquire(blocking=False):
        arms.append(Arm("cover", stepping(_cover(lane, improver, parts)), _COVERING_CLAIM))
    if parts.bound and _PROVING.of(lane.search).acquire(blocking=False):
        proof = _Proof(lane, shared, parts)
        arms.append(Arm("proof", stepping(proof.steps()), proof.claim))
    with suppress(Stopped):
        yield from lane.in_turns(arms)


def _seeded(lane: Lane[Instance]) -> SharedService:
    """Where the number of sites is free, it starts from the fewest that hold all, and grows while that pays."""
    instance, rng, shared = lane.instance, lane.rng, SharedService(lane.instance, lane.search)
    lane.search.raise_bound(plain_bound(instance), "the nearest sites")
    if lane.hint is not None:
        hinted = completed(instance, Service.from_vector(lane.hint).opened, rng)
        shared.offer(first.filled(instance, first.with_room(instance, hinted)), _SEEDING)
    fewest = int(instance.loads.sum() / (shared.cutter.room[instance.allowed].mean() or 1.0)) + 1
    count, last = instance.p or min(max(fewest, len(instance.must_open)), len(instance.allowed)), np.inf
    while True:
        sites = spread_out(instance, count, rng)
        for _ in range(0 if instance.metric.has_holes else _RECENTRINGS):
            sites = recentred(instance, sites, rng)
        cost = shared.offer(first.filled(instance, first.with_room(instance, sites)), _SEEDING)
        if instance.p or count == len(instance.allowed) or last <= cost < np.inf or lane.search.done:
            return shared
        count, last = min(int(1.5 * count) + 1, len(instance.allowed)), cost


_SHARED = PerSearch(_seeded)
_PROVING, _COVERING = PerSearch(threading.Lock), PerSearch(threading.Lock)  # kept by the first lane to take each


def _even_out(lane: Lane[Instance], shared: SharedService) -> Steps:
    """Moves all sites at once, which areas would take long to do. It ends when that stops paying."""
    instance, sites, least = lane.instance, shared.current.opened, np.inf
    if lane.index:
        sites = first.with_room(instance, spread_out(instance, len(sites), lane.rng))
    rents = np.zeros(len(sites))
    while True:
        for _ in range(_RECENTRINGS):
            with lane.turn("recentring", 2e-6 * instance.customers):
                sites, chosen = first.evened(instance, sites, rents)
            yield None
        cost = shared.offer(first.filled(instance, sites, chosen), "recentring")
        if np.isinf(cost) or cost + _WORTHWHILE * abs(cost) >= least:
            return
        least = cost


def _cover(lane: Lane[Instance], improver: AreaSearch, parts: HybridParts) -> Steps:
    """Starts from the search without capacities, which is far better at bringing every customer within reach."""
    loose = copy(lane.instance)
    loose.capacities = None
    nested = NestedSearch(lane.search, space_of(loose), bool, credited=_LOOSE)
    own = replace(lane, instance=loose, search=nested, index=0, count=1, hint=None)
    steps, tried, due, last = auto.steps(own, first_solution(own), parts._replace(highs=False)), None, 0.0, lane.spent
    for is_over in chain((False for _ in steps), [True]):
        is_over |= nested.done or lane.spent > 3 * last + _COVERING_SECONDS
        if (best := nested.best) and best is not tried and (is_over or lane.spent >= due):
            began, sites = lane.spent, first.with_room(lane.instance, best.vector)
            plain = first.filled(lane.instance, sites, lane.instance.nearest(sites)[1])
            if improver.shared.offer(plain, _LOOSE) > best.cost + nested.space.tolerance(best.cost):
                improver.start_from(sites, improver.shared.openness)
            last = last if tried and tried.cost <= best.cost else began
            tried, due = best, 3 * lane.spent - 2 * began
        if is_over:
            return
        yield None


class _Proof:
    def __init__(self, lane: Lane[Instance], shared: SharedService, parts: HybridParts) -> None:
        self._lane, self._board, self._highs = lane, shared, parts.highs
        self._root_bound: float | None = None

    def claim(self) -> float:
        """The less of the root's gap it has closed, the more of its time goes to the searches."""
        search, root = self._lane.search, self._root_bound
        closed = (search.bound - root) / (search.cost - root or 1.0) if search.best and root is not None else 1.0
        return (_LONE_PROOF_CLAIM if self._lane.count == 1 else _PROOF_CLAIM) * min(
            1.0, max(_LEAST_PROVING, 3 * closed)
        )

    def steps(self) -> Steps:
        lane, shared = self._lane, self._board
        if root := (yield from climb_root(lane, shared)):
            self._root_bound = root.bound
            cores = [Arm("cores", stepping(close_by_highs(lane, shared, root.penalties())), 0.5)] if self._highs else []
            yield from lane.in_turns([*cores, Arm("tree", stepping(branch_and_bound(lane, shared, root, self._highs)))])
