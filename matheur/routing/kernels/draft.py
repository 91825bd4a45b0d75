"""One change to a plan while it is being made, which can be kept or undone."""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part
from matheur.routing.kernels.evaluation import settle
from matheur.routing.kernels.network import Network
from matheur.routing.kernels.plan import ABSENT, FIRST, Plan, RouteArrays, copy_row, is_sound, new_rows

TOUCHED, REMOVED, WORK = range(3)


class Draft(NamedTuple):
    old: RouteArrays  # the touched routes as they were
    touched: Array
    is_touched: Array
    roomy: Array  # the routes that a customer is tried on
    removed: Array
    order: Array  # what `removed` is sorted by
    counts: Array  # of TOUCHED routes, REMOVED customers, and WORK in places looked at
    random: Array


def new_draft(plan: Plan, random: Array) -> Draft:
    (routes, width), stops = plan.rows.stops.shape, len(plan.route_of)
    touched, roomy, removed, counts = (np.zeros(size, dtype=np.int64) for size in (routes, routes + 1, stops, 3))
    old = new_rows(routes, width, len(plan.room))
    return Draft(old, touched, np.zeros(routes, bool), roomy, removed, np.empty(stops), counts, random)


@inline
def touch(plan: Plan, draft: Draft, row: int) -> None:
    if not draft.is_touched[row]:
        draft.is_touched[row] = True
        draft.touched[draft.counts[TOUCHED]] = row
        draft.counts[TOUCHED] += 1
        copy_row(plan.rows, draft.old, row)


@inline
def take_up(plan: Plan, draft: Draft, customer: int) -> None:
    """List a customer as one to find a place for."""
    draft.removed[draft.counts[REMOVED]] = customer
    draft.counts[REMOVED] += 1
    plan.route_of[customer] = ABSENT


@inline
def keep(draft: Draft) -> None:
    for index in range(draft.counts[TOUCHED]):
        draft.is_touched[draft.touched[index]] = False
    draft.counts[TOUCHED] = draft.counts[REMOVED] = 0


@part
def undo(net: Network, plan: Plan, draft: Draft) -> None:
    for index in range(draft.counts[REMOVED]):
        plan.route_of[draft.removed[index]] = ABSENT
    for index in range(draft.counts[TOUCHED]):
        row = draft.touched[index]
        route = plan.rows.routes[row]
        plan.spare[route.kind] += route.size > 0
        copy_row(draft.old, plan.rows, row)
        plan.spare[route.kind] -= route.size > 0
        for place in range(1, route.size + 1):
            plan.route_of[plan.rows.stops[row, place]] = row  # nothing reads a depot's
        settle(net, plan, row, FIRST, route.size + 1)
    keep(draft)


@inline
def all_sound(net: Network, plan: Plan, draft: Draft) -> bool:
    """Where a detour can be quicker than the direct way, even taking a customer out can make a route late."""
    sound = True
    for index in range(draft.counts[TOUCHED]):
        sound &= is_sound(net, plan.rows.routes[draft.touched[index]])
    return sound
