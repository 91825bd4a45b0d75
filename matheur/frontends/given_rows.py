"""Turns the constraints that a user's lazy function returns into rows."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from matheur.core.errors import InputError, require
from matheur.core.program import Program
from matheur.frontends.model import Model
from matheur.frontends.rows import Row, RowBuilder

_FORMS = "a relation of the model's own library, or ({name: coefficient}, lower, upper)"


def given_rows(model: Model, answer: Any) -> Program:
    """The model's program with these rows in place of its own. `answer` is one constraint, several, or nothing."""
    rows = RowBuilder()
    answer = bool(answer) if isinstance(answer, np.bool_) else answer
    require(answer is not True, f"the lazy function returned True; it must return what is broken, as {_FORMS}")
    listed = [] if answer is None or answer is False else [answer] if _is_one(answer) else list(answer)
    try:
        for constraint in listed:
            for row in _rows(model, constraint):
                rows.add(*row)
        matrix, lower, upper = rows.arrays(model.program.size)
        names = [f"lazy[{row}]" for row in range(len(lower))]
        return replace(model.program, matrix=matrix, row_lower=lower, row_upper=upper, row_names=names).checked()
    except InputError as error:
        raise InputError(f"the lazy function returned a constraint that cannot be used: {error}") from None


def _is_triple(thing: Any) -> bool:
    is_three = isinstance(thing, tuple | list) and len(thing) == 3
    return is_three and isinstance(thing[0], Mapping) and not _is_relation(thing[0])


def _is_relation(thing: Any) -> bool:
    """PuLP's and linopy's, which could pass for collections."""
    return hasattr(thing, "sense") or hasattr(thing, "sign")


def _is_one(answer: Any) -> bool:
    is_collection = isinstance(answer, Iterable) and not isinstance(answer, Mapping | str)
    return _is_triple(answer) or _is_relation(answer) or not is_collection


def _rows(model: Model, constraint: Any) -> Iterator[Row]:
    if isinstance(constraint, bool | np.bool_):  # what a relation with no variables comes to
        yield Row([], [], 0.0 if constraint else 1.0, None)
    elif _is_triple(constraint):
        terms, lower, upper = constraint
        for number in (*terms.values(), *(side for side in (lower, upper) if side is not None)):
            require(isinstance(number, Real), f"{number!r} is not a number")
        yield Row(list(map(model.column, terms)), list(terms.values()), lower, upper)
    elif model.rows_of and (rows := model.rows_of(constraint)) is not None:
        yield from rows
    else:
        raise InputError(f"it must be {_FORMS}, not {type(constraint).__name__}")
