"""Builds the arrays that the kernels read from an instance."""

from __future__ import annotations

import numpy as np

from matheur.core import geometry
from matheur.core.arrays import Array
from matheur.routing import checker
from matheur.routing.instance import Instance
from matheur.routing.kernels.network import KIND, STOP, Network
from matheur.routing.vehicle import OPEN, Types

_NEIGHBOURS = 100
_BLOCK = 256  # rows of a matrix that are worked on at once
_FAR = 1e6  # the length of a leg with no road, over that of the dearest real one
_ALL_ROADS = 1e300  # stands for that length where no road is missing; finite, as it is multiplied by 0
_FREE_DISTANCE = 1e-6  # what ranks places for a vehicle whose distance costs nothing, over the dearest's rate
_TINY = 15  # customers, up to which no change is cut short for its cost so far
_SHORTCUTS = 0.02  # the share of detours that may be shorter than the direct way in a matrix that counts as metric


def kernel_order(instance: Instance) -> Array:
    """The depots; stop 0 once more, if it is needed as the open end; then the customers, along a Z-order curve."""
    depots = np.append(instance.depots, np.zeros(int((instance.types.end == OPEN).any()), dtype=np.int64))
    points, customers = instance.flat_points, np.flatnonzero(~instance.is_depot)
    if points is None or instance.distances is not None or instance.travel_times is not None:
        return np.append(depots, customers)
    cells = points[customers].argsort(axis=0).argsort(axis=0) * 256 // len(points)
    curve = sum(((cells[:, axis] >> bit) & 1) << (2 * bit + axis) for bit in range(8) for axis in (0, 1))
    return np.append(depots, customers[np.argsort(curve)])


def network_of(instance: Instance, kinds: Types, order: Array) -> Network:
    """`kinds` are the instance's distinct types, and `order` is its `kernel_order`."""
    depots = len(order) - instance.customers
    visits = kinds.visits[:, order]
    visits[:, len(instance.depots) : depots] = False
    has_both = bool(instance.demands.any() and instance.pickups.any()) and not instance.backhauls
    by_leg = has_both or bool(kinds.max_reloads.any())
    by_trip = instance.timed and bool(kinds.max_reloads.any() or np.isfinite(instance.releases).any())
    loads, capacity = _loads(instance, kinds, order, depots, by_leg)
    records = _kind_records(instance, kinds, depots)
    out, travel, no_road = _roads(instance, records, order, depots)
    symmetric = (instance.distances is None and no_road == _ALL_ROADS) or np.array_equal(out, out.T)
    into = out if symmetric else np.ascontiguousarray(out.T)
    neighbours = _neighbours(out, into, depots, one_way=no_road < _ALL_ROADS)
    stops = _stop_records(instance, order, depots, loads[:, : capacity.shape[1]])
    real = slice(len(instance.depots))  # without the open end
    stops["remoteness"] = np.minimum(out[real], into[real]).min(axis=0) if depots > 1 else out[0]
    is_metric = instance.distances is None or _is_metric(out, neighbours, depots, no_road)
    return Network(
        out,
        into,
        travel,
        stops,
        loads,
        records,
        capacity,
        np.ascontiguousarray(visits),
        neighbours,
        pace=1 / instance.speed,
        no_road=no_road,
        depots=depots,
        longest=2 * instance.customers if kinds.max_reloads.any() else _most_customers(loads[depots:], capacity),
        timed=instance.timed,
        by_leg=by_leg,
        by_trip=by_trip,
        by_distance=not (by_leg or by_trip or kinds.time_cost.any()),
        restricted=not visits[:, depots:].all(),
        optional=bool(instance.prizes.any()),
        reversible=bool(symmetric) and not instance.timed and not by_leg,
        metric=is_metric and instance.customers > _TINY,
    )


def _loads(instance: Instance, kinds: Types, order: Array, depots: int, by_leg: bool) -> tuple[Array, Array]:
    """Loads and capacities, with each dimension scaled by a power of two so that its mean load is about 1.

    Unless they are `by_leg`, a vehicle is fullest as it sets out or returns, so pickups are dimensions like others.
    """
    deliveries, pickups = instance.deliveries[order], instance.collections[order]
    means = (deliveries + pickups)[depots:].mean(axis=0)
    scale = np.exp2(-np.round(np.log2(np.where(means > 0, means, 1.0))).clip(-900, 900))
    # Half of the checker's slack, so that what passes here passes there.
    capacity = (kinds.capacity + checker.load_slack(kinds.capacity) / 2) * scale
    parts = [part * scale for part in (deliveries, pickups) if by_leg or part.any()] or [deliveries]
    return np.hstack(parts), capacity if by_leg else np.tile(capacity, len(parts))


def _most_customers(loads: Array, capacity: Array) -> int:
    """Two more than can fit, as a route may be overloaded for a while."""
    totals = np.sort(loads[:, : capacity.shape[1]], axis=0).cumsum(axis=0)
    return min(len(loads), int((totals <= capacity.max(axis=0)).all(axis=1).sum()) + 2)


def _with_slack(limit: Array) -> Array:
    return limit + checker.time_slack(limit) / 4


def _set_stretches(records: Array, busy: Array | float, opens: Array, latest: Array) -> None:
    records["busy"], records["ready"] = busy, opens + busy
    records["latest"] = np.where(opens <= _with_slack(latest), _with_slack(latest), -np.inf)


def _stop_records(instance: Instance, order: Array, depots: int, loads: Array) -> Array:
    stops = np.zeros(len(order), dtype=STOP)
    _set_stretches(stops["visit"], instance.service[order], instance.windows[order, 0], instance.latest_starts[order])
    stops["release"] = instance.releases[order]
    stops["prize"] = np.where(instance.prizes[order] > 0, instance.prizes[order], np.inf)
    stops["weight"], stops["dimension"] = loads.max(axis=1), loads.argmax(axis=1)
    stops["key"][depots:] = np.random.default_rng(0).integers(2**48, size=instance.customers)
    return stops


def _kind_records(instance: Instance, kinds: Types, depots: int) -> Array:
    records, is_open = np.zeros(len(kinds.start), dtype=KIND), kinds.end == OPEN
    records["start"] = np.searchsorted(instance.depots, kinds.start)
    records["end"] = np.where(is_open, depots - 1, np.searchsorted(instance.depots, kinds.end))
    (opens, closes), (begins, ends) = instance.windows[kinds.start].T, kinds.shift.T
    _set_stretches(records["leaving"], 0.0, np.maximum(opens, begins), np.minimum(closes, ends))
    opens, closes = np.where(is_open, [[-np.inf], [np.inf]], instance.windows[kinds.end].T)
    _set_stretches(records["ending"], 0.0, opens, np.minimum(closes, ends))
    for name in ("distance_cost", "time_cost", "max_reloads", "reload_time"):
        records[name] = getattr(kinds, name)
    records["fixed_cost"] = kinds.fixed_cost + instance.vehicle_cost
    dearest = max(kinds.distance_cost.max(), kinds.time_cost.max() / instance.speed) or 1.0
    records["distance_weight"] = np.maximum(kinds.distance_cost, _FREE_DISTANCE * dearest)
    records["distance_per_cost"] = 1 / records["distance_weight"]
    records["max_duration"] = kinds.max_duration + checker.time_slack(0) / 4
    records["max_distance"] = _with_slack(kinds.max_distance)
    records["key"] = np.random.default_rng(1).integers(2**48, size=len(records))
    return records


def _roads(instance: Instance, kinds: Array, order: Array, depots: int) -> tuple[Array, Array, float]:
    """The distances, the travel times, and the length that marks a leg which may not be driven."""
    has_holes = instance.lacks_roads or instance.backhauls
    if instance.distances is not None:
        out = _ordered(instance.distances, order, is_changed=has_holes or depots > 1)
    else:
        assert instance.points is not None
        points = instance.points[order]
        out = geometry.distance_matrix(points, points, instance.geographic, instance.distance)
    travel = out if instance.travel_times is None else _ordered(instance.travel_times, order, is_changed=depots > 1)
    for matrix in (out, travel) if depots > 1 else ():
        matrix[:depots, :depots] = 0.0
        matrix[len(instance.depots) : depots] = matrix[:, len(instance.depots) : depots] = 0.0
    if not has_holes:
        return out, travel, _ALL_ROADS
    longest = max(matrix.max(where=np.isfinite(matrix), initial=1.0) for matrix in (out, travel))
    dearest = kinds["fixed_cost"].max() + instance.prizes.max() + kinds["time_cost"].max() * longest / instance.speed
    no_road = _FAR * float(longest + dearest / kinds["distance_weight"].min())
    for start in range(0, len(order), _BLOCK):
        block = slice(start, start + _BLOCK)
        is_hole = np.isinf(out[block] + travel[block]) | instance.breaks_backhauls(order[block, None], order)
        out[block][is_hole] = no_road
    return out, travel, no_road


def _ordered(matrix: Array, order: Array, *, is_changed: bool) -> Array:
    """A copy, unless the instance's own matrix will do."""
    is_in_order = np.array_equal(order, np.arange(len(matrix)))
    return matrix if is_in_order and not is_changed else matrix[np.ix_(order, order)]


def _neighbours(out: Array, into: Array, depots: int, *, one_way: bool) -> Array:
    """With `one_way`, two stops are near if the way is short in either direction."""
    size = len(out)
    count = min(_NEIGHBOURS, size - depots)
    neighbours = np.empty((size, count), dtype=np.int64)
    for start in range(0, size, _BLOCK):
        block = slice(start, start + _BLOCK)
        apart = np.minimum(out[block], into[block]) if one_way else out[block] + into[block]
        np.fill_diagonal(apart[:, start:], -1.0)
        apart[:, :depots] = np.inf
        nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        neighbours[block] = np.take_along_axis(nearest, np.take_along_axis(apart, nearest, 1).argsort(axis=1), 1)
    return neighbours


def _is_metric(out: Array, neighbours: Array, depots: int, no_road: float) -> bool:
    """Judged from a sample of detours between near customers. A gain of a tenth is put down to rounding."""
    rng = np.random.default_rng(0)
    middle = rng.integers(depots, len(out), size=5000)
    before, after = neighbours[middle, rng.integers(min(20, neighbours.shape[1]), size=(2, len(middle)))]
    direct, detour = out[before, after], out[before, middle] + out[middle, after]
    return bool(np.mean((detour < 0.9 * direct) & (direct < no_road)) <= _SHORTCUTS)
