"""Reasons why an instance has no solution that show without a search."""

from __future__ import annotations

import numpy as np

from matheur.assignment.data import ROUNDING
from matheur.core.arrays import Array
from matheur.pmedian.instance import Instance, room_of

_MOST_NAMED = 5
_BLOCK = 1 << 22  # cells handled at a time


def plain_obstacle(instance: Instance) -> str:
    """An empty string if there is none."""
    reason = _out_of_reach(instance) if instance.metric.has_holes else ""
    return reason or ("" if instance.capacities is None else _too_little_in_all(instance) or _too_large(instance))


def rules_in_conflict(instance: Instance) -> str:
    """What to say when only a search has shown that there is no solution."""
    sites = "no choice of sites" if instance.p is None else f"no choice of {instance.p:,} site{'s' * (instance.p > 1)}"
    rules = ["within reach"] * instance.metric.has_holes + ["within the capacities"] * (instance.capacities is not None)
    whole = ", each at one site" * (instance.capacities is not None and not instance.split)
    return f"{sites} serves all customers {' and '.join(rules)}{whole}"


def named_customers(instance: Instance, customers: Array) -> str:
    names = ", ".join(repr(instance.customer_name(customer)) for customer in customers[:_MOST_NAMED])
    more = f" and {len(customers) - _MOST_NAMED:,} more" * (len(customers) > _MOST_NAMED)
    return f"customer{'s' * (len(customers) > 1)} {names}{more}"


def _out_of_reach(instance: Instance) -> str:
    stranded = np.flatnonzero(np.isinf(instance.homes[0]))
    if not stranded.size:
        return ""
    which = "site that may be open" if instance.forbidden.size else "site"
    how = "can reach" if instance.max_distance is None else f"is within {instance.max_distance:.10g} of"
    return f"no {which} {how} {named_customers(instance, stranded)}"


def _too_little_in_all(instance: Instance) -> str:
    room, needed = room_of(instance), instance.loads.sum()
    count = None if instance.p is None else instance.p - len(instance.must_open)
    most = room[instance.must_open].sum() + np.sort(room[instance.free])[::-1][:count].sum()
    if needed <= most * (1 + ROUNDING):
        return ""
    sites = "all sites that may be open" if instance.p is None else f"p = {instance.p:,} sites"
    return f"too little capacity: the customers need {needed:,.10g} in all, but {sites} hold at most {most:,.10g}"


def _too_large(instance: Instance) -> str:
    """Customers that need more than any one site within their reach holds or, if they may be split, than all do."""
    room, loads = room_of(instance)[instance.allowed], instance.loads
    gather = np.sum if instance.split else np.max
    most = np.full(instance.customers, gather(room))
    doubtful = np.flatnonzero(loads > room.min()) if instance.metric.has_holes else np.empty(0, np.int64)
    for rows in np.array_split(doubtful, 1 + len(doubtful) * len(room) // _BLOCK):
        most[rows] = gather(room * np.isfinite(instance.metric.block(rows, instance.allowed)), axis=1)
    misfits = np.flatnonzero(loads > most * (1 + ROUNDING))
    if not misfits.size:
        return ""
    first, reach = misfits[0], " within its reach" * instance.metric.has_holes
    sites = f"the sites{reach} hold" if instance.split else f"the largest site{reach} holds"
    advice = "" if instance.split else "; --split, or split=True in Python, lets sites share a customer"
    return (
        f"there is no room for {named_customers(instance, misfits)}: {instance.customer_name(first)!r} needs "
        f"{loads[first]:,.10g}, but {sites} {most[first]:,.10g}{advice}"
    )
