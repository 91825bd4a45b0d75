"""Turns a plan that a user gives into a vector."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from matheur.core.arrays import Array, positions
from matheur.core.errors import require
from matheur.core.labels import LabelIndex, labelled_positions
from matheur.routing import checker, vectors
from matheur.routing.instance import Instance
from matheur.routing.solution import Solution

_BROKEN = 1e6  # what a route costs on a type that cannot drive it, over the dearest that can
_BY_ROW = re.compile(r"(^type | #)\d+$")  # names that we gave to types by their order, which may have changed


def vector_of(instance: Instance, start: Any) -> Array:
    """From a Solution, its JSON form, or a list of routes. It need not be feasible."""
    if isinstance(start, Solution):
        start = {"routes": start.routes, "types": start.types} if start.instance is instance else start.to_json()
    if not isinstance(start, Mapping):
        return _from_positions(instance, start, None)
    routes, types, names = start.get("routes"), start.get("types"), start.get("type_names")
    if names is not None:
        require(isinstance(names, list | tuple), "the start's type_names must be a list of names")
        is_known = set(LabelIndex(instance.type_names).respelt(list(map(str, names)))) <= set(instance.type_names)
        types = labelled_positions("type", names, instance.type_names) if is_known else None
    if instance.labels is None or start.get("labels") is None:
        return _from_positions(instance, routes, types)
    routes = _labelled_routes(instance.labels, start["labels"])
    vector = _from_positions(instance, routes, types)
    if any(_BY_ROW.search(str(name)) for name in names or ()) and not _is_as_recorded(instance, vector, start):
        return _from_positions(instance, routes, None)
    return vector


def _labelled_routes(labels: Sequence[str], routes: Any) -> list[Array]:
    is_nested = isinstance(routes, list | tuple) and all(isinstance(route, list | tuple) for route in routes)
    require(is_nested, "the start's labels must hold a list of names for each route")
    stops = labelled_positions("stop", [label for route in routes for label in route], labels)
    return np.split(stops, np.cumsum([len(route) for route in routes], dtype=np.int64))[:-1]


def _is_as_recorded(instance: Instance, vector: Array, start: Mapping[str, Any]) -> bool:
    """Whether the plan keeps every rule and costs what the start says, so that its types still mean the same."""
    cost, recorded = checker.cost_of(instance, vector), start.get("cost")
    if cost is None or not isinstance(recorded, int | float):
        return cost is not None
    return math.isclose(checker.Journeys(instance, vector).cost, recorded)


def _from_positions(instance: Instance, start: Any, types: Any) -> Array:
    require(isinstance(start, list | tuple | np.ndarray), "a start must hold routes, each a list of customers")
    size = len(instance.stops)
    if len(start) and np.isscalar(start[0]):  # one vector, with the depot between routes
        stops = positions("the start", start, size)
        start = [route for route in np.split(stops, np.flatnonzero(stops == 0)) if route.any()]
    routes = [_trimmed(instance, number, route) for number, route in enumerate(start, 1)]
    if types is None or len(instance.vehicle_types) == 1:
        routes = [route for route in routes if len(route)]
        return vectors.joined(routes, _cheapest_types(instance, routes))
    types = positions("the start's types", types, len(instance.vehicle_types))
    require(len(types) == len(routes), f"the start has {len(routes)} routes, but {len(types)} types")
    return vectors.joined(routes, types)


def _trimmed(instance: Instance, number: int, route: Any) -> Array:
    """Without the depots at its ends."""
    stops = positions(f"route {number}", route, len(instance.stops))
    served = np.flatnonzero(~instance.is_depot[stops])
    stops = stops[served[0] : served[-1] + 1] if len(served) else stops[:0]
    may_pass = instance.types.max_reloads.any() or not instance.is_depot[stops].any()
    require(may_pass, f"route {number} passes through the depot; make it two routes")
    return stops


def _cheapest_types(instance: Instance, routes: list[Array]) -> Array | None:
    """The vehicles that drive these routes at the least cost, breaking as few rules as they can."""
    count = len(instance.vehicle_types)
    if count == 1 or not routes:
        return None
    from scipy.optimize import linear_sum_assignment

    costs, is_broken = np.empty((len(routes), count)), np.zeros((len(routes), count), dtype=bool)
    for kind in range(count):
        journeys = checker.Journeys(instance, vectors.joined(routes, [kind] * len(routes)))
        is_broken[[int(route) for route, _ in checker.route_faults(journeys)], kind] = True
        with np.errstate(invalid="ignore"):
            costs[:, kind] = journeys.costs
    costs[is_broken] = _BROKEN * (1 + costs[~is_broken].max(initial=0))
    vehicles = np.repeat(np.arange(count), np.minimum(instance.types.available, len(routes)))
    types = costs.argmin(axis=1)  # for those routes that the fleet is too small for
    placed, chosen = linear_sum_assignment(costs[:, vehicles])
    types[placed] = vehicles[chosen]
    return types
