"""Drives the compiled swaps on one lane's solution. Its searches are generators that yield after each slice."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import random
from matheur.engine.lane import Lane
from matheur.pmedian.instance import Instance
from matheur.pmedian.kernels import swaps, walks
from matheur.pmedian.methods.subproblem import SECONDS_PER_WORK, SLICE, Subproblem

T = TypeVar("T")
_SPARE_SLOTS = 16


class SwapSearch:
    def __init__(self, lane: Lane[Instance], problem: Subproblem, source: str) -> None:
        self.lane, self.problem, self.source = lane, problem, source
        self._make_room(0)
        self.random = random.new_state(lane.rng)
        self.noise = 0.0
        # An offer is checked over all customers, so slices grow with the instance to keep that a small part.
        self.slice = max(SLICE, 1000 * lane.instance.customers)
        self._offered = np.inf

    @property
    def cost(self) -> float:
        return float(self.state.cost[0])

    @property
    def chosen(self) -> Array:
        return self.state.opened[self.state.opened != swaps.NO_SITE]

    def _make_room(self, count: int) -> None:
        """Where the number of sites is free, there are slots for twice this many, since each costs time in a scan."""
        lists = self.problem.lists
        self.lists = lists._replace(p=min(lists.p, 2 * count + _SPARE_SLOTS)) if lists.optional else lists
        self.state = swaps.new_state(self.lists)

    def load(self, chosen: Array) -> None:
        if self.lists.p < min(self.problem.p, 1.5 * len(chosen)):
            self._make_room(len(chosen))
        swaps.load(self.lists, self.state, chosen)
        self.noise = 1e-12 * float(np.abs(self.state.near).sum() + self.lists.fee[chosen].sum())
        self._offered = np.inf

    def offer(self) -> None:
        self._offered = self.cost
        self.lane.search.offer(self.problem.whole(self.chosen), self.source)

    def turn(self, kernel: Callable[..., T], *arguments: object) -> T:
        """One slice of a kernel. A new best solution is offered at once."""
        before = self.state.counters[swaps.WORK]
        with self.lane.turn(self.source):
            answer = kernel(self.lists, self.state, *arguments, self.slice)
            self.lane.highs.work += float(self.state.counters[swaps.WORK] - before) * SECONDS_PER_WORK + 1e-4
            if self.cost <= self.lane.search.cutoff_below(min(self.lane.search.cost, self._offered)):
                self.offer()
        return answer

    def descend(self) -> Iterator[None]:
        while not self.turn(walks.descend, self.noise):
            yield
        yield
        if len(self.chosen) == self.lists.p < self.problem.p:  # it may have stopped for want of a slot
            self.load(self.chosen)
            yield from self.descend()

    def kick(self, kicks: int) -> Iterator[None]:
        """Descend, then make this many kicks."""
        yield from self.descend()
        while kicks > 0:
            kicks -= self.turn(walks.kick, self.random, self.noise, kicks)
            yield

    def relink(self, start: Array, guide: Array, margin: float = 0.0) -> Generator[None, None, bool]:
        """Walk from `start` to `guide` by the best swaps, and stop at the best point between them, if there is one.

        `margin` is the share of the path at each end that does not count, since a descent would only go back.
        Where the number of sites is free there is no such path, and `merged` does the job.
        """
        self.load(start)
        differing = np.setxor1d(start, guide)
        steps = len(differing) // 2
        if steps < 2 or self.lists.optional:
            return False
        state, costs, path = self.state, np.full(steps, np.inf), start.copy()
        state.frozen[:] = 1
        state.frozen[differing] = state.counters[swaps.LOGGED] = 0
        while not self.turn(walks.follow_path, costs):
            yield
        skipped = int(margin * (steps - 1))
        taken = state.log[: skipped + 1 + int(costs[skipped : steps - 1 - skipped].argmin()), 0]
        path[taken] = state.opened[taken]  # each slot changes once on a path
        self.load(path)
        return True
