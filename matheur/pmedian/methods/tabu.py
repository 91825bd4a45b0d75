"""Tabu search with restart diversification, and path relinking towards the diversified points."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.pmedian.instance import Instance
from matheur.pmedian.kernels import walks
from matheur.pmedian.methods.local_search import SwapSearch
from matheur.pmedian.methods.starts import completed
from matheur.pmedian.methods.subproblem import (
    MOST_PAIRS,
    Stopped,
    Subproblem,
    expected_pairs,
    neighbour_lists,
    sampled_lists,
)
from matheur.search.state import PerSearch

_SOURCE = "tabu search"


def run(lane: Lane[Instance], first: Array, *, patience: int, tenure: int, **strategy: Any) -> None:
    """The keywords are the settings of `TabuSearch`."""
    instance, search = lane.instance, lane.search

    with suppress(Stopped):
        problem = _LISTS.of(search, lane, first)
        given = [member.vector for member in search.pool.members if member.source == "start"]
        start = problem.local(given[0] if given else completed(instance, first[:0], lane.rng))
        if len(start) < problem.p:
            start = problem.local(first)
        walk = _TabuRun(SwapSearch(lane, problem, _SOURCE), patience, tenure)
        lane.exhaust(walk.steps(start, **strategy))


def _lists(lane: Lane[Instance], first: Array) -> Subproblem:
    for depth in (16, 8, 4):
        if expected_pairs(lane.instance, first, depth) <= MOST_PAIRS / (1 if depth == 4 else 8):
            return neighbour_lists(lane, first, depth)
    lane.search.note("the instance is too large for full neighbour lists, so tabu search ran on a sample of it")
    return sampled_lists(lane, first, 6, MOST_PAIRS // 8)


_LISTS = PerSearch(_lists)


def diversified(current: Array, frequency: Array, counts: list[int], rng: np.random.Generator) -> list[Array]:
    """For each count, `current` with that many of its most frequent sites replaced by the least frequent others.

    Each point takes the next sites in both rankings, so that the points lie in different directions.
    """
    keys = frequency + rng.random(len(frequency))
    closed = np.setdiff1d(np.arange(len(frequency)), current)
    leaving, entering = np.argsort(-keys[current]), closed[np.argsort(keys[closed])]
    points, used = [], 0
    for count in counts:
        ranks = used + np.arange(min(count, len(current), len(closed)))
        points.append(current.copy())
        points[-1][leaving[ranks % len(leaving)]] = entering[ranks % len(entering)]
        used += len(ranks)
    return points


class _TabuRun:
    def __init__(self, walker: SwapSearch, patience: int, tenure: int) -> None:
        self.walker, self.search, self.patience, self.tenure = walker, walker.lane.search, int(patience), int(tenure)
        self.best, self.best_cost = walker.chosen, np.inf

    def steps(
        self, current: Array, shares: Sequence[float], diversifications: int, relink: bool, intensify: bool
    ) -> Iterator[None]:
        walker = self.walker
        counts = [max(1, int(share * walker.problem.p)) for share in shares]
        for _ in range(diversifications):
            frequency = yield from self._walk(current)
            points = diversified(walker.chosen, frequency, counts, walker.lane.rng)
            self.search.count("diversifications")
            if relink:
                before = self.best_cost
                for point in points:
                    yield from self._relink(point)
                self.search.count("relinkings")
                self.search.count("successful_relinkings", self.best_cost < before)
            current = min(points, key=walker.problem.cost)
        yield from self._walk(current)
        if intensify:
            yield from self._relink(walker.chosen)
            yield from self._walk(walker.chosen)

    def _walk(self, start: Array) -> Generator[None, None, Array]:
        walker = self.walker
        walker.source = _SOURCE
        walker.load(start)
        frequency = np.zeros(len(walker.problem.sites), np.int64)
        memory = walks.SiteMemory(frequency, walker.chosen, np.array([walker.cost]), np.zeros(1, np.int64))
        arguments = memory, walker.random, walker.noise, self.tenure, self.patience
        ended = False
        while not ended:
            ended = walker.turn(walks.tabu_walk, *arguments)
            self._record(memory.best, memory.best_cost[0])
            yield
        return frequency

    def _relink(self, guide: Array) -> Iterator[None]:
        self.walker.source = "relinking"
        yield from self.walker.relink(self.best, guide)
        self._record(self.walker.chosen, self.walker.cost)

    def _record(self, chosen: Array, cost: float) -> None:
        if cost < self.best_cost - self.walker.noise:
            self.best, self.best_cost = chosen.copy(), cost
            self.search.offer(self.walker.problem.whole(chosen), self.walker.source)
