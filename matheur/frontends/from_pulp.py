"""PuLP problems."""

from typing import Any

import numpy as np
import pulp

from matheur.core.arrays import Array, labels_of
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.frontends.model import Model, Rows, filled


def translate(source: Any) -> Model:
    if source.sos1 or source.sos2:
        raise InputError(f"problem {source.name} has SOS constraints; only linear models can be solved")
    variables = list(source.variables())
    names = labels_of("the list of variables", [variable.name for variable in variables], len(variables))
    column = {id(variable): place for place, variable in enumerate(variables)}
    cost, offset = np.zeros(len(variables)), 0.0
    if source.objective is not None:
        objective = pulp.LpAffineExpression(source.objective)
        cost[[column[id(variable)] for variable in objective]] = list(objective.values())
        offset = float(objective.constant)
    rows = Rows()
    constraints = getattr(source, "_constraints", None) or dict(source.constraints)  # PuLP 3.3 warns of the old name
    for constraint in constraints.values():
        terms = list(constraint.items())
        lower = None if constraint.sense == pulp.LpConstraintLE else 0.0
        upper = None if constraint.sense == pulp.LpConstraintGE else 0.0
        columns = [column[id(variable)] for variable, _ in terms]
        rows.add(columns, [coefficient for _, coefficient in terms], lower, upper, constraint.constant)
    program = Program(
        cost,
        *rows.arrays(len(variables)),
        filled([variable.lowBound for variable in variables], -np.inf),
        filled([variable.upBound for variable in variables], np.inf),
        np.array([variable.cat in (pulp.LpInteger, pulp.LpBinary) for variable in variables], dtype=bool),
        offset,
        source.sense == pulp.LpMaximize,
        names=names,
        row_names=list(constraints),
    )

    def load(values: Array) -> None:
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.varValue = value

    def current() -> Array:
        return filled([variable.varValue for variable in variables], np.nan)

    return Model(program.checked(), source, variables, load, current)
