"""State that the lanes of a search share."""

import threading
from collections.abc import Callable
from typing import Generic, ParamSpec, Protocol, TypeVar

A = ParamSpec("A")
T = TypeVar("T")


class Cell(Generic[T]):
    def __init__(self) -> None:
        self.lock, self.content = threading.Lock(), list[T]()


class HasCells(Protocol):
    cells: dict[object, Cell]


class PerSearch(Generic[A, T]):
    """One object for each search. The module that declares it owns it, and no other key reaches it."""

    def __init__(self, build: Callable[A, T]) -> None:
        self._build = build

    def of(self, search: HasCells, /, *arguments: A.args, **keywords: A.kwargs) -> T:
        """The first lane to ask builds it from the arguments, and the others wait for it."""
        cell: Cell[T] = search.cells.get(self) or search.cells.setdefault(self, Cell())
        with cell.lock:
            if not cell.content:
                cell.content.append(self._build(*arguments, **keywords))
            return cell.content[0]
