"""Cuts big Ms down to what the rows and the incumbent's cost leave them to do (Savelsbergh 1994)."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from matheur.core.implied_bounds import have_crossed, implied_bounds
from matheur.core.program import Program

_ROOM = 1e-3  # relative; an implied bound keeps so far off that it never binds in place of its row
_LEAST_M = 1.0  # a smaller one would be a new risk
_CEILING_ROOM = 1e-6  # relative; so that the incumbent stays inside, though it uses up the tolerance


def tightened(program: Program, ceiling: float) -> Program | None:
    """A program with the same columns and the same solutions up to a cost of `ceiling`. None if there are none."""
    narrow = with_implied_bounds(_without_fixed(program), ceiling)
    return narrow and _without_idle_rows(with_tight_coefficients(_without_fixed(narrow), _LEAST_M))


def with_implied_bounds(program: Program, ceiling: float) -> Program | None:
    """Likewise, with nothing changed but the variables' bounds."""
    most = ceiling + _CEILING_ROOM * (1 + abs(ceiling)) - program.offset
    lower, upper = implied_bounds(program if np.isinf(ceiling) else program.with_rows(program.cost, -np.inf, most))
    if have_crossed(lower, upper):
        return None
    lower = np.where(program.integer, lower, np.maximum(program.lower, lower - _ROOM * (1 + np.abs(lower))))
    upper = np.where(program.integer, upper, np.minimum(program.upper, upper + _ROOM * (1 + np.abs(upper))))
    return None if (lower > upper).any() else replace(program, lower=lower, upper=upper)


def _without_fixed(program: Program) -> Program:
    """The entries and costs of fixed columns go to the sides and the constant."""
    is_fixed = program.lower == program.upper
    if not is_fixed.any():
        return program
    held = np.where(is_fixed, program.lower, 0.0)
    used, matrix = program.matrix @ held, program.matrix.copy()
    matrix.data[is_fixed[matrix.indices]] = 0.0
    matrix.eliminate_zeros()
    program = replace(program, matrix=matrix, cost=program.cost * ~is_fixed, offset=program.objective(held))
    return replace(program, row_lower=program.row_lower - used, row_upper=program.row_upper - used)


def _without_idle_rows(program: Program) -> Program:
    least, most = program.activity_range()
    rows = np.flatnonzero((least < program.row_lower) | (most > program.row_upper))
    lower, upper = program.row_lower[rows], program.row_upper[rows]
    return replace(program, matrix=program.matrix[rows], row_lower=lower, row_upper=upper, row_names=None)


def with_tight_coefficients(program: Program, smallest: float = 0.0) -> Program:
    """An integer that frees a row by moving one step from its bound needs no larger coefficient than that takes."""
    least, most = program.activity_range()
    with np.errstate(invalid="ignore"):
        above, below = np.fmax(0.0, most - program.row_upper), np.fmax(0.0, program.row_lower - least)
    capped = (above > 1e-9) & (below <= 1e-9)
    needed = np.where(capped, above, np.where((below > 1e-9) & (above <= 1e-9), below, np.inf)).clip(smallest)
    matrix, rows = program.matrix, program.entry_rows
    entries = np.flatnonzero(program.integer[matrix.indices] & (np.abs(matrix.data) > needed[rows] + 1e-6))
    if not entries.size:
        return program
    data, rows, columns = matrix.data.copy(), rows[entries], matrix.indices[entries]
    data[entries] = np.copysign(needed[rows], data[entries])
    binding = np.where((data[entries] > 0) == capped[rows], program.upper[columns], program.lower[columns])
    # The old M leaves the side before the new one joins it, or their difference would lose the new one's last digits.
    old, new = (np.bincount(rows, each[entries] * binding, program.height) for each in (matrix.data, data))
    return replace(
        program,
        matrix=sparse.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape),
        row_lower=np.where(below > 1e-9, program.row_lower - old + new, -np.inf),
        row_upper=np.where(above > 1e-9, program.row_upper - old + new, np.inf),
    )
