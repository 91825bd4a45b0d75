"""Turns Pyomo's expressions into terms over columns."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pyomo.kernel as pmo
from pyomo.common.errors import DeveloperError
from pyomo.common.log import LoggingIntercept
from pyomo.common.numeric_types import native_types
from pyomo.core.base.matrix_constraint import _MatrixConstraintData
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.repn import generate_standard_repn
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.quadratic import QuadraticRepnVisitor
from pyomo.repn.util import InvalidNumber

from matheur.core.errors import InputError
from matheur.frontends.rows import Row

EVALUATION_ERRORS = (ValueError, TypeError, ArithmeticError)


class Terms(NamedTuple):
    columns: list[int]
    coefficients: list[float]
    constant: float
    products: Sequence[tuple[int, int, float]] = ()


class Owner(NamedTuple):
    """What an error names. Pyomo is slow to spell a name, so that waits for the error."""

    kind: str
    component: Any

    def __str__(self) -> str:
        return self.kind if self.component is None else f"{self.kind} {self.component.name}"


def identity(variable: Any) -> int:
    """A Boolean variable is one with the binary that Pyomo has tied to it."""
    if is_boolean(variable) and (binary := variable.get_associated_binary()) is not None:
        return id(binary)
    return id(variable)


class TermReader:
    """It works without recursion, and works out each named `Expression` once."""

    def __init__(self, variables: list[Any]) -> None:
        """A variable that lives outside the block that is solved is added to `variables`."""
        self.variables = variables
        self.fixings: dict[int, float] = {}  # of binaries that are not fixed themselves, but cannot differ
        self._column = {id(variable): place for place, variable in enumerate(variables)}
        self._visitors = LinearRepnVisitor({}), QuadraticRepnVisitor({})

    def column(self, variable: Any) -> int:
        if is_boolean(variable) and (binary := variable.get_associated_binary()) is not None:
            if variable.fixed and variable.value is not None:
                self.fixings[self.column(binary)] = float(variable.value)
            variable = binary
        if id(variable) not in self._column:
            self._column[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self._column[id(variable)]

    def terms(self, owner: Owner, expression: Any) -> Terms:
        for visitor in self._visitors:
            try:
                form = visitor.walk_expression(expression)
            except (*EVALUATION_ERRORS, AttributeError, DeveloperError):
                self._visitors = LinearRepnVisitor({}), QuadraticRepnVisitor({})
                break
            if form.nonlinear is not None:
                continue
            numbers, products = list(form.linear.values()), getattr(form, "quadratic", None) or {}
            if InvalidNumber in map(type, [form.constant, *numbers, *products.values()]):
                break
            pairs = [(*self._columns(visitor, pair), value) for pair, value in products.items()]
            return Terms(self._columns(visitor, form.linear), numbers, form.constant, pairs)  # type: ignore[arg-type]
        return self._expanded(owner, expression)

    def _columns(self, visitor: Any, keys: Any) -> list[int]:
        try:
            return list(map(self._column.__getitem__, keys))
        except KeyError:
            return [self.column(visitor.var_map[key]) for key in keys]

    def _expanded(self, owner: Owner, expression: Any) -> Terms:
        """The slower way, which also sees that 0 * exp(x) is linear, and gives the cause of an error."""
        try:
            with LoggingIntercept(module="pyomo"):
                form = generate_standard_repn(expression, quadratic=True)
        except (*EVALUATION_ERRORS, AttributeError, RecursionError, DeveloperError) as error:
            cause = error if isinstance(error, EVALUATION_ERRORS) else "it is not linear, or lacks a value"
            raise InputError(f"{owner} cannot be evaluated: {cause}") from None
        if form.nonlinear_expr is not None:
            raise InputError(f"{owner} is nonlinear; only linear terms, and a binary times one variable, can be solved")
        pairs = zip(form.quadratic_vars, form.quadratic_coefs, strict=True)
        products = [(self.column(one), self.column(other), value) for (one, other), value in pairs]
        return Terms(list(map(self.column, form.linear_vars)), list(form.linear_coefs), form.constant, products)

    def bounded_terms(self, owner: Owner, constraint: Any) -> tuple[Terms, float | None, float | None]:
        try:
            if isinstance(constraint, _MatrixConstraintData):  # it inherits the method below, but not what that reads
                lower, upper = (
                    None if side is None else pmo.value(side) for side in (constraint.lower, constraint.upper)
                )
                body = constraint.body
            else:
                lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        except EVALUATION_ERRORS as error:
            raise InputError(f"{owner} cannot be evaluated: {error}") from None
        return self.terms(owner, body), lower, upper

    def linear_row(self, owner: Owner, relation: Any) -> Row:
        """From a relation such as `x + y <= 1`, or from a constraint."""
        constraint = pmo.constraint(relation) if isinstance(relation, RelationalExpression) else relation
        terms, lower, upper = self.bounded_terms(owner, constraint)
        if terms.products:
            raise InputError(f"{owner} is quadratic, and must be linear")
        return Row(terms.columns, terms.coefficients, lower, upper, terms.constant)


def is_boolean(variable: Any) -> bool:
    return hasattr(type(variable), "get_associated_binary")


def leaves(waiting: list[Any]) -> Iterator[Any]:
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
