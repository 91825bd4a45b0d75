"""Pyomo models."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.common.numeric_types import native_types
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import InvalidNumber

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.frontends.model import LazyNames, Model, Rows, filled
from matheur.frontends.pyomo_parts import Parts, parts_of

_EVALUATION_ERRORS = (ValueError, TypeError, ArithmeticError)


class _Linear(NamedTuple):
    columns: list[int]
    coefficients: list[float]
    constant: float


class _Linearizer:
    """Turns expressions into terms, without recursion, and works out each named `Expression` once."""

    def __init__(self, variables: list[Any]) -> None:
        self._variables = variables
        self._column = {id(variable): place for place, variable in enumerate(variables)}
        self._visitor = LinearRepnVisitor({})

    def terms(self, kind: str, component: Any, expression: Any) -> _Linear:
        try:
            form = self._visitor.walk_expression(expression)
        except (*_EVALUATION_ERRORS, AttributeError):
            self._visitor = LinearRepnVisitor({})
            return self._expanded(kind, component, expression)
        numbers = [*form.linear.values(), form.constant]
        if form.nonlinear is not None or InvalidNumber in map(type, numbers):
            return self._expanded(kind, component, expression)
        try:
            columns = list(map(self._column.__getitem__, form.linear))
        except KeyError:
            columns = [self._place(self._visitor.var_map[key]) for key in form.linear]
        return _Linear(columns, numbers[:-1], form.constant)

    def _expanded(self, kind: str, component: Any, expression: Any) -> _Linear:
        """The slower way, which also sees that 0 * x ** 2 is linear, and gives the cause of an error."""
        try:
            with LoggingIntercept(module="pyomo"):
                form = generate_standard_repn(expression, quadratic=True)
        except (*_EVALUATION_ERRORS, RecursionError) as error:
            cause = "it is not linear, or lacks a value" if isinstance(error, RecursionError) else error
            raise InputError(f"{kind} {component.name} cannot be evaluated: {cause}") from None
        if form.nonlinear_expr is not None or form.quadratic_vars:
            degree = "quadratic" if form.nonlinear_expr is None else "nonlinear"
            raise InputError(f"{kind} {component.name} is {degree}; only linear models can be solved")
        return _Linear(list(map(self._place, form.linear_vars)), list(form.linear_coefs), form.constant)

    def _place(self, variable: Any) -> int:
        if id(variable) not in self._column:  # it lives outside the block that is solved
            self._column[id(variable)] = len(self._variables)
            self._variables.append(variable)
        return self._column[id(variable)]


def translate(source: Any) -> Model:
    parts = parts_of(source)
    variables, linearizer = parts.variables, _Linearizer(parts.variables)
    if len(parts.objectives) > 1:
        names = ", ".join(each.name for each in parts.objectives)
        raise InputError(f"the model has several active objectives: {names}")
    goal = _Linear([], [], 0.0)
    for objective in parts.objectives:
        goal = linearizer.terms("objective", objective, objective.expr)
    rows = Rows()
    for constraint in parts.constraints:
        try:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        except _EVALUATION_ERRORS as error:
            raise InputError(f"constraint {constraint.name} cannot be evaluated: {error}") from None
        columns, coefficients, constant = linearizer.terms("constraint", constraint, body)
        rows.add(columns, coefficients, lower, upper, constant)

    cost, used = np.zeros(len(variables)), np.zeros(len(variables), dtype=bool)
    cost[goal.columns] = goal.coefficients
    used[rows.columns] = used[goal.columns] = True
    domains = np.array(
        [_domain(each) if uses else _idle_domain(each) for each, uses in zip(variables, used, strict=True)]
    )
    lowers, uppers, integer = domains.reshape(-1, 3).T
    program = Program(
        cost,
        *rows.arrays(len(variables)),
        lowers.copy(),
        uppers.copy(),
        integer == 1,
        float(goal.constant),
        any(objective.sense == pyo.maximize for objective in parts.objectives),
        names=LazyNames(variables),
        row_names=LazyNames(parts.constraints),
    )
    left_alone = ~used & ~_in_zero_terms(parts, used)

    def current() -> Array:
        return filled([variable.value for variable in variables], np.nan)

    def load(values: Array) -> None:
        for suffix in parts.imported_suffixes:  # another solver's duals are not this solution's
            suffix.clear()
        StaleFlagManager.mark_all_as_stale()
        for place in np.flatnonzero(~left_alone).tolist():
            if not variables[place].fixed:
                variables[place].set_value(float(values[place]), skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def indices() -> list[tuple[str, tuple[Any, ...]]]:
        return list(map(parts.family_and_index, variables))

    return Model(program.checked(), source, variables, load, current, indices, left_alone=left_alone)


def _domain(variable: Any) -> tuple[float, float, bool]:
    """Its bounds, and whether it is whole."""
    is_integer = variable.is_integer()
    if not is_integer and not variable.is_continuous():
        raise InputError(
            f"variable {variable.name} has the domain {variable.domain}, which is neither real nor integer"
        )
    try:
        lower, upper = variable.bounds
    except _EVALUATION_ERRORS as error:
        raise InputError(f"a bound of {variable.name} cannot be evaluated: {error}") from None
    return -math.inf if lower is None else lower, math.inf if upper is None else upper, is_integer


def _idle_domain(variable: Any) -> tuple[float, float, bool]:
    """A variable that is fixed, or that nothing active uses, keeps its value, and cannot make the model infeasible."""
    if variable.value is not None and math.isfinite(variable.value):
        return variable.value, variable.value, False
    try:
        lower, upper, is_integer = _domain(variable)
    except InputError:
        return 0.0, 0.0, False
    least = np.ceil(lower) if is_integer else lower
    return (
        (lower, upper, is_integer) if least <= upper and lower < math.inf and upper > -math.inf else (0.0, 0.0, False)
    )


def _in_zero_terms(parts: Parts, used: Array) -> Array:
    """A mask of the variables with no value that stand only in terms such as 0 * x. Their expressions need one."""
    waiting = {id(parts.variables[place]): place for place in np.flatnonzero(~used).tolist()}
    waiting = {key: place for key, place in waiting.items() if parts.variables[place].value is None}
    mask = np.zeros(len(used), dtype=bool)
    if waiting:
        roots = [component.expr for component in (*parts.objectives, *parts.constraints)]
        mask[[waiting[key] for key in waiting.keys() & set(map(id, _leaves(roots)))]] = True
    return mask


def _leaves(waiting: list[Any]) -> Iterator[Any]:
    """The variables and parameters in these expressions. Pyomo's own search fails on long chains of named ones."""
    seen = set()
    while waiting:
        node = waiting.pop()
        if type(node) in native_types:
            continue
        if not node.is_expression_type():
            yield node
        elif not node.is_named_expression_type():
            waiting += node.args
        elif id(node) not in seen:
            seen.add(id(node))
            waiting += node.args
