"""Rounds the root LP's point, and mends the rows that hold only integers."""

from dataclasses import replace

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import rounded, row_excess
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.distance import distance
from matheur.mip.subsolvers.root_lp import known_relaxation

_SKELETON_SHARE = 0.2  # of the nonzeros; more integer rows than that are as hard to meet as the whole model
_MENDING_SECONDS, _MENDING_NODES = 0.5, 200  # such a skeleton is solved at once, or is not worth solving


def random_rounding(lane: Lane[Program]) -> Array:
    """The LP's point, rounded at random."""
    root, size = known_relaxation(lane), lane.instance.size
    return (root.values if root else np.zeros(size)) + lane.instance.integer * lane.rng.uniform(-0.49, 0.49, size)


def mend_integer_rows(lane: Lane[Program], point: Array) -> Array:
    """The nearest point that meets the rows without continuous variables, where those are a small part of the model."""
    program = lane.instance
    rows = np.flatnonzero(
        np.bincount(program.entry_rows, ~program.integer[program.matrix.indices], program.height) == 0
    )
    matrix, integers = program.matrix[rows], program.integers
    if matrix.nnz > program.matrix.nnz * _SKELETON_SHARE or not row_excess(program, point)[rows].any():
        return point
    skeleton = replace(program, matrix=matrix, row_lower=program.row_lower[rows], row_upper=program.row_upper[rows])
    skeleton = skeleton.restricted(integers, point)
    delta = distance(skeleton, point[integers], skeleton.integers)
    values = lane.highs.solve(
        replace(delta.program, cost=delta.weights), seconds=_MENDING_SECONDS, nodes=_MENDING_NODES
    ).values
    return point if values is None else rounded(program, placed(point, integers, values))
