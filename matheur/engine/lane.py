"""Defines `Lane`, one core's share of a solve, and `Method`, which runs on it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Generic, Protocol, TypeVar, runtime_checkable

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.portfolio import Arm, Portfolio, Signal, Steps
from matheur.highs.handle import Highs
from matheur.search.nested_search import NestedSearch
from matheur.search.pool import Member
from matheur.search.search import Search
from matheur.search.space import program_space

P = TypeVar("P")


@dataclass(frozen=True)
class Lane(Generic[P]):
    """One core's share of a solve. Every lane calls the method's `run`, each on its own thread."""

    instance: P  # for a model, its Program in standard form
    search: Search
    highs: Highs
    rng: np.random.Generator
    index: int = 0
    count: int = 1
    hint: Array | None = None  # a start that the checker refused, or a partial one with NaN where it is silent

    @property
    def spent(self) -> float:
        """Seconds on the clock; in a repeatable run, an estimate of them from the work done."""
        return self.highs.work if self.search.options.repeatable else self.search.clock.seconds

    @property
    def progress(self) -> float:
        """The share of the solve that is over, from 0 to 1. With no limit at all, each minute is one sweep."""
        search = self.search.root
        by_work = search.iterations / (search.options.iterations or np.inf)
        if search.options.repeatable:
            return min(1.0, by_work)
        if search.options.iterations is None and np.isinf(search.clock.limit):
            return search.clock.seconds / 60 % 1
        return min(1.0, max(by_work, search.clock.seconds / max(search.clock.limit, 1e-9)))

    @contextmanager
    def turn(self, source: str, work: float = 0.0) -> Iterator[None]:
        """One iteration, credited to `source`. `work` is what a compiled slice adds to a repeatable run's `spent`."""
        started = time.perf_counter()
        try:
            yield
        finally:
            self.highs.work += work
            self.search.spend(source, time.perf_counter() - started)

    def play(self, portfolio: Portfolio, arms: Sequence[Arm]) -> bool:
        """One step of the arm whose turn it is. False if none had anything to do."""
        return portfolio.play(arms, lambda: self.spent)

    def in_turns(self, arms: Sequence[Arm], stake: float = 1.0) -> Steps:
        """The steps of these arms side by side, on this lane alone."""
        return Portfolio(stake=stake).steps(arms, lambda: self.spent)

    def exhaust(self, steps: Iterator[object]) -> None:
        """Make these steps until they end, or the search does."""
        while not self.search.done and next(steps, Signal.OVER) is not Signal.OVER:
            pass

    def gain_of(self, step: Callable[[], object], is_own: Callable[[str], bool]) -> float | Signal:
        """Make a step, and tell by how much it improved the incumbent. `is_own` knows its sources from other lanes'."""
        before, outcome = self.search.cost, step()
        if isinstance(outcome, Signal):
            return outcome
        best = self.search.best
        return before - best.cost if best and best.cost < before and is_own(best.source) else 0.0

    def on_program(self, formulation: Formulation) -> Lane[Program]:
        """A lane of its own on the problem's exact formulation, for the methods that work on any Program."""
        program = formulation.program

        def forward(member: Member) -> None:
            self.search.offer(formulation.to_vector(member.vector), member.source)

        nested = NestedSearch(self.search, program_space(program), forward, 0.0)
        if best := self.search.best:
            nested.offer(rounded(program, formulation.to_values(best.vector)), best.source)
        return replace(self, instance=program, search=nested, index=0, count=1, hint=None)  # type: ignore[arg-type, return-value]


def new_lane(
    instance: P, search: Search, index: int, count: int, hint: Array | None = None, host: Lane[Any] | None = None
) -> Lane[P]:
    """With a HiGHS of its own, which the caller closes. Inside a `host`, its seed comes from that lane."""
    rng = host.rng.spawn(1)[0] if host else np.random.default_rng([search.options.seed, index])
    highs = Highs(search.clock, lambda: search.done, rng, search.options.repeatable)
    return Lane(instance, search, highs, rng, index, count, hint)


@dataclass(frozen=True)
class Formulation:
    """A problem as a Program in standard form whose objective is the search's cost."""

    program: Program
    to_vector: Callable[[Array], Array]  # from the program's values
    to_values: Callable[[Array], Array]  # from the problem's vector


@runtime_checkable
class Method(Protocol):
    """A small frozen settings object. `run` returns when `lane.search.done`, or when the method has ended."""

    def run(self, lane: Lane[Any]) -> None: ...
