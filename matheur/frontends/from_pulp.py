"""PuLP problems, of version 3.3 and of version 4."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pulp

from matheur.core.conditions import Gathered
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.core.result import Result, Status, Stop
from matheur.frontends.model import Model, Values, distinct_names, filled
from matheur.frontends.rows import Row, RowBuilder

# PuLP 4 keeps the model in compiled code, and hands out a new object each time that a part is asked for.
IS_PULP_4 = hasattr(pulp, "LpSolveStatus")
_NO_FIGURE = math.nan if IS_PULP_4 else None  # PuLP 4 takes no None for a dual or a slack
# The ends of the names of PuLP 3's `status` and `sol_status`. As with its own solvers, the first is "Optimal" for any
# solution, and only the second tells a proof from a time-out.
_STATUSES_OF_3 = {
    Status.OPTIMAL: ("Optimal", "Optimal"),
    Status.FEASIBLE: ("Optimal", "IntegerFeasible"),
    Status.INFEASIBLE: ("Infeasible", "Infeasible"),
    Status.UNBOUNDED: ("Unbounded", "Unbounded"),
    Status.UNKNOWN: ("NotSolved", "NoSolutionFound"),
}


def translate(source: Any, rows_to_come: bool) -> Model:
    variables, (constraints, row_names), sets = list(source.variables()), _constraints(source), _ordered_sets(source)
    in_sets = [variable for _, _, members in sets for variable in members]
    variables = list({_identity(variable): variable for variable in (*variables, *in_sets)}.values())
    column = {_identity(variable): place for place, variable in enumerate(variables)}
    cost, offset = np.zeros(len(variables)), 0.0
    if source.objective is not None:
        objective = source.objective if IS_PULP_4 else pulp.LpAffineExpression(source.objective)
        for variable, coefficient in objective.items():
            cost[column[_identity(variable)]] = coefficient
        offset = float(objective.constant)

    def row_of(relation: Any) -> Row:
        terms = list(relation.items())
        lower = None if relation.sense == pulp.LpConstraintLE else 0.0
        upper = None if relation.sense == pulp.LpConstraintGE else 0.0
        try:
            columns = [column[_identity(variable)] for variable, _ in terms]
        except KeyError:
            stranger = next(variable for variable, _ in terms if _identity(variable) not in column)
            raise InputError(f"{stranger.name} is not a variable of this model") from None
        return Row(columns, [coefficient for _, coefficient in terms], lower, upper, relation.constant)

    rows, gathered = RowBuilder(), Gathered()
    for constraint in constraints:
        rows.add(*row_of(constraint))
    for name, width, members in sets:
        gathered.add_set(name, width, [column[_identity(variable)] for variable in members], list(members.values()))
    names = distinct_names(variable.name for variable in variables)
    program = Program(
        cost,
        *rows.arrays(len(variables)),
        filled([variable.lowBound for variable in variables], -np.inf),
        filled([variable.upBound for variable in variables], np.inf),
        np.array([variable.cat in (pulp.LpInteger, pulp.LpBinary) for variable in variables], dtype=bool),
        offset,
        source.sense == pulp.LpMaximize,
        names=names,
        row_names=distinct_names(row_names),
    )
    program, conditions = gathered.split(program.checked())

    def load(result: Result[Values]) -> None:
        if result.solution is None:
            load_no_solution(source, result)
            return
        for variable, value in zip(variables, result.solution.array.tolist(), strict=True):
            variable.varValue = value
        for constraint, activity in zip(constraints, (program.matrix @ result.solution.array).tolist(), strict=True):
            constraint.slack = -(constraint.constant + activity)
        _set_figures(variables, "dj", result.reduced_costs)
        _set_figures(constraints, "pi", result.duals)
        _set_status(source, result)

    renamed = [name for name, variable in zip(names, variables, strict=True) if name != variable.name]
    return Model(
        program,
        source,
        variables,
        load,
        current=lambda: filled([variable.varValue for variable in variables], np.nan),
        notes=[f"variables that share a name are told apart by a number, as in {name}" for name in renamed[:1]],
        identity=_identity,
        conditions=conditions,
        constraints=constraints,
        rows_of=lambda relation: [row_of(relation)] if _is_relation(relation) else None,
    )


def load_no_solution(source: Any, result: Result[Values]) -> None:
    variables, constraints = source.variables(), _constraints(source)[0]
    for variable in variables:
        variable.varValue = None
    for parts, attribute in ((variables, "dj"), (constraints, "pi"), (constraints, "slack")):
        _set_figures(parts, attribute, None)
    _set_status(source, result)


def _set_figures(parts: list[Any], attribute: str, figures: Values | None) -> None:
    """With none to give, those of an earlier solve go."""
    for part, figure in zip(parts, [None] * len(parts) if figures is None else figures.array.tolist(), strict=True):
        if figure is not None or getattr(part, attribute) is not None:
            setattr(part, attribute, _NO_FIGURE if figure is None else figure)


def _set_status(source: Any, result: Result[Values]) -> None:
    """A problem of PuLP 4 holds none. To PuLP's solvers, a solution within the gap asked for is optimal."""
    if not IS_PULP_4:
        ending, solution = _STATUSES_OF_3[Status.OPTIMAL if result.stopped_by is Stop.GAP else result.status]
        source.assignStatus(getattr(pulp, f"LpStatus{ending}"), getattr(pulp, f"LpSolution{solution}"))


def _is_relation(thing: Any) -> bool:
    return isinstance(thing, pulp.LpConstraint | pulp.LpAffineExpression) and getattr(thing, "sense", None) is not None


def _ordered_sets(source: Any) -> list[tuple[str, int, dict[Any, float]]]:
    """Each one's name, width, and members with their weights."""
    if not IS_PULP_4:
        by_width = source.sos1, source.sos2
    else:  # its only public way to them is by the variables' names, which may collide
        by_width = source._sos_dicts_for_xpress() if source.has_sos() else ({}, {})
    return [(str(name), width, members) for width, sets in enumerate(by_width, 1) for name, members in sets.items()]


def _identity(variable: Any) -> Hashable:
    is_handle = IS_PULP_4 and isinstance(variable, pulp.LpVariable | pulp.LpConstraint)
    return (variable.id, variable.name) if is_handle else id(variable)


def _constraints(source: Any) -> tuple[list[Any], list[str]]:
    """The constraints and their names."""
    if IS_PULP_4:
        constraints = source.constraints()
        return constraints, [each.name or f"_C{row}" for row, each in enumerate(constraints, 1)]
    by_name = source._constraints if hasattr(source, "_constraints") else source.constraints  # 3.3.1 warns of that name
    return list(by_name.values()), list(by_name)
