"""Finds the problem packages, which register under the entry-point group `matheur.problems`."""

from __future__ import annotations

import functools
from typing import Any

from matheur.core.errors import unknown_name
from matheur.engine.command import Command


@functools.cache
def _entry_points() -> dict[str, Any]:
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in sorted(entry_points(group="matheur.problems"), key=lambda entry: entry.name)}


def problem_names() -> list[str]:
    return list(_entry_points())


def problem_named(name: str) -> Command[Any, Any]:
    if name not in _entry_points():
        raise unknown_name("problem", name, problem_names())
    problem: Command[Any, Any] = _entry_points()[name].load()
    return problem
