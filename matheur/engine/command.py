"""Defines `Command`: a problem with its files, and with what the command line and `compare` show of it."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from matheur.core.errors import InputError
from matheur.core.result import Result, S
from matheur.engine.flags import Flag
from matheur.engine.lane import Formulation, Method
from matheur.engine.problem import P, Problem
from matheur.engine.problem_files import ProblemFiles
from matheur.engine.run import solve_problem
from matheur.files.text import PathLike, stem


@dataclass(frozen=True)
class PeerRun:
    """What a peer solver is given. It calls `found` with each solution, as the problem's vector, when it has it."""

    time_limit: float
    workers: int
    seed: int
    found: Callable[[Any], object]
    bounded: Callable[[float], object]  # takes a proven lower bound on the cost


@dataclass(frozen=True)
class Peer:
    """Another solver for `matheur compare`, which runs it in a process of its own."""

    run: Callable[[Any, PeerRun], object]
    module: str  # what must be importable, and is imported before the clock starts
    package: str  # what to `pip install`
    traces: bool = True  # whether it reports solutions as it finds them


class Command(Problem[P, S], ProblemFiles[P, S]):
    summary: ClassVar[str]
    flags: ClassVar[Sequence[Flag]] = ()
    peers: ClassVar[Mapping[str, Peer]] = {}

    def solve(self, given: Any, method: str | Method, start: Any, options: Mapping[str, Any]) -> Result[S]:
        """`given` is an instance, or what `read` takes."""
        return solve_problem(self, self.source(given), method, start, options, files=self)

    @abstractmethod
    def formulation(self, instance: P) -> Formulation:
        """The exact MIP. Raises InputError where it would be too large to build."""

    def describe(self, instance: P, solution: S) -> str:
        """The solution for a person at a terminal."""
        return ""

    def plot(self, instance: P, solution: S, path: PathLike) -> object:
        raise InputError(f"a {self.name} solution has no plot")

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        """The names under which a best-known file may list this instance. The first is its name in reports."""
        index = flags.get("index")
        return [stem(path), f"{stem(path)}-0"] if index is None else [f"{stem(path)}-{index}"]
