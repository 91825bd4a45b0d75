"""An instance as PyVRP takes it, and its plans as ours."""

import math
from typing import Any

import numpy as np

from matheur.core.arrays import Array, common_step
from matheur.routing import vectors
from matheur.routing.instance import Instance
from matheur.routing.vehicle import OPEN

_NEVER = 2**52
# A leg that may not be driven, over the longest real one. With PyVRP's own 2**44, its penalties overflow and it hangs.
_NO_ROAD = 1000


def _scale(*amounts: Array) -> int:
    """The least power of ten, up to 1,000, that makes the amounts whole."""
    steps = [common_step(values) for values in amounts]
    wholes = (s for s in (1, 10, 100) if all(step and math.isclose(step * s, round(step * s)) for step in steps))
    return next(wholes, 1000)


def problem_data(instance: Instance) -> Any:
    """PyVRP takes whole numbers. All are scaled alike, as its own reader does, and limits are rounded inwards.

    Its depots are ours, then an open end at a location of its own, then one for each type's reloads at each depot.
    """
    import pyvrp

    types, stops, zero = instance.types, instance.stops, min(0, instance.windows[:, 0].min())
    has_open_end = int((types.end == OPEN).any())
    distances, drives = (
        np.array([way(stop, stops) for stop in stops.tolist()]) for way in (instance.legs, instance.drives)
    )
    is_hole = np.isinf(distances + drives) | instance.breaks_backhauls(stops[:, None], stops)
    distances, drives = np.where(is_hole, 0, distances), np.where(is_hole | (not instance.timed), 0, drives)
    opens, latest, shifts = instance.windows[:, 0] - zero, instance.latest_starts - zero, (types.shift - zero).clip(0)
    releases, loads = (instance.releases - zero).clip(0), (instance.deliveries, instance.collections)
    scale = _scale(distances, drives, *loads, instance.service, opens, latest, releases, shifts, types.reload_time)
    money = _scale(types.distance_cost, types.time_cost, types.fixed_cost * scale, instance.prizes * scale)

    def up(values: Any) -> Any:
        return np.ceil(values * scale - 1e-6).astype(np.int64).tolist()

    def down(values: Any) -> Any:
        return np.floor(np.minimum(values * scale + 1e-6, _NEVER)).astype(np.int64).tolist()

    early, late = up(opens), np.maximum(up(opens), down(latest)).tolist()
    clients = [
        pyvrp.Client(
            stop,
            *(up(load[stop]) for load in loads),
            service_duration=up(instance.service[stop]),
            tw_early=early[stop],
            tw_late=late[stop],
            release_time=min(up(releases[stop]), late[stop]),
            prize=round(instance.prizes[stop] * scale * money),
            required=bool(instance.is_required[stop]),
        )
        for stop in np.flatnonzero(~instance.is_depot).tolist()
    ]
    depots = [pyvrp.Depot(stop, early[stop], late[stop]) for stop in instance.depots.tolist()]
    depots += [pyvrp.Depot(len(stops))] * has_open_end
    number = {stop: index for index, stop in enumerate([*instance.depots.tolist(), OPEN])}
    serves, profiles = np.unique(types.visits | instance.is_depot, axis=0, return_inverse=True)
    fleet = []
    for kind in np.flatnonzero(types.available).tolist():
        start, end, reloads = int(types.start[kind]), int(types.end[kind]), []
        for stop in np.flatnonzero(types.visits[kind] & instance.is_depot).tolist():
            if types.reload_time[kind]:
                depots.append(pyvrp.Depot(stop, early[stop], late[stop], up(types.reload_time[kind])))
            reloads.append(len(depots) - 1 if types.reload_time[kind] else number[stop])
        begins, ends = max(early[start], up(shifts[kind, 0])), down(shifts[kind, 1])
        limits = {"shift_duration": types.max_duration[kind], "max_distance": types.max_distance[kind]}
        vehicles = pyvrp.VehicleType(
            min(int(types.available[kind]), instance.fleet),
            down(np.minimum(types.capacity[kind], sum(loads).sum(axis=0) + len(stops))),  # type: ignore[union-attr]
            start_depot=number[start],
            end_depot=number[end],
            fixed_cost=round((types.fixed_cost[kind] + instance.vehicle_cost) * scale * money),
            tw_early=begins,
            tw_late=max(begins, ends if end == OPEN else min(ends, late[end])),
            unit_distance_cost=round(types.distance_cost[kind] * money),
            unit_duration_cost=round(types.time_cost[kind] * money),
            profile=int(profiles[kind]),
            reload_depots=reloads,
            max_reloads=int(types.max_reloads[kind]),
            name=str(kind),
            **{name: down(limit) for name, limit in limits.items() if math.isfinite(limit)},
        )
        fleet.append(vehicles)
    matrices = np.rint(distances * scale).astype(np.int64), np.ceil(drives * scale - 1e-6).astype(np.int64)
    barred = [(is_hole | ~(served[:, None] & served)) & (stops[:, None] != stops) for served in serves]
    roads = [
        [np.pad(np.where(bar, _NO_ROAD * each.max(), each), (0, has_open_end)) for bar in barred] for each in matrices
    ]
    points = np.zeros((len(stops), 2)) if instance.flat_points is None else instance.flat_points
    locations = [pyvrp.Location(x, y) for x, y in np.pad(points, [(0, has_open_end), (0, 0)])]
    return pyvrp.ProblemData(locations, clients, depots, fleet, *roads)


def plan_of(instance: Instance, data: Any, solution: Any) -> Array:
    """A solution of `problem_data`, as a vector."""
    customers, routes = np.flatnonzero(~instance.is_depot).tolist(), solution.routes()
    stops = [
        [customers[each.idx] if each.is_client() else data.depot(each.idx).location for each in list(route)[1:-1]]
        for route in routes
    ]
    return vectors.joined(stops, [int(data.vehicle_type(route.vehicle_type()).name) for route in routes])
