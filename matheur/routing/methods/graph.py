"""The stops, distances and neighbours in the form that the kernels read. Importing this loads Numba."""

from __future__ import annotations

import numpy as np

from matheur.core import geometry
from matheur.core.arrays import Array
from matheur.core.result import Status
from matheur.core.search import Search
from matheur.engine.lane import Lane
from matheur.routing import checker
from matheur.routing.instance import Instance
from matheur.routing.kernels.construct import merge_chains, new_chains
from matheur.routing.kernels.network import Network

_NEIGHBOURS = 100
_BLOCK = 256  # rows of a matrix that are worked on at once


def graph_of(lane: Lane[Instance]) -> Graph | None:
    """None if there is nothing to search for."""
    return None if settled(lane) else lane.search.shared("graph", lambda: Graph(lane.instance))


def settled(lane: Lane[Instance]) -> bool:
    """Whether the instance has no customers or is plainly infeasible, which the search is then told."""
    search, instance = lane.search, lane.instance
    obstacles = search.shared("obstacles", lambda: checker.obstacles(instance))
    if obstacles:
        more = [f"and {len(obstacles) - 20:,} more like these"] * (len(obstacles) > 20)
        for obstacle in obstacles[:20] + more:
            search.note(obstacle)
        search.conclude(Status.INFEASIBLE)
    elif not instance.customers:
        search.offer(checker.joined([]), "no customers")
        search.raise_bound(0.0)
    return bool(obstacles) or not instance.customers


class Graph:
    """The kernels number the stops afresh, so that near ones lie near in memory. Vectors here use those numbers."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.original = order = _nearby_order(instance)
        self.renumbered = np.argsort(order)
        out = _distances(instance, order)
        symmetric = instance.distances is None or np.array_equal(out, out.T)
        into = out if symmetric else np.ascontiguousarray(out.T)
        demand, service, latest = instance.demands[order], instance.service[order], instance.latest_starts[order]
        opens = instance.windows[order, 0]
        # Half of the checker's slack, so that what passes here passes there.
        capacity = instance.capacity + checker.load_slack(instance.capacity) / 2
        self.net = Network(
            out,
            into,
            out if instance.travel_times is None else instance.travel_times,
            1 / instance.speed,
            demand,
            np.column_stack([service, opens + service, latest + checker.time_slack(latest) / 4]),
            _neighbours(out, into),
            np.random.default_rng(0).integers(2**48, size=len(order)),
            capacity,
            float(instance.max_duration + checker.time_slack(0) / 4),
            instance.vehicle_cost,
            min(instance.customers, int(np.searchsorted(np.sort(demand).cumsum(), capacity, "right")) + 1),
            instance.timed,
            bool(symmetric),
            instance.distances is None,
        )

    def cost(self, vector: Array) -> float:
        if not len(vector):
            return 0.0
        distance = self.net.out[vector[:-1], vector[1:]].sum() + self.net.out[0, vector[0]]
        return float(distance + self.net.vehicle_cost * count_routes(vector))

    def offer(self, search: Search, vector: Array, source: str) -> bool:
        return search.offer(self.original[vector], source) is not None

    def best(self, search: Search) -> Array | None:
        best = search.best
        return None if best is None else self.renumbered[best.vector]

    def savings(self, shape: float = 1.0) -> Array:
        """Clarke and Wright's routes, over pairs of neighbours. They may be more than the fleet."""
        net, size = self.net, len(self.original)
        targets = net.neighbours[1:, 1:].ravel()
        sources = np.repeat(np.arange(1, size), net.neighbours.shape[1] - 1)
        saving = net.into[0, sources] + net.out[0, targets] - shape * net.out[sources, targets] + net.vehicle_cost
        useful = np.flatnonzero((saving >= 0) | (self.instance.vehicles is not None))
        pairs = useful[np.argsort(-saving[useful])]
        vector = np.empty(2 * size, dtype=np.int64)
        return vector[: merge_chains(net, new_chains(net), sources[pairs], targets[pairs], vector)]

    def nearby_routes(self, vector: Array, customers: float, rng: np.random.Generator) -> Array:
        """A mask of the routes round a random customer that hold about that many customers, and at least two routes."""
        first, last = checker.spans(vector)
        seed = vector[rng.integers(len(vector))] or vector[first[rng.integers(len(first))]]
        away = self.net.out[seed, vector]
        away[last] = away[last - 1]
        sizes = last - first
        nearest, mean = np.minimum.reduceat(away, first), np.add.reduceat(away, first) / (sizes + 1)
        ranked = np.argsort(nearest + rng.random() * (mean - nearest))
        chosen = np.zeros(len(first), dtype=bool)
        chosen[ranked[: max(2, int(np.searchsorted(sizes[ranked].cumsum(), customers)) + 1)]] = True
        return np.repeat(chosen, sizes + 1)


def count_routes(vector: Array) -> int:
    return len(vector) - int(np.count_nonzero(vector))


def _nearby_order(instance: Instance) -> Array:
    """The depot, then the customers along a Z-order curve."""
    points = instance.flat_points
    if points is None or instance.distances is not None or instance.travel_times is not None:
        return np.arange(instance.customers + 1)
    cells = points[1:].argsort(axis=0).argsort(axis=0) * 256 // len(points)
    curve = sum(((cells[:, axis] >> bit) & 1) << (2 * bit + axis) for bit in range(8) for axis in (0, 1))
    return np.append(0, 1 + np.argsort(curve))


def _distances(instance: Instance, order: Array) -> Array:
    if instance.distances is not None or instance.points is None:
        return np.asarray(instance.distances)
    points = instance.points[order]
    return geometry.distance_matrix(points, points, instance.geographic, instance.distance)


def _neighbours(out: Array, into: Array) -> Array:
    size = len(out)
    count = min(_NEIGHBOURS, size - 1)
    neighbours = np.empty((size, count), dtype=np.int64)
    for start in range(0, size, _BLOCK):
        block = slice(start, start + _BLOCK)
        apart = out[block] + into[block]
        np.fill_diagonal(apart[:, start:], -1.0)
        apart[:, 0] = np.inf
        nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        neighbours[block] = np.take_along_axis(nearest, np.take_along_axis(apart, nearest, 1).argsort(axis=1), 1)
    return neighbours
