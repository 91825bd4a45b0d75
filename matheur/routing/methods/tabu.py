"""The descent and the tabu search of Pureza's thesis (1990)."""

from __future__ import annotations

import math
from collections import deque
from typing import TYPE_CHECKING

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.routing.instance import Instance
from matheur.routing.kernels.exchange import Memory, Move, best_move, make_move, two_opt
from matheur.routing.kernels.plan import new_plan, vector_of
from matheur.routing.methods.constructions import NO_MEMORY, inserted
from matheur.routing.methods.graph import Ground, count_routes, ground_of

if TYPE_CHECKING:
    from matheur.routing.methods.settings import Tabu


def run_tabu(settings: Tabu, lane: Lane[Instance]) -> None:
    if not (ground := ground_of(lane)):
        return
    construction, given = settings.construction, lane.search.shared("start", lambda: ground.best(lane.search))
    if given is not None:
        if lane.index == 0:
            _Walk(settings, lane, ground, given).run()
        return
    for weights in construction.weights[lane.index :: lane.count]:
        if not lane.search.done:
            _Walk(settings, lane, ground, vector_of(inserted(lane, ground, weights, construction.first))).run()


class _Walk:
    def __init__(self, settings: Tabu, lane: Lane[Instance], ground: Ground, start: Array) -> None:
        self.settings, self.lane, self.ground, self.net = settings, lane, ground, ground.net
        self.plan = new_plan(self.net, start, count_routes(start))
        by_edges = settings.attribute == "edges" and settings.moves > 0
        self.edges = np.zeros(self.net.out.shape, dtype=np.int32) if by_edges else NO_MEMORY.edges
        self.costs = deque([self.cost], maxlen=settings.tenure if settings.attribute == "cost" else 0)
        self.now = self.oldest = 1

    @property
    def cost(self) -> float:
        rows = self.plan.rows
        return float(rows.length.sum() + self.net.vehicle_cost * np.count_nonzero(rows.size))

    @property
    def memory(self) -> Memory:
        return Memory(
            self.edges, np.array(self.costs, dtype=float), self.now, self.oldest, int(self.settings.tolerated)
        )

    def run(self) -> None:
        search, descending = self.lane.search, True
        while descending and not search.done:
            with self.lane.turn("descent"):
                move = best_move(self.net, self.plan, NO_MEMORY, self.cost)
                if move.change < -search.space.tolerance(self.cost):
                    make_move(self.net, self.plan, self.memory, move)
                else:
                    descending = two_opt(self.net, self.plan, self.memory)
                self._record("descent")
        for _ in range(self.settings.moves):
            if search.done:
                return
            with self.lane.turn("tabu"):
                if (chosen := self._choose()) is None:
                    return
                make_move(self.net, self.plan, self.memory, chosen)
                self._record("tabu")
                if chosen.change > 0 and two_opt(self.net, self.plan, self.memory):
                    while not search.done and two_opt(self.net, self.plan, self.memory):
                        pass
                    self._record("tabu")

    def _choose(self) -> Move | None:
        """While every move is tabu, the oldest entries go. None if there is no feasible move at all."""
        while math.isinf((move := best_move(self.net, self.plan, self.memory, self.cost)).change):
            if self.lane.search.done or math.isinf(best_move(self.net, self.plan, NO_MEMORY, self.cost).change):
                return None
            self.oldest += 1
            if self.costs:
                self.costs.popleft()
        return move

    def _record(self, source: str) -> None:
        self.now += 1
        self.oldest = max(self.oldest, self.now - self.settings.tenure)
        self.costs.append(self.cost)
        if self.cost <= self.lane.search.cutoff:
            self.ground.offer(self.lane.search, vector_of(self.plan), source)
