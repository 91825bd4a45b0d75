"""Shortens one long route whose order no rule limits: chained Lin-Kernighan search (Martin, Otto and Felten 1991)."""

import math
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel, inline, part
from matheur.core.kernels.random import below, uniform

FLIPS, WAITING, WORK = range(3)
_DEEPEST = 12
_BREADTHS = (5, 3, 2)  # choices that are tried at the first steps of a chain; one at each later step
_KICK = 50  # the longest of the pieces that a kick moves
_JOURNAL = 1 << 16  # flips that can be undone
_NONE: Any = np.int64(0)
_ENDLESS: Any = np.int64(2**62)


class Tour(NamedTuple):
    """A cycle of nodes. Nodes 0 and 1 are the route's two ends, and the edge between them always stays."""

    out: Array
    stops: Array  # of each node
    near: Array  # for each node, the others that a new edge may lead to, nearest first; the node itself pads its row
    order: Array
    place: Array
    flips: Array  # the ranges of `order` that have been turned since the last kick was kept
    waiting: Array  # a stack of the nodes to start a chain from
    is_waiting: Array
    chain: Array  # for each step of a chain: its loose end, the node that this was linked to, and the choices tried
    gains: Array  # and what it has gained, and the score of its last choice
    counts: Array  # of FLIPS, WAITING nodes and WORK
    random: Array


def new_tour(out: Array, stops: Array, near: Array, random: Array) -> Tour:
    """`stops` are the end, the start and then the customers in their order."""
    size, steps = len(stops), _DEEPEST + 1
    order, place, waiting = (np.arange(size, dtype=np.int32) for _ in range(3))
    flips, chain, gains = np.empty((_JOURNAL + size, 2), np.int64), np.empty((steps, 3), np.int64), np.empty((steps, 2))
    counts = np.array([0, size, 0])
    return Tour(out, stops, near, order, place, flips, waiting, np.ones(size, bool), chain, gains, counts, random)


def customers_of(tour: Tour) -> Array:
    """In their order from the start."""
    nodes = np.roll(tour.order, -tour.place[1])
    return tour.stops[nodes[1:-1] if nodes[1] else nodes[:1:-1]]


@in_place_kernel
def shorten(tour: Tour, temperature: float, work: int) -> float:
    """Kick the tour and mend it, again and again, and keep what annealing accepts. Returns what it gained."""
    tour.counts[WORK], gained = 0, 0.0
    while tour.counts[WAITING] and tour.counts[WORK] < work:
        gained += _descend(tour, work)
        tour.counts[FLIPS] = 0
    while tour.counts[WORK] < work:
        gain = _kick(tour) + _descend(tour, _ENDLESS)
        if gain >= temperature * math.log(1.0 - uniform(tour.random)):
            gained, tour.counts[FLIPS] = gained + gain, 0
        _unflip(tour, _NONE)
    return gained


@inline
def _edge(tour: Tour, one: int, two: int) -> float:
    return tour.out[tour.stops[one], tour.stops[two]]


@inline
def _beside(tour: Tour, node: int, forwards: bool) -> int:
    place, last = tour.place[node], len(tour.order) - 1
    place = (place + 1 if place < last else 0) if forwards else (place - 1 if place else last)
    return int(np.int64(tour.order[place]))


@inline
def _turn(tour: Tour, first: int, count: int) -> None:
    order, size = tour.order, len(tour.order)
    last = (first + count - 1) % size
    for _ in range(count // 2):
        one, two = order[np.uint32(first)], order[np.uint32(last)]
        order[np.uint32(first)], order[np.uint32(last)] = two, one
        tour.place[np.uint32(two)], tour.place[np.uint32(one)] = first, last
        first, last = first + 1 if first + 1 < size else 0, last - 1 if last else size - 1
    tour.counts[WORK] += 20 + count // 4


@inline
def _flip(tour: Tour, first: int, count: int) -> None:
    """Turn round `count` nodes from the place `first` on."""
    tour.flips[tour.counts[FLIPS], 0], tour.flips[tour.counts[FLIPS], 1] = first, count
    tour.counts[FLIPS] += 1
    _turn(tour, first, count)


@part
def _unflip(tour: Tour, kept: int) -> None:
    while tour.counts[FLIPS] > kept:
        tour.counts[FLIPS] -= 1
        _turn(tour, tour.flips[tour.counts[FLIPS], 0], tour.flips[tour.counts[FLIPS], 1])


@inline
def _wake(tour: Tour, node: int) -> None:
    if not tour.is_waiting[node]:
        tour.is_waiting[node], tour.waiting[tour.counts[WAITING]] = True, node
        tour.counts[WAITING] += 1


@part
def _kick(tour: Tour) -> float:
    """Put three pieces that follow one another in the opposite order: a double bridge. Returns what that gains."""
    size, random = len(tour.order), tour.random
    longest, gain = max(1, min(_KICK, (size - 2) // 3)), 0.0
    one, two, three = 1 + below(random, longest), 1 + below(random, longest), 1 + below(random, longest)
    first, total = below(random, size), one + two + three
    for cut in (0, one, one + two, total):
        before, after = tour.order[(first + cut - 1) % size], tour.order[(first + cut) % size]
        if before + after == 1:
            return 0.0
        gain += _edge(tour, before, after)
        _wake(tour, int(np.int64(before)))
        _wake(tour, int(np.int64(after)))
    for start, count in ((0, total), (0, three), (three, two), (three + two, one)):
        _flip(tour, (first + start) % size, count)
    for cut in (0, three, three + two, total):
        gain -= _edge(tour, tour.order[(first + cut - 1) % size], tour.order[(first + cut) % size])
    return gain


@part
def _descend(tour: Tour, work: int) -> float:
    gained = 0.0
    while tour.counts[WAITING] and tour.counts[WORK] < work and tour.counts[FLIPS] < _JOURNAL:
        tour.counts[WAITING] -= 1
        node = int(np.int64(tour.waiting[tour.counts[WAITING]]))
        tour.is_waiting[node] = False
        for side in range(2):
            gained += _chain_from(tour, node, _beside(tour, node, side == 0))
    return gained


@inline
def _chain_from(tour: Tour, base: int, loose: int) -> float:
    """Break the edge between two nodes, and follow chains of 2-opt moves from it. Makes the first that gains."""
    if base + loose == 1:
        return 0.0
    chain, gains, size, kept = tour.chain, tour.gains, len(tour.order), tour.counts[FLIPS]
    chain[0, 0], chain[0, 2], gains[0, 0], gains[0, 1] = loose, 0, _edge(tour, base, loose), np.inf
    depth, best, best_depth = 0, 1e-9 * gains[0, 0], 0
    while True:
        loose, breadth = chain[depth, 0], _BREADTHS[depth] if depth < len(_BREADTHS) else 1
        forwards, target = _beside(tour, base, True) == loose, -1
        if depth < _DEEPEST and chain[depth, 2] < breadth:
            target = _next_link(tour, base, depth, forwards)
        if target < 0:
            if best_depth or not depth:
                break
            depth -= 1
            _unflip(tour, kept + depth)
            continue
        freed = _beside(tour, target, not forwards)
        first, last = (tour.place[loose], tour.place[freed]) if forwards else (tour.place[freed], tour.place[loose])
        count = (last - first) % size + 1
        if 2 * count <= size:
            _flip(tour, int(np.int64(first)), count)
        else:
            _flip(tour, (last + 1) % size, size - count)
        chain[depth, 1] = target
        chain[depth, 2] += 1
        depth += 1
        chain[depth, 0], chain[depth, 2] = freed, 0
        gains[depth, 0], gains[depth, 1] = gains[depth - 1, 0] + gains[depth - 1, 1], np.inf
        closed = gains[depth, 0] - _edge(tour, freed, base)
        if closed > best:
            best, best_depth = closed, depth
    _unflip(tour, kept + best_depth)
    if not best_depth:
        return 0.0
    for step in range(best_depth):
        _wake(tour, chain[step, 0])
        _wake(tour, chain[step, 1])
    _wake(tour, chain[best_depth, 0])
    _wake(tour, base)
    return best


@inline
def _next_link(tour: Tour, base: int, depth: int, forwards: bool) -> int:
    """The untried node that, linked to the loose end, frees the longest edge for the shortest."""
    chain, loose, best, best_score = tour.chain, tour.chain[depth, 0], -1, -np.inf
    for target in tour.near[loose]:
        link = _edge(tour, loose, target) if target != loose else np.inf
        if link >= tour.gains[depth, 0]:
            break
        freed = _beside(tour, target, not forwards)
        if target == base or freed == loose or target + freed == 1:
            continue
        score = _edge(tour, target, freed) - link
        if best_score < score < tour.gains[depth, 1]:
            is_new = False
            for step in range(depth):
                is_new |= chain[step, 0] + chain[step, 1] == target + freed and (
                    chain[step, 0] == target or chain[step, 0] == freed
                )
            if not is_new:
                best, best_score = target, score
    tour.gains[depth, 1] = best_score
    return best
