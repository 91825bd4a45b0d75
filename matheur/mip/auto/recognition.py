"""Recognises a classic problem in a model, and runs that problem's compiled search on a lane."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from matheur.core.arrays import Array, placed
from matheur.core.checker import rounded
from matheur.core.clock import Clock
from matheur.core.compiling import ensure_compiled
from matheur.core.errors import InputError
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.core.search import NestedSearch
from matheur.engine.lane import Lane
from matheur.engine.problem import Problem, Recognised
from matheur.engine.registry import problem_named, problem_names
from matheur.mip.auto import tuning
from matheur.mip.first.user_start import complete
from matheur.mip.methods.repair import repair


class Specialist:
    """A recognised problem's own search, nested in the model's."""

    def __init__(self, lane: Lane[Program], problem: Problem[Any, Any], found: Recognised[Any], free: Array) -> None:
        self.problem, self._found, self._free = problem, found, free
        self.exact = found.shift is not None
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
        return cls(lane, problem_named(name), found, free) if found else None

    def run(self, lane: Lane[Program], seconds: float, index: int = 0, count: int = 1) -> Member | None:
        """The problem's search on this lane, with `count` lanes in all; then the repair of what it last found."""
        problem, program, search = self.problem, lane.instance, lane.search
        for package in problem.kernels:
            ensure_compiled(package, search.clock)
        base = rounded(program, np.zeros(program.size))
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
        instance = problem.searched(self._found.instance)
        with lane.highs.under(nested.clock):
            problem.methods["auto"].run(
                replace(lane, instance=instance, search=nested, index=index, count=count, hint=None, extras={})
            )
        if not latest or search.done:
            return None
        point, found = latest[0]
        with lane.turn(problem.name):
            found = found or complete(lane, point, problem.name, tuning.COMPLETION_SECONDS)
        return found or repair(lane, point, tuning.REPAIR_SECONDS, problem.name)
