"""The part of a model that is left once its rows have fixed what they can."""

from dataclasses import dataclass, replace

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import TOLERANCE
from matheur.core.implied_bounds import tighten
from matheur.core.program import Program


@dataclass(frozen=True)
class Part:
    program: Program
    columns: Array  # of the whole model
    base: Array  # the whole model's values for the others

    def lifted(self, values: Array) -> Array:
        return placed(self.base, self.columns, values)


def unfixed_part(program: Program, idle: Array | None = None) -> Part | None:
    """Each row bounds its integers once, and the `idle` columns go too. None if that shows that there is no solution."""
    lower, upper = program.lower.copy(), program.upper.copy()
    sides = program.row_lower - TOLERANCE, program.row_upper + TOLERANCE
    tighten(program.matrix, *sides, program.integer, lower, upper)
    lower, upper = np.where(program.integer, [lower, upper], [program.lower, program.upper])
    if (lower > upper).any():
        return None
    is_free, base = lower < upper, np.clip(0.0, lower, upper)
    is_free[[] if idle is None else idle] = False
    part = replace(program, lower=lower, upper=upper).restricted(np.flatnonzero(is_free), base)
    return Part(part, np.flatnonzero(is_free), base) if np.diff(part.matrix.indptr).all() else None
