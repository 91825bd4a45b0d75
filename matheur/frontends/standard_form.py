"""Rewrites a model as methods need it: minimising, with whole bounds on integers and no semi-continuous variables."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import INFINITE, Program


def standard_form(program: Program) -> Program:
    """The user's variables and rows keep their places; each semi-continuous variable adds a switch at the end."""
    sign = -1.0 if program.maximize else 1.0
    lower, upper = _finite_or_not(program.lower), _finite_or_not(program.upper)
    form = replace(
        program,
        cost=sign * program.cost,
        offset=sign * program.offset,
        maximize=False,
        lower=np.where(program.integer, np.ceil(lower - 1e-9), lower) + 0.0,
        upper=np.where(program.integer, np.floor(upper + 1e-9), upper) + 0.0,
        row_lower=_finite_or_not(program.row_lower),
        row_upper=_finite_or_not(program.row_upper),
        semi=None,
    )
    columns = switched(program)
    return _with_switches(form, columns) if columns.size else form


def switched(program: Program) -> Array:
    """The semi-continuous variables whose bounds leave out 0."""
    if program.semi is None:
        return np.empty(0, dtype=np.int64)
    return np.flatnonzero(program.semi & ((program.lower > 0) | (program.upper < 0)))


def standard_values(program: Program, values: Array) -> Array:
    """The user's `values` (NaN where unknown) with the switches that go with them."""
    return np.append(values, np.sign(np.abs(values[switched(program)].round(9))))


def _finite_or_not(bounds: Array) -> Array:
    return np.where(np.abs(bounds) >= INFINITE, np.copysign(np.inf, bounds), bounds)


def _with_switches(form: Program, columns: Array) -> Program:
    on_lower, on_upper = form.lower[columns], form.upper[columns]
    lower, upper = form.lower.copy(), form.upper.copy()
    lower[columns], upper[columns] = np.minimum(on_lower, 0), np.maximum(on_upper, 0)
    form = replace(form, lower=lower, upper=upper)
    for place in np.flatnonzero(np.isinf(on_lower) | np.isinf(on_upper)):
        least, most = _implied_bounds(form, columns[place])
        on_lower[place], on_upper[place] = max(on_lower[place], least), min(on_upper[place], most)
        if np.isinf(on_lower[place]) or np.isinf(on_upper[place]):
            raise InputError(f"the semi-continuous variable {form.name(columns[place])} needs finite bounds")
    count = len(columns)
    chosen = sparse.csr_array((np.ones(count), (np.arange(count), columns)), shape=(count, form.size))
    return (
        form.with_columns(np.zeros(count), 1.0, integer=True)
        .with_rows(sparse.hstack([chosen, sparse.diags_array(-on_lower)]), 0.0, np.inf)
        .with_rows(sparse.hstack([chosen, sparse.diags_array(-on_upper)]), -np.inf, 0.0)
    )


def _implied_bounds(form: Program, column: int) -> tuple[float, float]:
    """What the rows alone allow one variable."""
    lower, upper = form.lower.copy(), form.upper.copy()
    lower[column] = upper[column] = 0.0
    least, most = replace(form, lower=lower, upper=upper).activity_range()
    entries = form.by_column[:, [column]]
    rows = entries.indices
    ends = np.array([form.row_lower[rows] - most[rows], form.row_upper[rows] - least[rows]]) / entries.data
    return ends.min(axis=0).max(initial=-np.inf), ends.max(axis=0).min(initial=np.inf)
