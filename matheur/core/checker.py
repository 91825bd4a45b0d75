"""The one check that stands between a candidate and the pool."""

from collections.abc import Iterator

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program

TOLERANCE = 1e-6
_SWALLOWING = 1e5  # an entry from which a sum with it loses digits that `_SLIGHT` needs
_SLIGHT = 1e-10  # relative; an LP's vertex meets its rows more closely than this
# Of a term's size: what a long sum may lose, and what a side such as M - 0.1 has lost when it was written down.
_SUMMING_ERROR, _LAST_DIGIT = 1e-14, 2e-16


def rounded(program: Program, values: Array) -> Array:
    """`values` with whole integers, inside the bounds."""
    return np.clip(np.where(program.integer, np.round(values), values), program.lower, program.upper) + 0.0


def _beyond_sides(program: Program, values: Array) -> Array:
    """How far each row is outside its sides. A big M leaves its side first, or it would swallow the other terms."""
    if program.largest_entry < _SWALLOWING:
        activity = program.matrix @ values
        return np.maximum(program.row_lower - activity, activity - program.row_upper)
    whole, rest = program.matrix @ (values * program.integer), program.matrix @ (values * ~program.integer)
    return np.maximum(program.row_lower - whole - rest, whole - program.row_upper + rest)


def row_excess(program: Program, values: Array) -> Array:
    """By how much each row is broken, or 0 where it holds within the tolerance."""
    excess = _beyond_sides(program, values)
    excess[excess <= TOLERANCE] = 0.0
    rows = np.flatnonzero((excess > 0) & (excess < 1.0))
    if rows.size:
        # Sums of huge terms carry rounding error that no solver can avoid.
        entries = program.matrix[rows].tocoo()
        terms = np.abs(entries.data * values[entries.col])
        is_exact = program.integer[entries.col] & (terms % 1 == 0)
        noise = np.bincount(entries.row, terms * np.where(is_exact, _LAST_DIGIT, _SUMMING_ERROR), len(rows))
        excess[rows[excess[rows] <= noise]] = 0.0
    return excess


def bends_a_row(program: Program, values: Array) -> bool:
    """Whether a row is broken by more than the rounding error of its continuous terms, however little that is."""
    sizes = abs(program.matrix) @ np.abs(values * ~program.integer)
    return bool((_beyond_sides(program, values) > _SLIGHT * (1 + sizes)).any())


def may_owe_to_tolerance(program: Program, values: Array, gain: float) -> bool:
    """Whether a `gain` in cost is no more than continuous variables could have won by breaking rows a little."""
    activity = program.matrix @ values
    excess = np.maximum(program.row_lower - activity, activity - program.row_upper)
    rows = np.flatnonzero(excess > 1e-12 * (1 + np.abs(activity)))
    entries = program.matrix[rows].tocoo()
    moves = ~program.integer[entries.col] & (entries.data != 0)
    if not moves.any():
        return False
    prices = np.zeros(len(rows))
    np.maximum.at(prices, entries.row[moves], np.abs(program.cost[entries.col[moves]] / entries.data[moves]))
    # A variable with no cost of its own passes the gain on through other rows, so a small gain is always suspect.
    small = 10 * TOLERANCE * min(1.0, np.abs(program.cost).max()) + 1e-7 * abs(program.objective(values))
    return bool(gain <= max(small, 2 * (excess[rows] * prices).sum()))


def is_feasible(program: Program, values: Array) -> bool:
    return next(faults(program, values), None) is None


def faults(program: Program, values: Array) -> Iterator[str]:
    """Each way in which `values` break `program`, in the user's names."""
    if not np.isfinite(values).all():
        yield from (f"{program.name(j)} is {values[j]}" for j in np.flatnonzero(~np.isfinite(values)))
        return
    outside = (values < program.lower - TOLERANCE) | (values > program.upper + TOLERANCE)
    if program.semi is not None:
        outside &= ~(program.semi & (np.abs(values) <= TOLERANCE))
    for j in np.flatnonzero(outside):
        yield f"{program.name(j)} = {values[j]:.10g} is outside [{program.lower[j]:.10g}, {program.upper[j]:.10g}]"
    whole = np.where(program.integer, np.round(values), values)
    fractional = np.abs(values - whole) > TOLERANCE
    for j in np.flatnonzero(fractional):
        yield f"{program.name(j)} = {values[j]:.10g} is not a whole number"
    # Rows are judged with the integers rounded, or 1e-9 times a big M would pass for a yes.
    excess = row_excess(program, np.where(fractional, values, whole))
    for row in np.flatnonzero(excess):
        yield f"constraint {program.row_name(row)} is broken by {excess[row]:.6g}"
