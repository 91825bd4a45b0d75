"""The exact formulation: a binary for each arc, and amounts that grow along the arcs in use (Miller et al. 1960).

It is stated once, as `Layout`, and built from that both as a Program and as a Pyomo model.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.core.program import Program
from matheur.engine.lane import Formulation
from matheur.routing import checker
from matheur.routing.instance import Instance

MOST_CUSTOMERS = 1000


class Link(NamedTuple):
    """On each of `arcs` that is used, `high` at stop `high_at` is at least `low` at stop `low_at` plus `step`."""

    arcs: Array
    high: str
    high_at: Array
    low: str
    low_at: Array
    step: Array


class Layout:
    """Each amount has a value for every stop, between its bounds; the depot's is fixed."""

    def __init__(self, instance: Instance) -> None:
        limits.within("customers in the exact formulation", instance.customers, MOST_CUSTOMERS)
        self.instance, size = instance, instance.customers + 1
        demands, opens, latest = instance.demands, instance.windows[:, 0], instance.latest_starts
        source, target = np.nonzero(~np.eye(size, dtype=bool))
        taken = instance.service[source] + instance.drives(source, target)
        usable = demands[source] + demands[target] <= instance.capacity + checker.load_slack(instance.capacity)
        usable &= opens[source] + taken <= latest[target] + checker.time_slack(latest[target])
        usable &= (opens <= latest + checker.time_slack(latest))[target]
        usable |= target == 0  # the links rule these out, and no stop's row is left empty
        self.source, self.target = source, target = source[usable], target[usable]
        self.cost = instance.legs(source, target) + instance.vehicle_cost * (source == 0)
        self.bounds: dict[str, tuple[Array, Array]] = {}
        self.links: dict[str, Link] = {}
        between = np.flatnonzero((source > 0) & (target > 0))
        if math.isfinite(instance.capacity):
            self._amount("delivered", demands, instance.capacity, 0.0)
            self._along("capacity", "delivered", between, demands[target])
        if not math.isfinite(instance.capacity) or (demands[1:] <= 1e-4 * max(1.0, instance.capacity)).any():
            self._amount("rank", 1.0, size - 1.0, 0.0)  # loads alone would let customers without demand form a loop
            self._along("no_loop", "rank", between, np.ones(len(source)))
        if instance.timed:
            self._add_times(taken[usable], between)

    def _amount(self, name: str, lower: Any, upper: Any, at_depot: float) -> None:
        bounds = np.empty((2, self.instance.customers + 1))
        bounds[0], bounds[1] = lower, np.maximum(lower, upper)
        bounds[:, 0] = at_depot
        self.bounds[name] = bounds[0], bounds[1]

    def _along(self, name: str, amount: str, arcs: Array, step: Array) -> None:
        self.links[name] = Link(arcs, amount, self.target[arcs], amount, self.source[arcs], step[arcs])

    def _add_times(self, taken: Array, between: Array) -> None:
        instance, source, target = self.instance, self.source, self.target
        opens = instance.windows[:, 0]
        horizon = opens.max() + (instance.customers + 1) * taken.max(initial=0)
        closing = min(instance.windows[0, 1], horizon)
        self._amount("start", opens, np.minimum(instance.latest_starts, horizon), opens[0])
        self._along("travel", "start", np.flatnonzero(target > 0), taken)
        # `back_by` is when the vehicle that serves a stop must be home; without a duration limit, at closing time.
        limited = math.isfinite(instance.max_duration)
        self._amount("back_by", opens[0] if limited else closing, closing, closing)
        first, last = np.flatnonzero(source == 0), np.flatnonzero(target == 0)
        self.links["return_in_time"] = Link(last, "back_by", source[last], "start", source[last], taken[last])
        if limited:
            shift = taken[first] - instance.max_duration
            self.links["duration"] = Link(first, "start", target[first], "back_by", target[first], shift)
            same = np.zeros(len(between))
            self.links["same_vehicle"] = Link(between, "back_by", source[between], "back_by", target[between], same)

    def big_m(self, link: Link) -> Array:
        """The least that frees the link on an arc that is not used."""
        return np.maximum(
            0, link.step + self.bounds[link.low][1][link.low_at] - self.bounds[link.high][0][link.high_at]
        )

    def values(self, vector: Array) -> Array:
        instance, size = self.instance, self.instance.customers + 1
        used = np.isin(self.source * size + self.target, np.roll(vector, 1) * size + vector)
        amounts = {name: lower.copy() for name, (lower, _) in self.bounds.items()}
        for route in checker.split(vector):
            times = checker.timing(instance, np.append(route, 0))
            found = {
                "delivered": instance.demands[route].cumsum(),
                "rank": np.arange(1, len(route) + 1),
                "start": times.starts[:-1],
                "back_by": times.departures[0] + instance.max_duration,
            }
            for name, amount in amounts.items():
                amount[route] = np.minimum(found[name], self.bounds[name][1][route])
        return np.concatenate([used.astype(float), *amounts.values()])

    def vector(self, values: Array) -> Array:
        used = values[: len(self.source)] > 0.5
        after = dict(zip(self.source[used].tolist(), self.target[used].tolist(), strict=True))
        routes = [[first] for first in self.target[used & (self.source == 0)].tolist()]
        for route in routes:
            while stop := after.pop(route[-1], 0):
                route.append(stop)
        return checker.joined(routes)


def formulation_of(instance: Instance) -> Formulation:
    layout, size = Layout(instance), instance.customers + 1
    arcs = len(layout.source)
    offset = {name: arcs + index * size for index, name in enumerate(layout.bounds)}
    width = arcs + len(offset) * size

    def entries(values: Any, rows: Array, columns: Array, height: int) -> sparse.csr_array:
        return sparse.csr_array((np.broadcast_to(values, len(rows)), (rows, columns)), shape=(height, width))

    blocks = [entries(1.0, ends, np.arange(arcs), size) for ends in (layout.source, layout.target)]
    lower = [np.append(instance.least_vehicles, np.ones(size - 1))] * 2
    upper = [np.append(instance.fleet, np.ones(size - 1))] * 2
    for link in layout.links.values():
        big = layout.big_m(link)
        rows = np.arange(len(big))
        block = entries(1.0, rows, offset[link.high] + link.high_at, len(big))
        block -= entries(1.0, rows, offset[link.low] + link.low_at, len(big)) + entries(big, rows, link.arcs, len(big))
        blocks.append(block[big > 0])
        lower.append((link.step - big)[big > 0])
        upper.append(np.full(len(lower[-1]), np.inf))
    program = Program(
        np.append(layout.cost, np.zeros(width - arcs)),
        sparse.vstack(blocks, format="csr"),
        np.concatenate(lower),
        np.concatenate(upper),
        np.concatenate([np.zeros(arcs), *(bounds[0] for bounds in layout.bounds.values())]),
        np.concatenate([np.ones(arcs), *(bounds[1] for bounds in layout.bounds.values())]),
        np.arange(width) < arcs,
    )
    return Formulation(program, layout.vector, layout.values)


def to_pyomo(instance: Instance) -> Any:
    """`x[i, j]` is 1 if a vehicle drives from stop i to stop j. Arcs that no plan can use are left out."""
    import pyomo.environ as pyo

    require(instance.customers, "there are no customers to build a model for")
    layout, model = Layout(instance), pyo.ConcreteModel("vehicle routing")
    arcs = list(zip(layout.source.tolist(), layout.target.tolist(), strict=True))
    model.stops = pyo.RangeSet(0, instance.customers)
    model.customers = pyo.RangeSet(1, instance.customers)
    model.arcs = pyo.Set(initialize=arcs, dimen=2)
    model.x = x = pyo.Var(model.arcs, domain=pyo.Binary)
    model.cost = pyo.Objective(expr=pyo.quicksum(c * x[arc] for c, arc in zip(layout.cost.tolist(), arcs, strict=True)))

    def degree(ends: Array, stop: int) -> Any:
        return pyo.quicksum(x[arcs[arc]] for arc in np.flatnonzero(ends == stop))

    def entered_once(_: Any, stop: int) -> Any:
        return degree(layout.target, stop) == 1 if stop in layout.target else degree(layout.source, stop) == 0

    model.leave = pyo.Constraint(model.customers, rule=lambda _, stop: degree(layout.source, stop) == 1)
    model.enter = pyo.Constraint(model.customers, rule=entered_once)
    model.fleet = pyo.Constraint(expr=degree(layout.target, 0) <= instance.fleet)
    model.enough_vehicles = pyo.Constraint(expr=degree(layout.target, 0) >= instance.least_vehicles)
    for name, bounds in layout.bounds.items():
        spans = dict(enumerate(map(tuple, np.column_stack(bounds).tolist())))
        model.add_component(name, pyo.Var(model.stops, bounds=spans))
    for name, link in layout.links.items():
        high, low = model.component(link.high), model.component(link.low)
        columns = (link.arcs, link.high_at, link.low_at, link.step, layout.big_m(link))
        rows = {
            arcs[arc]: high[i] >= low[j] + step - big * (1 - x[arcs[arc]])
            for arc, i, j, step, big in zip(*(column.tolist() for column in columns), strict=True)
            if big > 0
        }
        if rows:
            model.add_component(name, pyo.Constraint(list(rows), rule=rows))
    return model
