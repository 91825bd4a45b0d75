"""The descent and the tabu search of Pureza's thesis (1990)."""

from __future__ import annotations

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.routing.instance import Instance
from matheur.routing.kernels.evaluation import new_plan, vector_of
from matheur.routing.kernels.exchange import ExchangeMemory, Move, best_move, make_move
from matheur.routing.methods.constructions import NO_MEMORY, inserted, untangle
from matheur.routing.methods.graph import Graph, plain_graph_of
from matheur.routing.vectors import count_routes
from matheur.search.state import PerSearch


class ExchangeRules(NamedTuple):
    """What makes a move tabu, and how many to make. `routing.Tabu` explains each."""

    attribute: str
    tenure: int
    tolerated: int
    moves: int


_START = PerSearch(Graph.best)  # the user's, before any lane has improved it


def run_tabu(
    lane: Lane[Instance], rules: list[ExchangeRules], criteria: list[tuple[float, float, float]], first: str
) -> None:
    """Under each of `rules`, from the user's start, or else from Solomon's insertion under each of `criteria`."""
    if not (graph := plain_graph_of(lane, "Pureza's search")):
        return
    given = _START.of(lane.search, graph, lane.search)
    if given is not None:
        _walk_under_each(rules[lane.index :: lane.count], lane, graph, given)
        return
    met = set()  # without time windows, two criteria often build the same plan
    for weights in criteria[lane.index :: lane.count]:
        if not lane.search.done and (start := vector_of(inserted(lane, graph, weights, first))).tobytes() not in met:
            met.add(start.tobytes())
            _walk_under_each(rules, lane, graph, start)


def _walk_under_each(rules: list[ExchangeRules], lane: Lane[Instance], graph: Graph, start: Array) -> None:
    for each in rules:
        if not lane.search.done:
            _TabuWalk(each, lane, graph, start).run()


class _TabuWalk:
    def __init__(self, rules: ExchangeRules, lane: Lane[Instance], graph: Graph, start: Array) -> None:
        self.rules, self.lane, self.graph, self.net = rules, lane, graph, graph.net
        self.plan = new_plan(self.net, start, count_routes(start), graph.available - graph.used(start))
        by_edges = rules.attribute == "edges" and rules.moves > 0
        self.edges = np.zeros(self.net.out.shape, dtype=np.int32) if by_edges else NO_MEMORY.edges
        self.costs = deque([self.cost], maxlen=rules.tenure if rules.attribute == "cost" else 0)
        self.listed, self.oldest = np.zeros(2, dtype=np.int64), 1

    @property
    def cost(self) -> float:
        return float(self.plan.rows.routes["cost"].sum())

    @property
    def memory(self) -> ExchangeMemory:
        return ExchangeMemory(
            self.edges, self.listed, np.array(self.costs, dtype=float), self.oldest, int(self.rules.tolerated)
        )

    def run(self) -> None:
        search, descending = self.lane.search, True
        while descending and not search.done:
            with self.lane.turn("descent"):
                move = best_move(self.net, self.plan, NO_MEMORY, self.cost)
                if move.change < -search.space.tolerance(self.cost):
                    make_move(self.net, self.plan, self.memory, move)
                else:
                    descending = untangle(self.lane, self.graph, self.plan, self.memory)
                self._record("descent")
        for _ in range(self.rules.moves):
            if search.done:
                return
            with self.lane.turn("tabu"):
                if (chosen := self._choose()) is None:
                    return
                make_move(self.net, self.plan, self.memory, chosen)
                self._record("tabu")
                if chosen.change > 0 and untangle(self.lane, self.graph, self.plan, self.memory):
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
        self.oldest = max(self.oldest, int(self.listed[0]) + 1 - self.rules.tenure)
        self.costs.append(self.cost)
        if self.cost <= self.lane.search.cutoff:
            self.graph.offer(self.lane.search, vector_of(self.plan), source)
