"""`matheur.solve` and `matheur.check`."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from matheur.core.options import SolveOptions
from matheur.core.program import Program
from matheur.core.result import Result
from matheur.frontends.model import Model, Values
from matheur.frontends.text import naming
from matheur.methods.lane import Method
from matheur.methods.own_moves import State, own_functions
from matheur.portfolio.engine import solve_problem
from matheur.portfolio.models import MODELS

Functions = Iterable[Callable[[State], Any]] | Mapping[str, Callable[[State], Any]]


def solve(
    model: Any,
    *,
    method: str | Method = "auto",
    start: Any = None,
    maximize: bool = False,
    neighbourhoods: Functions = (),
    heuristics: Functions = (),
    load: bool = True,
    **options: Unpack[SolveOptions],
) -> Result[Values]:
    """Solve a Pyomo model, a PuLP problem, a `Program` or a model file, and load the answer back into it."""
    read: list[Model] = []

    def reader() -> Model:
        read.append(MODELS.read(model, maximize=maximize))
        return read[0]

    def extras(instance: Model) -> dict[str, Any]:
        return {"indices": instance.indices, "columns": instance.columns, **own_functions(instance, neighbourhoods, heuristics)}

    result = solve_problem(MODELS, reader, method, start, options, extras)
    if load and result.solution is not None and read[0].load is not None:
        read[0].load(result.solution.array)
    return result
