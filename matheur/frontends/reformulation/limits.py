"""Finds the bounds from which a reformulation takes its big Ms. None is ever guessed."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.conditions import Conditions
from matheur.core.errors import InputError
from matheur.core.implied_bounds import have_crossed, implied_bounds
from matheur.core.program import Program
from matheur.frontends.reformulation.cases import Cases

_LARGEST = 1e13  # of a bound; the sum of a few larger ones is no longer a coefficient that HiGHS takes
_DIGITS = 6  # decimals of the round numbers that people give as bounds


class Limits(NamedTuple):
    """What every solution keeps to, on the model's own and the derived columns."""

    lower: Array
    upper: Array
    names: Callable[[int], str]
    factors: Array  # for each column, the model's own variable that lacks a bound if this one does

    def are_lacking(self, columns: Array, is_upper: Array | bool) -> Array:
        return np.asarray(np.abs(np.where(is_upper, self.upper[columns], self.lower[columns])) > _LARGEST)

    def needed(self, columns: Array, is_upper: Array | bool, owner: Callable[[int], str]) -> Array:
        """These bounds. `owner` names the constraint that needs the one at a position."""
        bounds = np.where(is_upper, self.upper[columns], self.lower[columns])
        for place in np.flatnonzero(self.are_lacking(columns, is_upper))[:1]:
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
    is_certain = ~may_be_lifted(conditions.guards, lower, upper)
    certain = replace(
        whole,
        integer=np.append(program.integer, np.zeros(whole.size - size, dtype=bool)),
        row_lower=np.where(is_certain, whole.row_lower, -np.inf),
        row_upper=np.where(is_certain, whole.row_upper, np.inf),
    )
    cases, endless = Cases(conditions, certain.integer), math.inf
    while (still_endless := np.isinf([lower, upper]).sum()) < endless:
        endless = still_endless
        lower[products] = np.maximum(lower[products], np.minimum(lower[other], 0))
        upper[products] = np.minimum(upper[products], np.maximum(upper[other], 0))
        lower, upper = implied_bounds(replace(certain, lower=lower, upper=upper))
        cases.fill_in(lower, upper)
    if have_crossed(lower, upper):  # there is no solution, whatever the big Ms are
        lower, upper = np.zeros(whole.size), np.ones(whole.size)
    factors = np.arange(whole.size)
    factors[products] = other
    return Limits(_tidied(lower), _tidied(upper), program.name, factors)


def may_be_lifted(guards: sparse.csr_array, lower: Array, upper: Array) -> Array:
    """A mask of the rows with a guard that these bounds leave free to fail."""
    entries = guards.tocoo()
    may_fail = np.where(entries.data > 0, lower[entries.col] < 0.5, upper[entries.col] > 0.5)
    return np.bincount(entries.row, may_fail, guards.shape[0]) > 0


def _tidied(bounds: Array) -> Array:
    """Less their rounding error, so that 5.000000000000005 gives a big M of 5."""
    rounded = bounds.round(_DIGITS)
    return np.where(np.isclose(rounded, bounds, rtol=1e-13, atol=1e-13), rounded, bounds)
