"""The errors that users see."""

import difflib
from collections.abc import Iterable, Sequence
from typing import Any

_MOST_LISTED = 20  # names in one message


class MatheurError(Exception):
    """Base of every error that matheur raises on purpose."""


class InputError(MatheurError, ValueError):
    """A model, file, start or option that cannot be used. The message says where and why."""


class OutputError(MatheurError):
    """A solve ended, but its solution file could not be written. `result` is what the solve would have returned."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class TableWarning(UserWarning):
    """Something in a table may matter, and would be left out. It is raised as an `AmbiguousTableError`."""


class AmbiguousTableError(InputError, TableWarning):
    """The tables can be read in more than one way. The message names each cause, and what settles it."""


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" * (len(names) > _MOST_LISTED)
    return ", ".join(map(repr, names[:_MOST_LISTED])) + more


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest right one."""
    choices = list(known)
    close = difflib.get_close_matches(str(name), choices, n=1)
    hint = f"did you mean {close[0]!r}? " if close else ""
    offer = f"Choose from: {', '.join(choices)}" if len(choices) <= 30 else ""
    return InputError(f"unknown {kind} {name!r}; {hint}{offer}".rstrip("; "))


def require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)
