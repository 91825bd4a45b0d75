"""NSGA-II (Deb and others 2002), and its enhanced form for this problem (Subtil 2012)."""

from __future__ import annotations

import moocore
import numpy as np

from matheur.assignment.data import Data
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance, data_of
from matheur.gap.pareto.archive import Archive


def run_nsga(
    lane: Lane[Instance],
    archive: Archive,
    until: float,
    *,
    enhanced: bool,
    population: int,
    generations: int,
    crossover: float,
    mutation: float,
) -> None:
    """Evolve, from the archive's points and random assignments, until the solve's progress passes `until`."""
    data, rng, size = data_of(lane.instance), lane.rng, population
    breeder = _Breeder(data, rng, enhanced, crossover, mutation)
    members = breeder.random_agents(np.tile(np.arange(lane.instance.tasks), (size, 1)))
    seeds = [point.vector for point in archive.points[:size]]
    if lane.hint is not None and np.isfinite(data.cost[lane.hint, np.arange(len(lane.hint))]).all():
        seeds = [lane.hint, *seeds][:size]
    for place, vector in enumerate(seeds):
        members[place] = vector
    source = "enhanced-nsga2" if enhanced else "nsga2"
    for _ in range(generations + 1):
        if lane.search.done or lane.progress > until:
            return
        with lane.turn(source, work=5e-4 + 5e-8 * members.size):
            costs, balances, overloads = _measured(data, members)
            # Scaling by e^overload penalises only what is positive.
            positive = costs - min(0.0, float(data.cost.min(axis=0).sum()) - 1)
            objectives = np.column_stack([positive * np.exp(np.minimum(overloads, 600)), balances])
            # Past e^600 the scaling cannot grow, and the overload itself must order the members.
            objectives[:, 0] = np.where(overloads > 600, 1e280 * overloads, objectives[:, 0])
            _store(lane, archive, source, members[overloads == 0], objectives[overloads == 0, 1])
            members = members[_fittest_first(objectives)[:size]]
            members = np.vstack([members, breeder.children(members)])


def _loads(data: Data, population: Array) -> Array:
    size, agents = len(population), len(data.room)
    use = data.use[population, np.arange(population.shape[1])]
    cells = population + agents * np.arange(size)[:, None]
    return np.bincount(cells.ravel(), use.ravel(), size * agents).reshape(size, agents)


def _measured(data: Data, population: Array) -> tuple[Array, Array, Array]:
    loads = _loads(data, population)
    costs = data.cost[population, np.arange(population.shape[1])].sum(axis=1)
    return costs, np.ptp(loads, axis=1), np.maximum(0, loads - data.room).sum(axis=1)


def _store(lane: Lane[Instance], archive: Archive, source: str, feasible: Array, balances: Array) -> None:
    if len(feasible):
        costs = data_of(lane.instance).cost[feasible, np.arange(feasible.shape[1])].sum(axis=1)
        known = np.array([(point.cost, point.level) for point in archive.points]).reshape(-1, 2)
        offered = np.column_stack([costs, np.round(balances / archive.step)])
        beaten = np.any(np.all(known[None] <= offered[:, None], axis=2), axis=1)
        for vector in feasible[moocore.is_nondominated(offered) & ~beaten]:
            archive.offer(lane.search, vector, source)


def _fittest_first(objectives: Array) -> Array:
    """By rank of non-domination, and within a rank by crowding distance."""
    ranks, crowding = np.asarray(moocore.pareto_rank(objectives)), np.zeros(len(objectives))
    for values in objectives.T:
        order = np.lexsort((values, ranks))
        rank, value = ranks[order], values[order]
        span = value[np.searchsorted(rank, rank, "right") - 1] - value[np.searchsorted(rank, rank)]
        gaps = np.full(len(order), np.inf)
        inner = np.flatnonzero(rank[2:] == rank[:-2]) + 1
        gaps[inner] = (value[inner + 1] - value[inner - 1]) / np.where(span[inner] > 0, span[inner], 1)
        crowding[order] += gaps
    return np.lexsort((-crowding, ranks))


class _Breeder:
    def __init__(self, data: Data, rng: np.random.Generator, enhanced: bool, crossover: float, mutation: float) -> None:
        self.data, self.rng = data, rng
        self.enhanced, self.crossover, self.mutation = enhanced, crossover, mutation
        self.fits = np.isfinite(data.cost)
        self.options, self.counts = np.argsort(~self.fits, axis=0, kind="stable"), self.fits.sum(axis=0)
        self.thriftiest = np.where(self.fits, data.use, np.inf).argmin(axis=0)

    def random_agents(self, tasks: Array) -> Array:
        return self.options[self.rng.integers(self.counts[tasks]), tasks]

    def children(self, parents: Array) -> Array:
        """`parents` are fittest first, so a binary tournament takes the lesser of two places."""
        rng, (size, tasks) = self.rng, parents.shape
        mothers, fathers = parents[rng.integers(size, size=(2, 2, size)).min(axis=0)]
        if self.enhanced:
            inherited = rng.random((size, tasks)) < 0.5
        else:
            inherited = np.arange(tasks) >= rng.integers(tasks, size=(size, 1))
        children = np.where(inherited & (rng.random((size, 1)) < self.crossover), fathers, mothers)
        child, task = np.nonzero(rng.random((size, tasks)) < self.mutation)
        agents = self.random_agents(task)
        if self.enhanced:
            idlest = np.where(self.fits[:, task].T, _loads(self.data, children)[child], np.inf).argmin(axis=1)
            draw = rng.random(len(task))
            agents = np.where(draw < 0.2, agents, np.where(draw < 0.5, idlest, self.thriftiest[task]))
        children[child, task] = agents
        return children
