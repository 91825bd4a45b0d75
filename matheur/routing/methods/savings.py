"""Clarke and Wright's savings, for one kind of vehicle and for a whole fleet."""

from __future__ import annotations

import numpy as np

from matheur.core.arrays import Array
from matheur.routing import vectors
from matheur.routing.kernels.construct import merge_chains, new_chains
from matheur.routing.kernels.evaluation import evaluated
from matheur.routing.methods.graph import Graph

_PAIRS = 1_500_000  # about the most that are sorted for one plan, over all kinds
_LEAST_NEIGHBOURS = 10
_PLANS = 5000  # over the customers: how many kinds are tried as the first choice


def savings(graph: Graph, kind: int = 0, customers: Array | None = None, shape: float = 1.0) -> Array:
    """Routes over pairs of neighbours. They may be more than the fleet, and a route of one may break a rule."""
    net, vehicle = graph.net, graph.net.kinds[kind]
    customers = graph.customers if customers is None else customers
    near = net.neighbours[customers, 1 : 1 + max(_LEAST_NEIGHBOURS, _PAIRS // len(net.stops) // len(net.kinds))]
    sources, targets = np.repeat(customers, near.shape[1]), near.ravel()
    is_pair = np.isin(targets, customers, kind="table") & (net.out[sources, targets] < net.no_road)
    sources, targets = sources[is_pair], targets[is_pair]
    # Where a depot has no road to a customer, the road from it tells how far it is.
    out, home = net.out[vehicle["start"]], net.into[vehicle["end"]]
    out, home = np.where(out < net.no_road, out, net.into[vehicle["start"]]), np.where(home < net.no_road, home, out)
    saving = home[sources] + out[targets] - shape * net.out[sources, targets]
    is_useful = vehicle["distance_weight"] * saving + vehicle["fixed_cost"] >= 0
    useful = np.flatnonzero(is_useful | (graph.available[kind] < len(graph.customers)))
    order, vector = useful[np.argsort(-saving[useful])], np.empty(2 * len(customers), dtype=np.int64)
    pairs = np.array([sources[order], targets[order]])
    return vector[: merge_chains(net, kind, new_chains(net), pairs, customers, vector)]


def fullest(graph: Graph, vector: Array, count: int) -> Array:
    """Of the routes that keep every rule, the `count` that serve the most."""
    plan, is_good = evaluated(graph.net, vector)
    loads, sizes = plan.rows.load, plan.rows.routes["size"]
    fullness = sizes / len(graph.customers) + (loads / (loads.sum(axis=0) + 1e-300)).mean(axis=1)
    kept = np.argsort(-fullness, kind="stable")
    return vector[np.isin(vectors.route_numbers(vector), kept[is_good[kept]][:count])]


def fleet_savings(graph: Graph) -> Array:
    """Good routes within the fleet, which may leave customers out. Each of the cheapest kinds is tried first."""
    ranked = _by_unit_cost(graph)
    firsts = ranked[: max(1, min(_PLANS // len(graph.customers), 100 // len(ranked)))]
    plans = [_kind_by_kind(graph, np.append(first, ranked[ranked != first])) for first in firsts]

    def merit(plan: Array) -> tuple[bool, float]:
        served = len(graph.served(plan))
        return served < len(graph.customers), graph.cost(plan) / max(1, served)

    return min(plans, key=merit)


def _by_unit_cost(graph: Graph) -> Array:
    """The kinds, by what a usual route costs for each customer that it has room for."""
    net, customers, kinds = graph.net, graph.customers, graph.net.kinds
    length = 3 * np.median(net.stops["remoteness"][customers])
    mean_loads = net.loads[customers, : net.capacity.shape[1]].mean(axis=0) + 1e-9
    room = (net.capacity / mean_loads).min(axis=1).clip(1e-9, len(customers))
    ranked = np.argsort((kinds["fixed_cost"] + kinds["distance_weight"] * length) / room, kind="stable")
    return ranked[graph.available[ranked] > 0]


def _kind_by_kind(graph: Graph, kinds: Array) -> Array:
    """Each kind takes its fullest routes: first of the customers nearest to its depots, then of all that are left."""
    net, plan, spare = graph.net, vectors.joined([]), graph.available.copy()
    ends, bases = np.unique(net.kinds[["start", "end"]][kinds], return_inverse=True)
    home = (net.out[ends["start"]] + net.into[ends["end"]]).argmin(axis=0)
    for is_near in (True, False) if len(ends) > 1 else (False,):
        for kind, base in zip(kinds.tolist(), bases, strict=True):
            free = graph.unserved(plan)
            free = free[net.visits[kind, free] & ((home[free] == base) | (not is_near))]
            if len(free) and (count := min(spare[kind], graph.instance.fleet - vectors.count_routes(plan))):
                routes = fullest(graph, savings(graph, kind, free), count)
                plan, spare = np.append(plan, routes), spare - graph.used(routes)
    return plan
