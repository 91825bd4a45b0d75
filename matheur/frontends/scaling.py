"""Scales a model whose smallest coefficients HiGHS would drop or overlook."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.implied_bounds import implied_bounds
from matheur.core.program import Program

_SMALL = 1e-5  # a row or a column with no larger entry drowns in HiGHS's tolerances, which are absolute
_TINY = 1e-9  # HiGHS drops entries up to 1e-12, and its presolve and pivots are unsafe on those up to this size
_NOISE = 1e-15  # as in the cosine of a right angle
# Terms that cancel leave a few units in their last place: a number with few binary digits, unlike 1e-13.
_RESIDUE_DIGITS = 10
_RESIDUE = 2.0**-41  # in a row with ordinary entries; 2 ** -40 may turn bytes into terabytes
_LONE_RESIDUE = 2.0**-34  # in a row with nothing else: what terms up to about 100,000 leave
_HARMLESS = 1e-9  # by how much the tiny entries of a row may change it, a thousandth of the tolerance
_LARGEST_ENTRY = 1e6  # beyond this, a scaled row's rounding error would approach the tolerance
_LARGEST_SIDE = 1e18  # of a scaled side or cost, safely below what counts as infinite


class Scaled(NamedTuple):
    program: Program
    units: Array | None = None  # a user's value is the program's times this
    doubt: str = ""  # why HiGHS's proofs would not be about the user's model


def scaled(program: Program) -> Scaled:
    """The program itself, unless it has small entries that matter. Factors are powers of 2, so nothing is rounded."""
    if not (np.abs(program.matrix.data) < _SMALL).any():
        return Scaled(program)
    program = _without_void_entries(program)
    # Either a row or its columns may be in the wrong unit; mending the other would leave small entries elsewhere.
    rows_first, columns_first = _with_columns_raised(_with_rows_raised(program)), _with_columns_raised(program)
    columns_first = columns_first._replace(program=_with_rows_raised(columns_first.program))
    program, units, _ = min(rows_first, columns_first, key=lambda each: _strain(each.program))
    program = _with_telling_entries_raised(program)
    return Scaled(program, units, _doubt(program))


def _with_telling_entries_raised(program: Program) -> Program:
    telling, needed = _telling(program), np.ones(program.height)
    np.maximum.at(needed, program.entry_rows[telling], 4 * _TINY / _sizes(program)[telling])
    fits = needed * _largest(program, program.entry_rows, program.height) <= _LARGEST_ENTRY
    return _with_row_factors(program, np.where(fits, needed, 1.0))


def _with_rows_raised(program: Program) -> Program:
    """A row with a small entry that is no mere noise gets a largest entry of about 1, if it has none as large."""
    sizes, rows = _sizes(program), program.entry_rows
    largest = _largest(program, rows, program.height)
    is_alone = (largest < _SMALL)[rows] & (sizes > _NOISE)
    matters = (sizes < _SMALL) & ((sizes > _TINY) | _telling(program) | is_alone)
    is_small = np.bincount(rows[matters], minlength=program.height) > 0
    return _with_row_factors(program, np.where(is_small, 1 / largest, 1.0))


def _with_columns_raised(program: Program) -> Scaled:
    columns = program.matrix.indices
    largest = _largest(program, columns, program.size)
    matters = _telling(program) | ((_sizes(program) > _NOISE) & ~_is_residue(program))
    is_small = (largest < _SMALL) & (np.bincount(columns[matters], minlength=program.size) > 0)
    wanted = np.minimum(1 / largest, _LARGEST_SIDE / np.maximum(np.abs(program.cost), 1))
    # A variable that cannot reach its new unit would shrink into the tolerance on its bounds.
    wanted = np.minimum(wanted, np.maximum(np.abs(program.lower), np.abs(program.upper)))
    units = _powers(np.where(is_small & ~program.integer, wanted, 1.0))
    if (units == 1).all():
        return Scaled(program)
    program = _with_entries(program, units[columns])
    cost, lower, upper = program.cost * units, program.lower / units, program.upper / units
    return Scaled(replace(program, cost=cost, lower=lower, upper=upper), units)


def _strain(program: Program) -> float:
    """The digits by which entries fall short of 1, and by which sides and bounds pass the largest entry."""
    limits = np.abs(np.concatenate([program.row_lower, program.row_upper, program.lower, program.upper]))
    excess = limits[np.isfinite(limits) & (limits > _LARGEST_ENTRY)] / _LARGEST_ENTRY
    return float(np.log10(excess).sum() - np.log10(_sizes(program).clip(max=1)).sum())


def _sizes(program: Program) -> Array:
    return np.maximum(np.abs(program.matrix.data), np.finfo(float).tiny)


def _is_short(program: Program) -> Array:
    return np.asarray(np.ldexp(np.frexp(program.matrix.data)[0], _RESIDUE_DIGITS) % 1 == 0)


def _is_void(program: Program) -> Array:
    """A mask of the rows that say 0 = 0 but for rounding."""
    sizes, sides = _sizes(program), np.abs([program.row_lower, program.row_upper])
    is_real = sizes > np.where(_is_short(program), _LONE_RESIDUE, _NOISE)
    has_no_side = ((sides == 0) | np.isinf(sides)).all(axis=0)
    return np.asarray(has_no_side & (np.bincount(program.entry_rows, is_real, program.height) == 0))


def _is_residue(program: Program) -> Array:
    """A mask of the entries that only rounding made, beside ordinary ones."""
    has_ordinary = (_largest(program, program.entry_rows, program.height) >= _SMALL)[program.entry_rows]
    return np.asarray(has_ordinary & _is_short(program) & (_sizes(program) <= _RESIDUE))


def _without_void_entries(program: Program) -> Program:
    """HiGHS would read 4e-12 x = 0 as x = 0."""
    return _with_entries(program, ~_is_void(program)[program.entry_rows])


def _telling(program: Program) -> Array:
    """A mask of the tiny entries that can change their rows."""
    sizes, columns, rows = np.abs(program.matrix.data), program.matrix.indices, program.entry_rows
    tiny = (sizes <= _TINY) & (sizes > 0)
    if not tiny.any() or not (tiny := tiny & ~_is_residue(program)).any():
        return tiny
    has_tiny = np.bincount(rows[tiny], minlength=program.height) > 0  # and so cannot be relied on for a bound
    sides = np.where(has_tiny, -np.inf, program.row_lower), np.where(has_tiny, np.inf, program.row_upper)
    reach = np.abs(implied_bounds(replace(program, row_lower=sides[0], row_upper=sides[1]))).max(axis=0)
    change = np.bincount(rows[tiny], sizes[tiny] * reach[columns[tiny]], program.height)
    binds = np.isfinite(program.row_lower) | np.isfinite(program.row_upper)
    return tiny & ((change > _HARMLESS) & binds)[rows]


def _largest(program: Program, owners: Array, count: int) -> Array:
    largest = np.full(count, np.finfo(float).tiny)
    np.maximum.at(largest, owners, np.abs(program.matrix.data))
    return largest


def _powers(factors: Array) -> Array:
    return np.exp2(np.floor(np.log2(np.maximum(factors, 1.0))))


def _with_entries(program: Program, factors: Array) -> Program:
    matrix = program.matrix.copy()
    matrix.data *= factors
    matrix.eliminate_zeros()
    return replace(program, matrix=matrix)


def _with_row_factors(program: Program, wanted: Array) -> Program:
    sides = np.abs([program.row_lower, program.row_upper])
    factors = _powers(np.minimum(wanted, _LARGEST_SIDE / np.where(np.isinf(sides), 0, sides).max(axis=0, initial=1.0)))
    return program if (factors == 1).all() else program.with_rows_times(factors)


def _doubt(program: Program) -> str:
    for entry in np.flatnonzero(_telling(program))[:1]:
        row, column = program.row_name(program.entry_rows[entry]), program.name(program.matrix.indices[entry])
        return (
            f"nothing is proven: in constraint {row}, the coefficient of {column} is too small beside the others for "
            f"HiGHS to see; remove it, bound {column}, or change its unit"
        )
    return ""
