"""The methods that users name, with their settings."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal, get_args

from matheur.core.errors import unknown_name
from matheur.core.options import check_range, check_switches, keywords
from matheur.core.result import Status
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Steps
from matheur.gap.formulation import formulation_of
from matheur.gap.instance import Instance, plain_obstacle
from matheur.search.state import PerSearch

Start = Literal["random", "semi-greedy", "annealing"]
_OBSTACLE, _FORMULATION = PerSearch(plain_obstacle), PerSearch(formulation_of)


def _is_plainly_infeasible(lane: Lane[Instance]) -> bool:
    if reason := _OBSTACLE.of(lane.search, lane.instance):
        lane.search.conclude(Status.INFEASIBLE, reason)
    return bool(reason)


def auto_steps(lane: Lane[Instance]) -> Steps:
    """The default search, step by step."""
    if not _is_plainly_infeasible(lane):
        from matheur.gap.methods.auto import steps

        yield from steps(lane)


class AssignmentMethod(ABC):
    def run(self, lane: Lane[Instance]) -> None:
        if not _is_plainly_infeasible(lane):
            self._search(lane)

    @abstractmethod
    def _search(self, lane: Lane[Instance]) -> None:
        """Runs only where each task fits some agent."""


def _check_start(start: str) -> None:
    if start not in get_args(Start):
        raise unknown_name("start", start, get_args(Start))


@dataclass(frozen=True)
class Auto(AssignmentMethod):
    """Message passing, ejection chains and sub-MIPs, guided and bounded by Lagrangian relaxation."""

    def _search(self, lane: Lane[Instance]) -> None:
        lane.exhaust(auto_steps(lane))


@dataclass(frozen=True)
class Descent(AssignmentMethod):
    """A start, then shifts and swaps down to a local optimum.

    start: "random", "semi-greedy" (one of the two cheapest agents) or "annealing". One given to `solve` replaces it.
    cooling: annealing's factor on the temperature for each 3 × agents × tasks moves.
    """

    start: Start = "semi-greedy"
    cooling: float = 0.998

    def __post_init__(self) -> None:
        _check_start(self.start)
        check_range("cooling", self.cooling, 0.01, 0.999999)

    def _search(self, lane: Lane[Instance]) -> None:
        from matheur.gap.methods.local_search import descend
        from matheur.gap.methods.starts import started

        descend(started(lane, "descent", self.start, self.cooling))


@dataclass(frozen=True)
class TabuSearch(AssignmentMethod):
    """Tabu search over shifts and swaps. The defaults are BTRA (Subtil 2012).

    start, cooling: as for `Descent`.
    adaptive: let the price of overload swing, so that the search crosses the border of feasibility.
    relinking, elite: whether to walk between good solutions, and how many to keep for that.
    ejection: make random ejection chains when the search stalls.
    first_improving: take the first move that gains, and not the best.
    idle: iterations without a new best before it ends.
    tenure: for how long a task may not return to an agent, as a share of the tasks, give or take 7 iterations.
    """

    start: Start = "annealing"
    adaptive: bool = True
    relinking: bool = False
    ejection: bool = False
    first_improving: bool = False
    idle: int = 2000
    tenure: float = 0.2
    elite: int = 5
    cooling: float = 0.998

    def __post_init__(self) -> None:
        _check_start(self.start)
        check_switches(self, "adaptive", "relinking", "ejection", "first_improving")
        check_range("idle", self.idle, 1, whole=True)
        check_range("tenure", self.tenure, 0, 10)
        check_range("elite", self.elite, 2, 1000, whole=True)
        check_range("cooling", self.cooling, 0.01, 0.999999)

    def _search(self, lane: Lane[Instance]) -> None:
        from matheur.gap.methods.tabu import run_tabu

        run_tabu(lane, **keywords(self, TabuSearch))


@dataclass(frozen=True)
class Genetic(AssignmentMethod):
    """The genetic algorithm of Chu and Beasley (1997).

    population: how many assignments it keeps.
    idle: children without a new best before it ends. It also ends after five times as many duplicates.
    """

    population: int = 100
    idle: int = 500_000

    def __post_init__(self) -> None:
        check_range("population", self.population, 2, 10_000, whole=True)
        check_range("idle", self.idle, 1, whole=True)

    def _search(self, lane: Lane[Instance]) -> None:
        from matheur.gap.methods.genetic import run_genetic

        run_genetic(lane, self.population, self.idle)


@dataclass(frozen=True)
class ChainRelinking(AssignmentMethod):
    """Ejection chains with path relinking: PREC (Yagiura, Ibaraki and Glover 2006).

    references: how many good assignments it keeps, to walk between.
    points: how many of each path are improved.
    """

    references: int = 20
    points: int = 5

    def __post_init__(self) -> None:
        check_range("references", self.references, 2, 1000, whole=True)
        check_range("points", self.points, 1, whole=True)

    def _search(self, lane: Lane[Instance]) -> None:
        from matheur.gap.methods.chain_relinking import run_relinking

        run_relinking(lane, self.references, self.points)


@dataclass(frozen=True)
class LocalBranching(AssignmentMethod):
    """Local branching (Fischetti and Lodi 2003) with the asymmetric cut, from a start by ejection chains.

    radius: how many tasks may change agent.
    nodes: the limit of each sub-MIP.
    """

    radius: int = 10
    nodes: int = 1000

    def __post_init__(self) -> None:
        check_range("radius", self.radius, 1, whole=True)
        check_range("nodes", self.nodes, 1, whole=True)

    def _search(self, lane: Lane[Instance]) -> None:
        from matheur.assignment.ejection_chains import ChainWalker
        from matheur.gap.methods.relative_costs import guide_for
        from matheur.mip.methods import local_branching

        guide = guide_for(lane)
        if lane.search.best is None:
            ChainWalker(lane, guide).improve(guide.relaxed, "ejection-chains", probes=100)
        if not lane.search.done:
            formulation = _FORMULATION.of(lane.search, lane.instance)
            controller = local_branching.LocalBranching(radius=self.radius, asymmetric=True, nodes=self.nodes)
            controller.run(lane.on_program(formulation))


METHODS = {
    "auto": Auto(),
    "descent": Descent(),
    "annealing": Descent(start="annealing"),
    "tabu": TabuSearch(start="semi-greedy", adaptive=False, first_improving=True),
    "tabu-relinking": TabuSearch(adaptive=False, relinking=True),
    "adaptive-tabu": TabuSearch(),
    "adaptive-tabu-random": TabuSearch(start="random"),
    "adaptive-tabu-greedy": TabuSearch(start="semi-greedy"),
    "adaptive-tabu-ejection": TabuSearch(ejection=True),
    "genetic": Genetic(),
    "chain-relinking": ChainRelinking(),
    "local-branching": LocalBranching(),
}
