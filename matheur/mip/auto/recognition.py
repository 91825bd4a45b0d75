"""Recognises a classic problem in a model, and runs that problem's compiled search on a lane."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import rounded
from matheur.core.clock import Clock
from matheur.core.compiling import ensure_compiled
from matheur.core.errors import InputError
from matheur.core.nested_search import NestedSearch
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.problem import Problem, Recognised
from matheur.engine.registry import problem_named, problem_names
from matheur.mip.auto import tuning
from matheur.mip.auto.side_prices import SidePrices
from matheur.mip.first.user_start import complete
from matheur.mip.methods.repair import repair


class Specialist:
    """A recognised problem's own search, nested in the model's."""

    def __init__(
        self, lane: Lane[Program], problem: Problem[Any, Any], found: Recognised[Any], free: Array, part: Program
    ) -> None:
        """`found` is in `part`, which has the `free` variables of the model."""
        self.problem, self._found, self._free = problem, found, free
        self.exact = found.shift is not None
        is_priced = 0 < len(found.side_rows) <= tuning.MOST_PRICED_ROWS
        self.prices = SidePrices(part, np.array(found.side_rows)) if is_priced else None
        self._latest: Array | None = None  # the problem's best vector under the last prices
        how = "" if self.exact else " with side constraints"
        lane.search.note(f"recognised as {problem.name}{how} ({problem.summary}); its compiled search was given a lane")

    @classmethod
    def of(cls, lane: Lane[Program]) -> Specialist | None:
        """Looks once for all lanes."""
        return lane.search.shared(cls, lambda: cls._recognise(lane))

    @classmethod
    def _recognise(cls, lane: Lane[Program]) -> Specialist | None:
        program, clock = lane.instance, lane.search.clock
        began = clock.seconds
        if program.matrix.nnz * tuning.RECOGNITION_SECONDS_PER_NONZERO > tuning.RECOGNITION_SHARE * clock.limit:
            return None
        # Fixed and unused variables would pass for side constraints.
        unused = (np.diff(program.by_column.indptr) == 0) & (program.cost == 0)
        free = np.flatnonzero((program.lower != program.upper) & ~unused)
        part = (
            program if len(free) == program.size else program.restricted(free, rounded(program, np.zeros(program.size)))
        )
        guesses = []
        for name in problem_names():
            try:
                found = problem_named(name).recognise(part)
            except InputError:  # what looks like the problem is not a valid instance of it
                found = None
            guesses += [(name, found)] if found else []
            if found and found.shift is not None:
                break
        lane.search.spend("recognition", clock.seconds - began, counts=False)
        name, found = min(guesses, key=lambda guess: guess[1].shift is None, default=("", None))
        return cls(lane, problem_named(name), found, free, part) if found else None

    def run(self, lane: Lane[Program], seconds: float, index: int = 0, count: int = 1) -> Member | None:
        """The problem's search on this lane, with `count` lanes in all; then the repair of what it last found."""
        problem, program, search = self.problem, lane.instance, lane.search
        for package in problem.kernels:
            ensure_compiled(package, search.clock)
        base = rounded(program, np.zeros(program.size))
        if self.prices is not None:
            with suppress(InputError):
                return self._run_priced(lane, self.prices, base, seconds)
            self.prices = None  # they gave costs that the problem does not allow
        latest: list[tuple[Array, Member | None]] = []

        def forward(member: Member) -> None:
            point = placed(base, self._free, self._found.to_values(member.vector))
            latest[:] = [
                (point, None if np.isnan(point).any() else search.offer(rounded(program, point), problem.name))
            ]

        def nest() -> NestedSearch:
            clock = Clock(seconds) if seconds < search.clock.remaining else search.clock
            return NestedSearch(
                search, problem.space(self._found.instance), forward, self._found.shift, problem.name, clock
            )

        nested = search.shared(self, nest) if count > 1 else nest()
        self._search(lane, self._found, nested, index, count)
        if not latest or search.done:
            return None
        point, found = latest[0]
        with lane.turn(problem.name):
            found = found or complete(lane, point, problem.name, tuning.COMPLETION_SECONDS)
        return found or repair(lane, point, tuning.REPAIR_SECONDS, problem.name)

    def _search(
        self, lane: Lane[Program], found: Recognised[Any], nested: NestedSearch, index: int, count: int
    ) -> None:
        instance = self.problem.searched(found.instance)
        with lane.highs.under(nested.clock):
            self.problem.methods["auto"].run(
                replace(lane, instance=instance, search=nested, index=index, count=count, hint=None, extras={})
            )

    def _run_priced(self, lane: Lane[Program], prices: SidePrices, base: Array, seconds: float) -> Member | None:
        """Lagrangian relaxation of the side rows: short searches, each under prices that the one before has set."""
        search, name, until = lane.search, self.problem.name, lane.search.clock.seconds + seconds
        members: list[Member | None] = []
        assert self._found.repriced is not None
        while not search.done and search.clock.seconds < until:
            found = self._found.repriced(prices.cost)
            shift = None if found.shift is None else found.shift + prices.offset
            clock = Clock(max(seconds / tuning.PRICED_ROUNDS, tuning.LEAST_PRICED_SECONDS))
            nested = NestedSearch(search, self.problem.space(found.instance), bool, shift, name, clock)
            if self._latest is not None:
                nested.offer(self._latest, name)
            self._search(lane, found, nested, 0, 1)
            if not nested.pool.members:
                break
            self._latest = nested.pool.members[0].vector
            points = [found.to_values(member.vector) for member in nested.pool.members[: tuning.PRICED_OFFERS]]
            members += [search.offer(rounded(lane.instance, placed(base, self._free, point)), name) for point in points]
            prices.learn(points[0])
            if prices.are_settled and any(members):
                break
        return min(filter(None, members), key=lambda member: member.cost, default=None)
