"""Reorders routes that are too long for string removal to untangle."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.routing import vectors
from matheur.routing.instance import Instance
from matheur.routing.kernels.tours import Tour, customers_of, new_tour, shorten
from matheur.routing.methods.fleet_reduction import SLICE_SECONDS
from matheur.routing.methods.graph import Graph

LONG = 100  # customers on a route
_WORK = 1_000_000  # in one slice
_NEAREST = 5  # stops that a new edge may lead to, besides those that a triangulation adds
_MOST_NEAR = 12
_HEAT = 1.0  # the first temperature, in mean legs
_ROUND = 0.1  # slices in the first round, over the customers to the power of 1.5


def is_one_tour(graph: Graph, vector: Array) -> bool:
    """Whether the order of this plan's one long route is all that there is to choose."""
    net = graph.net
    is_alone = graph.instance.fleet == 1 or (graph.instance.distances is None and net.depots == 1)
    has_choice = net.optional or len(net.kinds) > 1 or net.kinds["distance_cost"][0] == 0
    return has_long_routes(graph, vector) and vectors.count_routes(vector) == 1 and is_alone and not has_choice


def has_long_routes(graph: Graph, vector: Array) -> bool:
    return graph.net.reversible and any(len(route) >= LONG for route in vectors.split(vector))


def search_tour(lane: Lane[Instance], graph: Graph, vector: Array, random: Array) -> None:
    """Anneals the only route until the solve ends, in rounds that each begin from the best tour."""
    search, kind, slices = lane.search, int(~vector[-1]), _ROUND * len(vector) ** 1.5
    while not search.done:
        tour, begun, done = _tour_of(graph, vector[:-1], kind, random), lane.progress, 0
        leg = float(np.mean(graph.net.out[vector[:-2], vector[1:-1]]))
        length = graph.cost(vector)
        while not search.done and (cooled := max(done / slices, (lane.progress - begun) / (1 + 1e-9 - begun))) < 1:
            with lane.turn("lin-kernighan", work=SLICE_SECONDS):
                gain = shorten(tour, _HEAT * leg * max(0.0, 0.9 - cooled), _WORK)
                length, done = length - gain * graph.net.kinds["distance_cost"][kind], done + 1
                if length <= search.cutoff:
                    graph.offer(search, np.append(customers_of(tour), ~kind), "lin-kernighan")
        best = graph.best(search)
        vector, slices = best if best is not None and len(best) == len(vector) else vector, slices * 1.5


def reordered(graph: Graph, vector: Array, random: Array) -> Array:
    """The plan after one slice of work on each of its long routes."""
    routes, kinds = vectors.split(vector), vectors.route_types(vector).tolist()
    for number, route in enumerate(routes):
        if len(route) >= LONG:
            tour = _tour_of(graph, route, kinds[number], random)
            shorten(tour, 0.0, _WORK * len(route) // LONG)
            routes[number] = customers_of(tour)
    return vectors.joined(routes, kinds)


def _tour_of(graph: Graph, route: Array, kind: int, random: Array) -> Tour:
    stops = np.concatenate([[graph.net.kinds["end"][kind], graph.net.kinds["start"][kind]], route])
    return new_tour(graph.net.out, stops, _near_nodes(graph, stops), random)


def _near_nodes(graph: Graph, stops: Array) -> Array:
    """For each stop: its nearest, the two ends, and its neighbours in a triangulation, which joins clusters."""
    net, size = graph.net, len(stops)
    node_of = np.full(len(net.stops), -1)
    node_of[stops[2:]] = np.arange(2, size)
    near = node_of[net.neighbours[stops]]
    flat = graph.instance.flat_points
    ones, columns = np.nonzero(
        (near >= 0) & ((near >= 0).cumsum(axis=1) <= 1 + (_MOST_NEAR if flat is None else _NEAREST))
    )
    pairs = [np.array([ones, near[ones, columns]]), np.array([np.repeat([0, 1], size), np.tile(np.arange(size), 2)])]
    if flat is not None:
        pairs.append(_triangle_sides(flat[graph.original[stops]]))
    ones, twos = np.hstack(pairs)
    ones, twos = sparse.csr_array((np.ones(2 * len(ones)), (np.append(ones, twos), np.append(twos, ones)))).nonzero()
    ones, twos = ones[ones != twos], twos[ones != twos]
    order = np.lexsort([net.out[stops[ones], stops[twos]], ones])
    ones, twos = ones[order], twos[order]
    rank, table = np.arange(len(ones)) - np.searchsorted(ones, ones), np.repeat(np.arange(size), _MOST_NEAR)
    table[(ones * _MOST_NEAR + rank)[rank < _MOST_NEAR]] = twos[rank < _MOST_NEAR]
    return table.reshape(size, _MOST_NEAR)


def _triangle_sides(points: Array) -> Array:
    from scipy.spatial import Delaunay, QhullError

    try:
        corners = Delaunay(points).simplices
    except QhullError:  # the points lie on a line
        return np.empty((2, 0), dtype=np.int64)
    return np.array([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
