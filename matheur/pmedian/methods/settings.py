"""The settings of each method. The searches load Numba, so they are imported only to run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from matheur.core.errors import require
from matheur.core.options import check_range, check_switches, keywords
from matheur.core.result import Status
from matheur.engine.lane import Lane, Method
from matheur.engine.portfolio import Steps
from matheur.pmedian.instance import Instance
from matheur.pmedian.methods.parts import HybridParts
from matheur.pmedian.methods.starts import first_solution
from matheur.pmedian.obstacles import plain_obstacle
from matheur.search.state import PerSearch

_OBSTACLE = PerSearch(plain_obstacle)


def _is_plainly_infeasible(lane: Lane[Instance]) -> bool:
    if reason := _OBSTACLE.of(lane.search, lane.instance):
        lane.search.conclude(Status.INFEASIBLE, reason)
    return bool(reason)


@dataclass(frozen=True)
class Hybrid:
    """The default: iterated swap search with an elite pool and relinking, guided by a Lagrangian bound.

    With capacities, annealing over sites and assignments takes the place of the swaps.

    bound: compute the bound, start searches from it, and try to close the gap.
    highs: give HiGHS regions of neighbouring sites, and what the bound leaves open.
    """

    bound: bool = True
    highs: bool = True

    def __post_init__(self) -> None:
        check_switches(self, "bound", "highs")

    def run(self, lane: Lane[Instance]) -> None:
        lane.exhaust(self.steps(lane))

    def steps(self, lane: Lane[Instance]) -> Steps:
        if _is_plainly_infeasible(lane):
            return
        if lane.instance.capacities is not None:
            from matheur.pmedian.methods.capacitated import schedule

            yield from schedule.steps(lane, HybridParts(self.bound, self.highs))
            return
        first = first_solution(lane)
        if not lane.search.done:
            from matheur.pmedian.methods import auto

            yield from auto.steps(lane, first, HybridParts(self.bound, self.highs))


@dataclass(frozen=True)
class TabuSearch:
    """Tabu search on swaps that restarts from the sites it has used least. The defaults are the explosion strategy.

    It needs a `p`, and takes no capacities.

    shares: one for each diversified point: the share of p that it changes.
    relink: walk from the best solution to each diversified point.
    intensify: at the end, relink the best and the current solution, and search on from there.
    patience: idle iterations before a diversification.
    diversifications: how many to make before it ends.
    tenure: mean iterations for which a closed site stays closed. An opened one is held for up to a tenth of that.
    """

    shares: Sequence[float] = (1 / 8, 1 / 8, 1 / 8)
    relink: bool = True
    intensify: bool = True
    patience: int = 90
    diversifications: int = 5
    tenure: int = 100

    def __post_init__(self) -> None:
        require(isinstance(self.shares, list | tuple) and self.shares, "shares must be a list of at least one number")
        for share in self.shares:
            check_range("each of shares", share, 0, 1)
        object.__setattr__(self, "shares", tuple(self.shares))
        check_switches(self, "relink", "intensify")
        check_range("patience", self.patience, 1, 1e12, whole=True)
        check_range("diversifications", self.diversifications, 0, whole=True)
        check_range("tenure", self.tenure, 0, 1e12, whole=True)

    def run(self, lane: Lane[Instance]) -> None:
        advice = "use the method auto or swap-search"
        require(lane.instance.capacities is None, f"the tabu searches cannot handle capacities; {advice}")
        require(lane.instance.p is not None, f"the tabu searches only swap sites, so they need p; give it, or {advice}")
        if _is_plainly_infeasible(lane):
            return
        first = first_solution(lane)
        if not lane.search.done:
            from matheur.pmedian.methods import tabu

            tabu.run(lane, first, **keywords(self, TabuSearch))


METHODS: dict[str, Method] = {
    "auto": Hybrid(),
    "swap-search": Hybrid(bound=False, highs=False),
    "tabu": TabuSearch(shares=(1 / 4,), relink=False, intensify=False),
    "tabu-relinking": TabuSearch(shares=(1 / 4,), intensify=False),
    "tabu-explosion": TabuSearch(),
}
