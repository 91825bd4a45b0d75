"""The part of a model that is left once its rows have fixed what they can."""

from dataclasses import dataclass, replace

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import TOLERANCE
from matheur.core.implied_bounds import implied_bounds
from matheur.core.program import Program

_SAME = 1e-11  # relative, for numbers that differ only by rounding


@dataclass(frozen=True)
class Part:
    program: Program
    columns: Array  # of the whole model
    base: Array  # the whole model's values for the others

    def lifted(self, values: Array) -> Array:
        return placed(self.base, self.columns, values)


def integer_bounds(program: Program) -> tuple[Array, Array]:
    """The lower and upper bounds, with those of the integers as tight as the rows make them for the checker."""
    widened = replace(program, row_lower=program.row_lower - TOLERANCE, row_upper=program.row_upper + TOLERANCE)
    # Most rows have more room than any of their terms can take, and to pass them over is far quicker.
    (least, most), matrix = program.activity_range(), program.matrix
    reach = np.append(np.abs(matrix.data) * (program.upper - program.lower)[matrix.indices], 0.0)
    with np.errstate(invalid="ignore"):
        room = np.minimum(widened.row_upper - least, most - widened.row_lower)
    may_bind = ~(room > np.maximum.reduceat(reach, matrix.indptr[:-1]))
    lower, upper = np.where(program.integer, implied_bounds(widened, may_bind), [program.lower, program.upper])
    return lower, upper


def unfixed_part(program: Program, idle: Array | None = None) -> Part | None:
    """The `idle` columns go too. None if the bounds leave no solution."""
    lower, upper = integer_bounds(program)
    if (lower > upper).any():
        return None
    is_free, base = lower < upper, np.clip(0.0, lower, upper)
    is_free[[] if idle is None else idle] = False
    part = replace(program, lower=lower, upper=upper).restricted(np.flatnonzero(is_free), base)
    return Part(_merged(part), np.flatnonzero(is_free), base) if np.diff(part.matrix.indptr).all() else None


def _merged(program: Program) -> Program:
    """Rows that are multiples of one another become one, as the two halves of a range or of an equation do."""
    scales, others = (program.matrix @ np.random.default_rng(0).uniform(1, 2, (program.size, 2))).T
    order = np.argsort(keys := others / scales)
    is_new = ~np.isclose(keys[order], np.roll(keys[order], 1), _SAME, 0) | (np.arange(len(order)) == 0)
    twins, leaders = order[~is_new], order[is_new][is_new.cumsum() - 1][~is_new]
    factors = scales[leaders] / scales[twins]
    errors = abs(program.matrix[twins] * factors[:, None] - program.matrix[leaders]).sum(axis=1)
    is_same = errors <= _SAME * program.usual_entries[leaders]
    twins, leaders, factors = twins[is_same], leaders[is_same], factors[is_same]
    lower, upper = program.row_lower.copy(), program.row_upper.copy()
    least, most = np.sort([lower[twins] * factors, upper[twins] * factors], axis=0)
    # A side that a scale's rounding has moved off the leader's other side still makes an equation.
    np.maximum.at(lower, leaders, np.where(np.isclose(least, upper[leaders], _SAME, 0), upper[leaders], least))
    np.minimum.at(upper, leaders, np.where(np.isclose(most, lower[leaders], _SAME, 0), lower[leaders], most))
    return replace(program, row_lower=lower, row_upper=upper).with_only_rows(
        np.setdiff1d(np.arange(program.height), twins)
    )
