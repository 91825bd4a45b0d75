"""Finds the slacks that make a row soft: variables that stand in that row alone, and pay for what it lacks."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from matheur.analysis.rows import Rows
from matheur.core.arrays import Array, placed
from matheur.core.program import Program


class SoftSides(NamedTuple):
    """Between these and its hard sides, a row pays a price for each unit. Where it is hard, the two are the same."""

    lower: Array
    upper: Array
    price_below: Array
    price_above: Array

    @property
    def is_soft(self) -> Array:
        """A mask of the rows that have a price."""
        return (self.price_below > 0) | (self.price_above > 0)


@dataclass(frozen=True)
class Slacks:
    program: Program  # without them, and with the sides that they can stretch the rows to
    soft: SoftSides
    kept: Array  # the columns of `program`
    _at_rest: Array  # all variables, with each slack at its cheapest bound
    _columns: Array
    _rows: Array
    _coefficients: Array
    _sides: Array  # that the rest of its row must reach for it to rest
    _lifts: Array  # 1 for a slack that makes up a shortfall, and -1 for an excess

    def completed(self, values: Array) -> Array:
        """These values of the kept columns, with the cheapest slacks."""
        missing = (self._sides - (self.program.matrix @ values)[self._rows]) * self._lifts
        point = placed(self._at_rest, self.kept, values)
        point[self._columns] += missing.clip(min=0) * self._lifts / self._coefficients
        return point


def slacks_in(program: Program) -> Slacks:
    """At most one for each side of a row. An integer is one only where its row makes it whole anyway."""
    by_column, height = program.by_column, program.height
    at_lower = (program.cost > 0) | ((program.cost == 0) & np.isfinite(program.lower))
    rests = np.where(at_lower, program.lower, program.upper)
    columns = np.flatnonzero((np.diff(by_column.indptr) == 1) & np.isfinite(rests))
    rows, coefficients = by_column.indices[by_column.indptr[columns]], by_column.data[by_column.indptr[columns]]
    lifts = np.sign(coefficients) * np.where(at_lower[columns], 1, -1)
    units = np.full(height, np.inf)
    np.minimum.at(units, rows, np.abs(coefficients))
    is_whole = Rows(program).is_whole_in(np.where(units < np.inf, units, 1.0), program.integer)
    is_able = ~program.integer[columns] | (is_whole[rows] & (np.abs(coefficients) == units[rows]))
    is_able &= np.isfinite(np.where(lifts > 0, program.row_lower[rows], program.row_upper[rows]))
    prices = np.abs(program.cost[columns] / coefficients)
    # Of several, the dearest: it is the last resort, and the others are the model's real options.
    able = np.flatnonzero(is_able)[np.argsort(-prices[is_able], kind="stable")]
    taken = able[np.unique(2 * rows[able] + (lifts[able] > 0), return_index=True)[1]]
    columns, rows, coefficients, lifts, prices = (each[taken] for each in (columns, rows, coefficients, lifts, prices))

    at_rest, which = placed(np.zeros(program.size), columns, rests[columns]), (lifts < 0).astype(np.int64)
    sides = np.array([program.row_lower, program.row_upper]) - program.matrix @ at_rest
    hard, price = sides.copy(), np.zeros((2, height))
    hard[which, rows] -= lifts * np.abs(coefficients) * (program.upper - program.lower)[columns]
    price[which, rows] = prices
    kept = np.setdiff1d(np.arange(program.size), columns)
    bounds = program.lower[kept], program.upper[kept], program.integer[kept]
    rest = Program(program.cost[kept], by_column[:, kept].tocsr(), hard[0], hard[1], *bounds)
    rest, soft = replace(rest, offset=program.objective(at_rest)), SoftSides(*np.where(price > 0, sides, hard), *price)
    return Slacks(rest, soft, kept, at_rest, columns, rows, coefficients, sides[which, rows], lifts)
