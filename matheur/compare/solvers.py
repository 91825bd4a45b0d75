"""What can take part in a comparison, and how each is run inside its own process."""

from __future__ import annotations

import functools
import importlib
import importlib.metadata
import importlib.util
import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from matheur.api import MODELS
from matheur.compare.digest import digest
from matheur.compare.peers import MIP_PEERS, MipPeer
from matheur.core.clock import Clock
from matheur.core.compiling import load
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.options import Options
from matheur.core.result import Result, Stop
from matheur.engine.command import Command, Peer, PeerRun
from matheur.engine.lane import Lane, Method, new_lane
from matheur.engine.registry import problem_named
from matheur.engine.run import solve_problem
from matheur.mip.methods.highs import PlainHighs
from matheur.mip.subsolvers.sub_mip import submit
from matheur.search.search import Search

_LATE_SECONDS, _LATE_SHARE = 1.0, 0.05  # a peer's solution still counts if it is this late


def problem_of(name: str | None) -> Command[Any, Any]:
    return MODELS if name in (None, MODELS.name) else problem_named(str(name))


@dataclass(frozen=True)
class Solver:
    name: str
    engine: Any  # a Method, a Peer, a MipPeer, or the user's function
    settings: str  # runs with other settings are never mixed with these


@dataclass(frozen=True)
class _OnFormulation:
    """HiGHS on a problem's exact formulation."""

    problem: str
    method: PlainHighs
    instance: Any = field(default=None, repr=False)  # given for each run

    def run(self, lane: Lane[Any]) -> None:
        if lane.index == 0:
            formulation = problem_of(self.problem).formulation(self.instance)
            self.method.run(replace(lane.on_program(formulation), count=lane.count))


def resolve(problem: Command[Any, Any], given: Mapping[str, Any] | Iterable[Any] | str) -> list[Solver]:
    if isinstance(given, Mapping):
        named = [(str(name), choice) for name, choice in given.items()]
    else:
        choices = [name.strip() for name in given.split(",")] if isinstance(given, str) else list(given)
        named = [
            (choice if isinstance(choice, str) else getattr(choice, "__name__", repr(choice)), choice)
            for choice in choices
        ]
    names = [name for name, _ in named]
    require(names, "name at least one solver")
    require(len(set(names)) == len(names), f"each solver needs a name of its own, but these are {names}")
    return [_resolved(problem, name, choice) for name, choice in named]


def _resolved(problem: Command[Any, Any], name: str, choice: Any) -> Solver:
    if isinstance(choice, str):
        highs = {"highs": PlainHighs(), "highs-parallel": PlainHighs(parallel=True)}
        known: dict[str, Any] = {
            "matheur": problem.methods["auto"],
            **{
                key: method if problem is MODELS else _OnFormulation(problem.name, method)
                for key, method in highs.items()
            },
            **problem.methods,
            **MIP_PEERS,
            **problem.peers,
        }
        if choice not in known:
            raise unknown_name("solver", choice, known)
        engine = known[choice]
        if isinstance(engine, Peer | MipPeer):
            is_missing = importlib.util.find_spec(engine.module.partition(".")[0]) is None
            if is_missing or (isinstance(engine, MipPeer) and not engine.is_ready()):
                raise InputError(f"the solver {choice} is not installed; run: pip install {engine.package}")
            return Solver(name, engine, f"{choice} {_version(engine.package)}")
        return Solver(name, engine, repr(engine))
    if isinstance(choice, Method):
        return Solver(name, problem.method(choice), repr(choice) if " at 0x" not in repr(choice) else digest(choice))
    require(callable(choice), f"a solver must be a name, a settings object or a function, not {choice!r}")
    return Solver(name, choice, f"function {digest(choice)}")


def _version(package: str) -> str:
    try:
        return importlib.metadata.version(re.split(r"[<>\[]", package.strip("'"))[0])
    except importlib.metadata.PackageNotFoundError:
        return "unknown"


@functools.cache
def library_versions() -> dict[str, str]:
    return {package: _version(package) for package in ("matheur", "highspy", "numpy", "scipy", "numba")}


def run_solver(
    problem: Command[Any, Any], instance: Any, engine: Any, options: dict[str, Any], began: Callable[[], object]
) -> tuple[Result[Any], bool]:
    """The result, and whether its trace has the true times. `began` is called as the solver's clock starts."""
    if isinstance(engine, Method) and not isinstance(engine, Peer):
        for package in () if isinstance(engine, PlainHighs) else problem.kernels or ["mip"]:
            load(package)  # a peer's imports are not on its clock either
        began()
        method = replace(engine, instance=instance) if isinstance(engine, _OnFormulation) else engine
        return solve_problem(problem, instance, method, None, options, vet=False), True
    return _run_outsider(problem, instance, engine, Options(**options), began)


def _run_outsider(
    problem: Command[Any, Any], instance: Any, engine: Any, options: Options, began: Callable[[], object]
) -> tuple[Result[Any], bool]:
    """The peer's clock starts once its model is built, and all that it returns goes through our checker."""
    limit = float(options.time_limit or 0)
    if isinstance(engine, MipPeer):
        formulation = problem.formulation(instance)
        solve = engine.build(formulation.program)
    elif isinstance(engine, Peer):
        importlib.import_module(engine.module)
    began()
    search = Search(problem.space(instance), Options(time_limit=None, workers=1), Clock(None))
    search.is_strict = False  # a peer's false bound is no fault of ours
    lane = new_lane(instance, search, 0, 1)
    inner = lane.on_program(formulation) if isinstance(engine, MipPeer) else None

    def on_time() -> bool:
        return search.clock.seconds <= limit + max(_LATE_SECONDS, _LATE_SHARE * limit)

    def found(vector: Any) -> None:
        if not on_time():
            search.note("a solution that came well after the time limit was not counted")
        elif (submit(inner, vector, "peer") if inner else search.offer(np.asarray(vector), "peer")) is None:
            search.note("a solution failed the check and was not counted")

    def bounded(bound: float) -> None:
        if on_time():
            search.raise_bound(bound, "the peer")

    run = PeerRun(limit, options.lanes, options.seed, found, bounded)
    try:
        if isinstance(engine, MipPeer):
            solve(run)
        elif isinstance(engine, Peer):
            engine.run(instance, run)
        else:
            traces = _run_function(problem, instance, engine, run)
    finally:
        lane.highs.channel.close()
    search.stop(Stop.TIME_LIMIT if search.clock.seconds >= 0.95 * limit else Stop.FINISHED)
    result = search.result(lambda vector: problem.decode(instance, vector))
    return result, engine.traces if isinstance(engine, Peer | MipPeer) else traces


def _run_function(problem: Command[Any, Any], instance: Any, function: Callable[..., Any], run: PeerRun) -> bool:
    """It is given those of `time_limit`, `seed` and `workers` that it takes, and returns or yields solutions."""
    parameters = inspect.signature(function).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    settings = {
        name: getattr(run, name) for name in ("time_limit", "seed", "workers") if takes_any or name in parameters
    }
    if problem is MODELS and instance.conditions is not None:
        raise InputError("a function is given a Program, which cannot hold this model's products, logic or SOS sets")
    answer = function(instance.program if problem is MODELS else instance, **settings)
    for solution in answer if inspect.isgenerator(answer) else [answer]:
        solution = solution.solution if isinstance(solution, Result) else solution
        if solution is not None:
            run.found(np.nan_to_num(problem.encode(instance, solution)))
    return inspect.isgenerator(answer)
