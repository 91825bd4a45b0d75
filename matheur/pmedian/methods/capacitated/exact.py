"""HiGHS on the assignment formulation: of an area, and of the core that the bound's penalties leave."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort, Ending
from matheur.mip.subsolvers.proofs.formulations import solve_for_a_bound
from matheur.pmedian.formulation import AssignmentModel, ServicePairs, SiteRules, terms_of
from matheur.pmedian.instance import Instance
from matheur.pmedian.methods.capacitated.areas import Area, nearest_columns
from matheur.pmedian.methods.capacitated.bound import Penalties
from matheur.pmedian.methods.capacitated.moves import cheapest_flow
from matheur.pmedian.methods.capacitated.shared_service import SharedService
from matheur.pmedian.methods.lagrangian_bound import ceiling, cutoff
from matheur.pmedian.methods.proofs import CORE
from matheur.pmedian.methods.subproblem import weighted
from matheur.pmedian.service import Service

_CHOICES, _OPEN_CHOICES = 6, 3  # of sites for a customer of an area: among all, and among those that are open
_BLOCK = 1 << 20  # cells handled at a time


def solve_area(lane: Lane[Instance], area: Area, seconds: float) -> tuple[Service | None, bool]:
    """The best that HiGHS finds, and whether it came to the end."""
    block, present, everyone = area.block, area.present, np.arange(len(area.customers))[:, None]
    kept = np.zeros(block.cost.shape, bool)
    kept[nearest_columns(block.cost.T, _CHOICES), everyone] = True
    kept[present.opened[nearest_columns(block.cost[present.opened].T, _OPEN_CHOICES)], everyone] = True
    kept[present.sites, present.customers] = True
    sites, customers = np.nonzero(kept & (block.cost < area.barred))
    p = None if block.optional else len(present.opened)
    terms = SiteRules(block.load, block.room, block.fee, block.pinned, p, lane.instance.split)
    model = AssignmentModel(ServicePairs(customers, sites, block.cost[sites, customers]), terms)
    outcome = lane.highs.solve(model.program, seconds=seconds, start=model.values(present), effort=Effort.LIGHT)
    return None if outcome.values is None else model.service(outcome.values), outcome.closed


class CorePairs(NamedTuple):
    """Some pairs, with their sites numbered by place in `sites`. A solution that uses another costs over `beyond`."""

    pairs: ServicePairs
    sites: Array
    must_open: Array
    beyond: float


def core_of(lane: Lane[Instance], penalties: Penalties, most: int, start: Service | None) -> CorePairs:
    """The pairs of `start`, and up to `most` of those that may be in a better solution, least penalty first."""
    instance, everyone = lane.instance, np.arange(lane.instance.customers)
    slack = whole_slack = max(0.0, cutoff(lane) - penalties.bound)
    places = np.argsort(penalties.opening, kind="stable")
    keys, rises = np.empty(0, np.int64), np.empty(0)
    for some in np.array_split(places, 1 + len(places) * instance.customers // _BLOCK):
        if not (some := some[penalties.opening[some] <= slack]).size or lane.search.done:
            slack = min(slack, 0.0 if lane.search.done else np.inf)
            continue
        costs = weighted(instance.metric.block(everyone, penalties.sites[some]), instance.demands[:, None])
        rise = penalties.of_pairs(costs, instance.loads, some)
        rows, columns = np.nonzero(rise <= slack)
        keys = np.append(keys, penalties.sites[some[columns]] * instance.customers + rows)
        rises = np.append(rises, rise[rows, columns])
        if len(keys) > most:
            slack = float(np.partition(rises, most)[most])
            keys, rises = keys[rises < slack], rises[rises < slack]
    beyond = penalties.bound + slack if slack < whole_slack else ceiling(lane)
    must_open, sites = penalties.sites[penalties.closing > slack], penalties.sites[penalties.opening <= slack]
    if start is not None:
        keys = np.union1d(keys, start.sites * instance.customers + start.customers)
        must_open, sites = np.intersect1d(must_open, start.opened), np.union1d(sites, start.opened)
    serving, customers = np.divmod(keys, instance.customers)
    costs = weighted(instance.metric.pairs(customers, serving), instance.demands[customers])
    return CorePairs(
        ServicePairs(customers, np.searchsorted(sites, serving), costs), sites, np.isin(sites, must_open), beyond
    )


def solve_core(
    lane: Lane[Instance], shared: SharedService, core: CorePairs, start: Service | None, seconds: float
) -> tuple[float, bool]:
    """A bound on the solutions that the core's penalties hold for, and whether HiGHS came to the end."""
    terms, sites = terms_of(lane.instance), core.sites
    if len(np.unique(core.pairs.customers)) < lane.instance.customers:
        return core.beyond, True
    model = AssignmentModel(
        core.pairs, terms._replace(room=shared.cutter.room[sites], fees=terms.fees[sites], must_open=core.must_open)
    )

    def take(values: Array) -> None:
        found = model.service(values)
        service = Service(sites[found.opened], found.customers, sites[found.sites], found.shares)
        if np.isinf(shared.offer(service, CORE)) and terms.split:
            offer_flow(lane, shared, service, CORE)

    if start is not None:
        start = Service(
            np.searchsorted(sites, start.opened), start.customers, np.searchsorted(sites, start.sites), start.shares
        )
    with lane.turn(CORE):
        values, bounds = None if start is None else model.values(start), [-np.inf]
        outcome = solve_for_a_bound(
            lane,
            model.program,
            CORE,
            seconds=seconds,
            start=values,
            effort=Effort.LEAN,
            on_solution=take,
            on_bound=bounds.append,
            poll=lambda: bounds[-1] > cutoff(lane),
        )
    if bounds[-1] > cutoff(lane):
        return min(bounds[-1], core.beyond), True
    if outcome.ending is Ending.INFEASIBLE and start is None:
        return core.beyond, True
    is_sound = outcome.ending in (Ending.OPTIMAL, Ending.LIMIT)
    return min(outcome.bound, core.beyond) if is_sound else -np.inf, outcome.ending is Ending.OPTIMAL


def offer_flow(lane: Lane[Instance], shared: SharedService, service: Service, source: str) -> None:
    """The cheapest shares for the sites of `service`, free of a solver's tolerances."""
    area = shared.cutter.cut(service, service.opened, service.opened)
    if area and (flowing := cheapest_flow(lane, area, area.present.opened, source)):
        shared.offer(area.patched(service, flowing.service) or service, source)
