"""Users' own neighbourhoods and heuristics, as moves that compete with ours."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.frontends.given_values import given_values
from matheur.frontends.model import Model, Values
from matheur.mip.given import GIVEN, Given
from matheur.mip.moves.highs_moves import solve_freed
from matheur.mip.moves.improver import Improver, Move, Moved
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.subsolvers.sub_mip import solve_part, submit, with_continuous
from matheur.search.pool import Member
from matheur.search.state import PerSearch

_STRIKES = 3  # failures in a row after which a function is no longer called


@dataclass(frozen=True)
class State:
    """What a user's neighbourhood or heuristic is given."""

    solution: Values | None  # the solution to improve; None for a heuristic called before there is one
    objective: float | None
    rng: np.random.Generator
    size: float  # the share of the integer variables that a sub-MIP can handle just now


class UserFunction:
    """One function of the user's. Calls never overlap, so it need not be thread-safe."""

    def __init__(self, name: str, function: Callable[[State], Any], model: Model, lock: threading.Lock) -> None:
        self.name, self._function, self._model, self._lock = name, function, model, lock
        self._strikes = 0
        self._notes: dict[str, str] = {}  # the first of each kind

    def _ask(self, lane: Lane[Program], x: Array | None, share: float, read: Callable[[Any], Array]) -> Array | None:
        model = self._model
        solution = None if x is None else Values(model, model.standard.user_values(x))
        state = State(solution, None if solution is None else model.objective(solution.array), lane.rng, share)
        if self._strikes >= _STRIKES or not self._lock.acquire(timeout=0.05):
            return None
        try:
            answer = self._function(state)
            read_answer = None if answer is None else read(answer)
            self._strikes = 0
            return read_answer
        except InputError as error:
            self._report(lane, f"gave an answer that cannot be used: {error}")
        except Exception as error:
            self._report(lane, f"raised {type(error).__name__}: {error}")
        finally:
            self._lock.release()
        return None

    def _report(self, lane: Lane[Program], text: str) -> None:
        self._strikes += 1
        self._note_once(lane, text)
        if self._strikes == _STRIKES:
            lane.search.note(f"{self.name} failed {_STRIKES} times in a row and was dropped")

    def _note_once(self, lane: Lane[Program], text: str) -> None:
        lane.search.note(self._notes.setdefault(text[:20], f"{self.name} {text}"))

    def as_neighbourhood(self, improver: Improver, name: str, view: View) -> Moved | None:
        if self._strikes >= _STRIKES:
            return None
        columns = self._ask(improver.lane, view.x, view.share, self._model.columns)
        if columns is None:
            return Moved(None)
        helpers = np.arange(self._model.program.size, view.program.size)
        return solve_freed(improver, name, view, view.analysis.with_followers(np.append(columns, helpers)))

    def as_heuristic(self, improver: Improver, name: str, view: View) -> Moved | None:
        return None if self._strikes >= _STRIKES else Moved(self.propose(improver.lane, view.x, view.share))

    def propose(self, lane: Lane[Program], x: Array | None, share: float = 1.0) -> Member | None:
        model = self._model
        with lane.turn(self.name, work=0.01):
            point = self._ask(lane, x, share, lambda answer: model.standard.vector(given_values(model, answer)))
            if point is None:
                return None
            unknown, base = np.isnan(point), np.nan_to_num(point)
            if unknown.any():
                free = with_continuous(lane.instance, np.flatnonzero(unknown))
                inside = np.clip(base, lane.instance.lower, lane.instance.upper).round()
                found = solve_part(lane, free, inside, self.name, warm=False, seconds=1.0, nodes=500).found
            else:
                found = submit(lane, point, self.name)
            if found is None and not lane.search.done:
                broken = model.faults(model.standard.user_values(point))
                cause = "it could not be completed" if unknown.any() else next(broken, "")
                self._note_once(lane, f"proposed a point that is not a solution: {cause}")
            return found


def _wrapped(given: Given) -> dict[str, UserFunction]:
    functions, lock = {**given.neighbourhoods, **given.heuristics}, threading.Lock()
    return {name: UserFunction(name, each, given.model, lock) for name, each in functions.items() if given.model}


_FUNCTIONS = PerSearch(_wrapped)


def user_heuristics(lane: Lane[Program]) -> dict[str, UserFunction]:
    given = GIVEN.of(lane.search.origin)
    return {name: _FUNCTIONS.of(lane.search.origin, given)[name] for name in given.heuristics}


def user_moves(lane: Lane[Program]) -> dict[str, Move]:
    given = GIVEN.of(lane.search.origin)
    functions = _FUNCTIONS.of(lane.search.origin, given).items()
    return {name: each.as_heuristic if name in given.heuristics else each.as_neighbourhood for name, each in functions}
