"""Giving a lane to a problem package's compiled search when a model turns out to be that problem."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import rounded
from matheur.core.compiling import ensure_compiled
from matheur.core.errors import InputError
from matheur.core.pool import Member
from matheur.core.program import Program
from matheur.core.search import NestedSearch
from matheur.methods.lane import Lane
from matheur.methods.repair import repair
from matheur.methods.starts import complete
from matheur.methods.submip import placed
from matheur.portfolio.problem import Problem, Recognised, problem_named, problem_names

_BUDGET = 0.02  # of the time limit
_SECONDS_PER_ENTRY = 1.5e-7  # what a look at the matrix costs, at most


class Specialist:
    """A recognised problem's own search, nested in the model's."""

    def __init__(self, lane: Lane[Program], problem: Problem[Any, Any], found: Recognised[Any], free: Array) -> None:
        self.problem, self._found, self._free, self._program = problem, found, free, lane.instance
        self.exact = found.shift is not None
        self._parent = lane.search
        self._latest: Array | None = None
        self._nested = NestedSearch(lane.search, problem.space(found.instance), self._forward, found.shift, problem.name)
        how = "" if self.exact else " with side constraints"
        lane.search.note(f"recognised as {problem.summary}{how}; its compiled search was given a lane")

    @classmethod
    def of(cls, lane: Lane[Program]) -> Specialist | None:
        """Looks once for all lanes."""
        return lane.search.shared(cls, lambda: cls._recognise(lane))

    @classmethod
    def _recognise(cls, lane: Lane[Program]) -> Specialist | None:
        program, clock = lane.instance, lane.search.clock
        began = clock.seconds
        if program.matrix.nnz * _SECONDS_PER_ENTRY > _BUDGET * clock.limit:
            return None
        # Fixed and unused variables would pass for side constraints.
        unused = (np.diff(program.by_column.indptr) == 0) & (program.cost == 0)
        free = np.flatnonzero((program.lower != program.upper) & ~unused)
        part = program if len(free) == program.size else program.restricted(free, rounded(program, np.zeros(program.size)))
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
        return found and cls(lane, problem_named(name), found, free)

    def _forward(self, member: Member) -> None:
        base = rounded(self._program, np.zeros(self._program.size))
        point = placed(base, self._free, self._found.to_values(member.vector))
        offered = None if np.isnan(point).any() else self._parent.offer(rounded(self._program, point), self.problem.name)
        self._latest = None if offered else point

    def run(self, lane: Lane[Program], index: int, count: int, seconds: float) -> None:
        """The problem's search on this lane, for so many seconds; then the repair of what it last found."""
        for package in self.problem.kernels:
            ensure_compiled(package, lane.search.clock)
        self._nested.limit_to(seconds)
        inner = replace(lane, instance=self._found.instance, search=self._nested, index=index, count=count, hint=None)
        self.problem.methods["auto"].run(inner)
        point, self._latest = self._latest, None
        if point is not None and not lane.search.done:
            with lane.turn(self.problem.name):
                found = complete(lane, point, self.problem.name, 0.5)
            if found is None:
                repair(lane, point, 1.0, self.problem.name)
