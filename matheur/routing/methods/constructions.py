"""The published ways to build a plan: savings, sweep, Fisher and Jaikumar's, and Solomon's insertion."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.routing import checker
from matheur.routing.instance import Instance
from matheur.routing.kernels.construct import Weights, fill_in_order, insert_best
from matheur.routing.kernels.exchange import Memory, two_opt
from matheur.routing.kernels.plan import Plan, new_plan, vector_of
from matheur.routing.methods.graph import Ground, count_routes, ground_of

if TYPE_CHECKING:
    from matheur.routing.methods.settings import FisherJaikumar, Insertion, Savings, Sweep

NO_MEMORY = Memory(np.zeros((0, 0), dtype=np.int32), np.empty(0), 1, 1, 8)
_SEEDS_TRIED = 10  # for each customer, in the assignment problem


def hand_in(lane: Lane[Instance], ground: Ground, vector: Array, source: str) -> None:
    """The published methods open routes as they need them, so their plans may not fit the fleet."""
    if not ground.offer(lane.search, vector, source) and not lane.search.done and lane.search.best is None:
        fault = next(checker.faults(lane.instance, ground.original[vector]))
        lane.search.note(f"{source} built a plan that cannot be used ({fault}); the default method may find one")


def run_savings(settings: Savings, lane: Lane[Instance]) -> None:
    if lane.index == 0 and (ground := ground_of(lane)):
        with lane.turn("savings"):
            hand_in(lane, ground, ground.savings(settings.shape), "savings")


def run_insertion(settings: Insertion, lane: Lane[Instance]) -> None:
    if ground := ground_of(lane):
        for weights in settings.weights[lane.index :: lane.count]:
            if not lane.search.done:
                inserted(lane, ground, weights, settings.first)


def inserted(lane: Lane[Instance], ground: Ground, weights: tuple[float, float, float], first: str) -> Plan:
    """Solomon's plan, which is also handed in. It is incomplete if the solve ends first."""
    net, criterion = ground.net, Weights(*map(float, weights))
    plan, route = _empty_plan(ground), 0
    deadlines = net.visit[1:, 2] if first == "deadline" else np.zeros(len(net.demand) - 1)
    with lane.turn("insertion"):
        for seed in np.lexsort([-net.out[0, 1:], deadlines]) + 1:
            if plan.route_of[seed] < 0 and fill_in_order(net, plan, np.array([seed]), route):
                while not lane.search.done and insert_best(net, plan, route, criterion):
                    pass
                route += 1
        hand_in(lane, ground, vector_of(plan), "insertion")
    return plan


def run_sweep(settings: Sweep, lane: Lane[Instance]) -> None:
    if lane.instance.points is None:
        raise InputError("the sweep needs coordinates, and this instance has only a matrix of distances")
    if not (ground := ground_of(lane)):
        return
    circle = _circle(ground)
    shifts = np.unique(np.linspace(0, len(circle), min(settings.starts, len(circle)), endpoint=False).astype(int))
    for shift in shifts[lane.index :: lane.count]:
        for order in (circle, circle[::-1]):
            if lane.search.done:
                return
            with lane.turn("sweep"):
                plan = _empty_plan(ground)
                _fill_routes(ground, plan, np.roll(order, shift), 0)
                hand_in(lane, ground, _untangled(lane, ground, plan), "sweep")


def run_fisher_jaikumar(settings: FisherJaikumar, lane: Lane[Instance]) -> None:
    if not (ground := ground_of(lane)):
        return
    instance, savings, circle = lane.instance, ground.savings(), _circle(ground)
    # The assignment sees only loads, so where time binds it is given as many vehicles as savings needs.
    least = min(instance.fleet, count_routes(savings)) if instance.timed else instance.least_vehicles
    for start in range(lane.index, settings.starts, lane.count):
        for vehicles in range(least, instance.fleet + 1):
            if lane.search.done:
                return
            with lane.turn("fisher-jaikumar"):
                turned = np.roll(circle, start * len(circle) // (vehicles * settings.starts))
                clusters = _assigned(lane, ground, _seeds(ground, turned, vehicles), settings.seconds)
                if clusters is not None:
                    plan = _routed(ground, clusters, circle)
                    hand_in(lane, ground, _untangled(lane, ground, plan), "fisher-jaikumar")
                    break


def _empty_plan(ground: Ground) -> Plan:
    return new_plan(ground.net, checker.joined([]), ground.instance.customers)


def _circle(ground: Ground) -> Array:
    """The customers by their angle at the depot; without coordinates, in the order of the savings routes."""
    points = ground.instance.flat_points
    if points is None:
        savings = ground.savings()
        return savings[savings > 0]
    east, north = points[ground.original[1:]].T
    return 1 + np.argsort(np.arctan2(north, east), kind="stable")


def _fill_routes(ground: Ground, plan: Plan, customers: Array, route: int) -> None:
    """Fill one route after another, from `route` on. A customer that cannot open a route is left out."""
    while len(customers) and route < len(plan.on_time):
        placed = fill_in_order(ground.net, plan, customers, route)
        customers, route = customers[max(1, placed) :], route + (placed > 0)


def _untangled(lane: Lane[Instance], ground: Ground, plan: Plan) -> Array:
    while not lane.search.done and two_opt(ground.net, plan, NO_MEMORY):
        pass
    return vector_of(plan)


def _seeds(ground: Ground, circle: Array, vehicles: int) -> Array:
    """In each cone of equal demand, the customer with three quarters of the cone's demand nearer to the depot."""
    net, seeds = ground.net, []
    weights = net.demand + (1e-6 * net.demand.mean() or 1.0)
    shares = (weights[circle].cumsum() - weights[circle] / 2) / weights[circle].sum()
    for cone in np.split(circle, np.flatnonzero(np.diff((shares * vehicles).astype(int))) + 1):
        outward = cone[np.argsort(net.out[0, cone], kind="stable")]
        seeds.append(outward[np.searchsorted(weights[outward].cumsum(), 0.75 * weights[cone].sum())])
    others = circle[~np.isin(circle, seeds)]  # a heavy customer can fill several cones
    return np.append(seeds, others[np.argsort(-net.demand[others], kind="stable")])[:vehicles]


def _assigned(lane: Lane[Instance], ground: Ground, seeds: Array, seconds: float) -> list[Array] | None:
    """The generalized assignment of customers to seeds, at the cost of a detour on the way to the seed."""
    net, customers = ground.net, lane.instance.customers
    detours = net.out[0, 1:, None] + net.out[1:, seeds] - net.out[0, seeds]
    tried = np.argsort(detours, axis=1, kind="stable")[:, :_SEEDS_TRIED]
    customer, seed = np.repeat(np.arange(customers), tried.shape[1]), tried.ravel()
    columns = np.arange(len(seed))
    once = sparse.csr_array((np.ones(len(seed)), (customer, columns)))
    loads = sparse.csr_array((net.demand[1 + customer], (seed, columns)), shape=(len(seeds), len(seed)))
    program = Program.from_arrays(detours[customer, seed], once, 1, 1, upper=1, integrality=1)
    program = program.with_rows(loads, -np.inf, lane.instance.capacity)
    values = lane.highs.solve(program, seconds=seconds, effort=Effort.LEAN).values
    return None if values is None else [1 + customer[(values > 0.5) & (seed == k)] for k in range(len(seeds))]


def _routed(ground: Ground, clusters: list[Array], circle: Array) -> Plan:
    """Each cluster by insertion, farthest first. Whom time shuts out goes to another route, or to a new one."""
    net, plan = ground.net, _empty_plan(ground)
    clusters = [cluster for cluster in clusters if len(cluster)]
    for route, cluster in enumerate(clusters):
        waiting = cluster[np.argsort(-net.out[0, cluster], kind="stable")]
        while len(waiting):
            waiting = waiting[fill_in_order(net, plan, waiting, route) + 1 :]
    for route in range(len(clusters)):
        while insert_best(net, plan, route, Weights(1.0, 1.0, 0.0)):
            pass
    _fill_routes(ground, plan, circle[plan.route_of[circle] < 0], len(clusters))
    return plan
