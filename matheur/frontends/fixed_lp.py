"""The LP that is left of a model when a solution's discrete choices are fixed, in the user's own rows."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE
from matheur.core.conditions import Conditions
from matheur.core.program import Program
from matheur.frontends.model import Model
from matheur.frontends.reformulation.implications import directions


def fixed_lp(model: Model, values: Array) -> Program:
    """It has no big M, which could take a row's price. Its first rows are the model's."""
    program = model.program
    is_fixed = program.integer.copy()
    if program.semi is not None:
        is_fixed |= program.semi & (np.abs(values) <= TOLERANCE) & ((program.lower > 0) | (program.upper < 0))
    if model.conditions is not None:
        program = _with_conditions_settled(program, model.conditions, values)
        for members in model.conditions.sets:
            first = members.window_of(values)
            is_fixed[np.delete(members.columns, slice(first, first + members.width))] = True
    lower, upper = np.where(is_fixed, values, program.lower), np.where(is_fixed, values, program.upper)
    return replace(program, lower=lower, upper=upper, integer=np.zeros(program.size, dtype=bool), semi=None)


def _with_conditions_settled(program: Program, conditions: Conditions, values: Array) -> Program:
    """A product becomes its tangent, which is exact while its binary is fixed. Rows not in force lose their sides."""
    whole, extended, factors = conditions.whole, conditions.extended(values), conditions.factors
    places = np.repeat(np.arange(len(factors)), 2), factors.ravel()
    slopes = sparse.csr_array(
        (values[factors[:, ::-1]].ravel(), places), shape=(whole.size - program.size, program.size)
    )
    tangents = sparse.vstack([sparse.eye_array(program.size), slopes], format="csr")
    constants = extended - tangents @ values
    in_force = conditions.rows_in_force(values)
    relied_on = directions(conditions)[0] & (extended[conditions.first_truth :] == 1) & in_force[conditions.truth_rows]
    matrix = sparse.vstack([whole.matrix, conditions.truths[relied_on]], format="csr")
    lower = np.append(np.where(in_force, whole.row_lower, -np.inf), conditions.truth_sides[relied_on])
    upper = np.append(np.where(in_force, whole.row_upper, np.inf), np.full(relied_on.sum(), np.inf))
    return replace(
        program,
        cost=tangents.T @ whole.cost,
        offset=whole.objective(constants),
        matrix=sparse.csr_array(matrix @ tangents),
        row_lower=lower - matrix @ constants,
        row_upper=upper - matrix @ constants,
        row_names=None,
    )
