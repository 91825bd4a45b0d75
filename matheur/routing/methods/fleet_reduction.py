"""Builds a first plan, and takes routes out of it where the fleet or the objective asks for fewer."""

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.routing import checker
from matheur.routing.instance import Instance
from matheur.routing.kernels.fleet import find_room
from matheur.routing.kernels.plan import Plan, new_plan, vector_of
from matheur.routing.kernels.ruin import Strings, new_draft
from matheur.routing.methods.graph import Graph, count_routes

_SLICE_WORK = 5_000_000
_SLICE_SECONDS = 0.015
_SHARE = 0.5  # of the solve that may go to saving vehicles
_PATIENCE = 4  # slices for each customer, in which one more vehicle must be saved


def first_plan(lane: Lane[Instance], graph: Graph, strings: Strings, random: Array) -> Array | None:
    """None if the solve ends before every customer has a place."""
    search, instance = lane.search, lane.instance
    draft = search.shared("savings", graph.savings)
    graph.offer(search, draft, "savings")
    if search.best is None:
        _fit(lane, graph, _trimmed(graph, draft, instance.fleet), strings, random)
    while (best := graph.best(search)) is not None:
        fewer = count_routes(best) - 1
        if not instance.fewest_vehicles or fewer < instance.least_vehicles:
            return best
        if not _fit(lane, graph, _trimmed(graph, best, fewer), strings, random):
            return graph.best(search)
    return None


def _trimmed(graph: Graph, vector: Array, vehicles: int) -> Plan:
    """A plan for so many vehicles, from the fullest of those routes that are on time."""
    routes, net = checker.split(vector), graph.net
    on_time = new_plan(net, vector, len(routes)).on_time
    kept = [route for route, good in zip(routes, on_time, strict=True) if good]
    kept.sort(key=lambda route: -len(route) / len(net.demand) - net.demand[route].sum() / (net.demand.sum() or 1))
    return new_plan(net, checker.joined(kept[:vehicles]), min(vehicles, len(routes)))


def _fit(lane: Lane[Instance], graph: Graph, plan: Plan, strings: Strings, random: Array) -> bool:
    """Look for room for the customers that `plan` leaves out. Returns whether any lane got down to its routes."""
    search, draft, slices = lane.search, new_draft(plan, random), 0
    absences, absent = np.zeros((2, len(plan.route_of)), dtype=np.int64)
    while not search.done:
        if best := search.best:
            if count_routes(best.vector) <= len(plan.on_time):
                return True
            if lane.progress > _SHARE or slices > _PATIENCE * lane.instance.customers:
                break
        slices += 1
        with lane.turn("fleet-reduction", work=_SLICE_SECONDS):
            if not find_room(graph.net, plan, draft, strings, absences, absent, _SLICE_WORK):
                return graph.offer(search, vector_of(plan), "fleet-reduction")
        if slices == 3 and search.best is None:
            search.note(f"the search had to look for a way to serve everyone with {len(plan.on_time)} vehicles")
    return False
