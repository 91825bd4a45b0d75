"""`matheur.solve` and `matheur.check`."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from matheur.core.checker import faults
from matheur.core.errors import OutputError, require
from matheur.core.options import SolveOptions
from matheur.core.program import Program
from matheur.core.result import Result
from matheur.engine.cluster import OnCluster
from matheur.engine.lane import Method
from matheur.engine.run import solve_problem
from matheur.files.text import encoded, naming
from matheur.frontends.given_rows import given_rows
from matheur.frontends.given_values import stated_values
from matheur.frontends.model import Model, Values
from matheur.frontends.translation import load_no_solution
from matheur.mip.given import named_functions
from matheur.mip.lazy.judge import LazyFunction, check_function
from matheur.mip.moves.user_moves import State
from matheur.mip.one_solve import OneSolve
from matheur.mip.problem import Models
from matheur.structures import matches_in

Functions = Iterable[Callable[[State], Any]] | Mapping[str, Callable[[State], Any]]
MODELS = Models(matches_in)


def solve(
    model: Any,
    *,
    method: str | Method = "auto",
    start: Any = None,
    maximize: bool = False,
    neighbourhoods: Functions = (),
    heuristics: Functions = (),
    load: bool = True,
    client: Any = None,
    encoding: str | None = None,
    lazy: LazyFunction | None = None,
    duals: bool | None = None,
    **options: Unpack[SolveOptions],
) -> Result[Values]:
    """Solve a model of Pyomo, PuLP, linopy or highspy, a `Program` or a model file, and load the answer into it."""
    check_function(lazy)
    require(duals is None or isinstance(duals, bool | np.bool_), f"duals must be True or False, not {duals!r}")
    own_moves = named_functions("neighbourhoods", neighbourhoods)
    own_heuristics = named_functions("heuristics", heuristics, taken=own_moves)
    require(lazy is None or client is None, "a lazy function runs on this machine alone, so it cannot go with a client")
    problem, read = OneSolve(matches_in, own_moves, own_heuristics, lazy, duals), list[Model]()

    def reader() -> Model:
        read.append(MODELS.read(model, maximize=maximize, encoding=encoding, rows_to_come=lazy is not None))
        return read[0]

    chosen = MODELS.method(method)
    if client is not None:
        chosen = OnCluster(MODELS, chosen, client)
        options["workers"] = options.get("workers") or 1
    start = encoded(start, encoding, may_be_ours=True)
    source = reader() if isinstance(model, Program | Model) else reader  # these take no time to read
    try:
        result, unsaved = (
            solve_problem(problem, source, problem.wrapped(chosen), start, options, vet=False, files=MODELS),
            None,
        )
    except OutputError as error:  # the answer is still loaded
        result, unsaved = error.result, error
    result = problem.with_prices(result)
    if isinstance(chosen, OnCluster):
        chosen.wait_for_farewell()
    if load and not read:
        load_no_solution(model, result)
    elif load and read[0].load is not None:
        read[0].load(result)
    if unsaved:
        unsaved.result = result
        raise unsaved
    return result


@dataclass(frozen=True)
class Check:
    """True if the solution breaks no rule."""

    objective: float
    faults: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.faults


def check(model: Any, solution: Any, *, encoding: str | None = None, lazy: LazyFunction | None = None) -> Check:
    """Check values, or a solution file, against a model. Variables that are left out are 0."""
    check_function(lazy)
    instance, stated = MODELS.read(model, encoding=encoding, rows_to_come=lazy is not None), None
    if isinstance(solution, str | os.PathLike):
        with naming(solution):
            solution, stated = MODELS.read_stated(instance, encoded(solution, encoding, may_be_ours=True))
        solution = np.where(np.nan_to_num(solution) == 0, instance.resting, solution)  # files leave out zeros
    elif isinstance(solution, Result):
        require(solution.solution is not None, f"the result is {solution.status}, and has no solution to check")
        solution = solution.solution
    values = stated_values(instance, solution, instance.resting)
    objective, broken = instance.objective(values), list(instance.judging(values).faults(values))
    if lazy is not None and not broken:  # it is only ever shown what meets the model's own rules
        broken += faults(given_rows(instance, lazy(Values(instance, values.copy()))), values)
    if stated is not None and abs(stated - objective) > 1e-6 * max(1.0, abs(objective)):
        broken.append(f"the file states an objective of {stated:.12g}, but its values give {objective:.12g}")
    return Check(objective, tuple(broken))
