"""Writes how a solve ended into a Pyomo model, as Pyomo's own solvers do."""

from typing import Any

import numpy as np
from pyomo.core.staleflag import StaleFlagManager

from matheur.core.arrays import Array
from matheur.core.result import Result
from matheur.frontends.model import Model, Values
from matheur.frontends.pyomo.parts import Parts, result_suffixes
from matheur.frontends.pyomo.terms import is_boolean


def forget_answer(source: Any) -> None:
    """The values stay, but are marked stale."""
    StaleFlagManager.mark_all_as_stale()
    for suffix in result_suffixes(source):
        suffix.clear()
    if hasattr(getattr(source, "solutions", None), "store_to"):  # not a component of that name
        source.solutions.clear(clear_symbol_maps=False)


def load_answer(source: Any, parts: Parts, result: Result[Values]) -> None:
    forget_answer(source)
    if result.solution is None:
        return
    variables, figures = variable_figures(result.solution, result.reduced_costs)
    for variable, value in zip(variables, figures["value"], strict=True):
        variable.set_value(value, skip_validation=True)
    for boolean in parts.tied_booleans:
        if not boolean.fixed and (value := boolean.get_associated_binary().value) is not None:
            boolean.set_value(value > 0.5, skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)
    for suffix in parts.imported_suffixes:
        if suffix.local_name == "rc":
            suffix.update(zip(variables, figures.get("rc", ()), strict=False))
        elif suffix.local_name in ("dual", "slack"):
            constraints, by_name = constraint_figures(result.solution, result.duals)
            suffix.update(zip(constraints, by_name.get(suffix.local_name, ()), strict=False))


def variable_figures(solution: Values, reduced_costs: Values | None) -> tuple[list[Any], dict[str, list[Any]]]:
    """The variables that a solve sets; and their figures, by the name of each kind's suffix."""
    model = solution.model
    assert model.left_alone is not None
    columns = [column for column in np.flatnonzero(~model.left_alone).tolist() if not model.variables[column].fixed]
    variables = [model.variables[column] for column in columns]
    pairs = zip(variables, solution.array[columns].tolist(), strict=True)
    figures = {"value": [value > 0.5 if is_boolean(variable) else value for variable, value in pairs]}
    return variables, figures | ({} if reduced_costs is None else {"rc": reduced_costs.array[columns].tolist()})


def constraint_figures(solution: Values, duals: Values | None) -> tuple[list[Any], dict[str, list[Any]]]:
    """Likewise for the algebraic constraints."""
    constraints = solution.model.constraints
    rows = [row for row, each in enumerate(constraints) if hasattr(type(each), "to_bounded_expression")]
    figures = {"slack": _slacks(solution.model, solution.array)[rows].tolist()}
    return [constraints[row] for row in rows], figures | ({} if duals is None else {"dual": duals.array[rows].tolist()})


def _slacks(model: Model, values: Array) -> Array:
    """The side less the body, as from Gurobi and CPLEX. Of two sides, they take the farther."""
    program = model.program
    if model.conditions is not None:
        program, values = model.conditions.whole, model.conditions.extended(values)
    activity = program.matrix @ values
    above, below = program.row_upper - activity, program.row_lower - activity
    return np.where(np.isinf(below) | (np.isfinite(above) & (above > -below)), above, below)
