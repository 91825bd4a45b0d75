"""Holds one assignment on the move, and hands over the best that it meets."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from matheur.assignment.data import Data, chosen, cost_spread, loads_of, mean_use
from matheur.assignment.kernels.walk import BEST_COST, BEST_EXCESS, LOW_VALUE, AssignmentState, place, trace_path
from matheur.core.arrays import Array
from matheur.core.kernels.random import new_state
from matheur.engine.lane import Lane

Taker = Callable[[Array, str], object]  # takes an assignment and its source, and returns None if it breaks a rule
SLICE = 4_000_000  # moves valued in one call of a kernel
MOVE_SECONDS = 5e-9  # what each counts for in a repeatable run


def new_walk(data: Data, rng: np.random.Generator) -> AssignmentState:
    """Overload is priced at the agent's total use (Subtil 2012), or higher where costs would dwarf that."""
    agent, best, low = np.zeros((3, data.cost.shape[1]), dtype=np.int64)
    spread = cost_spread(data)
    weight = np.maximum(data.use.sum(axis=1), 10 * spread / mean_use(data))
    noise = 1e-9 * spread + 1e-13 * float(np.abs(data.cost.min(axis=0)).sum())
    tally = np.array([0.0, np.inf, np.inf, np.inf, noise])
    return AssignmentState(agent, np.zeros(len(data.room)), weight, best, low, tally, new_state(rng))


class AssignmentSearch:
    def __init__(self, lane: Lane[Any], data: Data, source: str, taker: Taker | None = None) -> None:
        """Assignments go to `taker`, or else to the lane's search."""
        self.lane, self.source, self.data, self._taker = lane, source, data, taker or lane.search.offer
        self.walk = new_walk(self.data, lane.rng)
        self._offered = math.inf

    def place(self, vector: Array) -> None:
        place(self.data, self.walk, np.array(vector, dtype=np.int64))

    def offer(self) -> None:
        """Hand over the walk's best assignment, if it is feasible and new."""
        tally = self.walk.tally
        if tally[BEST_EXCESS] == 0 and tally[BEST_COST] < self._offered:
            if self._taker(self.walk.best, self.source) is None:
                tally[BEST_EXCESS] = np.inf  # rounding in the running loads hid an overload
            else:
                self._offered = tally[BEST_COST]

    def forget(self) -> None:
        """Start the record of best assignments afresh."""
        self.walk.tally[[BEST_COST, BEST_EXCESS, LOW_VALUE]] = self._offered = math.inf

    def value(self, vector: Array) -> float:
        """The penalised cost under the present weights."""
        overload = np.maximum(0, loads_of(self.data.use, vector) - self.data.room)
        return float(chosen(self.data.cost, vector).sum() + (self.walk.weight * overload).sum())

    def path_points(self, origin: Array, guide: Array, count: int) -> list[Array]:
        """The best few assignments strictly between the two, on a greedy path of shifts."""
        tasks = np.flatnonzero(origin != guide)
        values = np.empty(len(tasks))
        self.place(origin)
        trace_path(self.data, self.walk, guide, tasks, values)
        points = []
        for step in np.argsort(values[:-1], kind="stable")[:count]:
            points.append(origin.copy())
            points[-1][tasks[: step + 1]] = guide[tasks[: step + 1]]
        return points
