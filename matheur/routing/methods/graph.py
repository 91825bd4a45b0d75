"""An instance in the form that the kernels read, and plans in their numbers. Importing this loads Numba."""

from __future__ import annotations

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.result import Status
from matheur.engine.lane import Lane
from matheur.routing import vectors
from matheur.routing.instance import Instance
from matheur.routing.kernels.evaluation import evaluated
from matheur.routing.methods.networks import kernel_order, network_of
from matheur.routing.obstacles import obstacles
from matheur.search.search import Search
from matheur.search.state import PerSearch

_LISTED = 20  # obstacles in the notes


def graph_of(lane: Lane[Instance]) -> Graph | None:
    """None if there is nothing to search for."""
    return None if settled(lane) else _GRAPH.of(lane.search, lane.instance)


def plain_graph_of(lane: Lane[Instance], method: str) -> Graph | None:
    """For the published methods, which know only equal vehicles that deliver from one depot."""
    if rules := lane.instance.fleet_rules:
        raise InputError(f"{method} cannot plan with {', '.join(rules)}; use the default method")
    return graph_of(lane)


def settled(lane: Lane[Instance]) -> bool:
    """Whether the instance has nothing to plan or is plainly infeasible, which the search is then told."""
    search, instance = lane.search, lane.instance
    found = _OBSTACLES.of(search, instance)
    if found:
        more = [f"and {len(found) - _LISTED:,} more like these"] * (len(found) > _LISTED)
        for obstacle in found[:_LISTED] + more:
            search.note(obstacle)
        search.conclude(Status.INFEASIBLE)
    elif not instance.fleet:
        search.offer(vectors.joined([]), "no vehicles" if instance.customers else "no customers")
        search.raise_bound(search.cost, "the only plan")
    return bool(found) or not instance.fleet


class Graph:
    """The kernels number the stops afresh, so that near ones lie near in memory, and merge equal types into kinds.

    Vectors here use those numbers.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.original = kernel_order(instance)
        self.renumbered = np.empty(len(instance.stops), dtype=np.int64)
        self.renumbered[self.original[::-1]] = np.arange(len(self.original))[::-1]  # stop 0 stands for an open end too
        self._kind_of, models = _kinds(instance)
        self.net = net = network_of(instance, instance.types.chosen(models), self.original)
        self.customers = np.arange(net.depots, len(net.stops))
        self.available = np.minimum(
            np.bincount(self._kind_of, instance.types.available).astype(np.int64), instance.fleet
        )
        self.prizes = np.where(np.isfinite(net.stops["prize"]), net.stops["prize"], 0.0)
        by_kind = np.argsort(self._kind_of, kind="stable")
        self._vehicles = np.repeat(by_kind, instance.types.available[by_kind])
        self._first_vehicles = np.searchsorted(self._kind_of[self._vehicles], np.arange(len(models)))

    def cost(self, vector: Array) -> float:
        """The objective, with every optional customer that is not in `vector` left out."""
        routes = evaluated(self.net, vector)[0].rows.routes
        return float(routes["cost"].sum() + self.prizes.sum() - self.prizes[self.served(vector)].sum())

    def mean_leg_cost(self, vector: Array) -> float:
        """Of the legs between two customers; if those have no length, of the ways to them from the first depot."""
        net = self.net
        legs = np.flatnonzero((vector[:-1] >= net.depots) & (vector[1:] >= net.depots))
        sources, targets = vector[legs], vector[legs + 1]
        kinds = net.kinds[vectors.route_types(vector)[vectors.route_numbers(vector)[legs]]]
        if not net.out[sources, targets].any():
            targets = self.customers[net.out[0, self.customers] < net.no_road]
            sources, kinds = np.zeros_like(targets), net.kinds[:1]
        costs = kinds["distance_weight"] * net.out[sources, targets]
        costs += kinds["time_cost"] * net.pace * net.travel[sources, targets]
        return float(costs.mean()) if len(costs) else 0.0

    def served(self, vector: Array) -> Array:
        return vector[vector >= self.net.depots]

    def unserved(self, vector: Array) -> Array:
        return np.setdiff1d(self.customers, vector)

    def used(self, vector: Array) -> Array:
        """The number of routes of each kind."""
        return np.bincount(vectors.route_types(vector), minlength=len(self.available))

    def restored(self, vector: Array) -> Array:
        """In the instance's own stops and types. The routes of a kind take its types' vehicles in their order."""
        result, kinds = self.original[np.maximum(vector, 0)], vectors.route_types(vector)
        by_kind = np.argsort(kinds, kind="stable")
        ranks = np.arange(len(kinds)) - np.searchsorted(kinds[by_kind], kinds[by_kind])
        types = self._vehicles.take(self._first_vehicles[kinds[by_kind]] + ranks, mode="clip")
        result[np.flatnonzero(vector < 0)[by_kind]] = ~types
        return result

    def offer(self, search: Search, vector: Array, source: str) -> bool:
        return search.offer(self.restored(vector), source) is not None

    def best(self, search: Search) -> Array | None:
        if (best := search.best) is None:
            return None
        vector = self.renumbered[np.maximum(best.vector, 0)]
        vector[best.vector < 0] = ~self._kind_of[vectors.route_types(best.vector)]
        return vector

    def nearby_routes(self, vector: Array, customers: float, rng: np.random.Generator) -> Array:
        """A mask of the routes round a random customer that hold about that many customers, and at least two routes."""
        first, last = vectors.spans(vector)
        if len(first) <= 2:
            return np.ones(len(vector), dtype=bool)
        stops = np.where(vector >= self.net.depots, vector, np.roll(vector, 1))  # a customer stands in for a depot
        seed = stops[rng.integers(len(stops))]
        away, sizes = np.minimum(self.net.out[seed, stops], self.net.into[seed, stops]), last - first
        nearest, mean = np.minimum.reduceat(away, first), np.add.reduceat(away, first) / (sizes + 1)
        ranked = np.argsort(nearest + rng.random() * (mean - nearest))
        chosen = np.zeros(len(first), dtype=bool)
        chosen[ranked[: max(2, int(np.searchsorted(sizes[ranked].cumsum(), customers)) + 1)]] = True
        return np.repeat(chosen, sizes + 1)


def _kinds(instance: Instance) -> tuple[Array, Array]:
    """Each type's kind, and for each kind the first of its types."""
    kinds: dict[bytes, int] = {}
    traits = instance.types[1:]  # all but the number available
    keys = (b"".join(trait[kind].tobytes() for trait in traits) for kind in range(len(instance.vehicle_types)))
    kind_of = np.array([kinds.setdefault(key, len(kinds)) for key in keys])
    return kind_of, np.unique(kind_of, return_index=True)[1]


_GRAPH, _OBSTACLES = PerSearch(Graph), PerSearch(obstacles)
