"""Pyomo models."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.relational_expr import RelationalExpression

from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE
from matheur.core.conditions import OBJECTIVE, Gathered
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.core.result import Result
from matheur.frontends.model import LazyNames, Model, Unused, Values, filled
from matheur.frontends.pyomo.answer import forget_answer, load_answer
from matheur.frontends.pyomo.logic import Statement
from matheur.frontends.pyomo.parts import Parts, Rule, given_big_ms, parts_of
from matheur.frontends.pyomo.terms import (
    EVALUATION_ERRORS,
    Owner,
    TermReader,
    Terms,
    identity,
    is_boolean,
    leaves,
)
from matheur.frontends.rows import Row, RowBuilder


class _PyomoRules:
    """The model's rules, as rows and conditions."""

    def __init__(self, parts: Parts) -> None:
        self.reader, self.rows, self.gathered = TermReader(parts.variables), RowBuilder(), Gathered()
        self.components: list[Any] = []  # by row
        self.goal = self._goal(parts.objectives)
        nested = [rule for rule in parts.disjuncts if rule.disjunct is not None]
        for add, rules in (
            (self._add_constraint, parts.constraints),
            (self._add_statement, parts.statements),
            (self._add_disjunction, parts.disjunctions),
        ):
            for rule in rules:
                add(rule.component)
                self._guard(rule, True)
        for row, rule in enumerate(parts.constraints):
            if rule.disjunct is not None:
                self.gathered.big_ms[row] = given_big_ms(rule.component)
        for rule in nested:  # it can be chosen only with the one that holds it
            self.rows.add([self._indicator(rule.component)], [1.0], None, 0.0, 0.0)
            self._guard(rule, False)
        for boolean in parts.tied_booleans:
            if boolean.fixed:
                self.reader.column(boolean)
        for sos in parts.sets:
            members = list(sos.get_items() if hasattr(sos, "get_items") else sos.items())
            columns = [self.reader.column(variable) for variable, _ in members]
            self.gathered.add_set(sos.name, sos.level, columns, [pyo.value(weight) for _, weight in members])

    def _goal(self, objectives: list[Any]) -> Terms:
        if len(objectives) > 1:
            raise InputError(f"the model has several active objectives: {', '.join(each.name for each in objectives)}")
        goal = (
            self.reader.terms(Owner("objective", objectives[0]), objectives[0].expr) if objectives else Terms([], [], 0)
        )
        self.gathered.products += [(OBJECTIVE, *product) for product in goal.products]
        return goal

    def _indicator(self, disjunct: Any) -> int:
        return self.reader.column(disjunct.binary_indicator_var)

    def _guard(self, rule: Rule, value: bool) -> None:
        if rule.disjunct is not None:
            self.gathered.guards.append((len(self.components), self._indicator(rule.disjunct), value))
        self.components.append(rule.component)

    def _add_constraint(self, constraint: Any) -> None:
        terms, lower, upper = self.reader.bounded_terms(Owner("constraint", constraint), constraint)
        self.rows.add(terms.columns, terms.coefficients, lower, upper, terms.constant)
        if terms.products:
            self.gathered.products += [(len(self.components), *product) for product in terms.products]

    def _add_statement(self, constraint: Any) -> None:
        Statement(constraint, self.reader, self.rows, self.gathered).add()

    def _add_disjunction(self, disjunction: Any) -> None:
        for disjunct in disjunction.disjuncts:
            if not disjunct.active and not (disjunct.indicator_var.fixed and not disjunct.indicator_var.value):
                raise InputError(
                    f"the disjunct {disjunct.name} is deactivated, but its indicator is not fixed to False"
                )
            within = disjunct.component_data_objects(disjunct.ctype, descend_into=(pyo.Block, disjunct.ctype))
            for inner in () if disjunct.active else within:
                self.reader.fixings[self._indicator(inner)] = 0.0
        columns = list(map(self._indicator, disjunction.disjuncts))
        self.rows.add(columns, [1.0] * len(columns), 1.0, 1.0 if disjunction.xor else None, 0.0)

    def used(self) -> Array:
        """A mask of the variables that some rule or the objective uses."""
        used, gathered = np.zeros(len(self.reader.variables), dtype=bool), self.gathered
        used[self.rows.columns] = used[self.goal.columns] = True
        used[[column for product in gathered.products for column in product[1:3]]] = True
        used[[column for _, column, _ in gathered.guards]] = True
        used[[column for truth in gathered.truths for column in truth.variables]] = True
        used[[column for members in gathered.sets for column in members.columns]] = True
        return used


def translate(source: Any, rows_to_come: bool) -> Model:
    """With `rows_to_come`, a variable that nothing uses yet is solved for too."""
    parts = parts_of(source)
    rules, variables = _PyomoRules(parts), parts.variables
    used, cost = rules.used() | rows_to_come, np.zeros(len(variables))
    cost[rules.goal.columns] = rules.goal.coefficients
    domains = [
        _domain(each) if uses and not each.fixed else _idle_domain(each)
        for each, uses in zip(variables, used, strict=True)
    ]
    lowers, uppers, integer = np.array(domains, dtype=float).reshape(-1, 3).T
    for column, value in rules.reader.fixings.items():
        if used[column]:
            lowers[column], uppers[column] = max(lowers[column], value), min(uppers[column], value)
    program = Program(
        cost,
        *rules.rows.arrays(len(variables)),
        lowers.copy(),
        uppers.copy(),
        integer == 1,
        float(rules.goal.constant),
        any(objective.sense == pyo.maximize for objective in parts.objectives),
        names=LazyNames(variables),
        row_names=LazyNames(rules.components),
    )
    program, conditions = rules.gathered.split(program.checked())
    left_alone = ~used & ~_in_zero_terms(parts, used)

    def rows_of(relation: Any) -> Iterable[Row] | None:
        if not isinstance(relation, RelationalExpression) and not hasattr(relation, "to_bounded_expression"):
            return None
        row = rules.reader.linear_row(Owner("a lazy constraint", None), relation)
        for stranger in variables[program.size :]:
            raise InputError(f"{stranger.name} is not a variable of this model")
        return [row]

    return Model(
        program,
        source,
        variables,
        load=lambda result: load_answer(source, parts, result),
        current=lambda: filled([variable.value for variable in variables], np.nan),
        indices=lambda: list(map(parts.family_and_index, variables)),
        identity=identity,
        left_alone=left_alone,
        unused=_unused(variables, used, left_alone),
        conditions=conditions,
        constraints=rules.components,
        wants_duals=any(suffix.local_name in ("dual", "rc") for suffix in parts.imported_suffixes),
        rows_of=rows_of,
    )


def load_no_solution(source: Any, result: Result[Values]) -> None:
    forget_answer(source)


def _domain(variable: Any) -> tuple[float, float, bool]:
    """Its bounds, and whether it is whole."""
    if is_boolean(variable):
        return 0.0, 1.0, True
    is_integer = variable.is_integer()
    if not is_integer and not variable.is_continuous():
        raise InputError(
            f"variable {variable.name} has the domain {variable.domain}, which is neither real nor integer"
        )
    try:
        lower, upper = variable.bounds
    except EVALUATION_ERRORS as error:
        raise InputError(f"a bound of {variable.name} cannot be evaluated: {error}") from None
    return -math.inf if lower is None else lower, math.inf if upper is None else upper, is_integer


def _idle_domain(variable: Any) -> tuple[float, float, bool]:
    """A variable that is fixed keeps its value. So does one that nothing active uses, whatever its domain is."""
    if variable.value is None or not math.isfinite(variable.value):
        return _own_domain(variable) or (0.0, 0.0, False)
    if variable.fixed and not is_boolean(variable) and variable.is_integer():
        return _fixed_integer(variable)
    return variable.value, variable.value, False


def _fixed_integer(variable: Any) -> tuple[float, float, bool]:
    """In Pyomo, fixing overrides a variable's bounds. It does not make 0.5 or 2 a binary."""
    value, whole = variable.value, float(round(variable.value))
    if abs(value - whole) > TOLERANCE:
        return value, value, True
    if variable.is_binary():
        return max(whole, 0.0), min(whole, 1.0), False
    return whole, whole, False


def _own_domain(variable: Any) -> tuple[float, float, bool] | None:
    """None if it has no value in it, or cannot be read."""
    try:
        lower, upper, is_integer = _domain(variable)
    except InputError:
        return None
    if is_integer:
        lower, upper = np.ceil(lower - TOLERANCE), np.floor(upper + TOLERANCE)
    return (lower, upper, is_integer) if lower <= upper and lower < math.inf and upper > -math.inf else None


def _unused(variables: list[Any], used: Array, left_alone: Array) -> Unused | None:
    columns = [column for column in np.flatnonzero(~used).tolist() if not variables[column].fixed]
    unset = (column for column in columns if left_alone[column] and variables[column].value is None)
    unlisted = frozenset(column for column in unset if _own_domain(variables[column]) is None)

    def domains() -> Array:
        return np.array(
            [_own_domain(variables[column]) or _idle_domain(variables[column]) for column in columns], float
        )

    return Unused(np.array(columns), domains, unlisted) if columns else None


def _in_zero_terms(parts: Parts, used: Array) -> Array:
    """A mask of the variables with no value that stand only in terms such as 0 * x. Their expressions need one."""
    waiting = {id(parts.variables[place]): place for place in np.flatnonzero(~used).tolist()}
    waiting = {key: place for key, place in waiting.items() if parts.variables[place].value is None}
    mask = np.zeros(len(used), dtype=bool)
    if waiting:
        roots = [objective.expr for objective in parts.objectives]
        roots += [rule.component.body for rule in parts.constraints]
        mask[[waiting[key] for key in waiting.keys() & set(map(id, leaves(roots)))]] = True
    return mask
