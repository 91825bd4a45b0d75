"""A binary for each arc and type, and amounts that grow along the arcs in use (Miller et al. 1960)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.routing import vectors
from matheur.routing.checker import Journeys
from matheur.routing.formulation.arcs import DIRECT, arcs_of
from matheur.routing.instance import Instance
from matheur.routing.vehicle import OPEN

Term = tuple[Any, str, Array]  # for each arc: a factor, and the stop at which it takes an amount


class RowFamily(NamedTuple):
    """Constraints, whose columns are the arcs and then each amount at each stop."""

    matrix: sparse.coo_array
    lower: Array
    upper: Array
    arcs: Array | None = None  # the arc of each row, if they belong to arcs


class ArcLayout:
    """Each amount has a value for every stop, between its bounds; a depot's is fixed."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.arcs = instance, arcs_of(instance)
        arcs, types = self.arcs, instance.types
        self.is_first = instance.is_depot[arcs.source]
        self.is_last = (arcs.target == OPEN) | instance.is_depot[arcs.target]
        self.is_between = ~self.is_first & ~self.is_last
        self.is_direct = self.is_between & (arcs.via == DIRECT)
        self.cost = types.distance_cost[arcs.type] * arcs.length
        self.cost += (types.fixed_cost[arcs.type] + instance.vehicle_cost) * self.is_first
        self.bounds: dict[str, tuple[Array, Array]] = {}
        self.rows: dict[str, RowFamily] = {}
        self._amount("left_out", 0.0, instance.prizes > 0)
        self._add_visits()
        for dimension in np.flatnonzero(np.isfinite(types.capacity).any(axis=0)).tolist():
            self._add_loads(dimension)
        self._add_totals()
        if instance.timed:
            self._add_times()
        self.costs = {"left_out": instance.prizes, "paid_time": np.full(len(instance.stops), types.time_cost.max())}

    @property
    def width(self) -> int:
        return len(self.cost) + len(self.bounds) * len(self.instance.stops)

    def _columns(self, amount: str, stops: Array) -> Array:
        return len(self.cost) + list(self.bounds).index(amount) * len(self.instance.stops) + stops

    def _amount(self, name: str, lower: Any, upper: Any) -> None:
        bounds = np.empty((2, len(self.instance.stops)))
        bounds[0], bounds[1] = lower, np.maximum(lower, upper)
        bounds[:, self.instance.is_depot] = 0.0
        self.bounds[name] = bounds[0], bounds[1]

    def _add(self, name: str, entries: list[tuple[Any, Array, Array]], lower: Any, upper: Any, height: int) -> None:
        """`entries` are values, rows and columns."""
        values = np.concatenate([np.broadcast_to(value, len(rows)) for value, rows, _ in entries])
        rows, columns = (np.concatenate([entry[part] for entry in entries]) for part in (1, 2))
        matrix = sparse.coo_array((values, (rows, columns)), shape=(height, self.width))
        self.rows[name] = RowFamily(matrix, np.full(height, lower, dtype=float), np.full(height, upper, dtype=float))

    def _link(self, name: str, where: Array, terms: list[Term], step: Any) -> None:
        """On each arc that is used, of those in the mask `where`, the terms add up to at least `step`."""
        arcs = np.flatnonzero(where & (np.broadcast_to(step, len(where)) > -np.inf))
        factors = [np.broadcast_to(factor, len(where))[arcs] for factor, _, _ in terms]
        parts = [(factor, amount, stops[arcs]) for factor, (_, amount, stops) in zip(factors, terms, strict=True)]
        least = sum(
            np.minimum(*(factor * end[stops] for end in self.bounds[amount])) for factor, amount, stops in parts
        )
        big = np.broadcast_to(step, len(where))[arcs] - least  # the least that frees the row on an arc that is not used
        kept = np.flatnonzero(big > 0)
        rows = np.arange(len(kept))
        entries = [(factor[kept], rows, self._columns(amount, stops[kept])) for factor, amount, stops in parts]
        self._add(name, [*entries, (-big[kept], rows, arcs[kept])], np.asarray(least)[kept], np.inf, len(kept))
        self.rows[name] = self.rows[name]._replace(arcs=arcs[kept])

    def _grows(self, name: str, amount: str, where: Array, step: Any, *, backwards: bool = False) -> None:
        later, earlier = (self.arcs.source, self.arcs.target) if backwards else (self.arcs.target, self.arcs.source)
        self._link(name, where, [(1.0, amount, later), (-1.0, amount, earlier)], step)

    def _add_visits(self) -> None:
        instance, arcs, size = self.instance, self.arcs, len(self.instance.stops)
        entering, leaving, first = (np.flatnonzero(mask) for mask in (~self.is_last, ~self.is_first, self.is_first))
        customers, types = np.flatnonzero(~instance.is_depot), len(instance.vehicle_types)
        left_out = 1.0, customers, self._columns("left_out", customers)
        for name, stops, chosen in (("enter", arcs.target, entering), ("leave", arcs.source, leaving)):
            self._add(name, [(1.0, stops[chosen], chosen), left_out], ~instance.is_depot, ~instance.is_depot, size)
        if types > 1:
            inflow = 1.0, (arcs.type * size + arcs.target)[entering], entering
            outflow = -1.0, (arcs.type * size + arcs.source)[leaving], leaving
            self._add("same_type", [inflow, outflow], 0, 0, types * size)
            self._add("available", [(1.0, arcs.type[first], first)], -np.inf, instance.types.available, types)
        self._add("fleet", [(1.0, 0 * first, first)], -np.inf, instance.fleet, 1)
        self._add("enough_vehicles", [(1.0, 0 * first, first)], instance.least_vehicles, np.inf, 1)

    def _add_loads(self, dimension: int) -> None:
        """Without pickups, deliveries are summed from the depot on; with them, what is yet to be delivered counts."""
        arcs, capacity, tag = self.arcs, self.instance.types.capacity[:, dimension], _tag(dimension)
        demands, pickups = self.instance.deliveries[:, dimension], self.instance.collections[:, dimension]
        limit, is_mixed = -capacity[arcs.type], bool(pickups.any())
        goods, collected = f"{'to_deliver' if is_mixed else 'delivered'}{tag}", f"collected{tag}"
        self._amount(goods, demands, min(capacity.max(), demands.sum()))
        step = demands[arcs.source if is_mixed else arcs.target]
        self._grows(f"capacity{tag}", goods, self.is_direct, step, backwards=is_mixed)
        self._link(f"own_capacity{tag}", ~self.is_last, [(-1.0, goods, arcs.target)], limit)
        if is_mixed:
            self._amount(collected, pickups, min(capacity.max(), pickups.sum()))
            self._grows(f"pickups{tag}", collected, self.is_direct, pickups[arcs.target])
            on_board = [(-1.0, goods, arcs.source), (-1.0, collected, arcs.source)]
            self._link(f"capacity_after{tag}", ~self.is_first, on_board, limit - demands[arcs.source])

    def _add_totals(self) -> None:
        instance, arcs, types = self.instance, self.arcs, self.instance.types
        demands, capacity = instance.deliveries[~instance.is_depot, 0], types.capacity[:, 0].max()
        if types.max_reloads.any() or (demands <= 1e-4 * max(1.0, capacity)).any():
            self._amount("rank", 1.0, instance.customers)  # loads alone would not keep these customers out of a loop
            self._grows("no_loop", "rank", self.is_between, 1.0)
        if ((types.max_reloads > 0) & (types.max_reloads < instance.customers)).any():
            self._amount("reloaded", 0.0, types.max_reloads.max())
            self._grows("reloading", "reloaded", self.is_between, arcs.via != DIRECT)
            self._link("max_reloads", self.is_last, [(-1.0, "reloaded", arcs.source)], -types.max_reloads[arcs.type])
        if np.isfinite(types.max_distance).any():
            self._amount("driven", 0.0, min(types.max_distance.max(), instance.customers * arcs.length.max(initial=0)))
            self._grows("driving", "driven", ~self.is_last, arcs.length)
            limit = arcs.length - types.max_distance[arcs.type]
            self._link("max_distance", self.is_last, [(-1.0, "driven", arcs.source)], limit)

    def _add_times(self) -> None:
        instance, arcs, types = self.instance, self.arcs, self.instance.types
        (opens, closes), (begins, ends), source, target = instance.windows.T, types.shift[arcs.type].T, *arcs[1:4:2]
        earliest = opens.min()
        horizon = max(opens.max(), instance.releases.max(), types.shift[:, 0].max())
        horizon += (instance.customers + 1) * arcs.time.max(initial=0)
        self._amount("start", opens, np.minimum(instance.latest_starts, horizon))
        self._grows("travel", "start", self.is_between, arcs.time)
        closing = np.minimum(np.where(target == OPEN, np.inf, closes[target]), ends)
        self._link("return_in_time", self.is_last, [(-1.0, "start", source)], arcs.time - closing)
        # A trip sets out from the start of a first arc, and from the middle of one that reloads.
        is_reload, depot = arcs.via != DIRECT, np.where(arcs.via == DIRECT, source, arcs.via)
        to_depot = instance.service[source] + instance.drives(source, depot)
        sets_out, from_depot = self.is_first | is_reload, arcs.time - to_depot
        opening = np.maximum(opens[depot], begins)
        closing = np.minimum(closes[depot], ends)
        self._link("depot_opens", sets_out, [(1.0, "start", target)], opening + from_depot)
        self._link("depot_closes", is_reload, [(-1.0, "start", source)], to_depot - closing)
        if np.isfinite(instance.releases).any():
            self._amount("loaded", np.maximum(instance.releases, earliest), instance.releases.max())
            self._grows("same_trip", "loaded", self.is_direct, 0.0, backwards=True)
            self._link("release", sets_out, [(1.0, "start", target), (-1.0, "loaded", target)], from_depot)
            self._link("release_in_time", sets_out, [(-1.0, "loaded", target)], -closing)
        if np.isfinite(types.max_duration).any() or types.time_cost.any():
            self._amount("left_at", earliest, horizon)
            self._grows("same_route", "left_at", self.is_between, 0.0, backwards=True)
            self._link("departure", self.is_first, [(1.0, "start", target), (-1.0, "left_at", target)], arcs.time)
            self._link("depart_in_time", self.is_first, [(-1.0, "left_at", target)], -closing)
            self._add_durations(horizon - earliest)

    def _add_durations(self, longest: float) -> None:
        """A route lasts until it arrives, and until the depot at its end opens."""
        arcs, types, source = self.arcs, self.instance.types, self.arcs.source
        has_end, opens = self.is_last & (arcs.target != OPEN), self.instance.windows[arcs.target, 0]
        limit, rate = types.max_duration[arcs.type], types.time_cost[arcs.type]
        self._link("duration", self.is_last, [(1.0, "left_at", source), (-1.0, "start", source)], arcs.time - limit)
        self._link("duration_to_opening", has_end, [(1.0, "left_at", source)], opens - limit)
        if types.time_cost.any():
            rate /= types.time_cost.max()  # `paid_time` costs the dearest rate, so that no cost is in a row
            self._amount("paid_time", 0.0, longest)
            paid: list[Term] = [(1.0, "paid_time", source), (rate, "left_at", source)]
            self._link("time_paid", self.is_last, [*paid, (-rate, "start", source)], rate * arcs.time)
            self._link("time_paid_to_opening", has_end, paid, rate * opens)

    def values(self, vector: Array) -> Array:
        """Of the variables, for a plan."""
        instance, journeys = self.instance, Journeys(self.instance, vector)
        amounts = {name: lower.copy() for name, (lower, _) in self.bounds.items()}
        amounts["left_out"][journeys.left_out] = 1.0
        visits = np.flatnonzero(journeys.is_visit)
        for name, values in _amounts_on_legs(journeys).items() if len(vector) else ():
            if name in amounts:
                amounts[name][vector[visits]] = values[visits]
                amounts[name] = amounts[name].clip(*self.bounds[name])
        legs = np.flatnonzero(~journeys.is_reload)
        via = np.where(journeys.is_reload[legs - 1], journeys.sources[legs], DIRECT)
        target = np.where(vector[legs] < 0, instance.types.end[journeys.type[legs]], vector[legs])
        driven = journeys.type[legs], journeys.sources[legs - (via != DIRECT)], via, target
        shape = len(instance.vehicle_types), *[len(instance.stops) + 1] * 3
        known, used = (np.ravel_multi_index(arcs, shape, mode="wrap") for arcs in (self.arcs[:4], driven))
        return np.concatenate([np.isin(known, used).astype(float), *amounts.values()])

    def vector(self, values: Array) -> Array:
        used = np.flatnonzero(values[: len(self.cost)] > 0.5)
        leaving = dict(zip(self.arcs.source[used].tolist(), used.tolist(), strict=True))
        firsts, routes = used[self.is_first[used]], []
        for stop in self.arcs.target[firsts].tolist():
            routes.append([stop])
            while (arc := leaving.pop(routes[-1][-1], None)) is not None and not self.is_last[arc]:
                routes[-1] += [stop for stop in (self.arcs.via[arc], self.arcs.target[arc]) if stop != DIRECT]
        return vectors.joined(routes, self.arcs.type[firsts])


def _tag(dimension: int) -> str:
    return f"_{dimension}" if dimension else ""


def _amounts_on_legs(journeys: Journeys) -> dict[str, Array]:
    """Each amount at the stop that each leg leads to."""
    instance, route, trip, times = journeys.instance, journeys.route, journeys.trip, journeys.timing

    def so_far(values: Array, group: Array = route) -> Array:
        totals = np.cumsum(values)
        return totals - (totals - values)[np.searchsorted(group, group)]

    rates = instance.types.time_cost[journeys.route_types] / (instance.types.time_cost.max() or 1.0)
    amounts = {
        "rank": so_far(journeys.is_visit),
        "reloaded": so_far(journeys.is_reload),
        "driven": so_far(journeys.legs),
        "start": times.starts,
        "loaded": journeys.released[trip],
        "left_at": times.departures[route],
        "paid_time": (rates * times.durations)[route] * (np.roll(journeys.vector, -1) < 0),
    }
    for dimension, loads in enumerate(journeys.loads.T):
        pickups = instance.collections[journeys.targets, dimension]
        amounts[f"collected{_tag(dimension)}"] = collected = so_far(pickups, trip)
        amounts[f"delivered{_tag(dimension)}"] = so_far(instance.deliveries[journeys.targets, dimension], trip)
        amounts[f"to_deliver{_tag(dimension)}"] = loads - collected + pickups
    return amounts
