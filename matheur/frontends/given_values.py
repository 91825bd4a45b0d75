"""Turns the values that a user gives for a model's variables into an array."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from matheur.core.arrays import Array, numbers
from matheur.core.errors import InputError, require
from matheur.frontends.model import Model, Values, members_of


def given_values(model: Model, given: Any) -> Array:
    """A value for each variable, with NaN where none is given."""
    return stated_values(model, given, np.full(model.program.size, np.nan))


def stated_values(model: Model, given: Any, defaults: Array) -> Array:
    """The values just as they are given, a NaN too, with `defaults` for those that are left out or None."""
    size = model.program.size
    if model.current is not None and given is model.source:
        return np.where(np.isnan(held := model.current()), defaults, held)
    if isinstance(given, Values) and given.model is model:
        return given.array.copy()
    if isinstance(given, Mapping) or _is_pandas(given, 1):
        given = list(given.items())
    if not isinstance(given, list | tuple | np.ndarray):
        raise InputError(f"values must come as a dictionary or a list, not as {type(given).__name__}")
    if all(isinstance(pair, tuple) and len(pair) == 2 for pair in given):  # Pyomo's variables cannot be keys
        pairs = [pair for variable, value in given for pair in _by_column(model, variable, value)]
    else:
        require(len(given) == size, f"there are {len(given)} values for {size} variables")
        pairs = list(enumerate(given))
    values = defaults.copy()
    for column, value in pairs:
        if value is not None:
            is_plain = isinstance(value, float) and not math.isinf(value)
            values[column] = value if is_plain else _number(model, column, value)
    return values


def _is_pandas(thing: Any, *dimensions: int) -> bool:
    return hasattr(type(thing), "iloc") and thing.ndim in dimensions


def _by_column(model: Model, variable: Any, value: Any) -> list[tuple[int, Any]]:
    """An indexed variable takes its values by index, and a linopy variable an array; or either, one number for all."""
    if (members := members_of(variable)) is not None:
        by_index = dict(value.items()) if hasattr(value, "items") else dict.fromkeys(members, value)
        for index in by_index.keys() - members.keys():
            raise InputError(f"{str(variable)[:80]} has no index {index!r}")
        return [pair for index, each in by_index.items() for pair in _by_column(model, members[index], each)]
    places = model.places_of(variable)
    if places is None or not places.ndim:
        return [(model.column(variable), value)]
    try:
        if _is_pandas(value, 1, 2):
            value = _by_label(value, places)
        elif hasattr(value, "broadcast_like"):
            value = value.reindex_like(places).broadcast_like(places)
        values = np.broadcast_to(value, places.shape)
    except ValueError as error:
        raise InputError(f"the values of {variable.name} do not fit its dimensions: {error}") from None
    return list(zip(places.values[places.values >= 0].tolist(), values[places.values >= 0].tolist(), strict=True))


def _by_label(table: Any, places: Any) -> Array:
    """A Series or a DataFrame in the shape of `places`, with None where it lacks a label.

    An axis goes with the dimension of its name; those with no name take the other dimensions in order.
    """
    import pandas as pd  # here, since only those who hand in a table have paid for its import

    series = table if table.ndim == 1 else table.stack(list(range(table.columns.nlevels)), future_stack=True)
    spare = (dim for dim in places.dims if dim not in series.index.names)
    names = [next(spare, None) if name is None else name for name in series.index.names]
    require(all(name in (*places.dims, *places.coords) for name in names), f"{names} are not among {places.dims}")
    require(series.index.is_unique, "a label is given twice")
    levels = [places[name].broadcast_like(places).values.ravel() for name in names]
    found = series.index.get_indexer(pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0])
    require((found >= 0).any(), "none of their labels is one of the variable's")
    return np.array([*series.to_numpy(object, na_value=np.nan), None], dtype=object)[found].reshape(places.shape)


def _number(model: Model, column: int, value: Any) -> float:
    try:
        return math.nan if value != value else float(numbers("value", [value], ["position"])[0])
    except InputError:
        raise InputError(f"the value of {model.program.name(column)} is {value!r}, not a finite number") from None
