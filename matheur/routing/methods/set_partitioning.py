"""Recombining the routes that the search has met, by set partitioning (Rochat and Taillard 1995)."""

from __future__ import annotations

import threading
from collections import deque

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, smallest
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.routing import checker
from matheur.routing.instance import Instance
from matheur.routing.kernels.columns import Columns, Log, ascend, gather, reduce_costs
from matheur.routing.methods.graph import Graph, count_routes

_KEPT_STOPS = 3_000_000
_SEEN_SLOTS = 1 << 18
_CORE = 4000  # columns over which the duals are improved between two pricings of all


class RoutePool:
    """The latest routes from all lanes."""

    def __init__(self) -> None:
        self._batches: deque[Array] = deque()
        self._stops = 0
        self._seen = np.zeros(_SEEN_SLOTS, dtype=np.int64), np.zeros(_SEEN_SLOTS)
        self._lock = threading.Lock()

    def new_log(self, room: int) -> Log:
        return Log(np.empty(room, dtype=np.uint32), np.zeros(1, dtype=np.int64), *self._seen)

    def add(self, vector: Array) -> None:
        with self._lock:
            self._batches.append(vector.astype(np.uint32))
            self._stops += len(vector)
            if self._stops > _KEPT_STOPS:
                while self._stops > 0.7 * _KEPT_STOPS:
                    self._stops -= len(self._batches.popleft())
                self._seen[0].fill(0)

    def columns(self, graph: Graph, held: Array) -> tuple[Columns, Array]:
        """The shortest order known of each set of the customers in `held`, and which of these sets `held` uses."""
        with self._lock:
            stops = np.concatenate([held.astype(np.uint32), *self._batches])
        wanted = np.bincount(held, minlength=len(graph.original)) > 0
        first, last, keys = np.empty((3, count_routes(stops)), dtype=np.int64)
        cost = np.empty(len(keys))
        count = gather(graph.net, stops, wanted, Columns(stops, first, last, cost), keys)
        by_cost = np.argsort(cost[:count])
        distinct = np.sort(by_cost[np.unique(keys[by_cost], return_index=True)[1]])
        return _chosen(Columns(stops, first, last, cost), distinct), np.isin(keys[distinct], keys[: count_routes(held)])


def recombine(
    lane: Lane[Instance], graph: Graph, pool: RoutePool, held: Array, vehicles: int, size: int, seconds: float
) -> tuple[Array, bool]:
    """The best routes found for the customers of `held`, from `size` columns, and whether HiGHS finished."""
    columns, used = pool.columns(graph, held)
    if len(used) > size:
        reduced = _reduced_costs(graph, columns, held)
        kept = np.union1d(smallest(reduced, size), np.flatnonzero(used))
        columns, used = _chosen(columns, kept), used[kept]
    lengths = columns.last - columns.first + 1
    owner = np.repeat(np.arange(len(used)), lengths)
    stops = columns.stops[np.arange(len(owner)) + np.repeat(columns.last + 1 - lengths.cumsum(), lengths)]
    served = np.unique(held)  # the depot's row counts the vehicles
    matrix = sparse.csr_array((np.ones(len(owner)), (np.searchsorted(served, stops), owner)))
    lower, upper = np.ones((2, len(served)))
    lower[0], upper[0] = np.ceil(graph.net.demand[held].sum() / max(graph.net.capacity, 1e-300) - 1e-7), vehicles
    program = Program(columns.cost, matrix, lower, upper, np.zeros(len(used)), np.ones(len(used)), np.ones_like(used))
    outcome = lane.highs.solve(program, seconds=seconds, start=used.astype(float), effort=Effort.LIGHT)
    if outcome.values is None:
        return held, False
    return stops[outcome.values[owner] > 0.5].astype(np.int64), outcome.closed


def _chosen(columns: Columns, which: Array) -> Columns:
    return Columns(columns.stops, columns.first[which], columns.last[which], columns.cost[which])


def _reduced_costs(graph: Graph, columns: Columns, held: Array) -> Array:
    """From Lagrangian duals, which take a small part of the time that the LP over all columns would."""
    net, (first, last) = graph.net, checker.spans(held)
    wanted = np.bincount(held, minlength=len(net.demand)).astype(float)
    # To start with, each route's length is shared out by how far and how heavy its customers are.
    weight = (net.out[0, held] + 1e-9) * (0.5 + net.demand[held] / (net.demand[held].mean() + 1e-300)) * (held > 0)
    rate = np.add.reduceat(net.out[np.roll(held, 1), held], first) / np.add.reduceat(weight, first)
    duals, reduced = np.zeros(len(wanted)), np.empty(len(columns.cost))
    duals[held] = weight * np.repeat(rate, last - first + 1)
    duals[0] = net.vehicle_cost
    core = np.empty(0, dtype=np.int64)
    for _ in range(6):
        reduce_costs(columns, duals, reduced)
        core = np.union1d(core[smallest(reduced[core], _CORE // 2)], smallest(reduced, _CORE // 2))
        ascend(_chosen(columns, core), wanted, duals, np.zeros((3, len(duals))), graph.cost(held), 200)
    reduce_costs(columns, duals, reduced)
    return reduced
