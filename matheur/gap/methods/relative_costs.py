"""Prices the agents' capacities, and ranks the pairs of agent and task by their cost at those prices."""

import numpy as np

from matheur.core.arrays import Array, common_step
from matheur.engine.lane import Lane
from matheur.gap.formulation import grid_of
from matheur.gap.instance import Data, Instance, data_of
from matheur.gap.kernels.chains import Links
from matheur.gap.kernels.lagrangian import relax_capacities
from matheur.gap.kernels.messages import PAD
from matheur.gap.methods.local_search import cost_spread, mean_use

_RANKED = 12  # pairs for each task, on average, that are kept in order
_CHAIN_PAIRS = 5


class Guide:
    def __init__(self, data: Data, price: Array) -> None:
        self.data, self.price, self.mean_use = data, price, mean_use(data)
        self.grid, self.coarse_grid = grid_of(data), grid_of(data, PAD)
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

    def best_pairs(self, per_task: float) -> Array:
        """A mask of the pairs of least relative cost: so many for each task on average, and at least one."""
        tasks = len(self.least)
        mask = np.zeros(self.relative.shape, dtype=bool)
        mask.ravel()[self._ranked[: int(per_task * tasks)]] = True
        mask[self.relaxed, np.arange(tasks)] = True
        return mask


def guide_for(lane: Lane[Instance]) -> Guide:
    return lane.search.shared("gap guide", lambda: Guide(data_of(lane.instance), _capacity_prices(lane)))


def _capacity_prices(lane: Lane[Instance]) -> Array:
    """Subgradient ascent on the relaxed capacities, which nears the LP's duals and its bound."""
    data, search = data_of(lane.instance), lane.search
    agents, tasks = data.cost.shape
    price, loads, least, vector = np.zeros(agents), np.zeros(agents), np.zeros(tasks), np.zeros(tasks, dtype=np.int64)
    rounds = int(np.clip(5e8 / data.cost.size, 60, 800))
    sizes, step = mean_use(data), 0.2 * cost_spread(data) * np.sqrt(agents)
    best, best_price = -np.inf, price
    with lane.turn("lagrangian", work=rounds * (2e-5 + 1e-9 * data.cost.size)):
        for _ in range(rounds):
            relax_capacities(data, price, least, vector, loads)
            paid = float((price * data.room).sum())
            value = float(least.sum()) - paid * (1 + 1e-12)
            if value > best:
                best, best_price = value, price
            slope = np.where((price > 0) | (loads > data.room), loads - data.room, 0.0) / sizes
            if (loads <= data.room).all():
                search.offer(vector, "lagrangian")
            if not slope.any() or search.done:
                break
            price = np.maximum(0.0, price + step * slope / np.sqrt((slope**2).sum()) / sizes)
            step *= 1e-4 ** (1 / rounds)
        prove(lane, best)
    return best_price


def prove(lane: Lane[Instance], bound: float) -> None:
    """Record a bound. One above the dearest of all assignments shows that none is feasible."""
    if lane.search.best is None:
        cost = data_of(lane.instance).cost
        dearest = np.where(np.isfinite(cost), cost, -np.inf).max(axis=0)
        if bound > dearest.sum() + 1e-6 * np.abs(dearest).sum() + 1e-6:
            bound = np.inf
    lane.search.raise_bound(bound)
