"""Reduces a sub-MIP for the compiled tree search by bound and coefficient tightening. Importing this loads Numba."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.kernels.sparse import compressed
from matheur.core.program import Program
from matheur.mip.presolve.kernels.tightening import propagate


class Reduced(NamedTuple):
    program: Program
    columns: Array  # of the whole model, that are still free
    rows: Array
    point: Array  # holds the values of the other columns


def reduced(program: Program, free: Array, base: Array) -> Reduced:
    """The program over `free`, less what the values of the others then fix, and with big-Ms cut down to size."""
    part, rows = program.restriction(free, base)
    box = np.array([part.lower, part.upper])
    propagate(compressed(part.matrix), part.row_lower, part.row_upper, box, part.integer)
    loose, point = box[0] < box[1], base.astype(np.float64)
    point[free[~loose]] = box[0, ~loose]
    part, kept = replace(part, lower=box[0], upper=box[1]).restriction(np.flatnonzero(loose), point[free])
    return Reduced(_with_tight_coefficients(part), free[loose], rows[kept], point)


def _with_tight_coefficients(program: Program) -> Program:
    """An integer that frees a row by moving one step from its bound needs no larger coefficient than that takes."""
    least, most = program.activity_range()
    with np.errstate(invalid="ignore"):
        above, below = np.fmax(0.0, most - program.row_upper), np.fmax(0.0, program.row_lower - least)
    capped = (above > 1e-9) & (below <= 1e-9)
    needed = np.where(capped, above, np.where((below > 1e-9) & (above <= 1e-9), below, np.inf))
    matrix, rows = program.matrix, program.entry_rows
    entries = np.flatnonzero(program.integer[matrix.indices] & (np.abs(matrix.data) > needed[rows] + 1e-6))
    if not entries.size:
        return program
    data, rows, columns = matrix.data.copy(), rows[entries], matrix.indices[entries]
    data[entries] = np.copysign(needed[rows], data[entries])
    binding = np.where((data[entries] > 0) == capped[rows], program.upper[columns], program.lower[columns])
    shift = np.bincount(rows, (data[entries] - matrix.data[entries]) * binding, program.height)
    return replace(
        program,
        matrix=sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape),
        row_lower=np.where(below > 1e-9, program.row_lower + shift, -np.inf),
        row_upper=np.where(above > 1e-9, program.row_upper + shift, np.inf),
    )
