"""The methods for the front, with their settings."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from matheur.core.arrays import Array
from matheur.core.options import check_range, check_switches, keywords
from matheur.core.result import Stop
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance
from matheur.gap.methods.settings import AssignmentMethod, Auto
from matheur.gap.pareto.archive import ARCHIVE, Archive
from matheur.gap.pareto.sweep import run_sweep
from matheur.search.nested_search import NestedSearch
from matheur.search.pool import Member
from matheur.search.state import PerSearch

_COST_SHARE, _EVOLUTION_SHARE = 0.3, 0.1  # of the default's time, at most


class FrontMethod(AssignmentMethod):
    def _search(self, lane: Lane[Instance]) -> None:
        archive = ARCHIVE.of(lane.search, lane.instance, lane.search.space)
        if best := lane.search.best:
            archive.offer(lane.search, best.vector, best.source)
        self._fill(lane, archive)

    @abstractmethod
    def _fill(self, lane: Lane[Instance], archive: Archive) -> None: ...


@dataclass(frozen=True)
class Nsga2(FrontMethod):
    """NSGA-II (Deb and others 2002), a genetic search for `front`.

    enhanced: enNSGA-II (Subtil 2012), with uniform crossover, and mutation that looks at the loads.
    population: assignments in each generation.
    generations: how many to breed.
    crossover: the chance that a child mixes two parents.
    mutation: the chance that each of its tasks is mutated.
    """

    enhanced: bool = True
    population: int = 50
    generations: int = 300
    crossover: float = 0.9
    mutation: float = 0.03

    def __post_init__(self) -> None:
        check_switches(self, "enhanced")
        check_range("population", self.population, 2, 10_000, whole=True)
        check_range("generations", self.generations, 1, whole=True)
        check_range("crossover", self.crossover, 0, 1)
        check_range("mutation", self.mutation, 0, 1)

    def _fill(self, lane: Lane[Instance], archive: Archive) -> None:
        self.evolve(lane, archive, until=math.inf)

    def evolve(self, lane: Lane[Instance], archive: Archive, until: float) -> None:
        from matheur.gap.pareto.nsga import run_nsga

        run_nsga(lane, archive, until, **keywords(self, Nsga2))


@dataclass(frozen=True)
class EpsilonConstraint(FrontMethod):
    """The cheapest assignment within each limit on balance, by HiGHS: the exact front, given the time."""

    def _fill(self, lane: Lane[Instance], archive: Archive) -> None:
        run_sweep(lane, archive)


class _CostSearch(NestedSearch):
    """The search for the cheap end. Its proof does not end the front's search, and all that it finds is archived."""

    def __init__(self, lane: Lane[Instance], archive: Archive) -> None:
        super().__init__(lane.search, lane.search.space, lambda member: None)
        self._lane, self._archive = lane, archive
        if best := lane.search.best:
            self.offer(best.vector, best.source)

    @property
    def done(self) -> bool:
        if self._lane.progress > _COST_SHARE:
            self.stop(Stop.FINISHED)
        return super().done

    def offer(self, vector: Array, source: str) -> Member | None:
        self._archive.offer(self.parent, vector.astype(np.int64), source)
        return super().offer(vector, source)

    def raise_bound(self, bound: float, source: str) -> None:
        super().raise_bound(bound, source)
        self._archive.prove(math.inf, self.bound)


_COST_SEARCH = PerSearch(_CostSearch)


@dataclass(frozen=True)
class AutoFront(FrontMethod):
    """The default search for the cheapest point, then enNSGA-II from it, then the sweep from all that they found."""

    def _fill(self, lane: Lane[Instance], archive: Archive) -> None:
        Auto().run(replace(lane, search=_COST_SEARCH.of(lane.search, lane, archive)))
        if lane.index == 0:
            generations = min(300, lane.instance.agents * lane.instance.tasks // 4 + 1)
            Nsga2(generations=generations).evolve(lane, archive, until=lane.progress + _EVOLUTION_SHARE)
        run_sweep(lane, archive)


METHODS = {
    "auto": AutoFront(),
    "nsga2": Nsga2(enhanced=False),
    "enhanced-nsga2": Nsga2(),
    "epsilon-constraint": EpsilonConstraint(),
}
