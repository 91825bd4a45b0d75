"""Prices the agents' capacities, which gives the searches their guide and a first bound."""

import numpy as np

from matheur.assignment.data import cost_spread, mean_use
from matheur.assignment.guide import Guide
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance, data_of
from matheur.gap.kernels.lagrangian import relax_capacities
from matheur.search.state import PerSearch

_GUIDE = PerSearch(lambda lane: Guide(data_of(lane.instance), _capacity_prices(lane)))


def guide_for(lane: Lane[Instance]) -> Guide:
    return _GUIDE.of(lane.search, lane)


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
        prove(lane, best, "lagrangian")
    return best_price


def prove(lane: Lane[Instance], bound: float, source: str) -> None:
    """Record a bound. One above the dearest of all assignments shows that none is feasible."""
    if lane.search.best is None:
        cost = data_of(lane.instance).cost
        dearest = np.where(np.isfinite(cost), cost, -np.inf).max(axis=0)
        if bound > dearest.sum() + 1e-6 * np.abs(dearest).sum() + 1e-6:
            bound = np.inf
    lane.search.raise_bound(bound, source)
