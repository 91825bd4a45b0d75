"""HiGHS on a region of neighbouring open sites, with the rest of the incumbent held."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array, csgraph

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Signal, Steps
from matheur.highs.handle import Effort
from matheur.pmedian.instance import Instance
from matheur.pmedian.kernels.swaps import NO_SITE, SwapState
from matheur.pmedian.methods.lagrangian_bound import LagrangianDual
from matheur.pmedian.methods.local_search import SwapSearch
from matheur.pmedian.methods.radius_formulation import RadiusModel
from matheur.pmedian.methods.starts import merged
from matheur.pmedian.methods.subproblem import Subproblem, greatest

_SOURCE = "HiGHS on regions"
_LONGEST = 2.0  # seconds for one region
_CANDIDATES = 4  # for each open site of a region


def neighbouring_slots(state: SwapState, size: int, rng: np.random.Generator) -> Array:
    """`size` slots round a random one, or round two. Slots are neighbours if they are some customer's two nearest."""
    p = int((state.opened != NO_SITE).sum())  # just after a load, these slots come first
    both = state.second < p
    links = coo_array((np.ones(both.sum()), (state.first[both], state.second[both])), shape=(p, p)).tocsr()
    links.data = 1 / np.sqrt(links.data)
    seeds = rng.integers(p, size=rng.integers(1, 3))
    apart = csgraph.dijkstra(links, directed=False, indices=seeds, min_only=True)
    return greatest(-np.minimum(apart, p) - 1e-3 * rng.random(p), size)


def region(walker: SwapSearch, slots: Array, promise: Array) -> Subproblem:
    """The choice of these slots' sites, among themselves and the most promising sites near their customers."""
    problem, state = walker.problem, walker.state
    lists, inside = problem.lists, np.flatnonzero(np.isin(state.first, slots))
    # A site is in the region if it is the cheapest of all for one of the region's customers, or near enough to be.
    lengths = np.minimum(np.diff(lists.start)[inside], 2 + len(problem.sites) // len(lists.cap))
    entries = np.repeat(lists.start[inside] - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
    nearby = np.setdiff1d(lists.site[entries], walker.chosen)
    kept = np.union1d(nearby[greatest(promise[nearby], _CANDIDATES * len(slots))], state.opened[slots])
    return problem.restricted(kept, np.delete(walker.chosen, slots))


def improve_regions(
    lane: Lane[Instance], problem: Subproblem, relaxation: Callable[[], LagrangianDual | None]
) -> Steps:
    search, rng, walker, size = lane.search, lane.rng, SwapSearch(lane, problem, _SOURCE), 12.0
    while True:
        if (best := search.best) is None or not problem.holds(chosen := problem.local(best.vector)) or not chosen.size:
            yield Signal.PASS
            continue
        with lane.turn(_SOURCE, work=1e-3):
            walker.load(chosen)
            promise = 1e-3 * rng.random(len(problem.sites))
            for member in search.pool.members:
                promise[problem.local(member.vector)] += 0.02
            if guide := relaxation():
                promise += guide.openness + 0.05 * (guide.worth - guide.worth.min()) / (np.ptp(guide.worth) or 1.0)
            part = region(walker, neighbouring_slots(walker.state, min(int(size), len(chosen)), rng), promise)
            if not part.decided:
                model, before = RadiusModel(part), lane.spent
                start = model.values(part.local(best.vector))
                seconds = min(_LONGEST, 0.1 + before / 10)
                outcome = lane.highs.solve(model.program, seconds=seconds, start=start, effort=Effort.LIGHT)
                quick = outcome.closed and lane.spent - before < seconds / 3
                size = min(max(size * (1.2 if quick else 0.75), 3.0), len(chosen))
                found = None if outcome.values is None else search.offer(model.solution(outcome.values), _SOURCE)
                if found and found.cost < best.cost and (latest := search.best) and latest.key != found.key:
                    search.offer(merged(lane.instance, latest.vector, found.vector), _SOURCE)
        yield None
