"""What a model asks beyond linear rows: products, rows that hold only under a condition, logic, and ordered sets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE, row_excess
from matheur.core.errors import InputError
from matheur.core.program import Program

OBJECTIVE = -1  # in the place of a row


class OrderedSet(NamedTuple):
    """An SOS: only `width` neighbours among its columns may differ from 0."""

    name: str
    width: int
    columns: Array

    def window_of(self, values: Array) -> int:
        """The place of the first of the `width` members that these values may use."""
        first_used = int((np.abs(values[self.columns]) > TOLERANCE).argmax())
        return min(first_used, max(0, len(self.columns) - self.width))


class Truth(NamedTuple):
    """A part of a logical statement. It counts as 1 if its terms add up to `least` or more, and otherwise as 0."""

    row: int  # of the statement
    variables: dict[int, float]
    truths: dict[int, float]  # earlier ones
    least: float


class NotLinear(InputError):
    """A product that has no linear form. `factors` are its variables' names."""

    row = OBJECTIVE
    factors: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Conditions:
    """It goes with a Program that has the same rows, in which those that are not plain have no sides.

    Its *derived* columns come after the model's own: first the products, then the truths.
    """

    whole: Program  # all rows with their sides, and the costs, over the model's and the derived columns
    factors: Array  # two columns for each product, of which the first is binary
    truths: sparse.csr_array
    truth_sides: Array
    truth_rows: Array
    depth: int  # to which the truths are nested
    guards: sparse.csr_array  # a row holds only if its columns with +1 here are 1, and those with -1 are 0
    statements: frozenset[int]  # the rows that are logical statements
    sets: Sequence[OrderedSet]
    big_ms: Array  # for each row, the user's word on how far it may go below and above when not in force, or infinity

    @property
    def first_truth(self) -> int:
        return self.whole.size - len(self.truth_sides)

    def extended(self, values: Array) -> Array:
        """The model's values and the derived ones. What depends on a NaN is NaN."""
        extended = np.concatenate([values, values[self.factors].prod(axis=1), np.zeros(len(self.truth_sides))])
        for _ in range(self.depth):
            sums = self.truths @ extended
            extended[self.first_truth :] = np.where(np.isnan(sums), np.nan, sums >= self.truth_sides - TOLERANCE)
        return extended

    @cached_property
    def _ones_needed(self) -> Array:
        return np.asarray((self.guards > 0).sum(axis=1))

    def rows_in_force(self, values: Array) -> Array:
        return np.asarray(self.guards @ values > self._ones_needed - 0.5)

    def faults(self, program: Program, values: Array) -> Iterator[str]:
        """Each way in which finite `values` break what `program` leaves unsaid."""
        values = np.where(program.integer, np.round(values), values)
        is_ours = np.isinf(program.row_lower) & np.isinf(program.row_upper)
        excess = row_excess(self.whole, self.extended(values)) * (is_ours & self.rows_in_force(values))
        for row in np.flatnonzero(excess):
            guards = self.guards.indices[self.guards.indptr[row] : self.guards.indptr[row + 1]]
            reasons = " and ".join(f"{program.name(column)} = {values[column] + 0.0:g}" for column in guards)
            fault = "is false" if row in self.statements else f"is broken by {excess[row]:.6g}"
            yield f"constraint {program.row_name(row)} {fault}{f', though {reasons}' if reasons else ''}"
        is_nonzero = np.abs(values) > TOLERANCE
        for name, width, columns in self.sets:
            used = is_nonzero[columns].nonzero()[0]
            if len(used) > 1 and used[-1] - used[0] >= width:
                one, other = (program.name(column) for column in columns[used[[0, -1]]])
                yield f"the SOS{width} constraint {name} is broken: {one} and {other} both differ from 0"


@dataclass
class Gathered:
    """The conditions as a front end meets them, by the rows and columns of the model's linear parts."""

    products: list[tuple[int, int, int, float]] = field(default_factory=list)  # row, two columns, coefficient
    guards: list[tuple[int, int, bool]] = field(default_factory=list)  # row, a binary, the value that enforces the row
    truths: list[Truth] = field(default_factory=list)
    statements: dict[int, dict[int, float]] = field(default_factory=dict)  # by row, the coefficients of its truths
    sets: list[OrderedSet] = field(default_factory=list)
    big_ms: dict[int, tuple[float, float]] = field(default_factory=dict)  # by row

    def add_set(self, name: str, width: int, columns: Sequence[int] | Array, weights: Sequence[float]) -> None:
        if len(set(columns)) < len(columns):
            raise InputError(f"the SOS constraint {name} holds a variable twice")
        self.sets.append(OrderedSet(name, width, np.array(columns, dtype=int)[np.argsort(weights, kind="stable")]))

    def split(self, program: Program) -> tuple[Program, Conditions | None]:
        """`program` has the linear part of every row, with its sides. What is returned has only the plain rows'."""
        if not (self.products or self.guards or self.statements or self.sets):
            return program, None
        factors, by_row = self._distinct_products(program)
        first_truth = program.size + len(factors)
        logic = [(row, node, value) for row, terms in self.statements.items() for node, value in terms.items()]
        terms = sparse.hstack([by_row[:-1], _matrix(logic, (program.height, len(self.truths)))], format="csr")
        cost = np.append(by_row[[-1]].toarray(), np.zeros(len(self.truths)))
        guards = self._guard_matrix(program)
        big_ms = np.full((program.height, 2), np.inf)
        big_ms[list(self.big_ms)] = np.reshape(list(self.big_ms.values()), (-1, 2))
        conditions = Conditions(
            program.with_columns(cost, entries=terms),
            factors,
            self._truth_matrix(first_truth),
            np.array([truth.least for truth in self.truths]),
            np.array([truth.row for truth in self.truths], dtype=int),
            self._depth(),
            guards,
            frozenset(self.statements),
            self.sets,
            big_ms,
        )
        is_plain = np.diff(terms.indptr) + np.diff(guards.indptr) == 0
        is_plain[list(self.statements)] = False
        lower, upper = np.where(is_plain, program.row_lower, -np.inf), np.where(is_plain, program.row_upper, np.inf)
        return replace(program, row_lower=lower, row_upper=upper), conditions

    def _distinct_products(self, program: Program) -> tuple[Array, sparse.csr_array]:
        """Their factors; and their coefficients in each row, and last in the objective."""
        table = np.array(self.products, dtype=float).reshape(-1, 4)
        rows, pairs = table[:, 0].astype(int), np.sort(table[:, 1:3].astype(int), axis=1)
        pairs, which = np.unique(pairs, axis=0, return_inverse=True)
        height = program.height + 1
        by_row = sparse.csr_array((table[:, 3], (rows % height, which.ravel())), shape=(height, len(pairs)))
        by_row.eliminate_zeros()
        used = np.unique(by_row.indices)
        pairs, by_row, is_binary = pairs[used], by_row[:, used], _is_binary(program)
        entries = by_row.tocoo()
        for entry in np.flatnonzero(~is_binary[pairs].any(axis=1)[entries.col] | ~np.isfinite(entries.data))[:1]:
            raise _not_linear(program, entries.row[entry], pairs[entries.col[entry]], entries.data[entry])
        return np.where(is_binary[pairs[:, :1]], pairs, pairs[:, ::-1]), by_row

    def _guard_matrix(self, program: Program) -> sparse.csr_array:
        is_binary = _is_binary(program)
        for row, column, _ in self.guards:
            if not is_binary[column]:
                raise InputError(f"constraint {program.row_name(row)} depends on {program.name(column)}, not a binary")
        signed = [(row, column, 1.0 if value else -1.0) for row, column, value in self.guards]
        return _matrix(signed, program.matrix.shape)

    def _truth_matrix(self, first_truth: int) -> sparse.csr_array:
        entries = []
        for node, truth in enumerate(self.truths):
            entries += [(node, column, value) for column, value in truth.variables.items()]
            entries += [(node, first_truth + part, value) for part, value in truth.truths.items()]
        return _matrix(entries, (len(self.truths), first_truth + len(self.truths)))

    def _depth(self) -> int:
        depths: list[int] = []
        for truth in self.truths:
            depths.append(1 + max((depths[part] for part in truth.truths), default=0))
        return max(depths, default=0)


def _is_binary(program: Program) -> Array:
    """One that is fixed at 0 or 1 counts."""
    is_whole = program.integer | ((program.lower == program.upper) & np.isin(program.lower, (0, 1)))
    return np.asarray(is_whole & (program.lower > -1) & (program.upper < 2))


def _matrix(entries: Sequence[tuple[int, int, float]], shape: tuple[int, int]) -> sparse.csr_array:
    rows, columns, values = np.array(entries, dtype=float).reshape(-1, 3).T
    matrix = sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape=shape)
    matrix.eliminate_zeros()
    return matrix


def _not_linear(program: Program, row: Any, pair: Array, coefficient: float) -> NotLinear:
    owner = "the objective" if row == program.height else f"constraint {program.row_name(row)}"
    one, other = map(program.name, pair)
    cause = "neither factor is binary" if np.isfinite(coefficient) else f"the coefficient is {coefficient}"
    error = NotLinear(f"{owner} is quadratic, and in {one} * {other} {cause}; only products with a binary are solved")
    error.row, error.factors = OBJECTIVE if row == program.height else row, (one, other)
    return error
