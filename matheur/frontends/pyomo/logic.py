"""Turns Pyomo's logical expressions into sums that count what is true."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import logical_expr as logic
from pyomo.core.expr.relational_expr import NotEqualExpression, RelationalExpression

from matheur.core.conditions import Gathered, Truth
from matheur.core.errors import InputError
from matheur.frontends.pyomo.terms import Owner, TermReader, Terms, is_boolean
from matheur.frontends.rows import Row, RowBuilder


class _Sum(NamedTuple):
    variables: dict[int, float]
    truths: dict[int, float]
    constant: float = 0.0


class _Claim(NamedTuple):
    """That a sum lies between two sides."""

    sum: _Sum
    lower: float = -math.inf
    upper: float = math.inf


_ONE = _Sum({}, {}, 1.0)


def _added(plus: Iterable[_Sum], minus: Iterable[_Sum] = ()) -> _Sum:
    variables, truths, constant = defaultdict[int, float](float), defaultdict[int, float](float), 0.0
    for sign, parts in ((1, plus), (-1, minus)):
        for part in parts:
            for total, terms in ((variables, part.variables), (truths, part.truths)):
                for key, value in terms.items():
                    total[key] += sign * value
            constant += sign * part.constant
    return _Sum(dict(variables), dict(truths), constant)


class Statement:
    """One logical constraint, which becomes the next row."""

    def __init__(self, constraint: Any, reader: TermReader, rows: RowBuilder, gathered: Gathered) -> None:
        self._constraint, self._reader, self._rows, self._gathered = constraint, reader, rows, gathered
        self._owner, self._row = Owner("constraint", constraint), len(rows.lower)

    def add(self) -> None:
        try:
            (variables, truths, constant), lower, upper = self._claim(self._constraint.expr)
        except RecursionError:
            raise InputError(f"{self._owner} is nested too deeply; split it with Boolean variables") from None
        self._rows.add(variables, variables.values(), lower, upper, constant)
        self._gathered.statements[self._row] = truths

    def _claim(self, node: Any) -> _Claim:
        if isinstance(node, NotEqualExpression):
            return _Claim(self._truth(self._comparison(node.args[0] == node.args[1])), upper=0)
        if isinstance(node, RelationalExpression):
            return self._comparison(node)
        if isinstance(node, logic.AllDifferentExpression):
            return _Claim(_added(self._value(one == other) for one, other in combinations(node.args, 2)), upper=0)
        if isinstance(node, logic.ExactlyExpression | logic.AtLeastExpression | logic.AtMostExpression):
            excess = _added(map(self._value, node.args[1:]), [self._number(node.args[0])])
            lower = -math.inf if isinstance(node, logic.AtMostExpression) else 0
            return _Claim(excess, lower, math.inf if isinstance(node, logic.AtLeastExpression) else 0)
        if isinstance(node, logic.ImplicationExpression | logic.EquivalenceExpression):
            rise = _added([self._value(node.args[1])], [self._value(node.args[0])])
            return _Claim(rise, 0, 0 if isinstance(node, logic.EquivalenceExpression) else math.inf)
        if isinstance(node, logic.AndExpression | logic.OrExpression | logic.XorExpression):
            least = len(node.args) if isinstance(node, logic.AndExpression) else 1
            return _Claim(
                _added(map(self._value, node.args)), least, 1 if isinstance(node, logic.XorExpression) else math.inf
            )
        if isinstance(node, logic.BooleanExpression) and not isinstance(node, logic.NotExpression):
            raise InputError(f"{self._owner} holds a {type(node).__name__}, which is not supported")
        return _Claim(self._value(node), 1)

    def _value(self, node: Any) -> _Sum:
        """A sum that is 1 if the expression is true, and 0 if not."""
        if isinstance(node, logic.NotExpression):
            return _added([_ONE], [self._value(node.args[0])])
        if isinstance(node, logic.BooleanExpression | RelationalExpression):
            return self._truth(self._claim(node))
        if is_boolean(node):
            return _Sum({self._reader.column(node): 1.0}, {})
        if hasattr(node, "is_named_expression_type") and node.is_named_expression_type():
            return self._value(node.expr)
        if pyo.is_potentially_variable(node):
            raise InputError(f"{self._owner} takes {node} for true or false, but it is a number")
        return _Sum({}, {}, float(bool(pyo.value(node))))

    def _truth(self, claim: _Claim) -> _Sum:
        if math.isfinite(claim.lower) and math.isfinite(claim.upper):
            halves = _Claim(claim.sum, lower=claim.lower), _Claim(claim.sum, upper=claim.upper)
            return self._truth(_Claim(_added(map(self._truth, halves)), 2))
        if math.isfinite(claim.upper):
            return self._truth(_Claim(_added([], [claim.sum]), -claim.upper))
        if math.isinf(claim.lower):
            return _ONE
        truths, (variables, parts, constant) = self._gathered.truths, claim.sum
        truths.append(Truth(self._row, variables, parts, claim.lower - constant))
        return _Sum({}, {len(truths) - 1: 1.0})

    def _comparison(self, relation: Any) -> _Claim:
        if np.any(getattr(relation, "strict", False)):
            raise InputError(f"{self._owner} holds a strict inequality; write it with <= or >=")
        if any(isinstance(side, logic.CountIfExpression) for side in relation.args) and relation.nargs() == 2:
            is_equation = not hasattr(relation, "strict")
            return _Claim(
                _added([self._number(relation.args[1])], [self._number(relation.args[0])]),
                0,
                0 if is_equation else math.inf,
            )
        row = self._reader.linear_row(self._owner, relation)
        return _Claim(
            _sum_of(row), -math.inf if row.lower is None else row.lower, math.inf if row.upper is None else row.upper
        )

    def _number(self, expression: Any) -> _Sum:
        if isinstance(expression, logic.CountIfExpression):
            return _added(map(self._value, expression.args))
        terms = self._reader.terms(self._owner, expression)
        if terms.products:
            raise InputError(f"{self._owner} is quadratic, and must be linear")
        return _sum_of(terms)


def _sum_of(terms: Row | Terms) -> _Sum:
    return _Sum(dict(zip(terms.columns, terms.coefficients, strict=True)), {}, terms.constant)
