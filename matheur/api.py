"""`matheur.solve` and `matheur.check`."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from matheur.core.checker import faults
from matheur.core.errors import OutputError, require
from matheur.core.options import SolveOptions, with_options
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


@with_options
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
    """Search for the best solution of a mixed-integer model within a time limit, and load it into the model.

    Returns a `Result`, whose `solution` maps each variable or its name to a value, and has been checked against the
    model. Ctrl-C returns the best so far. Bad input raises `InputError`.

    model: Pyomo's, PuLP's, linopy's, a `highspy.Highs`, a `Program`, or the path of an .mps or .lp file (also .gz). The
        path of a .py file is run as code, and its `build()` must return the model.
    method: "auto", "highs", "lns", "local-branching", "tabu", "relinking", "repair", "pivot-complement", "pivot-tabu",
        "pivot-tabu-basic", "pivot-tabu-faster", "relax-and-fix" or "fix-and-optimize"; or settings, such as `LNS()`.
    start: a `Result`, a solution file, values by name or by variable, a list of all values, or the model for those that
        it holds. A partial start is completed, and an infeasible one is repaired.
    maximize: maximise, whatever the model says.
    neighbourhoods: functions, in a list or by name, that return the variables to free in a sub-MIP. Each is given a
        state with `solution`, `objective`, `rng` and `size`, the share of the integers to free. None passes.
    heuristics: likewise, functions that return values, in any form that `start` takes.
    load: with False, the model's own values are left alone.
    client: a Dask client, on whose workers the search also runs. The cluster must be trusted.
    encoding: the code page of a model or start file, such as "cp1251". By default it is detected.
    lazy: a function that is given each candidate solution, and returns the constraints that it breaks, if any: linear
        relations of the model's library, or `({name: coefficient}, lower, upper)`. It cannot go with `client`.
    duals: whether to find `duals` and `reduced_costs`; in a MIP, those of the LP with the solution's integers fixed. By
        default they are found where the model's library expects them.
    """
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
    """What `check` found. It is true if the solution breaks no rule.

    objective: the solution's, in the model's own sense.
    faults: a sentence for each bound, integrality or constraint that is broken.
    """

    objective: float
    faults: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.faults


def check(model: Any, solution: Any, *, encoding: str | None = None, lazy: LazyFunction | None = None) -> Check:
    """Check a solution against a model, within a tolerance of 1e-6, and return a `Check`.

    model: anything that `solve` takes.
    solution: a `Result`, a solution file, values by name or by variable, or a list of all values. A variable that is
        left out counts as 0.
    encoding, lazy: as for `solve`.
    """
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
