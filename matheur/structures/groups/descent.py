"""What each lane does: it asks for cheaper groups or a shorter span than the best plan's, and looks for a plan."""

import math
from collections.abc import Iterator

import numpy as np

from matheur.core.arrays import Array, weighted_pick
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Steps, stepping
from matheur.structures.groups.bounds import greedy_clique, least_cost
from matheur.structures.groups.colouring import colourings
from matheur.structures.groups.instance import Instance
from matheur.structures.groups.packing import greedy, packings

_SLICE_SECONDS = 0.02
_FIRST_SLICES, _PATIENCE_GROWTH, _MOST_SLICES = 5.0, 1.5, 1e5  # for one attempt; more after each failure
_DRAWS = 50  # of cheaper sets of groups, of which the roomiest is tried
_KEENNESS = 4  # the power in those draws on how light a group is, and on its room for the money
_CLIQUES, _CLIQUES_IN_A_SLICE, _CLIQUE_CLAIM = 1000, 25, 0.3  # more seldom find a larger one


def steps(lane: Lane[Instance]) -> Steps:
    instance = lane.instance
    lane.search.raise_bound(least_cost(instance, 1), "counting")
    arms = [Arm("search", stepping(_descend(lane)))]
    arms += [Arm("cliques", stepping(_grow_cliques(lane)), _CLIQUE_CLAIM)] if instance.conflicts.nnz else []
    yield from lane.in_turns(arms)


def _grow_cliques(lane: Lane[Instance]) -> Steps:
    conflicts, largest = lane.instance.conflicts, 1
    for _ in range(_CLIQUES // _CLIQUES_IN_A_SLICE):
        with lane.turn("cliques", _SLICE_SECONDS):
            firsts = weighted_pick(lane.rng, np.diff(conflicts.indptr) ** 2.0, _CLIQUES_IN_A_SLICE)
            largest = max(largest, *(greedy_clique(conflicts, first, lane.rng) for first in firsts))
            lane.search.raise_bound(least_cost(lane.instance, largest), "counting")
        yield None


def _descend(lane: Lane[Instance]) -> Steps:
    instance, search, rng = lane.instance, lane.search, lane.rng
    groups, span, volumes = np.arange(len(instance.fees)), instance.span, _volumes(instance)
    widest = instance.room(span.upper if span else 0.0)
    with lane.turn("greedy", _SLICE_SECONDS):
        first = greedy(instance, np.argsort(instance.fees / volumes, kind="stable"), widest)
        search.offer(first, "greedy")
    slices, stride = _FIRST_SLICES, 1.0
    while not search.done:
        best, room, is_open = search.best, widest, np.ones(len(groups), bool)
        if best and span:
            hoped = best.cost - stride * (best.cost - search.bound)
            target = min(search.cutoff - search.space.tolerance(best.cost), hoped)
            room = instance.room(math.floor(target / span.cost + 1e-9) if span.is_integer else target / span.cost)
            room[:, 0] += 1e-12 * np.abs(room[:, 0])  # a load that meets the target may be rounded above it
        elif best:
            is_open = _cheaper_groups(instance, best.vector, volumes, search.cutoff, rng)
        start = best.vector if best else first
        attempts = _attempts(instance, groups[is_open], room, np.where(is_open[start], start, -1), rng)
        for _ in range(int(slices) if is_open.any() else 0):
            with lane.turn("search", _SLICE_SECONDS):
                if (plan := next(attempts)) is not None:
                    search.offer(plan, "search")
            yield None
            if plan is not None or (best and search.cost < best.cost):
                break
        else:
            slices, stride = min(_MOST_SLICES, slices * _PATIENCE_GROWTH), stride / 2
            yield None


def _attempts(
    instance: Instance, groups: Array, room: Array, start: Array, rng: np.random.Generator
) -> Iterator[Array | None]:
    return packings(instance, groups, room, start, rng) if room.shape[1] else colourings(instance, groups, start, rng)


def _volumes(instance: Instance) -> Array:
    """Each group's capacities as one number, in proportion to what all items need."""
    shares = (instance.capacities / instance.sizes.sum(axis=0)).clip(1e-9, 1.0)
    return shares.mean(axis=1) if shares.shape[1] else np.ones(len(shares))


def _cheaper_groups(instance: Instance, plan: Array, volumes: Array, budget: float, rng: np.random.Generator) -> Array:
    """A mask of groups within the budget: a few light ones are closed, and others opened with what that saves."""
    fees, loads = instance.fees, np.bincount(plan, instance.weights, len(instance.fees))
    used, best, most = np.flatnonzero((loads > 0) & (fees > 0)), fees == 0, -np.inf
    are_alike = len(np.unique(fees[fees > 0])) == 1 and np.allclose(volumes[fees > 0], volumes[fees > 0][0])
    with np.errstate(divide="ignore"):
        bargains = (volumes / fees / (volumes / fees)[fees > 0].max()) ** _KEENNESS
    lightness = ((loads / volumes)[used].min() / (loads / volumes)[used]) ** _KEENNESS
    for draw in range(1 if are_alike else _DRAWS):
        is_open = (loads > 0) | (fees == 0)
        is_open[used[weighted_pick(rng, lightness, 1 + draw % 3)]] = False
        while (others := np.flatnonzero(~is_open & (fees <= budget - fees[is_open].sum()))).size:
            is_open[others[weighted_pick(rng, bargains[others], 1)]] = True
        if (volume := volumes[is_open].sum()) > most:
            best, most = is_open, volume
    return best
