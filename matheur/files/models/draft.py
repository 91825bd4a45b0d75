"""A model as a reader of files gathers it."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, placed
from matheur.core.conditions import OBJECTIVE, Conditions, Gathered, NotLinear
from matheur.core.errors import InputError
from matheur.core.program import INFINITE, Program

NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?+[0-9]++)?+"
INFINITY = r"(?i:inf(?:inity)?+)"


class Product(NamedTuple):
    line: int
    row: int
    first: str
    second: str
    coefficient: float


class Indicator(NamedTuple):
    line: int
    row: int
    variable: str
    value: bool


class NamedSet(NamedTuple):
    line: int
    name: str
    width: int
    members: list[tuple[str, float]]  # with their weights


def error_at(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}")


@dataclass
class ModelDraft:
    """Rows go by position, and the objective is the row `OBJECTIVE`. Entries in the same place add up."""

    column_of: dict[str, int] = field(default_factory=dict)
    row_names: list[str] = field(default_factory=list)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)
    entries: list[tuple[Array, Array, Array]] = field(default_factory=list)  # batches of rows, columns and values
    lower: dict[int, float] = field(default_factory=dict)  # by column, where it is not 0
    upper: dict[int, float] = field(default_factory=dict)
    integers: set[int] = field(default_factory=set)
    semis: set[int] = field(default_factory=set)
    offset: float = 0.0
    maximize: bool = False
    products: list[Product] = field(default_factory=list)
    guards: list[Indicator] = field(default_factory=list)
    sets: list[NamedSet] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def joined_entries(self) -> tuple[Array, Array, Array]:
        if len(self.entries) != 1:
            nothing = np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0)
            rows, columns, values = map(np.concatenate, zip(nothing, *self.entries, strict=True))
            self.entries = [(rows, columns, values)]
        return self.entries[0]

    def finished(self) -> tuple[Program, Conditions | None]:
        program, gathered = self._linear_part().checked(), Gathered()
        for line, row, first, second, coefficient in self.products:
            gathered.products.append((row, self._column(first, line), self._column(second, line), coefficient))
        gathered.guards += [(row, self._column(variable, line), value) for line, row, variable, value in self.guards]
        for line, name, width, members in self.sets:
            columns = [self._column(member, line) for member, _ in members]
            gathered.add_set(name, width, columns, [weight for _, weight in members])
        try:
            return gathered.split(program)
        except NotLinear as error:
            in_row = (each for each in self.products if each.row == error.row)
            line = next(each.line for each in in_row if {each.first, each.second} == set(error.factors))
            raise error_at(line, str(error)) from None

    def _column(self, name: str, line: int) -> int:
        if name not in self.column_of:
            raise error_at(line, f"{name!r} is not a variable of the model")
        return self.column_of[name]

    def _linear_part(self) -> Program:
        (rows, columns, values), size = self.joined_entries(), len(self.column_of)
        is_cost, shape = rows == OBJECTIVE, (len(self.row_names), size)
        matrix = sparse.csr_array((values[~is_cost], (rows[~is_cost], columns[~is_cost])), shape=shape)
        matrix.eliminate_zeros()
        lower, upper = (
            placed(np.full(size, usual), np.array(list(given), int), _endless(list(given.values())))
            for given, usual in ((self.lower, 0.0), (self.upper, math.inf))
        )
        integer, semi = (np.isin(np.arange(size), list(listed)) for listed in (self.integers, self.semis))
        return Program(
            np.bincount(columns[is_cost], values[is_cost], size).astype(float),
            matrix,
            _endless(self.row_lower),
            _endless(self.row_upper),
            lower,
            upper,
            integer,
            self.offset,
            self.maximize,
            semi if self.semis else None,
            list(self.column_of),
            self.row_names,
        )


def _endless(limits: list[float]) -> Array:
    array = np.array(limits, dtype=float)
    return np.where(np.abs(array) >= INFINITE, np.copysign(np.inf, array), array)
