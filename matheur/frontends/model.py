"""A user's model in any form, and its solutions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.errors import InputError, unknown_name
from matheur.core.program import Program
from matheur.frontends.standard_form import StandardForm, standardised


@dataclass(frozen=True, eq=False)
class Model:
    program: Program
    source: Any = None  # the user's Pyomo or PuLP object
    variables: Sequence[Any] = ()  # its variables, by column
    load: Callable[[Array], None] | None = None  # writes values into them
    current: Callable[[], Array] | None = None  # reads their values, NaN where there is none
    indices: Callable[[], Sequence[tuple[str, tuple[Any, ...]]]] | None = None  # each one's family and index
    notes: Sequence[str] = ()
    identity: Callable[[Any], Hashable] = id  # what tells one of its variables from another
    left_alone: Array | None = None  # a mask of the variables that `load` does not write

    @cached_property
    def standard(self) -> StandardForm:
        return standardised(self.program)

    @property
    def form(self) -> Program:
        return self.standard.program

    @cached_property
    def _columns_by_id(self) -> dict[Hashable, int]:
        return {self.identity(variable): column for column, variable in enumerate(self.variables)}

    def column(self, variable: Any) -> int:
        """The column of one of the user's variables, of a name, or of a position."""
        if isinstance(variable, str):
            if variable not in self.program.column_of:
                raise unknown_name("variable", variable, list(self.program.column_of)[:5000])
            return self.program.column_of[variable]
        if isinstance(variable, int | np.integer) and 0 <= variable < self.program.size:
            return int(variable)
        if self.identity(variable) not in self._columns_by_id:
            raise InputError(f"{str(variable)[:80]} is not a variable of this model")
        return self._columns_by_id[self.identity(variable)]

    def columns(self, variables: Any) -> Array:
        """Likewise for a collection, in which an indexed Pyomo variable or a dictionary stands for its members."""
        return np.unique(np.array([self.column(variable) for variable in _flattened(variables)], dtype=np.int64))


def _flattened(things: Any) -> Iterator[Any]:
    if type(things).__name__ == "IndexedComponent_slice":  # such as x[1, :], which claims to have every attribute
        things = list(things)
    if isinstance(things, dict) or (hasattr(things, "is_indexed") and things.is_indexed()):
        things = things.values()
    elif isinstance(things, str) or hasattr(things, "name") or not hasattr(things, "__iter__"):
        yield things
        return
    for thing in things:
        yield from _flattened(thing)


class Values(Mapping[str, float]):
    """A model's solution: each variable's value by name, by position, or by the Pyomo or PuLP variable itself."""

    def __init__(self, model: Model, array: Array) -> None:
        self.model, self.array = model, array

    def __getitem__(self, variable: Any) -> float:
        if isinstance(variable, str):
            return float(self.array[self.model.program.column_of[variable]])
        try:
            return float(self.array[self.model.column(variable)])
        except InputError:
            raise KeyError(variable) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self.model.program.column_of)

    def __len__(self) -> int:
        return len(self.array)

    def __repr__(self) -> str:
        return f"Values({self.to_json()})"

    def __reduce__(self) -> tuple[Any, ...]:
        """A stored or sent result needs the names, not the user's model."""
        return _named_values, (list(self), self.array)

    def to_json(self) -> dict[str, Any]:
        return {self.model.program.name(column): float(self.array[column]) for column in np.flatnonzero(self.array)}


def _named_values(names: list[str], array: Array) -> Values:
    return Values(Model(Program.from_arrays(np.zeros(len(names)), names=names)), array)


class LazyNames(Sequence[str]):
    """Pyomo takes longer to spell all names than to give up its matrix, and most are never needed."""

    def __init__(self, components: Sequence[Any]) -> None:
        self._components = components

    def __getitem__(self, index: Any) -> Any:
        return self._components[index].name

    def __len__(self) -> int:
        return len(self._components)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


@dataclass
class Rows:
    """Constraints as a front end meets them."""

    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    data: list[float] = field(default_factory=list)
    starts: list[int] = field(default_factory=lambda: [0])

    def add(self, columns: Any, data: Any, lower: float | None, upper: float | None, constant: float) -> None:
        self.columns.extend(columns)
        self.data.extend(data)
        self.starts.append(len(self.data))
        self.lower.append(-np.inf if lower is None else lower - constant)
        self.upper.append(np.inf if upper is None else upper - constant)

    def arrays(self, size: int) -> tuple[sparse.csr_array, Array, Array]:
        entries = np.array(self.data, float), np.array(self.columns, np.int32), np.array(self.starts, np.int32)
        matrix = sparse.csr_array(entries, shape=(len(self.lower), size))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix, np.array(self.lower, float), np.array(self.upper, float)


def filled(values: Sequence[float | None], missing: float) -> Array:
    return np.array([missing if value is None else value for value in values], dtype=np.float64)
