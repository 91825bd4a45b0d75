"""The routing methods, as settings. Each loads its compiled search only when it runs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from matheur.core.errors import require, unknown_name
from matheur.core.options import check_range, check_switches, keywords
from matheur.engine.lane import Lane, Method
from matheur.routing.formulation.arcs import count_arcs
from matheur.routing.instance import Instance
from matheur.routing.methods import nearest_neighbour

# The thesis's criteria, as (α1, μ, δ); α2 is 1 - α1.
CRITERIA = {"C1": (1.0, 1.0, 1.0), "C2": (0.0, 1.0, 1.0), "C3": (1.0, 1.0, 2.0), "C4": (0.0, 1.0, 2.0)}
_PROVABLE = 12  # customers, up to which the default also tries for a proof
_PROVABLE_ARCS = 2000


@dataclass(frozen=True)
class RuinAndRecreate:
    """The default: remove strings of customers and insert them again, under annealing.

    recombine: let HiGHS combine the routes met, by set partitioning.
    removed: about how many customers a step removes.
    longest_string: the most that it takes from one route.
    blink: the chance that a place of insertion is skipped.
    hottest, coldest: the first and last temperatures, in units of the mean leg between two customers.
    """

    recombine: bool = True
    removed: float = 10
    longest_string: int = 10
    blink: float = 0.01
    hottest: float = 1.5
    coldest: float = 0.05

    def __post_init__(self) -> None:
        check_switches(self, "recombine")
        check_range("removed", self.removed, 1, 1000)
        check_range("longest_string", self.longest_string, 1, 1000, whole=True)
        check_range("blink", self.blink, 0, 0.5)
        check_range("hottest", self.hottest, 1e-9, 1e9)
        check_range("coldest", self.coldest, 1e-9, self.hottest)

    def run(self, lane: Lane[Instance]) -> None:
        if lane.index == 0 and lane.instance.customers <= nearest_neighbour.MOST_CUSTOMERS:
            lane.search.offer(nearest_neighbour.nearest_neighbour(lane.instance), "nearest-neighbour")
        from matheur.routing.methods.auto import Annealer
        from matheur.routing.methods.exact import solve_exactly
        from matheur.routing.methods.graph import graph_of
        from matheur.routing.methods.savings import fleet_savings

        if graph := graph_of(lane):
            if lane.instance.customers <= _PROVABLE and count_arcs(lane.instance) <= _PROVABLE_ARCS and lane.index == 0:
                graph.offer(lane.search, fleet_savings(graph), "savings")
                solve_exactly(lane, seconds=min(2.0, lane.search.clock.limit / 4))
            Annealer(lane, graph, **keywords(self, RuinAndRecreate)).run()


@dataclass(frozen=True)
class Exact:
    """HiGHS on the exact formulation, which suits a few dozen customers at most."""

    def run(self, lane: Lane[Instance]) -> None:
        from matheur.routing.methods.exact import solve_exactly
        from matheur.routing.methods.graph import settled

        if not settled(lane) and lane.index == 0:
            solve_exactly(lane)


@dataclass(frozen=True)
class Savings:
    """Clarke and Wright's parallel savings. `shape` is Gaskell's and Yellow's weight on the new leg."""

    shape: float = 1.0

    def __post_init__(self) -> None:
        check_range("shape", self.shape, 0, 10)

    def run(self, lane: Lane[Instance]) -> None:
        from matheur.routing.methods.constructions import run_savings

        run_savings(lane, self.shape)


@dataclass(frozen=True)
class Sweep:
    """Gillett and Miller's sweep round the depot, from `starts` angles in both directions, with 2-opt."""

    starts: int = 50

    def __post_init__(self) -> None:
        check_range("starts", self.starts, 1, whole=True)

    def run(self, lane: Lane[Instance]) -> None:
        from matheur.routing.methods.constructions import run_sweep

        run_sweep(lane, self.starts)


@dataclass(frozen=True)
class FisherJaikumar:
    """Customers assigned to seeds by HiGHS and then routed, for `starts` sets of seeds of at most `seconds` each."""

    starts: int = 8
    seconds: float = 2.0

    def __post_init__(self) -> None:
        check_range("starts", self.starts, 1, whole=True)
        check_range("seconds", self.seconds, 0.001, 1e6)

    def run(self, lane: Lane[Instance]) -> None:
        from matheur.routing.methods.constructions import run_fisher_jaikumar

        run_fisher_jaikumar(lane, self.starts, self.seconds)


@dataclass(frozen=True)
class Insertion:
    """Solomon's sequential insertion, once for each of `criteria`: C1 to C4, or weights (α1, μ, δ).

    `first` opens each route with the "farthest" free customer, or with the earliest "deadline".
    """

    criteria: Sequence[str | tuple[float, float, float]] = tuple(CRITERIA)
    first: str = "farthest"

    def __post_init__(self) -> None:
        require(isinstance(self.criteria, list | tuple) and self.criteria, "criteria must be a list, such as ['C1']")
        for criterion in self.criteria:
            if isinstance(criterion, str):
                if criterion not in CRITERIA:
                    raise unknown_name("criterion", criterion, CRITERIA)
                continue
            require(isinstance(criterion, tuple) and len(criterion) == 3, "a criterion is a name or (α1, μ, δ)")
            for name, weight, most in zip(("α1", "μ", "δ"), criterion, (1, 100, 100), strict=True):
                check_range(name, weight, 0, most)
        if self.first not in ("farthest", "deadline"):
            raise unknown_name("first customer", self.first, ["farthest", "deadline"])

    @property
    def weights(self) -> list[tuple[float, float, float]]:
        return [CRITERIA[criterion] if isinstance(criterion, str) else criterion for criterion in self.criteria]

    def run(self, lane: Lane[Instance]) -> None:
        from matheur.routing.methods.constructions import run_insertion

        run_insertion(lane, self.weights, self.first)


@dataclass(frozen=True)
class Tabu:
    """Pureza's (1990) tabu search, after Dror and Levy's descent.

    attribute: with "edges", a move is tabu if it undoes too many recent edges; with "cost", if it leads to a recent
        cost.
    tenure: how many of the last edges added are listed, and how many of those removed; a move adds three or four. With
        "cost", how many of the last plans.
    tolerated: how many listed edges a move may undo. Given lists of this or of `tenure`, it searches under each pair.
    moves: how many each search makes.
    construction: the `Insertion` from each of whose plans it searches, unless there is a start.
    """

    attribute: str = "edges"
    tenure: int | Sequence[int] = 30
    tolerated: int | Sequence[int] = 3
    moves: int = 600
    construction: Insertion = Insertion()

    def __post_init__(self) -> None:
        if self.attribute not in ("edges", "cost"):
            raise unknown_name("attribute", self.attribute, ["edges", "cost"])
        for name, least, most in (("tenure", 1, 100_000), ("tolerated", 0, 8)):
            given = getattr(self, name)
            require(values := _listed(given), f"{name} must be a number, or a list of at least one")
            for value in values:
                check_range(name, value, least, most, whole=True)
            if values[0] is not given:
                object.__setattr__(self, name, values)  # so that the settings stay frozen and hashable
        check_range("moves", self.moves, 0, 10**9, whole=True)
        require(isinstance(self.construction, Insertion), "construction must be an Insertion")

    def run(self, lane: Lane[Instance]) -> None:
        from matheur.routing.methods.tabu import ExchangeRules, run_tabu

        pairs = product(_listed(self.tenure), _listed(self.tolerated) if self.attribute == "edges" else [0])
        rules = [ExchangeRules(self.attribute, tenure, tolerated, self.moves) for tenure, tolerated in pairs]
        run_tabu(lane, rules, self.construction.weights, self.construction.first)


def _listed(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


METHODS: dict[str, Method] = {
    "auto": RuinAndRecreate(),
    "ruin-and-recreate": RuinAndRecreate(recombine=False),
    "insertion": Insertion(),
    "savings": Savings(),
    "sweep": Sweep(),
    "fisher-jaikumar": FisherJaikumar(),
    "descent": Tabu(moves=0),
    "tabu": Tabu(tenure=(20, 30, 40), tolerated=(2, 3, 4)),  # the thesis reports the best of these nine
    "cost-tabu": Tabu(attribute="cost", tenure=300),
    "exact": Exact(),
}
