"""A user's model in any form, and its solutions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, MutableSequence, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.checker import faults
from matheur.core.conditions import Conditions
from matheur.core.errors import InputError, unknown_name
from matheur.core.program import Program
from matheur.core.result import Result
from matheur.frontends.rows import Row
from matheur.frontends.standard_form import StandardForm, standardised


class Unused(NamedTuple):
    """The variables that nothing active uses. The program holds each at its present value, if it has one."""

    columns: Array
    domains: Callable[[], Array]  # for each, its own lower and upper bound, and 1 if it is whole
    unlisted: frozenset[int]  # those with no value and no room for one, which a solution leaves out


@dataclass(frozen=True, eq=False)
class Model:
    program: Program  # where there are `conditions`, only what is linear
    source: Any = None  # the user's own object
    variables: Sequence[Any] = ()  # its variables, by column
    load: Callable[[Result[Values]], None] | None = None  # writes an answer into it
    current: Callable[[], Array] | None = None  # reads its values, NaN where there is none
    indices: Callable[[], Sequence[tuple[str, tuple[Any, ...]]]] | None = None  # each one's family and index
    notes: Sequence[str] = ()
    identity: Callable[[Any], Hashable] = id  # what tells one of its variables or constraints from another
    left_alone: Array | None = None  # a mask of the variables that `load` does not write
    unused: Unused | None = None
    conditions: Conditions | None = None
    constraints: Sequence[Any] = ()  # by row
    wants_duals: bool = False  # whether the library's own solvers would return them
    rows_of: Callable[[Any], Iterable[Row] | None] | None = None  # reads one of the library's relations, if it is one
    places: Callable[[Any, str], Any] | None = None  # the positions of a labelled array's members, -1 for none
    noun: str = "variable"

    @cached_property
    def standard(self) -> StandardForm:
        return standardised(self.program, self.conditions)

    @property
    def form(self) -> Program:
        return self.standard.program

    @cached_property
    def by_row(self) -> Model:
        """A model whose variables are this one's constraints, so that `Values` can hold duals."""
        zeros, names = np.zeros(self.program.height), self.program.row_names
        empty = Program(
            zeros,
            sparse.csr_array((0, len(zeros))),
            zeros[:0],
            zeros[:0],
            zeros,
            zeros,
            zeros > 0,
            names=list(map(self.program.row_name, range(len(zeros)))) if names is None else names,
        )
        return Model(empty, variables=self.constraints, identity=self.identity, places=self.places, noun="constraint")

    def objective(self, values: Array) -> float:
        if self.conditions is None:
            return self.program.objective(values)
        return self.conditions.whole.objective(self.conditions.extended(values))

    def judging(self, values: Array) -> Model:
        """The model that `values` answer to: an unused variable that is not where we hold it has its own domain."""
        if self.unused is None:
            return self
        program, is_moved = self.program, (values != self.resting)[self.unused.columns]
        lower, upper, integer = program.lower.copy(), program.upper.copy(), program.integer.copy()
        moved = self.unused.columns[is_moved]
        lower[moved], upper[moved], integer[moved] = self.unused.domains()[is_moved].T
        return replace(self, program=replace(program, lower=lower, upper=upper, integer=integer))

    @cached_property
    def resting(self) -> Array:
        """The value of a variable that a solution leaves out: 0, or for an unused one the nearest that it may have."""
        values = np.zeros(self.program.size)
        if self.unused is not None:
            columns = self.unused.columns
            values[columns] = np.clip(0.0, self.program.lower[columns], self.program.upper[columns])
        return values

    def faults(self, values: Array) -> Iterator[str]:
        """Each way in which `values` break the model, in the user's terms."""
        yield from faults(self.program, values)
        if self.conditions is not None and np.isfinite(values).all():
            yield from self.conditions.faults(self.program, values)

    @cached_property
    def columns_by_id(self) -> dict[Hashable, int]:
        return {self.identity(variable): column for column, variable in enumerate(self.variables)}

    def column(self, variable: Any) -> int:
        """The column of one of the user's variables, of a name, or of a position."""
        if isinstance(variable, str):
            if variable not in self.program.column_of:
                raise unknown_name(self.noun, variable, list(self.program.column_of)[:5000])
            return self.program.column_of[variable]
        if (column := self.columns_by_id.get(self.identity(variable))) is not None:
            return column
        if isinstance(variable, int | np.integer) and 0 <= variable < self.program.size:
            return int(variable)
        if (places := self.places_of(variable)) is not None and places.size == 1 and places.item() >= 0:
            return int(places.item())
        raise InputError(f"{str(variable)[:80]} is not a {self.noun} of this model")

    def places_of(self, thing: Any) -> Any:
        return self.places(thing, self.noun) if self.places else None

    def columns(self, variables: Any) -> Array:
        """Likewise for a collection, in which an indexed variable or a dictionary stands for its members."""
        found = [
            [self.column(each)] if (places := self.places_of(each)) is None else np.ravel(places)
            for each in _flattened(variables)
        ]
        columns = np.unique(np.concatenate([np.empty(0, dtype=np.int64), *found]))
        return columns[columns >= 0]


def members_of(family: Any) -> Mapping[Any, Any] | None:
    """By index, those of an indexed component, or of a dictionary or a list of them. None for anything else."""
    if hasattr(type(family), "is_indexed") and family.is_indexed():
        return dict(family.items())
    if isinstance(family, Mapping) and not hasattr(family, "constant"):  # PuLP's expressions are dictionaries
        return family
    return dict(enumerate(family)) if isinstance(family, MutableSequence) else None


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


class Values(Mapping[Any, float]):
    """A model's solution: each variable's value by name, by position, or by the library's variable itself."""

    def __init__(self, model: Model, array: Array) -> None:
        self.model, self.array = model, array
        self._unlisted = model.unused.unlisted if model.unused else frozenset()

    def __getitem__(self, variable: Any) -> Any:
        """A number; a dictionary for an indexed variable; or a DataArray for a linopy variable with dimensions."""
        model = self.model
        if isinstance(variable, str):
            column = model.program.column_of[variable]
        elif (column := model.columns_by_id.get(id(variable), -1)) < 0:  # a lazy function asks this very often
            if model.places and (places := model.places_of(variable)) is not None and places.ndim:
                return places.copy(data=self.array[places.values]).where(places >= 0)
            if (members := members_of(variable)) is not None:
                return self._by_index(variable, members)
            try:
                column = model.column(variable)
            except InputError:
                raise KeyError(variable) from None
        if column in self._unlisted:
            raise KeyError(variable)
        return float(self.array.item(column))

    def _by_index(self, family: Any, members: Mapping[Any, Any]) -> dict[Any, Any]:
        """Members with no value here, such as deactivated constraints, are left out."""
        found = {index: value for index, member in members.items() if (value := self.get(member)) is not None}
        if members and not found:
            raise KeyError(family)
        return found

    def __iter__(self) -> Iterator[str]:
        return (name for name, column in self.model.program.column_of.items() if column not in self._unlisted)

    def __len__(self) -> int:
        return len(self.array) - len(self._unlisted)

    def __repr__(self) -> str:
        return f"Values({self.to_json()})"

    def __reduce__(self) -> tuple[Any, ...]:
        """A stored or sent result needs the names, not the user's model."""
        return _named_values, (list(self), np.delete(self.array, list(self._unlisted)))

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


def filled(values: Sequence[float | None], missing: float) -> Array:
    return np.array([missing if value is None else value for value in values], dtype=np.float64)


def distinct_names(names: Iterable[str]) -> list[str]:
    """The second "x" becomes "x~2". PuLP, for one, turns both "x+" and "x-" into "x_"."""
    names = list(names)
    taken, counts = set(names), dict[str, int]()
    for place, name in enumerate(names if len(taken) < len(names) else ()):
        counts[name] = counts.get(name, 0) + 1
        if counts[name] > 1:
            while f"{name}~{counts[name]}" in taken:
                counts[name] += 1
            names[place] = f"{name}~{counts[name]}"
    return names
