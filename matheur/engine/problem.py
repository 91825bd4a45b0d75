"""Defines `Problem`, the interface by which the engine, the command line and `compare` handle any problem."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar, cast

from matheur.core.arrays import Array
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.result import FORMAT_VERSION, S, strict_json
from matheur.engine.flags import Flag
from matheur.engine.lane import Formulation, Lane, Method
from matheur.files.cells import is_readable, is_table, write_table
from matheur.files.solution_files import stored_solution
from matheur.files.text import PathLike, read_text, stem, write_atomically
from matheur.search.search import Search
from matheur.search.space import Space

P = TypeVar("P")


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


class Problem(ABC, Generic[P, S]):
    name: ClassVar[str]
    summary: ClassVar[str]
    instance_type: ClassVar[type]
    flags: ClassVar[Sequence[Flag]] = ()
    methods: ClassVar[Mapping[str, Method]]  # "auto" is the default
    peers: ClassVar[Mapping[str, Peer]] = {}
    kernels: ClassVar[Sequence[str]] = ()  # the packages whose kernels are compiled before the clock starts

    @abstractmethod
    def read(self, path: Any, **flags: Any) -> P: ...

    @abstractmethod
    def space(self, instance: P) -> Space: ...

    @abstractmethod
    def decode(self, instance: P, vector: Array) -> S: ...

    @abstractmethod
    def encode(self, instance: P, start: Any) -> Array:
        """A solution object, its JSON form or a plain sequence, as a vector. It need not be feasible."""

    @abstractmethod
    def faults(self, instance: P, vector: Array) -> list[str]:
        """The rules that a vector breaks, in the user's words."""

    @abstractmethod
    def formulation(self, instance: P) -> Formulation:
        """The exact MIP. Raises InputError where it would be too large to build."""

    def source(self, given: Any) -> P | Callable[[], P]:
        """What `solve_problem` takes: the instance itself, or a function that reads it on the clock."""
        if isinstance(given, self.instance_type):
            return cast(P, given)
        kind = type(given).__name__
        require(is_readable(given), f"expected a {self.name}.Instance, a path or a DataFrame, not {kind}")
        return lambda: self.read(given)

    def is_tiny(self, instance: P) -> bool:
        """Whether it is made ready for a search sooner than a thread starts."""
        return False

    def searched(self, instance: P) -> Any:
        """What methods are given as `lane.instance`."""
        return instance

    def portable(self, searched: Any) -> P:
        """An instance for another machine, made from what `searched` returned. Its vectors mean the same."""
        return searched

    def solution_rows(self, instance: P, solution: S) -> list[Sequence[Any]]:
        """The solution as a table in the user's labels, header first."""
        raise InputError(f"a {self.name} solution cannot be written as a table")

    def solution_from_table(self, instance: P, path: PathLike) -> Any:
        """What `solution_rows` wrote, in a form that `encode` takes."""
        raise InputError(f"{path}: a {self.name} solution cannot be read from a table")

    def begin(self, instance: P, search: Search) -> float | None:
        """Called before any solution is offered. If `finish` is to be called, the seconds to keep back for it."""
        return None

    def finish(self, instance: P, ended: Search, lane: Lane[Any]) -> None:
        """More work on a search that ended with a solution. `lane` is a fresh one, on the same clock."""
        return

    def close(self) -> None:
        """Called when all work has ended, before the result is made."""
        return

    def explain(self, instance: P, ended: Search, lane: Lane[Any]) -> None:
        """Add notes to a search that ended with no solution. `lane` is a fresh one, on the same clock."""
        return

    def remarks(self, instance: P) -> list[str]:
        """Notes for the result, such as the rule by which distances are rounded."""
        return []

    def describe(self, instance: P, solution: S) -> str:
        """The solution for a person at a terminal."""
        return ""

    def plot(self, instance: P, solution: S, path: PathLike) -> object:
        raise InputError(f"a {self.name} solution has no plot")

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        """The names under which a best-known file may list this instance. The first is its name in reports."""
        index = flags.get("index")
        return [stem(path), f"{stem(path)}-0"] if index is None else [f"{stem(path)}-{index}"]

    def write_solution(self, instance: P, solution: S, path: PathLike) -> None:
        if is_table(path):
            write_table(path, self.solution_rows(instance, solution))
        else:
            write_atomically(path, strict_json({"format_version": FORMAT_VERSION, "solution": solution.to_json()}))

    def read_solution(self, instance: P, path: PathLike) -> Any:
        """What `write_solution` or `--json` wrote, in a form that `encode` takes."""
        return self.solution_from_table(instance, path) if is_table(path) else stored_solution(path, read_text(path))

    def method(self, choice: str | Method) -> Method:
        if isinstance(choice, str):
            if choice not in self.methods:
                raise unknown_name("method", choice, self.methods)
            return self.methods[choice]
        if isinstance(choice, type) or not isinstance(choice, Method):
            raise InputError(f"method must be a name or a settings object, not {choice!r}")
        ours = type(choice).__module__.startswith("matheur.")
        if ours and not any(isinstance(choice, type(method)) for method in self.methods.values()):
            raise InputError(f"{type(choice).__name__} is not a method for a {self.name} instance")
        return choice
