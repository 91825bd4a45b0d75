"""Runs the genetic algorithm of Chu and Beasley (1997)."""

import numpy as np

from matheur.assignment.data import Data, chosen, loads_of
from matheur.assignment.walker import MOVE_SECONDS, SLICE, AssignmentSearch
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance, data_of
from matheur.gap.kernels.genetic import DUPLICATES, NEW, Population, breed
from matheur.gap.methods.local_search import given_start, random_vector

_DUPLICATES_PER_CHILD = 5  # on a tiny instance nearly every child is a duplicate, and the run must still end


def new_population(data: Data, members: list[Array]) -> Population:
    return Population(
        np.array(members),
        np.array([chosen(data.cost, member).sum() for member in members]),
        np.array([np.maximum(0, loads_of(data.use, member) - data.room).sum() for member in members]),
        np.ascontiguousarray(np.argsort(data.cost, axis=0, kind="stable").T),
    )


def run_genetic(lane: Lane[Instance], size: int, patience: int) -> None:
    """Breed `size` members, until `patience` new children bring no new best."""
    walker, given = AssignmentSearch(lane, data_of(lane.instance), "genetic"), given_start(lane)
    data, members = walker.data, [] if given is None else [given]
    while len(members) < size:
        if lane.search.done:
            return
        members.append(random_vector(data, lane.rng))
    population, idle = new_population(data, members), np.zeros(2, dtype=np.int64)
    children = max(1, min(patience, 2 * SLICE // (data.cost.size + 5 * size)))
    while idle[NEW] < patience and idle[DUPLICATES] < _DUPLICATES_PER_CHILD * patience and not lane.search.done:
        with lane.turn("genetic", work=SLICE * MOVE_SECONDS):
            breed(data, walker.walk, population, children, idle)
            walker.offer()
