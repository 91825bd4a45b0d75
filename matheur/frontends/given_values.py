"""Turns the values that a user gives for a model's variables into an array."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from matheur.core.arrays import Array, numbers
from matheur.core.errors import InputError, require
from matheur.frontends.model import Model, Values


def given_values(model: Model, given: Any) -> Array:
    """A value for each variable, with NaN where none is given."""
    size = model.program.size
    if model.current is not None and given is model.source:
        return model.current()
    if isinstance(given, Values) and given.model is model:
        return given.array.copy()
    if isinstance(given, Mapping):
        given = list(given.items())
    if not isinstance(given, list | tuple | np.ndarray):
        raise InputError(f"values must come as a dictionary or a list, not as {type(given).__name__}")
    if all(isinstance(pair, tuple) and len(pair) == 2 for pair in given):  # Pyomo's variables cannot be keys
        pairs = [pair for variable, value in given for pair in _by_column(model, variable, value)]
    else:
        require(len(given) == size, f"there are {len(given)} values for {size} variables")
        pairs = list(enumerate(given))
    values = np.full(size, np.nan)
    for column, value in pairs:
        if value is not None and value == value:
            values[column] = value if type(value) is float and abs(value) < np.inf else _number(model, column, value)
    return values


def _by_column(model: Model, variable: Any, value: Any) -> list[tuple[int, Any]]:
    """A linopy variable with dimensions takes an array, or one number for all."""
    places = model.places_of(variable)
    if places is None or not places.ndim:
        return [(model.column(variable), value)]
    try:
        value = value.reindex_like(places).broadcast_like(places) if hasattr(value, "broadcast_like") else value
        values = np.broadcast_to(value, places.shape)
    except ValueError as error:
        raise InputError(f"the values of {variable.name} do not fit its dimensions: {error}") from None
    return list(zip(places.values[places.values >= 0].tolist(), values[places.values >= 0].tolist(), strict=True))


def _number(model: Model, column: int, value: Any) -> float:
    try:
        return float(numbers("value", [value], ["position"])[0])
    except InputError:
        raise InputError(f"the value of {model.program.name(column)} is {value!r}, not a finite number") from None
