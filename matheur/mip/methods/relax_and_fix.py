"""Relax-and-fix and fix-and-optimise over the user's own groups of variables (Pochet and Wolsey 2006)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.highs.handle import Effort
from matheur.mip.first.by_highs import first_solution
from matheur.mip.first.user_start import use_hint
from matheur.mip.subsolvers.sub_mip import solve_part, submit, with_continuous

_DEFAULT_GROUPS = 10


@dataclass(frozen=True, eq=False)
class _Grouped:
    groups: Sequence[Any] | None = None  # by default, ten runs of integers in the model's own order
    window: int = 2  # groups that are open at once

    def __post_init__(self) -> None:
        check_range("window", self.window, 1, whole=True)
        if self.groups is not None:
            object.__setattr__(
                self, "groups", [g if hasattr(g, "__len__") or hasattr(g, "name") else list(g) for g in self.groups]
            )
            require(self.groups, "groups must hold at least one group of variables")

    def columns(self, lane: Lane[Program]) -> list[Array]:
        """The integers of each group."""
        program = lane.instance
        if self.groups is None:
            return np.array_split(program.integers, max(1, min(_DEFAULT_GROUPS, len(program.integers))))
        groups = [lane.extras["columns"](group) for group in self.groups]
        return [group[program.integer[group]] for group in groups]


@dataclass(frozen=True, eq=False)
class RelaxAndFix(_Grouped):
    """Solve with a window of groups whole and the later ones relaxed, fix its first group, and move on."""

    def run(self, lane: Lane[Program]) -> None:
        if lane.index == 0:
            use_hint(lane)
            relax_and_fix(lane, self.columns(lane), self.window, min(lane.search.clock.remaining, 3600) * 0.9)


def relax_and_fix(lane: Lane[Program], groups: list[Array], window: int, seconds: float) -> None:
    program, search = lane.instance, lane.search
    deadline, values = lane.spent + seconds, np.zeros(program.size)
    last, first, end = max(0, len(groups) - window), 0, min(window, len(groups))
    while not search.done:
        fixed = np.concatenate([np.empty(0, dtype=np.int64), *groups[:first]])
        # Integers outside every group are made whole in the last stage.
        whole = (
            program.integer if end == len(groups) else np.isin(np.arange(program.size), np.concatenate(groups[:end]))
        )
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[fixed] = upper[fixed] = np.round(values[fixed])
        share = max(0.1, (deadline - lane.spent) / (last - min(first, last) + 1))
        with lane.turn("relax-and-fix"):
            stage = replace(program, lower=lower, upper=upper, integer=whole)
            outcome = lane.highs.solve(stage, seconds=share, effort=Effort.FULL)
            if outcome.values is None and not outcome.closed:
                outcome = lane.highs.solve(stage, solutions=1, effort=Effort.FULL)
            if outcome.values is not None and end == len(groups) and submit(lane, outcome.values, "relax-and-fix"):
                return
        if outcome.values is not None and end < len(groups):
            values, first, end = outcome.values, end - window + 1, end + 1
        elif first == 0:
            first_solution(lane)
            return
        else:
            first -= 1  # a dead end: open the group before again


@dataclass(frozen=True, eq=False)
class FixAndOptimize(_Grouped):
    """Solve for each window of groups in turn with the others fixed. A round without gain widens the window."""

    def run(self, lane: Lane[Program]) -> None:
        search, groups, width = lane.search, self.columns(lane), self.window
        use_hint(lane)
        if search.best is None and lane.index == 0:
            relax_and_fix(lane, groups, self.window, min(search.clock.remaining / 4, 600))
        first_solution(lane)
        ungrouped = np.setdiff1d(lane.instance.integers, np.concatenate(groups))
        while not search.done and (best := search.best):
            starts = np.arange(max(1, len(groups) - width + 1))
            seconds = min(60.0, max(0.2, search.clock.remaining / (2 * len(starts))))
            closed = True
            for first in np.roll(starts, -lane.index * len(starts) // lane.count):
                free = with_continuous(lane.instance, np.concatenate([ungrouped, *groups[first : first + width]]))
                if not search.done:
                    with lane.turn("fix-and-optimize"):
                        base = (search.best or best).vector
                        closed &= solve_part(
                            lane, free, base, "fix-and-optimize", seconds=seconds, effort=Effort.LEAN
                        ).closed
            if search.cost >= best.cost:
                if width >= len(groups) and closed:
                    return
                width += 1
