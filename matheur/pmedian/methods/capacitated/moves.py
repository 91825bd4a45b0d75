"""Drives the compiled searches of one area. Each returns the best service that it finds, in the area's numbers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from matheur.assignment.data import ROUNDING, Data, chosen
from matheur.assignment.ejection_chains import ChainWalker
from matheur.assignment.guide import Guide
from matheur.core.arrays import Array, smallest
from matheur.core.kernels import random
from matheur.engine.lane import Lane
from matheur.pmedian.instance import Instance
from matheur.pmedian.kernels import flows, regrouping, relocation
from matheur.pmedian.kernels.swaps import NO_SITE
from matheur.pmedian.methods.capacitated.areas import Area, nearest_columns
from matheur.pmedian.service import Service

_SLICE = 12_000_000  # of a flow's work
_SECONDS_PER_WORK = 1e-9
_SWEEP_SLICE = 400_000  # customers visited
_SECONDS_PER_VISIT = 4e-8
_MOVABLE = 5  # customers for each site that a rounding may move
_PATIENCE = 8  # slices for which it goes on while some site is overloaded
_STAGES = 8  # temperatures of an annealing over sites
_OVERLOADED = 0.07  # the share of the sweeps after which a site should be overloaded
_COOLING = 0.08  # the last temperature over the first


@dataclass(frozen=True, eq=False)
class Flowing:
    """The cheapest service from some sites when customers may be split."""

    service: Service
    prices: Array  # of the room at each of `service.opened`
    cost: float


def _balanced(
    lane: Lane[Instance], area: Area, sites: Array, prices: Array, slots: int, source: str
) -> flows.Flow | None:
    flow = flows.new_flow(len(area.customers), slots)
    flows.load(area.block, flow, sites, prices)
    most = (
        2000 * len(area.customers) * slots + 100 * _SLICE
    )  # only a flow that goes round in rounding errors takes more
    while not lane.search.done and flow.work[0] < most:
        before = flow.work[0]
        with lane.turn(source):
            is_done = flows.balance(area.block, flow, _SLICE)
            lane.highs.work += float(flow.work[0] - before) * _SECONDS_PER_WORK + 1e-4
        if is_done or flow.work[0] < before + _SLICE:
            return flow if is_done else None
    return None


def cheapest_flow(
    lane: Lane[Instance], area: Area, sites: Array, source: str, prices: Array | None = None
) -> Flowing | None:
    """None if the sites cannot hold the customers."""
    flow = _balanced(lane, area, sites, np.zeros(len(sites)) if prices is None else prices, len(sites), source)
    if flow is None:
        return None
    used = (flow.slot != flows.NONE) & (flow.amount > 0)
    customers, amounts = flow.customer[used], flow.amount[used]
    service = Service.of(sites, customers, sites[flow.slot[used]], amounts / np.bincount(customers, amounts)[customers])
    return Flowing(service, flow.price[np.argsort(sites)], area.cost(service))


def relocated(lane: Lane[Instance], area: Area, sites: Array, heat: float, work: float, source: str) -> Flowing | None:
    """Annealing over sites. `heat` is the first temperature, as a share of the cost of a site and its customers."""
    block = area.block
    slots = min(len(area.sites), len(sites) + (2 + len(sites) // 4) * block.optional)
    if (flow := _balanced(lane, area, sites, np.zeros(len(sites)), slots, source)) is None:
        return None
    trail = relocation.new_trail(block, flow, random.new_state(lane.rng))
    stages = max(_STAGES, int(work / _SLICE))
    for temperature in heat * area.group_cost * np.geomspace(1, _COOLING, stages):
        if lane.search.done:
            return None
        with lane.turn(source, work / stages * _SECONDS_PER_WORK + 1e-4):
            relocation.relocate(block, flow, trail, temperature, int(work / stages))
    is_open = trail.best != NO_SITE
    return cheapest_flow(lane, area, trail.best[is_open].astype(np.int64), source, trail.best_prices[is_open])


def rounded(
    lane: Lane[Instance], area: Area, flowing: Flowing, probes: int, source: str, start: Array | None = None
) -> Service | None:
    """Each customer at one of the flow's sites: generalized assignment, by ejection chains under the flow's prices.

    Only the customers that lose least by a move take part, unless that finds nothing.
    """
    block, opened = area.block, flowing.service.opened
    room = block.room[opened] * (1 + ROUNDING / 2)
    cost = np.where(block.load > room[:, None], np.inf, block.cost[opened])
    if np.isinf(cost.min(axis=0)).any():
        return None
    reachable = np.where(cost < area.barred, cost, np.inf)
    # The chains take their scale from the costs, so a pair that is out of reach stays only where it must.
    cost = np.where(np.isinf(reachable.min(axis=0)), cost, reachable)
    priced = cost + flowing.prices[:, None] * block.load
    slots = np.searchsorted(opened, flowing.service.assignment if start is None else start)
    slots = np.where(np.isfinite(chosen(cost, slots)), slots, priced.argmin(axis=0))
    own, priced[slots, np.arange(len(slots))] = chosen(priced, slots), np.inf
    loss = priced.min(axis=0) - own
    loss[flowing.service.customers[flowing.service.shares < 1]] = -np.inf
    for count in sorted({min(len(slots), _MOVABLE * len(opened) + 20), len(slots)}):
        movable = smallest(loss, count)
        left = room - np.bincount(np.delete(slots, movable), np.delete(block.load, movable), len(opened))
        data = Data(np.ascontiguousarray(cost[:, movable]), np.tile(block.load[movable], (len(opened), 1)), left)
        if (found := _assigned(lane, Guide(data, flowing.prices), slots[movable], probes, source)) is not None:
            slots[movable] = found
            return Service.whole(opened, opened[slots])
    return None


def _assigned(lane: Lane[Instance], guide: Guide, start: Array, probes: int, source: str) -> Array | None:
    found: list[Array] = []

    def take(assignment: Array, _: str) -> bool:
        found[:] = [assignment.copy()]
        return True

    ChainWalker(lane, guide, take).improve(start, source, probes, slices=probes, patience=_PATIENCE)
    return found[0] if found else None


def regrouped(
    lane: Lane[Instance], area: Area, start: Service, heat: float, sweeps: int, source: str
) -> Service | None:
    """Annealing on whole customers and their sites. `heat` is a share of the cost of a customer."""
    block, count = area.block, len(area.customers)
    opened, slot = start.opened, np.searchsorted(start.opened, start.assignment)
    unit = area.group_cost * len(opened) / count
    neighbours = nearest_columns(area.neighbourliness, int(6 + 2.5 * count / len(opened)))
    groups = regrouping.new_groups(
        block, opened, slot, neighbours, unit / block.load.mean(), random.new_state(lane.rng)
    )
    cooling, at_once = _COOLING ** (1 / sweeps), 1 + min(_SWEEP_SLICE // count, sweeps // _STAGES)
    for done in range(0, sweeps, at_once):
        if lane.search.done:
            break
        # All sites must fit at once, so towards the end each is overloaded for less of the time.
        overloaded = _OVERLOADED if done < 0.7 * sweeps else min(_OVERLOADED, 0.7 / len(opened))
        fall = regrouping.RISE ** (-overloaded / (1 - overloaded))
        with lane.turn(source, min(at_once, sweeps - done) * count * _SECONDS_PER_VISIT + 1e-4):
            regrouping.regroup(block, groups, heat * unit * cooling**done, cooling, fall, min(at_once, sweeps - done))
    if np.isinf(groups.totals[regrouping.BEST_COST]):
        return None
    return Service.whole(groups.best_opened, groups.best_opened[groups.best_slot])
