"""Builds a first plan, and takes routes out of it where the fleet or the objective asks for fewer."""

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.routing.instance import Instance
from matheur.routing.kernels.anneal import Heat, Moves, anneal
from matheur.routing.kernels.draft import WORK, Draft, new_draft
from matheur.routing.kernels.evaluation import new_plan, vector_of
from matheur.routing.kernels.fleet import find_room
from matheur.routing.kernels.plan import ABSENT, NOWHERE, Plan
from matheur.routing.kernels.ruin import Strings
from matheur.routing.methods.exact import is_small, solve_exactly
from matheur.routing.methods.graph import Graph
from matheur.routing.methods.savings import fleet_savings, fullest
from matheur.routing.methods.set_partitioning import no_log
from matheur.routing.vectors import count_routes
from matheur.search.state import PerSearch

SLICE_WORK = 5_000_000
SLICE_SECONDS = 0.015
_SHARE = 0.5  # of the solve that may go to saving vehicles
_PATIENCE = 4  # slices for each customer, in which one more vehicle must be saved
_BEFORE_HIGHS = 20  # slices with no plan; on a sparse road map, insertion can miss the few that there are
_HIGHS_SECONDS = 10.0
_MENDING = Moves(tails=0.3, vehicles=0.05, opening=0.05, eager=0.5, eagerness=1e9)
_SAVINGS = PerSearch(fleet_savings)


def first_plan(lane: Lane[Instance], graph: Graph, strings: Strings, random: Array) -> Array | None:
    """None if the solve ends before every customer has a place."""
    search, instance = lane.search, lane.instance
    draft = _SAVINGS.of(search, graph)
    graph.offer(search, draft, "savings")
    if search.best is None:
        _fit(lane, graph, draft, instance.fleet, strings, random)
    while (best := graph.best(search)) is not None:
        fewer = count_routes(best) - 1
        if not instance.fewest_vehicles or fewer < instance.least_vehicles:
            return best
        if not _fit(lane, graph, fullest(graph, best, fewer), fewer, strings, random):
            return graph.best(search)
    return None


def _fit(lane: Lane[Instance], graph: Graph, vector: Array, vehicles: int, strings: Strings, random: Array) -> bool:
    """Look for room for the customers that `vector` leaves out. Returns whether any lane got down to the `vehicles`."""
    search, net, slices = lane.search, graph.net, 0
    rows = min(vehicles, count_routes(vector) + len(graph.unserved(vector)))
    plan = new_plan(net, vector, rows, graph.available - graph.used(vector))
    plan.route_of[plan.route_of == NOWHERE] = ABSENT
    draft = new_draft(plan, random)
    absences, absent = np.zeros((2, len(plan.route_of)), dtype=np.int64)
    while not search.done:
        if best := search.best:
            if count_routes(best.vector) <= vehicles:
                return True
            if lane.progress > _SHARE or slices > _PATIENCE * lane.instance.customers:
                break
        slices += 1
        with lane.turn("fleet-reduction", work=SLICE_SECONDS):
            is_placed = not find_room(net, plan, draft, strings, absences, absent, SLICE_WORK)
            if is_placed and (found := _on_roads(graph, plan, draft, strings)) is not None:
                return graph.offer(search, found, "fleet-reduction")
        if slices == 3 and search.best is None and vehicles < lane.instance.customers:
            search.note(f"the search had to look for a way to serve everyone with {vehicles} vehicles")
        if slices == _BEFORE_HIGHS and search.best is None and lane.index == 0 and is_small(lane.instance):
            solve_exactly(lane, min(_HIGHS_SECONDS, search.clock.remaining / 3), until_a_plan=True)
    return False


def _on_roads(graph: Graph, plan: Plan, draft: Draft, strings: Strings) -> Array | None:
    """The plan's vector, once it has a road for every leg. Until then, each call walks on at random."""
    routes = plan.rows.routes
    if not (routes["holes"] + routes["overload"])[routes["size"] > 0].any():
        return vector_of(plan)
    draft.counts[WORK], best = 0, np.empty(3 * len(graph.customers), dtype=np.int64)
    heat = Heat(1e100, 1e200, SLICE_WORK)
    written, _, _ = anneal(graph.net, plan, draft, strings, _MENDING, heat, graph.customers, no_log(), best)
    return best[:written] if written >= 0 else None
