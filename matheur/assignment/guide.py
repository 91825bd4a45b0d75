"""Ranks the pairs of agent and task by their cost once the agents' capacities have a price."""

import numpy as np

from matheur.assignment.data import FINE_GRID, Data, UseUnits, cost_spread, grid_of, mean_use
from matheur.assignment.kernels.chains import Links
from matheur.core.arrays import Array, common_step

_RANKED = 12  # pairs for each task, on average, that are kept in order
_CHAIN_PAIRS = 5


class Guide:
    def __init__(self, data: Data, price: Array) -> None:
        self.data, self.price, self.mean_use = data, price, mean_use(data)
        self._grids: dict[int, UseUnits] = {}
        self.relative = data.cost + price[:, None] * data.use
        self.relaxed = self.relative.argmin(axis=0)  # the cheapest assignment at these prices; it may overload
        self.least = self.relative.min(axis=0)
        self.relative -= self.least
        spread, tasks = cost_spread(data), len(self.least)
        # Ties are broken at random, or the first agents would get all the candidates.
        keys = (self.relative + 1e-9 * spread * np.random.default_rng(0).random(data.cost.shape)).ravel()
        count = min(_RANKED * tasks, int(np.isfinite(keys).sum()))
        ranked = np.argpartition(keys, count - 1)[:count]
        self._ranked = ranked[np.argsort(keys[ranked], kind="stable")]
        # The relative cost of a typical runner-up: the scale of the differences that a search must weigh.
        runners_up = keys[self._ranked[min(tasks, count - 1) : 4 * tasks]]
        typical = float(np.minimum(runners_up, np.quantile(runners_up, 0.8)).mean())  # a few may be huge
        self.scale = max(typical, 0.6 * min(common_step(data.cost), spread), 1e-6 * spread)
        agents, candidates = np.divmod(self._ranked[: _CHAIN_PAIRS * tasks], tasks)
        order = np.argsort(agents, kind="stable")
        starts = np.searchsorted(agents[order], np.arange(len(price) + 1))
        self.links = Links(price, self.relative, starts, candidates[order], 0.02 * self.scale / self.mean_use)

    @property
    def grid(self) -> UseUnits:
        return self.grid_up_to(FINE_GRID)

    def grid_up_to(self, most: int) -> UseUnits:
        """The grid on which no task takes more than `most` units."""
        if most not in self._grids:
            self._grids[most] = grid_of(self.data, most)
        return self._grids[most]

    def best_pairs(self, per_task: float) -> Array:
        """A mask of the pairs of least relative cost: so many for each task on average, and at least one."""
        tasks = len(self.least)
        mask = np.zeros(self.relative.shape, dtype=bool)
        mask.ravel()[self._ranked[: int(per_task * tasks)]] = True
        mask[self.relaxed, np.arange(tasks)] = True
        return mask
