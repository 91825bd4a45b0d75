"""Defines `ProblemFiles`: how a problem's instances are read, and its solutions written and read back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Generic, cast

from matheur.core.errors import InputError, require
from matheur.core.result import FORMAT_VERSION, S, strict_json
from matheur.engine.problem import P
from matheur.files.cells import is_readable, is_table, write_table
from matheur.files.solution_files import stored_solution
from matheur.files.text import PathLike, read_text, write_atomically


class ProblemFiles(ABC, Generic[P, S]):
    name: ClassVar[str]
    instance_type: ClassVar[type]

    @abstractmethod
    def read(self, source: Any, /, *arguments: Any, **flags: Any) -> P: ...

    def source(self, given: Any) -> P | Callable[[], P]:
        """What `solve_problem` takes: the instance itself, or a function that reads it on the clock."""
        if isinstance(given, self.instance_type):
            return cast(P, given)
        kind = type(given).__name__
        require(is_readable(given), f"expected a {self.name}.Instance, a path or a DataFrame, not {kind}")
        return lambda: self.read(given)

    def solution_rows(self, instance: P, solution: S) -> list[Sequence[Any]]:
        """The solution as a table in the user's labels, header first."""
        raise InputError(f"a {self.name} solution cannot be written as a table")

    def solution_from_table(self, instance: P, path: PathLike) -> Any:
        """What `solution_rows` wrote, in a form that `encode` takes."""
        raise InputError(f"{path}: a {self.name} solution cannot be read from a table")

    def write_solution(self, instance: P, solution: S, path: PathLike) -> None:
        if is_table(path):
            write_table(path, self.solution_rows(instance, solution))
        else:
            write_atomically(path, strict_json({"format_version": FORMAT_VERSION, "solution": solution.to_json()}))

    def read_solution(self, instance: P, path: PathLike) -> Any:
        """What `write_solution` or `--json` wrote, in a form that `encode` takes."""
        return self.solution_from_table(instance, path) if is_table(path) else stored_solution(path, read_text(path))
