"""Puts a model's conditions into one linear program, and gives the values of its helper variables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.conditions import Conditions
from matheur.core.program import Program
from matheur.frontends.reformulation.implications import with_implications
from matheur.frontends.reformulation.limits import limits_of
from matheur.frontends.reformulation.ordered_sets import SetHelpers, weight_columns, with_sets
from matheur.frontends.reformulation.products import with_products


class Helpers(NamedTuple):
    conditions: Conditions
    of_sets: Sequence[SetHelpers]
    weights: Array  # the user's columns that the helpers of piecewise-linear functions define

    @property
    def origins(self) -> Array:
        """For each column, the user's variable that it goes with, so that moves by index take both; or else -1."""
        factors, truths = self.conditions.factors, len(self.conditions.truth_sides)
        own = np.arange(self.conditions.first_truth - len(factors))
        return np.concatenate([own, factors[:, 0], np.full(truths, -1), *(each.origins for each in self.of_sets)])

    def added_to(self, values: Array) -> Array:
        """The user's values, and after them the helpers', which are NaN where they depend on a NaN."""
        return np.concatenate([self.conditions.extended(values), *(each.values(values) for each in self.of_sets)])


def linearised(program: Program, conditions: Conditions) -> tuple[Program, Helpers]:
    """The same model. The user's variables and rows keep their places."""
    limits, other = limits_of(program, conditions), conditions.factors[:, 1]
    truths = np.ones(len(conditions.truth_sides))
    form = replace(
        conditions.whole,
        lower=np.concatenate([program.lower, np.minimum(limits.lower[other], 0), 0 * truths]),
        upper=np.concatenate([program.upper, np.maximum(limits.upper[other], 0), truths]),
        integer=np.concatenate([program.integer, program.integer[other], truths > 0]),
        maximize=program.maximize,
    )
    # The big Ms count on each guard and truth that the limits have settled.
    switches = np.append(conditions.guards.indices, np.arange(conditions.first_truth, form.size))
    form.lower[switches] = np.maximum(form.lower, limits.lower)[switches]
    form.upper[switches] = np.minimum(form.upper, limits.upper)[switches]
    form = with_products(with_implications(form, conditions, limits, program.row_name), conditions, limits)
    form, of_sets = with_sets(form, conditions.sets, limits)
    form.matrix.eliminate_zeros()
    semi = None if program.semi is None else np.pad(program.semi, (0, form.size - program.size))
    return replace(form, semi=semi).checked(), Helpers(conditions, of_sets, weight_columns(of_sets))
