"""Finds the bounds from which a reformulation takes its big Ms. None is ever guessed."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.conditions import Conditions
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.frontends.implied_bounds import have_crossed, implied_bounds, tighten

_LARGEST = 1e13  # of a bound; the sum of a few larger ones is no longer a coefficient that HiGHS takes
_DIGITS = 9  # to which a bound is rounded, so that 5.000000000000005 gives a big M of 5


class Limits(NamedTuple):
    """What every solution keeps to, on the model's own and the derived columns."""

    lower: Array
    upper: Array
    names: Callable[[int], str]
    factors: Array  # for each column, the model's own variable that lacks a bound if this one does

    def needed(self, columns: Array, is_upper: Array | bool, owner: Callable[[int], str]) -> Array:
        """These bounds. `owner` names the constraint that needs the one at a position."""
        bounds = np.where(is_upper, self.upper[columns], self.lower[columns])
        for place in np.flatnonzero(np.abs(bounds) > _LARGEST)[:1]:
            side = "an upper" if bounds[place] > 0 else "a lower"
            raise InputError(
                f"{owner(int(place))} needs {side} bound on {self.names(self.factors[columns[place]])}, and none "
                f"below {_LARGEST:g} in size is given or follows from the other constraints; give the variable one"
            )
        return bounds


def limits_of(program: Program, conditions: Conditions) -> Limits:
    """By propagation through the plain rows, the products, and the cases of each disjunction."""
    whole, size, other = conditions.whole, program.size, conditions.factors[:, 1]
    may_be_zero = False if program.semi is None else program.semi
    lower = np.append(np.where(may_be_zero, np.minimum(program.lower, 0), program.lower), np.zeros(whole.size - size))
    upper = np.append(np.where(may_be_zero, np.maximum(program.upper, 0), program.upper), np.ones(whole.size - size))
    products = slice(size, conditions.first_truth)
    lower[products], upper[products] = -np.inf, np.inf
    is_certain = ~may_be_lifted(conditions, lower, upper)
    certain = replace(
        whole,
        integer=np.append(program.integer, np.zeros(whole.size - size, dtype=bool)),
        row_lower=np.where(is_certain, whole.row_lower, -np.inf),
        row_upper=np.where(is_certain, whole.row_upper, np.inf),
    )
    endless = -1
    while endless != (endless := int(np.isinf(lower).sum() + np.isinf(upper).sum())):
        lower[products] = np.maximum(lower[products], np.minimum(lower[other], 0))
        upper[products] = np.minimum(upper[products], np.maximum(upper[other], 0))
        lower, upper = implied_bounds(replace(certain, lower=lower, upper=upper))
        _bound_by_cases(certain, conditions, lower, upper)
    if have_crossed(lower, upper):  # there is no solution, whatever the big Ms are
        lower, upper = np.zeros(whole.size), np.ones(whole.size)
    factors = np.arange(whole.size)
    factors[products] = other
    return Limits(lower.round(_DIGITS), upper.round(_DIGITS), program.name, factors)


def may_be_lifted(conditions: Conditions, lower: Array, upper: Array) -> Array:
    """A mask of the rows with a guard that these bounds leave free to fail."""
    guards = conditions.guards.tocoo()
    may_fail = np.where(guards.data > 0, lower[guards.col] < 0.5, upper[guards.col] > 0.5)
    return np.bincount(guards.row, may_fail, guards.shape[0]) > 0


def _bound_by_cases(certain: Program, conditions: Conditions, lower: Array, upper: Array) -> None:
    """A variable that lacks a bound gets the widest that it has in any case of a disjunction."""
    whole, guards = conditions.whole, conditions.guards
    is_endless = np.isinf(lower) | np.isinf(upper)
    rows = np.flatnonzero((np.diff(guards.indptr) == 1) & (abs(whole.matrix) @ is_endless > 0))
    rows_of: dict[tuple[int, bool], list[int]] = {}
    for row, column, sign in zip(rows.tolist(), guards[rows].indices.tolist(), guards[rows].data.tolist(), strict=True):
        rows_of.setdefault((column, sign > 0), []).append(row)
    for cases in _disjunctions(certain, rows_of):
        boxes = np.array([[lower, upper]] * len(cases))
        for case, (least, most) in zip(cases, boxes, strict=True):
            tighten(whole.matrix[case], whole.row_lower[case], whole.row_upper[case], certain.integer, least, most)
        np.copyto(lower, boxes[:, 0].min(axis=0), where=np.isinf(lower))
        np.copyto(upper, boxes[:, 1].max(axis=0), where=np.isinf(upper))


def _disjunctions(certain: Program, rows_of: dict[tuple[int, bool], list[int]]) -> Iterator[list[list[int]]]:
    """Lists of cases, of which one must hold: a binary's two values, or binaries that add up to at least 1."""
    for column, value in rows_of:
        if value and (column, False) in rows_of:
            yield [rows_of[column, True], rows_of[column, False]]
    is_other = np.ones(certain.size)
    is_other[[column for column, value in rows_of if value]] = 0
    matrix = certain.matrix
    for row in np.flatnonzero(
        (certain.row_lower > 1e-3) & (abs(matrix) @ is_other == 0) & (np.diff(matrix.indptr) > 0)
    ):
        yield [rows_of[column, True] for column in matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]].tolist()]
