"""The interface of a structure: a kind of problem that is found inside a Program, and has a search of its own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.search.space import Space, program_space


@dataclass(frozen=True)
class Binding:
    """A match under one objective, and one set of bounds and rows. Its own solutions are called plans.

    With an `offset`, the cheapest plan costs, with that added, just what the Program would at best if it had only the
    explained rows. So the binding is exact where there are no others, and else a relaxation. With none it is a guess.
    """

    instance: Any  # what `search` gets as `lane.instance`
    space: Space  # checks and costs the plans
    explained_rows: Array  # a mask; the rest are side rows
    offset: float | None
    from_model: Callable[[Array], Array]  # the plan nearest to a solution of the Program
    to_model: Callable[[Array], Array]  # the Program's values, with NaN for those that an LP or a sub-MIP must fill in
    search: Callable[[Lane[Any]], Iterator[object]]  # offers plans and bounds, and yields after each short step
    kernels: Sequence[str] = ()  # the packages to compile first
    # For a search that fits many models and suits only some: its share of the solve, after which it must be ahead.
    trial: float | None = None


def on_whole_model(
    program: Program, instance: Any, search: Callable[[Lane[Any]], Iterator[object]], package: str, trial: float
) -> Binding:
    """The binding of a general search, which keeps all rows, and whose plans are the Program's own values."""
    explained, offset = np.ones(program.height, bool), None if program.is_risky else 0.0
    return Binding(instance, program_space(program), explained, offset, np.copy, np.copy, search, [package], trial)


class Match(Protocol):
    """It may be a wrong guess, which costs time but never truth: the Program's checker sees every plan."""

    name: str  # to which its solutions are credited
    description: str  # for the summary

    def bind(self, program: Program) -> Binding | None:
        """`program` is the one that was matched, perhaps with other costs or further rows. None if it does not fit."""
