"""The neighbourhoods that HiGHS searches: cores, subsets of agents, and differences between elite solutions."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from matheur.assignment.data import chosen, loads_of
from matheur.assignment.guide import Guide
from matheur.core.arrays import Array, weighted_pick
from matheur.engine.lane import Lane
from matheur.gap.formulation import PairSubset
from matheur.gap.instance import Instance
from matheur.gap.methods.relative_costs import prove
from matheur.highs.handle import Effort, Ending, Outcome
from matheur.mip.subsolvers.proofs.formulations import solve_for_a_bound

_CORE = "core"  # the only one whose bound holds for the whole problem
_SHORT = 0.25  # seconds for a neighbourhood
_MOST_PAIRS = 50_000  # in a neighbourhood


def include(mask: Array, vector: Array) -> Array:
    mask[vector, np.arange(len(vector))] = True
    return mask


def wasteful_agents(guide: Guide, vector: Array, count: int, rng: np.random.Generator) -> Array:
    """Agents drawn by how much they add to the gap, and by how many good pairs tie them to those drawn before."""
    data, agents = guide.data, len(guide.price)
    waste = np.bincount(vector, chosen(guide.relative, vector), agents)
    waste += guide.price * np.maximum(0, data.room - loads_of(data.use, vector))
    weights = (waste + 0.1 * guide.scale) ** 2
    picked = np.zeros(agents, dtype=bool)
    picked[weighted_pick(rng, weights, max(1, count // 3))] = True
    good = guide.best_pairs(3)
    ties = good[:, picked[vector]].sum(axis=1) + np.bincount(vector, good[picked].sum(axis=0), agents)
    others = np.flatnonzero(~picked)
    picked[others[weighted_pick(rng, (ties[others] + 0.1) ** 2, count - picked.sum())]] = True
    return picked


def among(mask: Array, agents: Array, vector: Array) -> Array:
    """The pairs of `mask` by which these agents trade tasks, and the pairs of `vector`."""
    return include(mask & agents[:, None] & agents[vector], vector)


def thinned(mask: Array, vector: Array, share: float, rng: np.random.Generator) -> Array:
    """All but a share of the tasks are held to `vector`."""
    return mask if share >= 1 else include(mask & (rng.random(len(vector)) < share), vector)


class SubMips:
    """Each neighbourhood grows while HiGHS closes it, and shrinks when it does not."""

    def __init__(self, lane: Lane[Instance], guide: Guide) -> None:
        self.lane, self.guide = lane, guide
        self._agents, self._parents, self._task_share = 3.0, 3.0, 1.0
        self._core_pairs, self._core_seconds = 1.5 * len(guide.least), 2 * _SHORT
        self._misled = False  # whether HiGHS has called a point optimal that holds only within its tolerances

    def agent_subset(self, vector: Array, promising: Array) -> None:
        rng, agents = self.lane.rng, len(self.guide.price)
        picked = wasteful_agents(self.guide, vector, min(agents, int(self._agents + rng.random())), rng)
        mask = thinned(among(promising, picked, vector), vector, self._task_share, rng)
        closed = self._solve("agent-subsets", self._bounded(mask, vector), vector, _SHORT).closed
        if self._task_share < 1 or (self._agents <= 2 and not closed):
            self._task_share = min(1.0, self._task_share * (1.1 if closed else 0.7))
        else:
            self._agents = max(2.0, min(agents, self._agents * (1.07 if closed else 0.8)))

    def differences(self, vector: Array) -> None:
        members = self.lane.search.pool.members
        mask = include(np.zeros(self.guide.relative.shape, dtype=bool), vector)
        for place in self.lane.rng.permutation(len(members))[: round(self._parents)]:
            include(mask, members[place].vector)
        closed = self._solve("elite-differences", self._bounded(mask, vector), vector, 2 * _SHORT).closed
        self._parents = max(1.0, min(len(members), self._parents * (1.4 if closed else 0.6)))

    def core(self, vector: Array | None, pair_bounds: Array) -> bool:
        """Search the pairs of least bound, which also bounds the whole problem. Returns whether HiGHS closed it."""
        search = self.lane.search
        useful = np.isfinite(pair_bounds) & (pair_bounds <= search.cutoff)
        size, mask = int(self._core_pairs), useful
        if useful.sum() > 1.3 * size:
            mask = useful & (pair_bounds <= np.partition(pair_bounds[useful], size)[size])
        include(mask, pair_bounds.argmin(axis=0) if vector is None else vector)
        effort = Effort.CAREFUL if self._misled else Effort.FULL if vector is None else Effort.LEAN
        confirmed = partial(solve_for_a_bound, self.lane, source=_CORE, effort=effort)
        outcome = self._solve(_CORE, mask, vector, self._core_seconds, confirmed)
        self._misled |= outcome.ending is Ending.OPTIMAL and outcome.bound < search.cutoff and not search.done
        beyond = float(pair_bounds[~mask].min(initial=math.inf))
        if outcome.ending is Ending.INFEASIBLE and vector is None:
            prove(self.lane, beyond, _CORE)
        elif outcome.ending in (Ending.OPTIMAL, Ending.LIMIT) and outcome.bound < math.inf:
            prove(self.lane, min(outcome.bound, beyond), _CORE)
        if outcome.closed or vector is None:
            self._core_pairs = min(pair_bounds.size, self._core_pairs * (2 if vector is None else 1.25))
        if not outcome.closed:
            self._core_seconds *= 2
        return outcome.closed

    def _bounded(self, mask: Array, vector: Array) -> Array:
        return thinned(mask, vector, _MOST_PAIRS / max(1, mask.sum() - len(vector)), self.lane.rng)

    def _solve(
        self, source: str, mask: Array, start: Array | None, seconds: float, solve: Callable[..., Outcome] | None = None
    ) -> Outcome:
        search = self.lane.search
        with self.lane.turn(source, work=1e-3):
            core = PairSubset(self.guide.data, mask)
            if not core.size:
                search.offer(core.base, source)
            return (solve or self.lane.highs.solve)(
                core.program(self.guide.grid),
                seconds=seconds,
                start=None if start is None else core.to_values(start),
                on_solution=lambda values: search.offer(core.to_vector(values), source),
                poll=lambda: search.done,
            )
