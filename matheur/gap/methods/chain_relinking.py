"""Ejection chains from the points of paths within a reference set (Yagiura, Ibaraki and Glover 2006)."""

import numpy as np

from matheur.assignment.ejection_chains import ChainWalker
from matheur.assignment.kernels.walk import BEST_EXCESS
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance
from matheur.gap.methods.local_search import given_start, random_vector
from matheur.gap.methods.relative_costs import guide_for
from matheur.gap.methods.tabu import Elite

_SOURCE = "chain-relinking"
_PROBES = 20  # local optima from each point: enough for the weights to reach the feasible side


def run_relinking(lane: Lane[Instance], set_size: int, points_per_path: int) -> None:
    walker, rng = ChainWalker(lane, guide_for(lane)), lane.rng
    data, walk = walker.data, walker.walk
    references = Elite(walker, set_size, max(2, len(walk.agent) // 25))

    def improve(vector: Array) -> None:
        walker.improve(vector, _SOURCE, _PROBES)
        references.admit(walk.best if walk.tally[BEST_EXCESS] == 0 else walk.agent)

    given = given_start(lane)
    improve(random_vector(data, rng) if given is None else given)
    while not lane.search.done:
        points = []
        if len(references.members) >= (2 if rng.random() < 0.5 else set_size):
            origin, guide = (references.members[k].copy() for k in rng.permutation(len(references.members))[:2])
            if rng.random() < 0.5:
                task = rng.integers(len(guide))
                guide[task] = rng.choice(np.flatnonzero(np.isfinite(data.cost[:, task])))
            points = walker.path_points(origin, guide, points_per_path)
        for point in points or [random_vector(data, rng)]:
            improve(point)
