"""The points of the front found so far, and what has been proven about it."""

import math
import threading
from collections import Counter
from typing import NamedTuple

import numpy as np

from matheur.assignment.data import loads_of
from matheur.core.arrays import Array, common_step
from matheur.gap.instance import Instance, data_of
from matheur.search.search import Search
from matheur.search.space import Space
from matheur.search.state import PerSearch


class Point(NamedTuple):
    cost: float
    level: int  # its balance, in steps
    vector: Array


class Archive:
    """Thread-safe. Balance is counted in whole steps, and a level stands for all balances up to it.

    The front is exact once no question is open: for no limit, and for the level just under each point's, the
    cheapest known assignment within that limit is proven cheapest, or there is proven to be none.
    """

    def __init__(self, instance: Instance, space: Space) -> None:
        self.instance, self.space = instance, space
        self.use = data_of(instance).use
        step, largest = common_step(self.use), float(self.use.max())
        self.on_grid = step > 1e-7 * largest
        self.step = step if self.on_grid else 1e-5 * largest
        self.points: tuple[Point, ...] = ()  # cheapest first; replaced whole at each change
        self._floors: dict[float, float] = {}  # nothing within this level costs less than this
        self._attempts: Counter[float] = Counter()
        self._claimed: set[float] = set()
        self._lock = threading.RLock()

    def offer(self, search: Search, vector: Array, source: str) -> None:
        if search.offer(vector, source) is not None and self.add(vector):
            search.improved_at = search.clock.seconds  # any new point is progress, for the stall rule

    def add(self, vector: Array) -> bool:
        """Keep a feasible assignment unless a point is as good in both objectives."""
        cost = self.space.cost_of(vector)
        if cost is None:
            return False
        new = Point(cost, round(float(np.ptp(loads_of(self.use, vector))) / self.step), vector.copy())
        noise = self.space.tolerance(cost)
        with self._lock:
            if any(old.cost <= cost + noise and old.level <= new.level for old in self.points):
                return False
            kept = [old for old in self.points if old.cost < cost - noise or old.level < new.level]
            self.points = tuple(sorted([*kept, new], key=lambda point: -point.level))
        return True

    def prove(self, level: float, floor: float) -> None:
        with self._lock:
            self._floors[level] = max(floor, self._floors.get(level, -math.inf))

    def floor(self, level: float) -> float:
        with self._lock:
            floors = [floor for limit, floor in self._floors.items() if limit >= level]
        return math.inf if level < 0 else max(floors, default=-math.inf)

    def cheapest(self, level: float) -> Point | None:
        return next((point for point in self.points if point.level <= level), None)

    def is_proven(self, point: Point) -> bool:
        """Whether no assignment is better in one objective and as good in the other."""
        noise = 2 * self.space.tolerance(point.cost)
        return self.floor(point.level) >= point.cost - noise and self.floor(point.level - 1) > point.cost + noise

    def open_levels(self) -> list[float]:
        with self._lock:
            levels = [math.inf, *(point.level - 1 for point in self.points)]
            costs = [point.cost - 2 * self.space.tolerance(point.cost) for point in self.points] + [math.inf]
            floors, floor, still_open = sorted(self._floors.items()), -math.inf, []
        for level, cost in zip(levels, costs, strict=True):
            while floors and floors[-1][0] >= level:
                floor = max(floor, floors.pop()[1])
            if level >= 0 and floor < cost:
                still_open.append(level)
        return still_open

    def claim(self, coarse: bool) -> tuple[float, int] | None:
        """An open level that no lane is on, and how often it was tried. `coarse` asks for one far from all tried."""
        with self._lock:
            levels = [level for level in self.open_levels() if level not in self._claimed]
            if not levels:
                return None
            fewest = min(self._attempts[level] for level in levels)
            levels = [level for level in levels if self._attempts[level] == fewest]
            tried = np.log1p([level for level, count in self._attempts.items() if count and level < math.inf])
            level = levels[0]
            if coarse and tried.size and level < math.inf:
                level = max(levels, key=lambda level: np.abs(math.log1p(level) - tried).min())
            self._claimed.add(level)
            self._attempts[level] += 1
            return level, fewest

    def release(self, level: float) -> None:
        with self._lock:
            self._claimed.discard(level)


ARCHIVE = PerSearch(Archive)
