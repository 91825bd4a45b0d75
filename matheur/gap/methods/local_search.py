"""Drives the compiled shifts and swaps in slices, and pools what they find."""

from __future__ import annotations

import math

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels.random import new_state
from matheur.engine.lane import Lane
from matheur.gap.instance import Data, Instance, chosen, data_of, loads_of
from matheur.gap.kernels import moves
from matheur.gap.kernels.walk import BEST_COST, BEST_EXCESS, LOW_VALUE, Walk, place, trace_path

SLICE = 4_000_000  # moves valued in one call of a kernel
MOVE_SECONDS = 5e-9  # what each counts for in a repeatable run


def cost_spread(data: Data) -> float:
    """The mean difference between a task's dearest agent and its cheapest."""
    dearest = np.where(np.isfinite(data.cost), data.cost, -np.inf).max(axis=0)
    return float((dearest - data.cost.min(axis=0)).mean()) or 1.0


def mean_use(data: Data) -> Array:
    means = data.use.sum(axis=1) / np.maximum(1, (data.use > 0).sum(axis=1))
    return np.where(means > 0, means, 1.0)


def random_vector(data: Data, rng: np.random.Generator) -> Array:
    return np.where(np.isfinite(data.cost), rng.random(data.cost.shape, dtype=np.float32), -1).argmax(axis=0)


def given_start(lane: Lane[Instance]) -> Array | None:
    """The user's start, with any task that is on a forbidden agent moved to its cheapest."""
    best, cost = lane.search.best, data_of(lane.instance).cost
    vector = best.vector if best is not None and best.source == "start" else lane.hint
    if vector is None or vector.shape != cost.shape[1:] or not np.isfinite(vector).all():
        return None
    vector = vector.astype(np.int64)
    return np.where(np.isfinite(chosen(cost, vector)), vector, cost.argmin(axis=0))


def new_walk(data: Data, rng: np.random.Generator) -> Walk:
    """Overload is priced at the agent's total use (Subtil 2012), or higher where costs would dwarf that."""
    agent, best, low = np.zeros((3, data.cost.shape[1]), dtype=np.int64)
    spread = cost_spread(data)
    weight = np.maximum(data.use.sum(axis=1), 10 * spread / mean_use(data))
    noise = 1e-9 * spread + 1e-13 * float(np.abs(data.cost.min(axis=0)).sum())
    tally = np.array([0.0, np.inf, np.inf, np.inf, noise])
    return Walk(agent, np.zeros(len(data.room)), weight, best, low, tally, new_state(rng))


class Walker:
    def __init__(self, lane: Lane[Instance], source: str) -> None:
        self.lane, self.source, self.data = lane, source, data_of(lane.instance)
        self.walk = new_walk(self.data, lane.rng)
        self._offered = math.inf

    def place(self, vector: Array) -> None:
        place(self.data, self.walk, np.array(vector, dtype=np.int64))

    def offer(self) -> None:
        """Hand over the walk's best assignment, if it is feasible and new."""
        tally = self.walk.tally
        if tally[BEST_EXCESS] == 0 and tally[BEST_COST] < self._offered:
            if self.lane.search.offer(self.walk.best, self.source) is None:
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

    def descend(self) -> None:
        cursor, settled = np.zeros(2, dtype=np.int64), False
        options, tasks = sum(self.data.cost.shape), len(self.walk.agent)
        while not settled and not self.lane.search.done:
            with self.lane.turn(self.source, work=min(SLICE, 3 * tasks * options) * MOVE_SECONDS):
                settled = moves.descend(self.data, self.walk, cursor, max(1, SLICE // options))
                self.offer()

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
