"""What a model file states beyond linear rows, by name, and how that joins the parsed program."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.conditions import OBJECTIVE, Conditions, Gathered, NotLinear
from matheur.core.errors import InputError
from matheur.core.program import Program


class Product(NamedTuple):
    line: int
    first: str
    second: str
    coefficient: float


class Guard(NamedTuple):
    line: int
    variable: str
    value: bool


class NamedSet(NamedTuple):
    line: int
    name: str
    width: int
    members: list[tuple[str, float]]  # with their weights


@dataclass
class Extras:
    """Products and guards are listed by their row's name, with None for the objective.

    A row of an LP file may have no name, so there they go by that of a *placeholder*: a variable that stands in for
    them while HiGHS parses the row.
    """

    products: dict[str | None, list[Product]] = field(default_factory=dict)
    guards: dict[str, list[Guard]] = field(default_factory=dict)
    sets: list[NamedSet] = field(default_factory=list)
    uses_placeholders: bool = False

    def joined_to(self, program: Program) -> tuple[Program, Conditions | None]:
        if not (self.products or self.guards or self.sets):
            return program, None
        homes = self._homes(program)
        program = self._with_own_columns(program) if self.uses_placeholders else program
        gathered = Gathered()

        def column(name: str, line: int) -> int:
            if name not in program.column_of:
                raise InputError(f"line {line}: {name!r} is not a variable of the model")
            return program.column_of[name]

        for key, products in self.products.items():
            for row, factor in homes.get(key, ()):
                gathered.products += [
                    (row, column(first, line), column(second, line), factor * coefficient)
                    for line, first, second, coefficient in products
                ]
        for key, guards in self.guards.items():
            for row, _ in homes[key]:
                gathered.guards += [(row, column(variable, line), value) for line, variable, value in guards]
        for line, name, width, members in self.sets:
            gathered.add_set(name, width, [column(each, line) for each, _ in members], [each for _, each in members])
        try:
            return gathered.split(program)
        except NotLinear as error:
            keys = [key for key in self.products if error.row in dict(homes.get(key, ()))]
            products = [product for key in keys for product in self.products[key]]
            line = next(each.line for each in products if {each.first, each.second} == set(error.factors))
            raise InputError(f"line {line}: {error}") from None

    def _homes(self, program: Program) -> dict[str | None, list[tuple[int, float]]]:
        """For each key, the row that it belongs to, and the factor that it has there."""
        homes: dict[str | None, list[tuple[int, float]]] = {None: [(OBJECTIVE, 1.0)]}
        row_of = {} if self.uses_placeholders else {program.row_name(row): row for row in range(program.height)}
        lines = {key: each.line for key, products in self.products.items() for each in products[:1]}
        for key, line in (lines | {key: guards[0].line for key, guards in self.guards.items()}).items():
            if key in row_of:
                homes[key] = [(row_of[key], 1.0)]
            elif self.uses_placeholders and key in program.column_of:
                column, matrix = program.column_of[key], program.by_column
                span = slice(matrix.indptr[column], matrix.indptr[column + 1])
                homes[key] = [*zip(matrix.indices[span], matrix.data[span], strict=True)]
                homes[key] = homes[key] or [(OBJECTIVE, program.cost[column])]
            elif key is not None:
                raise InputError(f"line {line}: {key!r} is not a constraint of the model")
        return homes

    def _with_own_columns(self, program: Program) -> Program:
        """Less the placeholders, and with the variables that stand in no linear term, bound or list of kinds."""
        kept = [
            column
            for name, column in program.column_of.items()
            if name not in self.products and name not in self.guards
        ]
        named = [name for listed in self.products.values() for each in listed for name in (each.first, each.second)]
        named += [each.variable for listed in self.guards.values() for each in listed]
        added = [name for name in dict.fromkeys(named) if name not in program.column_of]
        by_column: dict[str, Any] = {key: getattr(program, key)[kept] for key in ("cost", "lower", "upper", "integer")}
        own = replace(program, matrix=sparse.csr_array(program.matrix[:, kept]), **by_column)
        return replace(
            own.with_columns(np.zeros(len(added))),
            names=[*map(program.name, kept), *added],
            semi=None if program.semi is None else np.pad(program.semi[np.array(kept)], (0, len(added))),
        )
