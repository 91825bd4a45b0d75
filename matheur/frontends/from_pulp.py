"""PuLP problems, of version 3.3 and of version 4."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pulp

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.frontends.model import Model, Rows, filled

# PuLP 4 keeps the model in compiled code, and hands out a new object each time that a part is asked for.
IS_PULP_4 = hasattr(pulp, "LpSolveStatus")
_NO_DUAL = math.nan if IS_PULP_4 else None  # PuLP 4 takes no None


def translate(source: Any) -> Model:
    if source.has_sos() if IS_PULP_4 else source.sos1 or source.sos2:
        raise InputError(f"problem {source.name} has SOS constraints; only linear models can be solved")
    variables, (constraints, row_names) = list(source.variables()), _constraints(source)
    column = {_identity(variable): place for place, variable in enumerate(variables)}
    cost, offset = np.zeros(len(variables)), 0.0
    if source.objective is not None:
        objective = source.objective if IS_PULP_4 else pulp.LpAffineExpression(source.objective)
        for variable, coefficient in objective.items():
            cost[column[_identity(variable)]] = coefficient
        offset = float(objective.constant)
    rows = Rows()
    for constraint in constraints:
        terms = list(constraint.items())
        lower = None if constraint.sense == pulp.LpConstraintLE else 0.0
        upper = None if constraint.sense == pulp.LpConstraintGE else 0.0
        columns = [column[_identity(variable)] for variable, _ in terms]
        rows.add(columns, [coefficient for _, coefficient in terms], lower, upper, constraint.constant)
    names = _distinct(variable.name for variable in variables)
    program = Program(
        cost,
        *rows.arrays(len(variables)),
        filled([variable.lowBound for variable in variables], -np.inf),
        filled([variable.upBound for variable in variables], np.inf),
        np.array([variable.cat in (pulp.LpInteger, pulp.LpBinary) for variable in variables], dtype=bool),
        offset,
        source.sense == pulp.LpMaximize,
        names=names,
        row_names=_distinct(row_names),
    )

    def load(values: Array) -> None:
        """Another solver's duals are not this solution's."""
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.varValue = value
            if variable.dj is not None:
                variable.dj = _NO_DUAL
        for constraint, activity in zip(constraints, (program.matrix @ values).tolist(), strict=True):
            constraint.slack = -(constraint.constant + activity)
            if constraint.pi is not None:
                constraint.pi = _NO_DUAL

    def current() -> Array:
        return filled([variable.varValue for variable in variables], np.nan)

    renamed = [name for name, variable in zip(names, variables, strict=True) if name != variable.name]
    notes = [f"variables that share a name are told apart by a number, as in {name}" for name in renamed[:1]]
    return Model(program.checked(), source, variables, load, current, notes=notes, identity=_identity)


def _identity(variable: Any) -> Hashable:
    return (variable.id, variable.name) if IS_PULP_4 and isinstance(variable, pulp.LpVariable) else id(variable)


def _constraints(source: Any) -> tuple[list[Any], list[str]]:
    """The constraints and their names."""
    if IS_PULP_4:
        constraints = source.constraints()
        return constraints, [each.name or f"_C{row}" for row, each in enumerate(constraints, 1)]
    by_name = source._constraints if hasattr(source, "_constraints") else source.constraints  # 3.3.1 warns of that name
    return list(by_name.values()), list(by_name)


def _distinct(names: Iterable[str]) -> list[str]:
    """PuLP turns both "x+" and "x-" into "x_". Here the second becomes "x_~2"."""
    names = list(names)
    taken, counts = set(names), dict[str, int]()
    for place, name in enumerate(names if len(taken) < len(names) else ()):
        counts[name] = counts.get(name, 0) + 1
        if counts[name] > 1:
            while f"{name}~{counts[name]}" in taken:
                counts[name] += 1
            names[place] = f"{name}~{counts[name]}"
    return names
