"""Computes the Lagrangian bound of a subproblem, and fixes sites by its penalties."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.pmedian.instance import Instance
from matheur.pmedian.kernels import dual as kernels
from matheur.pmedian.methods.subproblem import SECONDS_PER_WORK, SLICE, Subproblem, greatest
from matheur.search.space import unit_of

BOUND = "Lagrangian bound"
_BALANCING_STEPS = 40


@dataclass(frozen=True, eq=False)
class LagrangianDual:
    """Prices for a subproblem in relaxed form, with the bound that they give."""

    problem: Subproblem
    bound: float
    prices: Array
    scale: Array
    worth: Array
    openness: Array

    @cached_property
    def chosen(self) -> Array:
        return worthiest(self.problem, self.worth)

    @cached_property
    def penalties(self) -> tuple[Array, Array]:
        """By how much the bound rises if each site is opened, and if it is closed."""
        if self.problem.lists.optional:
            return np.maximum(-self.worth, 0), np.maximum(self.worth, 0)
        last_in, first_out = self.worth[self.chosen].min(), np.delete(self.worth, self.chosen).max()
        return np.maximum(last_in - self.worth, 0), np.maximum(self.worth - first_out, 0)

    def reduced(self, cutoff: float) -> Subproblem:
        """What is left once all is fixed that holds in every solution that costs at most `cutoff`."""
        slack = max(0.0, cutoff - self.bound) + 1e-11 * float(np.abs(self.prices).sum())
        opening, closing = self.penalties
        kept, opened = np.flatnonzero((opening <= slack) & (closing <= slack)), np.flatnonzero(closing > slack)
        # A customer who pays this much puts a solution past the cutoff, so dearer pairs need not be told apart.
        return self.problem.restricted(kept, opened, self.prices + 2 * slack + 0.01 * self.scale)

    def rounded(self, rng: np.random.Generator, noise: float) -> Array:
        """As many sites as the relaxation opens, of those that it often does, that compete little for customers."""
        lists = self.problem.lists
        if lists.optional:
            lists = lists._replace(p=min(lists.p, max(1, round(float(self.openness.sum())))))
        keys = self.openness * np.exp(noise * rng.standard_normal(len(self.openness)))
        order = greatest(keys, min(len(keys), max(lists.p, int((self.openness > 0.02).sum()))))
        chosen = np.zeros(len(keys), np.bool_)
        kernels.pick_apart(lists, self.prices.copy(), self.worth, order[np.argsort(-keys[order])], chosen)
        return np.flatnonzero(chosen)


def worthiest(problem: Subproblem, worth: Array) -> Array:
    return np.flatnonzero(worth > 0) if problem.lists.optional else greatest(worth, problem.p)


def ceiling(lane: Lane[Instance]) -> float:
    """The incumbent's cost or, while there is none, a cost above that of every solution."""
    if lane.search.best is not None:
        return lane.search.cost
    dearest = np.append(lane.instance.dearest, lane.instance.fixed_costs)
    return float(dearest.sum() + max(lane.instance.step, 0.5 * unit_of(dearest), 5e-7 * np.abs(dearest).sum()))


def cutoff(lane: Lane[Instance]) -> float:
    return lane.search.cutoff_below(ceiling(lane))


def price_scale(problem: Subproblem, near: Array, far: Array) -> Array:
    """How far each customer's price may have to move, judged by its two cheapest open sites in a good solution."""
    lists = problem.lists
    near, far = np.minimum(near, lists.cap), np.minimum(far, lists.cap)
    listed = np.diff(lists.start) > 0
    least = near.copy()
    least[listed] = np.minimum(near[listed], lists.cost[lists.start[:-1][listed]])
    scale = far - least
    # Where the second site is out of reach, `far` is a penalty that says nothing about the size of prices.
    scale = np.minimum(scale, 100 * (near - least + (near - least).mean()) + 1e-6 * scale)
    return scale + (0.05 * scale.mean() or 1.0)


def balanced_prices(lane: Lane[Instance], problem: Subproblem, most: Array, count: int) -> Generator[None, None, Array]:
    """First prices, up to `most`: open each site a little, `count` in all, and shift openness to those worth more.

    A subgradient sees only p sites at a time, and needs hundreds of steps to even out what this does in a few.
    """
    sites, most = len(problem.sites), np.minimum(most, problem.lists.cap)
    openness, prices = np.full(sites, max(1, count) / sites), np.zeros(len(most))
    fee, is_free = problem.lists.fee, problem.lists.optional
    best, best_bound, step = prices, -np.inf, 0
    while step < _BALANCING_STEPS:
        with lane.turn(BOUND):
            done = 0
            while done < SLICE and step < _BALANCING_STEPS:
                worth = np.zeros(sites)
                done += kernels.reprice(problem.lists, openness, most, 0.4 if step else 1.0, prices, worth)
                step += 1
                if (bound := prices.sum() - (worth - fee)[worthiest(problem, worth - fee)].sum()) > best_bound:
                    best, best_bound = prices.copy(), bound
                usual = 0.0 if is_free else ((worth - fee) * openness).sum() / openness.sum()
                asked = np.maximum(fee + usual, 1e-9 * worth.max() or 1.0)
                openness *= np.sqrt(np.clip(worth / asked, 0.5, 2.0))
                openness = np.minimum(openness if is_free else openness * problem.p / openness.sum(), 1.0)
            lane.highs.work += done * SECONDS_PER_WORK
        yield
    return best


class Climb:
    def __init__(self, lane: Lane[Instance], problem: Subproblem, prices: Array, scale: Array, pace: float) -> None:
        self.lane, self.problem = lane, problem
        self.dual = kernels.new_dual(problem.lists, prices, scale, pace)

    @property
    def bound(self) -> float:
        return float(self.dual.scalars[kernels.BOUND])

    def advance(self, patience: int, slowest: float, work: int = SLICE) -> bool:
        """One slice. Returns whether the climb has slowed to a halt or passed the cutoff."""
        enough = cutoff(self.lane)
        # Aiming a little past the incumbent keeps the steps from dying out as the gap closes.
        target = ceiling(self.lane) + 1e-4 * float(self.dual.scale.sum())
        done = kernels.climb(self.problem.lists, self.dual, target, enough, patience, slowest, work)
        self.lane.highs.work += done * SECONDS_PER_WORK + 1e-4
        return self.bound > enough or self.dual.scalars[kernels.PACE] <= slowest

    def run(self, source: str, patience: int, slowest: float, steps: int) -> Generator[None, None, LagrangianDual]:
        ended = False
        while not ended:
            with self.lane.turn(source):
                ended = self.advance(patience, slowest) or self.steps >= steps
            yield
        return self.relaxation()

    @property
    def steps(self) -> int:
        return int(self.dual.scalars[kernels.STEPS])

    def relaxation(self) -> LagrangianDual:
        dual = self.dual
        prices, worth, openness = dual.prices.copy(), dual.worth.copy(), dual.openness.copy()
        return LagrangianDual(self.problem, self.bound, prices, dual.scale, worth, openness)
