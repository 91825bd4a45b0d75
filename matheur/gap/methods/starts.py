"""The random, semi-greedy and annealing starts (Subtil 2012)."""

import math

import numpy as np

from matheur.assignment.data import Data, chosen, cost_spread
from matheur.assignment.kernels.walk import LOW_VALUE
from matheur.assignment.walker import MOVE_SECONDS, SLICE, AssignmentSearch
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance, data_of
from matheur.gap.kernels import moves
from matheur.gap.methods.local_search import descend, given_start, random_vector

_TRIAL = 20_000  # the most moves that test a first temperature
_SHARE = 0.5  # of a solve, by which annealing has cooled whatever its schedule says


def started(lane: Lane[Instance], source: str, start: str, cooling: float) -> AssignmentSearch:
    """A walker on the user's start if there is one, or else on a start of this kind."""
    walker, given = AssignmentSearch(lane, data_of(lane.instance), source), given_start(lane)
    build = semi_greedy_vector if start == "semi-greedy" else random_vector
    walker.place(build(walker.data, lane.rng) if given is None else given)
    walker.offer()
    if start == "annealing" and given is None:
        walker.place(_annealed(walker, cooling))
    return walker


def semi_greedy_vector(data: Data, rng: np.random.Generator) -> Array:
    """Each task goes to one of its two cheapest agents."""
    if len(data.room) == 1:
        return data.cost.argmin(axis=0)
    first, second = np.argpartition(data.cost, 1, axis=0)[:2]
    return np.where((rng.random(len(first)) < 0.5) & np.isfinite(chosen(data.cost, second)), second, first)


def _first_temperature(walker: AssignmentSearch, tries: int) -> float:
    """Raised by 10% from 10, or from less where costs are small, until 5% of moves are taken."""
    temperature = min(10.0, cost_spread(walker.data))
    for _ in range(200):
        if moves.anneal(walker.data, walker.walk, temperature, 1.0, 1, tries)[0] >= 0.05 * tries:
            break
        temperature *= 1.1
    return temperature


def _annealed(walker: AssignmentSearch, cooling: float) -> Array:
    """The best assignment of an annealing run, with a descent from each slice's new best."""
    lane, data, walk = walker.lane, walker.data, walker.walk
    per_level = 3 * data.cost.size
    tries = min(per_level, SLICE // 2)
    levels = max(1, min(100, SLICE // 2 // per_level))
    first = temperature = _first_temperature(walker, min(per_level, _TRIAL))
    last = min(first, cost_spread(data)) * 1e-3
    polisher = AssignmentSearch(lane, data_of(lane.instance), "annealing")
    polisher.place(walk.low)
    source, walker.source, lowest = walker.source, "annealing", math.inf
    while temperature > last and not lane.search.done:
        with lane.turn("annealing", work=2 * tries * levels * MOVE_SECONDS):
            uphill = moves.anneal(data, walk, temperature, cooling, levels, tries)[1]
            walker.offer()
        if walk.tally[LOW_VALUE] < lowest:
            lowest = walk.tally[LOW_VALUE]
            polisher.place(walk.low)
            descend(polisher)
        if not uphill:
            break
        on_time = first * (last / first) ** (lane.progress / _SHARE)
        temperature = min(temperature * cooling ** (levels * tries / per_level), on_time)
    walker.source = source
    return polisher.walk.low
