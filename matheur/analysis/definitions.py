"""Substitutes out the variables that an equation defines, such as a stock level or the total cost.

A search that moves one variable at a time, or fixes most of them, makes no progress unless these follow by themselves.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.program import Program

_WIDE = 16  # an integer with this many values may be a sum of others; one with fewer is taken for a decision
_MOST_WORK = 20_000_000


@dataclass(frozen=True)
class Definitions:
    columns: Array
    rows: Array  # that define them
    terms: sparse.csr_array  # the defined variables are `terms @ x + constants`
    constants: Array
    substituted: Program  # the same model, in which the defined variables have no entries and no cost

    def completed(self, point: Array) -> Array:
        point = point.copy()
        point[self.columns] = self.terms @ point + self.constants
        return point

    def for_own_rows(self, values: Array) -> Array:
        """In the model's order, from that of `substituted`, whose last rows bound the defined variables."""
        own = np.empty_like(values)
        own[np.append(np.setdiff1d(np.arange(len(values)), self.rows), self.rows)] = values
        return own


def definitions(program: Program) -> Definitions:
    """None are made where substituting would fill the matrix."""
    rows, columns = _defining(program)
    most = 10 * program.matrix.nnz + 100_000
    inverse = _inverse(program.matrix[rows][:, columns], most) if rows.size else None
    if inverse is not None and np.diff(program.matrix.indptr)[rows][inverse.indices].sum() < _MOST_WORK:
        others = sparse.diags_array(1.0 - np.isin(np.arange(program.size), columns))
        terms = _cleaned(-(inverse @ program.matrix[rows]) @ others)
        constants = inverse @ program.row_lower[rows]
        kept = np.setdiff1d(np.arange(program.height), rows)
        uses = program.matrix[kept][:, columns]
        if terms.nnz + np.diff(terms.indptr)[uses.indices].sum() <= most:
            shift = uses @ constants
            substituted = replace(
                program,
                cost=others @ program.cost + terms.T @ program.cost[columns],
                offset=program.offset + float((program.cost[columns] * constants).sum()),
                matrix=_cleaned(sparse.vstack([program.matrix[kept] @ others + uses @ terms, terms])),
                row_lower=np.append(program.row_lower[kept] - shift, program.lower[columns] - constants),
                row_upper=np.append(program.row_upper[kept] - shift, program.upper[columns] - constants),
                row_names=None,
            )
            return Definitions(columns, rows, terms, constants, substituted)
    return Definitions(columns[:0], rows[:0], sparse.csr_array((0, program.size)), np.empty(0), program)


def _defining(program: Program) -> tuple[Array, Array]:
    """Equations in which one variable is still undefined, and those variables, wave after wave."""
    matrix, entry_rows = program.matrix, program.entry_rows
    undefined = ~program.integer | (program.upper - program.lower >= _WIDE)
    broken = ~program.integer[matrix.indices] | (matrix.data % 1 != 0)
    equation = program.row_lower == program.row_upper
    whole = (np.bincount(entry_rows, broken, program.height) == 0) & (np.where(equation, program.row_lower, 0) % 1 == 0)
    entries = np.flatnonzero(equation[entry_rows] & undefined[matrix.indices])
    row, column, size = entry_rows[entries], matrix.indices[entries], np.abs(matrix.data[entries])
    able = np.where(program.integer[column], whole[row] & (size == 1), size > 1e-4)
    chosen = [entries[:0]]
    for _ in range(min(1000, _MOST_WORK // (len(entries) + program.height + 1))):
        alone = np.bincount(row, undefined[column], program.height) == 1
        ready = np.flatnonzero(able & undefined[column] & alone[row])
        if not ready.size:
            break
        chosen.append(ready[np.unique(column[ready], return_index=True)[1]])
        undefined[column[ready]] = False
    order = np.concatenate(chosen)
    return row[order], column[order]


def _inverse(triangle: sparse.csr_array, most: int) -> sparse.csr_array | None:
    """As (I + N)(I + N²)(I + N⁴)..., which ends because N is strictly triangular. None if it grows past `most`."""
    inverse = sparse.csr_array(sparse.diags_array(1 / triangle.diagonal()))
    power = sparse.csr_array(-(inverse @ sparse.tril(triangle, -1)))
    while power.nnz:
        inverse, power = inverse + power @ inverse, power @ power
        if inverse.nnz + power.nnz > most or not np.abs(inverse.data).max() < 1e9:
            return None
    return inverse


def _cleaned(matrix: sparse.csr_array) -> sparse.csr_array:
    matrix = sparse.csr_array(matrix)
    matrix.data[np.abs(matrix.data) < 1e-11] = 0.0
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix
