"""Rewrites a model as methods need it: minimising, scaled, with whole bounds on integers, and wholly linear."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.conditions import Conditions
from matheur.core.implied_bounds import implied_bounds
from matheur.core.program import INFINITE, LARGEST_COEFFICIENT, Program
from matheur.frontends.reformulation.linear import Helpers, linearised
from matheur.frontends.scaling import scaled

# A semi-continuous variable from 4 with no end lies between 4 k and 4,000 k for some whole k. Any ratio from 2 is
# exact; with this one k is nearly always 0 or 1, and the tolerance on k still lets little through.
_SPAN = 1000.0


@dataclass(frozen=True)
class StandardForm:
    """The user's variables and rows keep their places. Then come the helpers, and a switch for each semi-continuous."""

    program: Program
    size: int  # how many variables are the user's
    helpers: Helpers | None
    switched: Array  # the columns that have a switch
    spans: Array  # how far from 0 each of them may go for each unit of its switch
    units: Array | None  # a user's value is the program's times this
    doubt: str  # why no proof about `program` by HiGHS holds, if none does

    @property
    def has_other_variables(self) -> bool:
        return self.program.size > self.size or self.helpers is not None or self.units is not None

    def user_values(self, vector: Array) -> Array:
        values = vector[: self.size].copy() if self.units is None else (vector * self.units)[: self.size]
        if self.helpers is not None:  # a weight that is 0 but for rounding
            values[self.helpers.weights[np.abs(values[self.helpers.weights]) < 1e-12]] = 0.0
        return values

    def vector(self, values: Array) -> Array:
        """The user's `values` (NaN where unknown) with the helpers and switches that go with them."""
        values = values if self.helpers is None else self.helpers.added_to(values)
        sizes = np.abs(values[self.switched].round(9))
        switches = np.clip(np.ceil(sizes / self.spans), np.sign(sizes), self.program.upper[len(values) :])
        return np.append(values, switches) / (1.0 if self.units is None else self.units)


def standardised(program: Program, conditions: Conditions | None = None) -> StandardForm:
    size = program.size
    program, helpers = (program, None) if conditions is None else linearised(program, conditions)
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
    leaves_out_zero = (program.lower > 0) | (program.upper < 0)
    switched = np.flatnonzero(False if program.semi is None else program.semi & leaves_out_zero)
    form, spans = _with_switches(form, switched) if switched.size else (form, np.empty(0))
    form, units, doubt = scaled(form)
    return StandardForm(form, size, helpers, switched, spans, units, doubt)


def _finite_or_not(bounds: Array) -> Array:
    return np.where(np.abs(bounds) >= INFINITE, np.copysign(np.inf, bounds), bounds)


def _with_switches(form: Program, columns: Array) -> tuple[Program, Array]:
    on_lower, on_upper = form.lower[columns], form.upper[columns]
    lower, upper = form.lower.copy(), form.upper.copy()
    lower[columns], upper[columns] = np.minimum(on_lower, 0), np.maximum(on_upper, 0)
    form = replace(form, lower=lower, upper=upper)
    if np.isinf(on_lower - on_upper).any():
        least, most = (bounds[columns] for bounds in implied_bounds(form))
        on_lower, on_upper = np.where(np.isinf(on_lower), least, on_lower), np.where(np.isinf(on_upper), most, on_upper)
    is_endless = np.isinf(on_lower - on_upper)
    span = np.clip(LARGEST_COEFFICIENT / _SPAN / np.minimum(np.abs(on_lower), np.abs(on_upper)), 2, _SPAN)
    on_lower, on_upper = (
        np.where(np.isinf(on_lower), span * on_upper, on_lower),
        np.where(np.isinf(on_upper), span * on_lower, on_upper),
    )
    count = len(columns)
    chosen = sparse.csr_array((np.ones(count), (np.arange(count), columns)), shape=(count, form.size))
    form = (
        form.with_columns(np.zeros(count), np.where(is_endless, np.inf, 1.0), integer=True)
        .with_rows(sparse.hstack([chosen, sparse.diags_array(-on_lower)]), 0.0, np.inf)
        .with_rows(sparse.hstack([chosen, sparse.diags_array(-on_upper)]), -np.inf, 0.0)
    )
    return form, np.maximum(np.abs(on_lower), np.abs(on_upper))
