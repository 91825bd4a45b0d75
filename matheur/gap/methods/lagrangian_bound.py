"""Computes the Lagrangian bound with one knapsack for each agent, and the bound that it gives for each pair."""

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.guide import Guide
from matheur.assignment.kernels.knapsack import Knapsacks, new_knapsacks
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance
from matheur.gap.kernels.lagrangian import forced_losses, relax_tasks
from matheur.gap.methods.relative_costs import prove
from matheur.search.search import Search

_ROUNDS = 1500
_SLICE = 10_000_000


def knapsacks_for(guide: Guide) -> Knapsacks:
    return new_knapsacks(guide.price, guide.grid.unit, guide.scale, len(guide.least))


def rounding(data: Data, sacks: Knapsacks, reward: Array) -> float:
    """More than the arithmetic can have added to a bound."""
    return 1e-12 * float(np.abs(reward).sum() + (sacks.price * data.room).sum())


def pair_bounds(data: Data, sacks: Knapsacks, reward: Array, reach: float, search: Search) -> Array | None:
    """For each pair, a cost below which no solution uses it. None if the search ends first."""
    inside, outside = np.empty((2, *data.cost.shape))
    for agent in range(len(data.room)):
        if search.done:
            return None
        forced_losses(data, sacks, reward, agent, reach, inside[agent], outside[agent])
    margins = reward - data.cost - sacks.price[:, None] * data.use
    ideal = reward.sum() - (sacks.price * data.room).sum() - np.maximum(0, margins).sum()
    # The task is forced into one knapsack and out of all the others.
    return ideal - rounding(data, sacks, reward) + inside - outside + outside.sum(axis=0)


class Ascent:
    """The volume algorithm (Barahona and Anbil 2000) on the tasks' rewards, from the LP's duals."""

    def __init__(self, guide: Guide) -> None:
        self.guide, self.sacks = guide, knapsacks_for(guide)
        second = np.partition(guide.relative, 1, axis=0)[1] if len(guide.price) > 1 else np.inf
        # Any reward up to the second choice is as good a dual; halfway leaves the fewest items in doubt.
        self.reward = guide.least + np.minimum(second / 2, 10 * guide.scale)
        self.value = -np.inf
        self._direction, self._taken = np.zeros((2, len(self.reward)))
        self._step, self._rounds, self._failures = 0.3 * guide.scale, 0, 0

    @property
    def finished(self) -> bool:
        return self._rounds >= _ROUNDS or self._step < 1e-3 * self.guide.scale

    def advance(self, lane: Lane[Instance]) -> None:
        with lane.turn("lagrangian", work=2e-9 * _SLICE):
            work = 0
            while work < _SLICE and not self.finished:
                work += self._round() + 20_000
            prove(lane, self.value - rounding(self.guide.data, self.sacks, self.reward), "lagrangian")

    def _round(self) -> int:
        trial = self.reward + self._step * self._direction
        value, work = relax_tasks(self.guide.data, self.sacks, trial, self._taken)
        slope = 1 - self._taken
        if value > self.value:
            self.value, self.reward, self._failures = value, trial, 0
            self._step *= 1.1 if (slope * self._direction).sum() >= 0 else 1.0
        else:
            self._failures += 1
            self._step *= 0.66 if self._failures % 20 == 0 else 1.0
        self._rounds += 1
        self._direction += max(1 / self._rounds, 0.1 / (1 + self._rounds / 200)) * (slope - self._direction)
        return work

    def pair_bounds(self, lane: Lane[Instance]) -> Array | None:
        reach = 2 * float(self.sacks.reach.max()) + min(lane.search.cost - self.value, 10 * self.guide.scale)
        with lane.turn("lagrangian", work=2e-7 * self.guide.relative.size):
            return pair_bounds(self.guide.data, self.sacks, self.reward, reach, lane.search)
