"""Pyomo models."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.frontends.model import LazyNames, Model, Rows, filled

# Any other active component says something that the matrix would lose.
_UNDERSTOOD = {
    *("Block", "Var", "Param", "Set", "RangeSet", "SetOf", "Objective", "Constraint", "Expression", "Suffix"),
    *("BuildAction", "BuildCheck", "Port", "ExternalFunction", "BooleanVar", "ContinuousSet"),
}


def translate(source: Any) -> Model:
    _refuse_unsupported(source)
    variables = list(source.component_data_objects(pyo.Var))
    column = {id(variable): place for place, variable in enumerate(variables)}

    def linear(kind: str, component: Any, expression: Any) -> tuple[list[int], Any, float]:
        try:
            form = generate_standard_repn(expression, quadratic=False)
        except (ValueError, TypeError, ArithmeticError) as error:
            raise InputError(f"{kind} {component.name} cannot be evaluated: {error}") from None
        if form.nonlinear_expr is not None:
            degree = "quadratic" if expression.polynomial_degree() == 2 else "nonlinear"
            raise InputError(f"{kind} {component.name} is {degree}; only linear models can be solved")
        for variable in form.linear_vars:
            if id(variable) not in column:  # it lives in a deactivated block, or outside this one
                column[id(variable)] = len(variables)
                variables.append(variable)
        return [column[id(variable)] for variable in form.linear_vars], form.linear_coefs, form.constant

    objectives = list(source.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise InputError(f"the model has several active objectives: {', '.join(each.name for each in objectives)}")
    costed, costs, offset = linear("objective", objectives[0], objectives[0].expr) if objectives else ([], [], 0.0)
    constraints, rows = list(source.component_data_objects(pyo.Constraint, active=True)), Rows()
    for constraint in constraints:
        try:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        except (ValueError, TypeError, ArithmeticError) as error:
            raise InputError(f"constraint {constraint.name} cannot be evaluated: {error}") from None
        columns, data, constant = linear("constraint", constraint, body)
        rows.add(columns, data, lower, upper, constant)

    cost = np.zeros(len(variables))
    cost[costed] = costs
    bounds = [variable.bounds for variable in variables]
    program = Program(
        cost,
        *rows.arrays(len(variables)),
        filled([pair[0] for pair in bounds], -np.inf),
        filled([pair[1] for pair in bounds], np.inf),
        np.array([_is_integer(variable) for variable in variables], dtype=bool),
        float(offset),
        bool(objectives) and objectives[0].sense == pyo.maximize,
        names=LazyNames(variables),
        row_names=LazyNames(constraints),
    )

    def current() -> Array:
        return filled([variable.value for variable in variables], np.nan)

    # A variable that is fixed, or that nothing active uses, keeps the value that the user gave it.
    used = np.zeros(len(variables), dtype=bool)
    used[rows.columns] = used[costed] = True
    given = current()
    held = ~used & np.isfinite(given)

    def load(values: Array) -> None:
        for place in np.flatnonzero(~held).tolist():
            if not variables[place].fixed:
                variables[place].set_value(float(values[place]), skip_validation=True)

    def indices() -> list[tuple[str, tuple[Any, ...]]]:
        return [_index(variable) for variable in variables]

    lower, upper = np.where(held, given, program.lower), np.where(held, given, program.upper)
    program = replace(program, lower=lower, upper=upper, integer=program.integer & ~held)
    return Model(program.checked(), source, variables, load, current, indices)


def _refuse_unsupported(source: Any) -> None:
    if not hasattr(source, "component_data_objects"):
        raise InputError(f"a {type(source).__name__} is not supported; use a Pyomo ConcreteModel or Block")
    if not source.is_constructed():
        raise InputError("the Pyomo model is abstract; call create_instance first")
    for component in source.component_objects(active=True):
        kind = component.ctype.__name__
        if kind not in _UNDERSTOOD and any(getattr(data, "active", True) for data in component.values()):
            raise InputError(f"{component.name} is a {kind}; only linear constraints can be solved")


def _is_integer(variable: Any) -> bool:
    if variable.is_integer():
        return True
    if variable.is_continuous() or variable.fixed:
        return False
    raise InputError(f"variable {variable.name} has the domain {variable.domain}, which is neither real nor integer")


def _index(variable: Any) -> tuple[str, tuple[Any, ...]]:
    """The indices of the enclosing blocks count too: `plant[2].make[5]` is `make` at (2, 5)."""
    index: tuple[Any, ...] = ()
    part = variable
    while part is not None:
        own = part.index()
        index = (own if isinstance(own, tuple) else () if own is None else (own,)) + index
        part = part.parent_block()
    return variable.parent_component().local_name, index
