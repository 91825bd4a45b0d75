"""Defines `Problem`: all that the engine needs to search. It has no files, command or figure."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from matheur.core.arrays import Array
from matheur.core.errors import InputError, unknown_name
from matheur.core.result import S
from matheur.engine.lane import Lane, Method
from matheur.search.search import Search
from matheur.search.space import Space

P = TypeVar("P")


class Problem(ABC, Generic[P, S]):
    name: ClassVar[str]
    methods: ClassVar[Mapping[str, Method]]  # "auto" is the default
    kernels: ClassVar[Sequence[str]] = ()  # the packages whose kernels are compiled before the clock starts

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

    def is_tiny(self, instance: P) -> bool:
        """Whether it is made ready for a search sooner than a thread starts."""
        return False

    def searched(self, instance: P) -> Any:
        """What methods are given as `lane.instance`."""
        return instance

    def portable(self, searched: Any) -> P:
        """An instance for another machine, made from what `searched` returned. Its vectors mean the same."""
        return searched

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
