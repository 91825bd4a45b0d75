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
from matheur.routing import vectors
from matheur.routing.instance import Instance
from matheur.routing.kernels.columns import ROUTES, STOPS, Columns, Log, ascend, gather, reduce_costs
from matheur.routing.kernels.evaluation import evaluated
from matheur.routing.methods.graph import Graph
from matheur.routing.methods.shared_plan import Loan

_KEPT_STOPS = 3_000_000
_SEEN_SLOTS = 1 << 18
_CORE = 4000  # columns over which the duals are improved between two pricings of all


def no_log() -> Log:
    return Log(np.empty(0, np.int32), np.empty(0), np.zeros(2, np.int64), np.zeros(1, np.int64), np.zeros(1))


class RoutePool:
    """The latest routes from all lanes."""

    def __init__(self) -> None:
        self._batches: deque[tuple[Array, Array]] = deque()  # a vector, and its routes' costs
        self._stops = 0
        self._seen = np.zeros(_SEEN_SLOTS, dtype=np.int64), np.zeros(_SEEN_SLOTS)
        self._lock = threading.Lock()

    def new_log(self, room: int) -> Log:
        return Log(np.empty(room, dtype=np.int32), np.empty(room // 2), np.zeros(2, dtype=np.int64), *self._seen)

    def drain(self, log: Log) -> None:
        """Take the routes out of a log."""
        if not log.used[STOPS]:
            return
        with self._lock:
            self._batches.append((log.stops[: log.used[STOPS]].copy(), log.costs[: log.used[ROUTES]].copy()))
            self._stops += int(log.used[STOPS])
            if self._stops > _KEPT_STOPS:
                while self._stops > 0.7 * _KEPT_STOPS:
                    self._stops -= len(self._batches.popleft()[0])
                self._seen[0].fill(0)
        log.used[:] = 0

    def columns(self, graph: Graph, held: Array, wanted: Array) -> tuple[Columns, Array]:
        """The cheapest route known for each kind and set of `wanted` customers, and which of these `held` uses."""
        own = held.astype(np.int32), evaluated(graph.net, held)[0].rows.routes["cost"]
        with self._lock:
            stops, costs = map(np.concatenate, zip(own, *self._batches, strict=True))
        first, last, keys = np.empty((3, len(costs)), dtype=np.int64)
        found = Columns(stops, first, last, np.empty(len(costs)))
        by_cost = np.argsort(found.cost[: gather(graph.net, costs, wanted, found, keys)])
        distinct = np.sort(by_cost[np.unique(keys[by_cost], return_index=True)[1]])
        return _chosen(found, distinct), np.isin(keys[distinct], keys[: len(own[1])])


def recombine(
    lane: Lane[Instance], graph: Graph, pool: RoutePool, loan: Loan, size: int, seconds: float
) -> tuple[Array, bool]:
    """The best routes found for a loan's customers and vehicles, from `size` columns, and whether HiGHS finished."""
    sides = _sides(graph, loan)
    columns, used = pool.columns(graph, loan.vector, sides[1] > 0)
    if len(used) > size:
        kept = np.union1d(smallest(_reduced_costs(graph, columns, loan.vector, sides), size), np.flatnonzero(used))
        columns, used = _chosen(columns, kept), used[kept]
    if not len(used):
        return loan.vector, True
    lengths = columns.last - columns.first + 1
    owner = np.repeat(np.arange(len(used)), lengths)
    stops = columns.stops[np.arange(len(owner)) + np.repeat(columns.last + 1 - lengths.cumsum(), lengths)]
    matrix = sparse.csr_array((np.ones(len(owner)), (stops % sides.shape[1], owner)), shape=(sides.shape[1], len(used)))
    rows = graph.net.depots + np.flatnonzero(sides[1, graph.net.depots :])
    program = Program.from_arrays(columns.cost, matrix[rows], *sides[:, rows], upper=1, integrality=1)
    if len(loan.vehicles) > 1:
        program = program.with_rows(sparse.csr_array(np.ones((1, len(used)))), 0, loan.routes)
    outcome = lane.highs.solve(program, seconds=seconds, start=used.astype(float), effort=Effort.LIGHT)
    if outcome.values is None:
        return loan.vector, False
    return stops[outcome.values[owner] > 0.5].astype(np.int64), outcome.closed


def _sides(graph: Graph, loan: Loan) -> Array:
    """The least and the most that each stop and each kind may be used, laid out as `Columns` read them."""
    net, served = graph.net, graph.served(loan.vector)
    sides = np.zeros((2, len(net.stops) + len(net.kinds)))
    sides[1, : net.depots], sides[1, served], sides[1, loan.absent] = len(net.stops), 1, 1
    required = served[graph.prizes[served] == 0]
    sides[0, required], sides[1, : len(net.stops) - 1 : -1] = 1, np.minimum(loan.vehicles, loan.routes)
    if len(net.kinds) == 1 and not net.by_leg:
        sides[0, -1] = np.ceil((net.loads[required].sum(axis=0) / np.maximum(net.capacity[0], 1e-300)).max() - 1e-7)
    return sides


def _chosen(columns: Columns, which: Array) -> Columns:
    return Columns(columns.stops, columns.first[which], columns.last[which], columns.cost[which])


def _reduced_costs(graph: Graph, columns: Columns, held: Array, sides: Array) -> Array:
    """From Lagrangian duals, which take a small part of the time that the LP over all columns would."""
    duals, reduced, sides = _first_duals(graph, held), np.empty(len(columns.cost)), sides.copy()
    if sides[0, -1]:  # equal vehicles: the duals are best at the number of routes that the search has settled on
        sides[:, -1] = vectors.count_routes(held)
    core, ceiling = np.empty(0, dtype=np.int64), graph.cost(held) - graph.prizes.sum()
    for _ in range(6):
        reduce_costs(columns, duals, reduced)
        core = np.union1d(core[smallest(reduced[core], _CORE // 2)], smallest(reduced, _CORE // 2))
        ascend(_chosen(columns, core), sides, duals, np.zeros((3, len(duals))), ceiling, 200)
    reduce_costs(columns, duals, reduced)
    return reduced


def _first_duals(graph: Graph, held: Array) -> Array:
    """Each route's cost, shared out by how far and how heavy its customers are."""
    net, served = graph.net, graph.served(held)
    stops, route = net.stops[served], vectors.route_numbers(held)[held >= net.depots]
    weight = (stops["remoteness"] % net.no_road + 1e-9) * (0.5 + stops["weight"])
    duals, costs = np.zeros(len(net.stops) + len(net.kinds)), evaluated(net, held)[0].rows.routes["cost"]
    if len(net.kinds) == 1 and not net.optional:
        duals[-1] = net.kinds["fixed_cost"][0]
    shares = weight * ((costs - duals[-1]) / np.bincount(route, weight))[route] - graph.prizes[served]
    duals[served] = np.where(graph.prizes[served] > 0, np.minimum(shares, 0.0), shares)
    return duals
