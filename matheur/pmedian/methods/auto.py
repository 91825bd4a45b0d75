"""The default method: shares each lane between swap search, the Lagrangian bound and HiGHS."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Signal, Steps, stepping
from matheur.pmedian.instance import Instance
from matheur.pmedian.methods.lagrangian_bound import BOUND, Climb, LagrangianDual, balanced_prices, cutoff, price_scale
from matheur.pmedian.methods.local_search import SwapSearch
from matheur.pmedian.methods.parts import HybridParts
from matheur.pmedian.methods.proofs import branch_and_bound, report_bound, solve_core
from matheur.pmedian.methods.regions import improve_regions
from matheur.pmedian.methods.starts import merged, recentred, spread_out
from matheur.pmedian.methods.subproblem import (
    MOST_PAIRS,
    Stopped,
    Subproblem,
    expected_pairs,
    neighbour_lists,
    sampled_lists,
)
from matheur.search.state import PerSearch

_QUICK_PAIRS = 2_000_000  # lists that are built in a fraction of a second
_CORE_PAIRS = 1_000_000  # the most that HiGHS gets for a proof
_PAIRS_PER_SECOND = 5000
_BRANCHING_P = 30  # branching pays while at most this many sites remain to be opened
_SWAPS_BESIDE_PROOF, _REGIONS_CLAIM = 0.1, 0.6  # claims beside 1 for the proof, or for swaps on a lane of their own
_FAR_FEWER = 0.7  # with this share of the sites left, lists of the least depth still pass the second nearest


@dataclass
class _SharedLists:
    """What the lanes share besides the pool."""

    problem: Subproblem
    depth: int
    relaxation: LagrangianDual | None = None  # over the sites of `problem`
    arrivals: Iterator[int] = field(default_factory=count)


def steps(lane: Lane[Instance], first: Array, parts: HybridParts) -> Steps:
    instance, search = lane.instance, lane.search
    depth = _depth(instance, first)
    pairs = expected_pairs(instance, first, depth)
    with suppress(Stopped):
        if pairs > MOST_PAIRS:
            search.note(
                "the instance is too large for full neighbour lists: samples were searched, with no tight bound"
            )
            yield from _search_samples(lane, first, None)
            return
        if pairs > 2 * _QUICK_PAIRS:
            yield from _search_samples(lane, first, 1)
        lists = _LISTS.of(search, lane, _best(lane, first), depth)
        yield from lane.in_turns(_arms(parts, lane, lists, first))


def _shared_lists(lane: Lane[Instance], around: Array, depth: int) -> _SharedLists:
    """Where the number of sites is free, a descent may close so many that the lists must be made again."""
    problem = neighbour_lists(lane, around, depth)
    if lane.instance.p is None:
        walker = SwapSearch(lane, problem, "swap search")
        walker.load(problem.local(around))
        lane.exhaust(walker.descend())
        fewer = problem.whole(walker.chosen)
        if 0 < len(fewer) < _FAR_FEWER * len(around) and expected_pairs(lane.instance, fewer, depth) <= MOST_PAIRS:
            return _shared_lists(lane, fewer, depth)
    return _SharedLists(problem, depth)


_LISTS = PerSearch(_shared_lists)


def _to_open(lane: Lane[Instance], problem: Subproblem) -> int:
    """How many of its sites are to be opened. Where that is free, the best solution tells."""
    best = lane.search.best
    return len(problem.local(best.vector)) if problem.lists.optional and best else problem.p


def _depth(instance: Instance, around: Array) -> int:
    """How many open sites a list should pass. Past the second, more only guard against changes in the solution."""
    return next((depth for depth in (8, 6, 5) if expected_pairs(instance, around, depth) <= _QUICK_PAIRS), 4)


def _best(lane: Lane[Instance], otherwise: Array) -> Array:
    best = lane.search.best
    return otherwise if best is None else best.vector


def _arms(parts: HybridParts, lane: Lane[Instance], lists: _SharedLists, first: Array) -> list[Arm]:
    """The first lane to come leans to the bound and HiGHS, and the others to swaps."""
    place = next(lists.arrivals)
    leans_away = place == 0 and lane.count > 1
    arms = [Arm("swaps", stepping(_search_swaps(lane, lists, first)), _SWAPS_BESIDE_PROOF if leans_away else 1.0)]
    if parts.bound and place == 0:
        arms.append(Arm("proof", stepping(_prove(parts, lane, lists, first))))
    if parts.highs and _to_open(lane, lists.problem) > _BRANCHING_P and place % 2 == 0:
        regions = stepping(improve_regions(lane, lists.problem, lambda: lists.relaxation))
        arms.append(Arm("regions", regions, lambda: _REGIONS_CLAIM * (not parts.bound or lists.relaxation is not None)))
    return arms


def _search_samples(lane: Lane[Instance], sites: Array, rounds: int | None) -> Steps:
    """Search a sample of customers and sites, fit the result to the whole instance, and merge it with the best."""
    instance, search = lane.instance, lane.search
    for number in count() if rounds is None else range(rounds):
        sites = _best(lane, sites)  # read once: another lane may change it, and the sample must hold these sites
        problem = sampled_lists(lane, sites, 4, _QUICK_PAIRS // 2)
        walker = SwapSearch(lane, problem, "search of samples")
        walker.load(problem.local(sites))
        if not problem.decided:
            yield from walker.kick(0 if number == 0 else 20 + len(sites))
        sites, cost = problem.whole(walker.chosen), np.inf
        for _ in range(4 if number == 0 else 15):
            with lane.turn("recentring", work=1e-6 * instance.customers):
                member = search.offer(recentred(instance, sites, lane.rng), "recentring")
            if member is None or member.cost >= cost:
                break
            sites, cost = member.vector, member.cost
            yield None
        search.offer(merged(instance, _best(lane, sites), sites), "merging")
        yield None


def _search_swaps(lane: Lane[Instance], lists: _SharedLists, first: Array) -> Steps:
    """Rounds of: search from a new start, cross the result with the elite, and search on from the best."""
    instance, search, rng, problem = lane.instance, lane.search, lane.rng, lists.problem
    walker = SwapSearch(lane, problem, "swap search")
    walker.load(problem.local(_best(lane, first)))
    yield from walker.descend()
    walker.offer()
    search.count("local_optima")
    for number in count():
        kicks = int((10 + _to_open(lane, problem)) * min(0.25 + number / 8, 4))
        guide = lists.relaxation
        if guide is not None and number % 4 != 3:
            walker.source = "Lagrangian start"
            walker.load(guide.rounded(rng, rng.uniform(0, 1)))
        elif number % 4 == 3 or search.best is None:
            walker.load(problem.local(spread_out(instance, len(_best(lane, first)), rng)))
        yield from walker.kick(kicks)
        walker.offer()
        if elite := search.pool.members:
            found = problem.whole(walker.chosen)
            search.offer(merged(instance, elite[0].vector, found), "merging")
            walker.source = "relinking"
            if (yield from walker.relink(problem.local(elite[rng.integers(len(elite))].vector), walker.chosen, 0.25)):
                yield from walker.kick(kicks // 4)
                walker.offer()
                search.offer(merged(instance, _best(lane, found), problem.whole(walker.chosen)), "merging")
        walker.source = "swap search"
        walker.load(problem.local(_best(lane, problem.whole(walker.chosen))))
        yield from walker.kick(kicks // 2)
        walker.offer()
        search.offer(merged(instance, _best(lane, first), problem.whole(walker.chosen)), "merging")


def _prove(parts: HybridParts, lane: Lane[Instance], lists: _SharedLists, first: Array) -> Steps:
    """Bound, fix and close. If that ends with a gap, some list was too short, so all starts again with longer ones."""
    problem, depth = lists.problem, lists.depth
    while True:
        walker = SwapSearch(lane, problem, "swap search")
        walker.load(problem.local(_best(lane, first)))
        if problem.pairs <= _QUICK_PAIRS:
            yield from walker.descend()
        relaxed = problem.relaxed()
        scale = price_scale(relaxed, walker.state.near, walker.state.far)
        prices = yield from balanced_prices(lane, relaxed, walker.state.near + 1.5 * scale, len(walker.chosen))
        climb, ended, due = Climb(lane, relaxed, prices, scale, 0.01), False, 80
        walker.source = "Lagrangian start"
        while not ended:
            with lane.turn(BOUND):
                ended = climb.advance(20, 4e-4) or climb.steps >= 3000
                report_bound(lane, climb.bound)
            yield None
            if ended or climb.steps >= due:
                root, due = climb.relaxation(), 2 * climb.steps
                lists.relaxation = root
                walker.load(root.rounded(lane.rng, 0.0))
                yield from walker.descend()
        yield from _close(parts, lane, root)
        if problem.pairs == len(problem.sites) * lane.instance.customers:
            return
        depth *= 2
        if expected_pairs(lane.instance, _best(lane, first), depth) > MOST_PAIRS / 2:
            return
        problem = neighbour_lists(lane, _best(lane, first), depth)


def _close(parts: HybridParts, lane: Lane[Instance], root: LagrangianDual) -> Steps:
    """Ends when the relaxed form is solved. Branching and HiGHS take turns that grow, each where it has a chance."""
    seconds, fixed_at = 0.5, np.inf
    tree: Generator[None, None, bool] | None = None
    may_branch = True
    while True:
        if cutoff(lane) < fixed_at:
            fixed_at = cutoff(lane)
            if root.bound > fixed_at:
                report_bound(lane, root.bound)
                return
            core = root.reduced(fixed_at)
        if tree is None and may_branch and (_to_open(lane, core) <= _BRANCHING_P or not parts.highs):
            tree = branch_and_bound(lane, root)
        until = lane.spent + 8 * seconds
        while tree is not None and lane.spent < until:
            try:
                yield next(tree)
            except StopIteration as end:
                if end.value:
                    return
                tree, may_branch = None, False
        # A large core waits, since a better incumbent shrinks it and HiGHS holds the lane for its whole turn.
        if parts.highs and core.pairs <= min(_CORE_PAIRS, _PAIRS_PER_SECOND * (lane.spent + 0.2)):
            if solve_core(lane, root, core, max(seconds, lane.spent)):
                return
            seconds *= 3
        yield Signal.PASS
