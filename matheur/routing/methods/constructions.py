"""The published ways to build a plan: savings, sweep, Fisher and Jaikumar's, and Solomon's insertion."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.routing import checker, vectors
from matheur.routing.instance import Instance
from matheur.routing.kernels.construct import Weights, fill_in_order, insert_best
from matheur.routing.kernels.evaluation import new_plan, vector_of
from matheur.routing.kernels.exchange import ExchangeMemory, two_opt
from matheur.routing.kernels.plan import Plan
from matheur.routing.methods.graph import Graph, plain_graph_of
from matheur.routing.methods.savings import savings

NO_MEMORY = ExchangeMemory(np.zeros((0, 0), dtype=np.int32), np.zeros(2, dtype=np.int64), np.empty(0), 1, 8)
_SEEDS_TRIED = 10  # for each customer, in the assignment problem


def hand_in(lane: Lane[Instance], graph: Graph, vector: Array, source: str) -> None:
    """The published methods open routes as they need them, so their plans may not fit the fleet."""
    if not graph.offer(lane.search, vector, source) and not lane.search.done and lane.search.best is None:
        fault = next(checker.faults(lane.instance, graph.restored(vector)))
        lane.search.note(f"{source} built a plan that cannot be used ({fault}); the default method may find one")


def run_savings(lane: Lane[Instance], shape: float) -> None:
    if lane.index == 0 and (graph := plain_graph_of(lane, "savings")):
        with lane.turn("savings"):
            hand_in(lane, graph, savings(graph, shape=shape), "savings")


def run_insertion(lane: Lane[Instance], criteria: list[tuple[float, float, float]], first: str) -> None:
    if graph := plain_graph_of(lane, "insertion"):
        for weights in criteria[lane.index :: lane.count]:
            if not lane.search.done:
                inserted(lane, graph, weights, first)


def inserted(lane: Lane[Instance], graph: Graph, weights: tuple[float, float, float], first: str) -> Plan:
    """Solomon's plan, which is also handed in. It is incomplete if the solve ends first."""
    net, criterion = graph.net, Weights(*map(float, weights))
    plan, route = _empty_plan(graph), 0
    deadlines = net.stops["visit"]["latest"][1:] if first == "deadline" else np.zeros(len(graph.customers))
    with lane.turn("insertion"):
        for seed in np.lexsort([-net.out[0, 1:], deadlines]) + 1:
            if plan.route_of[seed] < 0 and fill_in_order(net, plan, np.array([seed]), route):
                while not lane.search.done and insert_best(net, plan, route, criterion):
                    pass
                route += 1
        hand_in(lane, graph, vector_of(plan), "insertion")
    return plan


def run_sweep(lane: Lane[Instance], starts: int) -> None:
    if lane.instance.points is None:
        raise InputError("the sweep needs coordinates, and this instance has only a matrix of distances")
    if not (graph := plain_graph_of(lane, "the sweep")):
        return
    circle = _circle(graph)
    shifts = np.unique(np.linspace(0, len(circle), min(starts, len(circle)), endpoint=False).astype(int))
    for shift in shifts[lane.index :: lane.count]:
        for order in (circle, circle[::-1]):
            if lane.search.done:
                return
            with lane.turn("sweep"):
                plan = _empty_plan(graph)
                _fill_routes(graph, plan, np.roll(order, shift), 0)
                untangle(lane, graph, plan)
                hand_in(lane, graph, vector_of(plan), "sweep")


def run_fisher_jaikumar(lane: Lane[Instance], starts: int, seconds: float) -> None:
    if not (graph := plain_graph_of(lane, "Fisher and Jaikumar's method")):
        return
    instance, circle = lane.instance, _circle(graph)
    # The assignment sees only loads, so where time binds it is given as many vehicles as savings needs.
    least = min(instance.fleet, vectors.count_routes(savings(graph))) if instance.timed else instance.least_vehicles
    for start in range(lane.index, starts, lane.count):
        for vehicles in range(least, instance.fleet + 1):
            if lane.search.done:
                return
            with lane.turn("fisher-jaikumar"):
                turned = np.roll(circle, start * len(circle) // (vehicles * starts))
                clusters = _assigned(lane, graph, _seeds(graph, turned, vehicles), seconds)
                if clusters is not None:
                    plan = _routed(graph, clusters, circle)
                    untangle(lane, graph, plan)
                    hand_in(lane, graph, vector_of(plan), "fisher-jaikumar")
                    break


def _empty_plan(graph: Graph) -> Plan:
    return new_plan(graph.net, vectors.joined([]), graph.instance.customers, graph.available)


def _circle(graph: Graph) -> Array:
    """The customers by their angle at the depot; without coordinates, in the order of the savings routes."""
    points = graph.instance.flat_points
    if points is None:
        return graph.served(savings(graph))
    east, north = points[graph.original[1:]].T
    return 1 + np.argsort(np.arctan2(north, east), kind="stable")


def _fill_routes(graph: Graph, plan: Plan, customers: Array, route: int) -> None:
    """Fill one route after another, from `route` on. A customer that cannot open a route is left out."""
    while len(customers) and route < len(plan.rows.routes):
        placed = fill_in_order(graph.net, plan, customers, route)
        customers, route = customers[max(1, placed) :], route + (placed > 0)


def untangle(lane: Lane[Instance], graph: Graph, plan: Plan, memory: ExchangeMemory = NO_MEMORY) -> bool:
    """2-opt on every route, to its end. Returns whether it changed any."""
    changed = False
    while not lane.search.done and two_opt(graph.net, plan, memory):
        changed = True
    return changed


def _seeds(graph: Graph, circle: Array, vehicles: int) -> Array:
    """In each cone of equal demand, the customer with three quarters of the cone's demand nearer to the depot."""
    net, seeds = graph.net, []
    demands = net.loads[:, 0]
    weights = demands + (1e-6 * demands.mean() or 1.0)
    shares = (weights[circle].cumsum() - weights[circle] / 2) / weights[circle].sum()
    for cone in np.split(circle, np.flatnonzero(np.diff((shares * vehicles).astype(int))) + 1):
        outward = cone[np.argsort(net.out[0, cone], kind="stable")]
        seeds.append(outward[np.searchsorted(weights[outward].cumsum(), 0.75 * weights[cone].sum())])
    others = circle[~np.isin(circle, seeds)]  # a heavy customer can fill several cones
    return np.append(seeds, others[np.argsort(-demands[others], kind="stable")])[:vehicles]


def _assigned(lane: Lane[Instance], graph: Graph, seeds: Array, seconds: float) -> list[Array] | None:
    """The generalized assignment of customers to seeds, at the cost of a detour on the way to the seed."""
    net, customers = graph.net, lane.instance.customers
    detours = net.out[0, 1:, None] + net.out[1:, seeds] - net.out[0, seeds]
    tried = np.argsort(detours, axis=1, kind="stable")[:, :_SEEDS_TRIED]
    customer, seed = np.repeat(np.arange(customers), tried.shape[1]), tried.ravel()
    columns = np.arange(len(seed))
    once = sparse.csr_array((np.ones(len(seed)), (customer, columns)))
    loads = sparse.csr_array((net.loads[1 + customer, 0], (seed, columns)), shape=(len(seeds), len(seed)))
    program = Program.from_arrays(detours[customer, seed], once, 1, 1, upper=1, integrality=1)
    program = program.with_rows(loads, -np.inf, net.capacity[0, 0])
    values = lane.highs.solve(program, seconds=seconds, effort=Effort.LEAN).values
    return None if values is None else [1 + customer[(values > 0.5) & (seed == k)] for k in range(len(seeds))]


def _routed(graph: Graph, clusters: list[Array], circle: Array) -> Plan:
    """Each cluster by insertion, farthest first. Whom time shuts out goes to another route, or to a new one."""
    net, plan = graph.net, _empty_plan(graph)
    clusters = [cluster for cluster in clusters if len(cluster)]
    for route, cluster in enumerate(clusters):
        waiting = cluster[np.argsort(-net.out[0, cluster], kind="stable")]
        while len(waiting):
            waiting = waiting[fill_in_order(net, plan, waiting, route) + 1 :]
    for route in range(len(clusters)):
        while insert_best(net, plan, route, Weights(1.0, 1.0, 0.0)):
            pass
    _fill_routes(graph, plan, circle[plan.route_of[circle] < 0], len(clusters))
    return plan
