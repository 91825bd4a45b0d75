"""The arcs that each type of vehicle may drive."""

from typing import NamedTuple

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.routing.checker import fits, is_past
from matheur.routing.instance import Instance
from matheur.routing.vehicle import OPEN

MOST_CUSTOMERS = 1000
MOST_ARCS = 1_100_000
DIRECT = -1


class Arcs(NamedTuple):
    """An arc between two customers may go by way of a reload."""

    type: Array
    source: Array
    via: Array  # a depot, or DIRECT
    target: Array  # or OPEN
    length: Array
    time: Array  # from the start of service at the source to the arrival at the target, with no waiting

    def chosen(self, which: Array) -> "Arcs":
        return Arcs(*(array[which] for array in self))


def count_arcs(instance: Instance) -> int:
    """Before those that no plan can use are left out."""
    visits = instance.types.visits[instance.types.available > 0]
    served, reloads = visits[:, ~instance.is_depot].sum(axis=1), visits[:, instance.is_depot].sum(axis=1)
    return int((served * (served + 1) * (1 + reloads)).sum())


def arcs_of(instance: Instance) -> Arcs:
    limits.within("customers in the exact formulation", instance.customers, MOST_CUSTOMERS)
    limits.within("arcs in the exact formulation", count_arcs(instance), MOST_ARCS)
    parts = [_arcs_of_type(instance, kind) for kind in range(len(instance.vehicle_types))]
    return Arcs(*map(np.concatenate, zip(*parts, strict=True)))


def _arcs_of_type(instance: Instance, kind: int) -> Arcs:
    types, (opens, closes), latest = instance.types, instance.windows.T, instance.latest_starts
    start, end, capacity, (begins, ends) = types.start[kind], types.end[kind], types.capacity[kind], types.shift[kind]
    can_drive = types.available[kind] and not is_past(max(opens[start], begins), min(closes[start], ends))
    can_drive = can_drive and (end == OPEN or not is_past(opens[end], ends))
    is_light = fits(np.maximum(instance.deliveries, instance.collections), capacity).all(axis=1)
    served = np.flatnonzero(
        types.visits[kind] & ~instance.is_depot & is_light & ~is_past(opens, latest) & bool(can_drive)
    )
    ones, twos = (served[each] for each in np.nonzero(~np.eye(len(served), dtype=bool)))
    reloads = np.flatnonzero(types.visits[kind] & instance.is_depot)
    source = np.concatenate([np.full(len(served), start), served, np.tile(ones, 1 + len(reloads))])
    target = np.concatenate([served, np.full(len(served), end), np.tile(twos, 1 + len(reloads))])
    via = np.append(np.full(2 * len(served), DIRECT), np.repeat([DIRECT, *reloads], len(ones)))
    # Each arc is two legs, of which a direct arc's first and an open end's second have no length.
    is_direct, middle, last = (
        via == DIRECT,
        np.where(via == DIRECT, source, via),
        np.where(target == OPEN, source, target),
    )
    length = instance.legs(source, middle) + instance.legs(middle, last)
    time = instance.service[source] + instance.drives(source, middle) + instance.drives(middle, last)
    time += types.reload_time[kind] * ~is_direct
    usable = np.isfinite(length + time) & ~instance.breaks_backhauls(middle, last)
    usable &= (target == OPEN) | ~is_past(opens[source] + time, latest[last])
    for loads in (instance.deliveries, instance.collections):
        usable &= ~is_direct | (source == last) | fits(loads[source] + loads[last], capacity).all(axis=1)
    return Arcs(np.full(len(via), kind), source, via, target, length, time).chosen(usable)
