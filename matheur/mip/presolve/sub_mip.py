"""Presolves a sub-MIP for the compiled searches. Importing this loads Numba."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, placed
from matheur.core.kernels.sparse import compressed
from matheur.core.program import Program
from matheur.mip.presolve.big_ms import with_tight_coefficients
from matheur.mip.presolve.kernels.removing import Ties, fix_dominated, tie_pairs
from matheur.mip.presolve.kernels.tightening import propagate

_CANCELLED = 1e-11  # an entry this small after a substitution is the rounding error of two that cancel


class Reduced(NamedTuple):
    program: Program
    columns: Array  # of the whole model, that are still free
    rows: Array
    point: Array  # holds the values of the fixed columns
    free: Array  # the columns that were free before, which `ties` numbers
    ties: Ties
    tying_rows: Array

    def lifted(self, values: Array) -> Array:
        """A point of the whole model, from one of `program`."""
        point = placed(self.point, self.columns, values)
        point[self.free] = self.ties.shift + self.ties.factor * point[self.free[self.ties.leader]]
        return point

    def holds(self, point: Array) -> bool:
        """Whether this point of the whole model is still one of `program`, and has not been changed for the better."""
        return bool(np.allclose(self.lifted(point[self.columns])[self.free], point[self.free], 1e-6, 1e-6))

    @property
    def tied(self) -> Array:
        """The columns of the whole model that follow another."""
        return self.free[self.ties.leader != np.arange(len(self.free))]


def reduced(program: Program, free: Array, base: Array) -> Reduced:
    """The program over `free`, less what is then fixed, dominated or tied, and with big-Ms cut down to size."""
    part, rows = program.restriction(free, base)
    matrix, sides = compressed(part.matrix), np.array([part.row_lower, part.row_upper])
    box, own = np.array([part.lower, part.upper]), np.arange(part.size)
    propagate(matrix, part.row_lower, part.row_upper, box, part.integer)
    fix_dominated(matrix, sides, part.cost, box, np.empty(box.shape, np.bool_))
    ties = Ties(own.copy(), np.ones(part.size), np.zeros(part.size), np.zeros(part.height, np.bool_))
    tie_pairs(matrix, sides, box, part.integer, ties)
    part = replace(_substituted(part, ties) if ties.is_used.any() else part, lower=box[0], upper=box[1])
    fixed, point = box[0] >= box[1], base.astype(np.float64)
    point[free[fixed]] = box[0, fixed]
    loose = np.flatnonzero(~fixed & (ties.leader == own))
    part, kept = part.restriction(loose, point[free])
    return Reduced(with_tight_coefficients(part), free[loose], rows[kept], point, free, ties, rows[ties.is_used])


def _substituted(program: Program, ties: Ties) -> Program:
    """Tied columns keep their places, with no entries and no cost. The rows that tied them lose their bounds."""
    size, used = program.size, program.matrix @ ties.shift
    matrix = program.matrix @ sparse.csr_array((ties.factor, ties.leader, np.arange(size + 1)), shape=(size, size))
    matrix.data[np.abs(matrix.data) < _CANCELLED] = 0.0
    matrix.eliminate_zeros()
    return replace(
        program,
        cost=np.bincount(ties.leader, program.cost * ties.factor, size),
        offset=program.objective(ties.shift),
        matrix=matrix,
        row_lower=np.where(ties.is_used, -np.inf, program.row_lower - used),
        row_upper=np.where(ties.is_used, np.inf, program.row_upper - used),
    )
