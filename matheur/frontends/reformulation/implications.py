"""Rewrites rows that hold only under a condition, and the parts of logical statements, with big Ms."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.conditions import Conditions
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.frontends.reformulation.limits import Limits, may_be_lifted

RowName = Callable[[int], str]


def with_implications(form: Program, conditions: Conditions, limits: Limits, row_name: RowName) -> Program:
    """A row with a guard keeps its place for its upper side, or else for its lower one."""
    guards = sparse.csr_array(conditions.guards, shape=form.matrix.shape)
    rows = np.flatnonzero(np.diff(guards.indptr))
    has_upper, has_lower = np.isfinite(form.row_upper[rows]), np.isfinite(form.row_lower[rows])
    kept = rows[has_upper | has_lower]
    signs = np.where(np.isfinite(form.row_upper[kept]), 1.0, -1.0)
    sides = np.where(signs > 0, form.row_upper[kept], -form.row_lower[kept])
    below, above = conditions.big_ms.T
    given = np.where(signs > 0, above[kept], below[kept])
    loosened, sides = _loosened(_signed(form.matrix[kept], signs), sides, guards[kept], kept, limits, row_name, given)
    order, lower, upper = np.arange(form.height), form.row_lower.copy(), form.row_upper.copy()
    order[kept], lower[kept], upper[kept] = form.height + np.arange(len(kept)), -np.inf, sides
    second = rows[has_upper & has_lower]
    others = _loosened(
        -form.matrix[second], -form.row_lower[second], guards[second], second, limits, row_name, below[second]
    )
    matrix = sparse.vstack([form.matrix, loosened], format="csr")[order]
    form = replace(form, matrix=matrix, row_lower=lower, row_upper=upper).with_rows(others[0], -np.inf, others[1])
    return _with_truths(form, conditions, limits, row_name)


def _signed(matrix: sparse.csr_array, signs: Array) -> sparse.csr_array:
    return sparse.csr_array(matrix.multiply(signs[:, None]))


def _loosened(
    matrix: sparse.csr_array,
    sides: Array,
    guards: sparse.csr_array,
    owners: Array,
    limits: Limits,
    row_name: RowName,
    given: Array | float = np.inf,
) -> tuple[sparse.csr_array, Array]:
    """Rows "at most `sides`", with each guard that fails giving as much room as the row can ever need.

    Where the bounds do not tell how much that is, the room that the user has `given` is taken.
    """
    may_fail = may_be_lifted(guards, limits.lower, limits.upper)
    may_hold = ~may_be_lifted(guards, limits.upper, limits.lower)  # with the bounds swapped, whether one must fail
    entries = _signed(matrix, may_hold & may_fail)
    entries.eliminate_zeros()
    lacking = np.bincount(entries.tocoo().row, limits.are_lacking(entries.indices, entries.data > 0), len(sides))
    is_given = (lacking > 0) & np.isfinite(given)
    entries = _signed(entries, ~is_given)
    entries.eliminate_zeros()
    rows = entries.tocoo().row
    bounds = limits.needed(entries.indices, entries.data > 0, lambda at: f"constraint {row_name(owners[rows[at]])}")
    room = np.where(is_given, given, np.bincount(rows, entries.data * bounds, len(sides)) - sides)
    room = np.maximum(room, 0) * may_fail
    sides = np.where(may_hold, sides + room * (guards > 0).sum(axis=1), np.inf)
    return sparse.csr_array(matrix + _signed(guards, room)), sides


def _with_truths(form: Program, conditions: Conditions, limits: Limits, row_name: RowName) -> Program:
    """Each truth is tied to its terms only in the directions that its statement needs (Plaisted and Greenbaum 1986)."""
    truths, sides, owners = conditions.truths, conditions.truth_sides, conditions.truth_rows
    itself = sparse.eye_array(len(sides), form.size, k=conditions.first_truth, format="csr")
    helps, harms = directions(conditions)
    is_fractional = (truths.data % 1 != 0) | ~form.integer[truths.indices]
    for node in np.intersect1d(truths.tocoo().row[is_fractional], np.flatnonzero(harms))[:1]:
        raise InputError(
            f"constraint {row_name(owners[node])} needs a comparison to be false, which can be solved only with "
            "integer variables and whole coefficients"
        )
    if_true = _loosened(-truths[helps], -sides[helps], itself[helps], owners[helps], limits, row_name)
    below = np.ceil(sides[harms] - 1e-6) - 1
    if_false = _loosened(truths[harms], below, -itself[harms], owners[harms], limits, row_name)
    return form.with_rows(if_true[0], -np.inf, if_true[1]).with_rows(if_false[0], -np.inf, if_false[1])


def directions(conditions: Conditions) -> tuple[Array, Array]:
    """Masks of the truths that can help a statement to hold by being true, and of those that can harm it so."""
    whole, first = conditions.whole, conditions.first_truth
    rises, falls = (whole.matrix[:, first:] > 0).T, (whole.matrix[:, first:] < 0).T
    has_lower, has_upper = np.isfinite(whole.row_lower), np.isfinite(whole.row_upper)
    helps, harms = rises @ has_lower | falls @ has_upper, falls @ has_lower | rises @ has_upper
    rises, falls = (conditions.truths[:, first:] > 0).T, (conditions.truths[:, first:] < 0).T
    for _ in range(conditions.depth):
        helps, harms = helps | rises @ helps | falls @ harms, harms | falls @ helps | rises @ harms
    return helps, harms
