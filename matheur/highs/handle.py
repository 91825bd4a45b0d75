"""HiGHS as methods see it. Every program here is minimised."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import is_feasible, rounded
from matheur.core.clock import Clock
from matheur.core.program import Program
from matheur.highs.channel import Channel


class Ending(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNBOUNDED_OR_INFEASIBLE = "unbounded_or_infeasible"
    LIMIT = "limit"
    FAILED = "failed"


class Effort(Enum):
    """How much of HiGHS's machinery a MIP gets."""

    FULL = "full"
    LEAN = "lean"  # no strong branching or symmetry, but its own sub-MIP heuristics
    LIGHT = "light"
    CAREFUL = "careful"  # for models on which the usual tolerances mislead


_LEAN = {"mip_heuristic_run_feasibility_jump": False, "mip_detect_symmetry": False, "mip_pscost_minreliable": 0}
_OFF_WHEN_LIGHT = [
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_root_reduced_cost",
    "mip_allow_restart",
    "mip_find_analytic_centre",
    "mip_allow_cut_separation_at_nodes",
]
_OPTIONS: dict[Effort, dict[str, Any]] = {
    Effort.FULL: {},
    Effort.LEAN: _LEAN,
    Effort.LIGHT: {**_LEAN, **dict.fromkeys(_OFF_WHEN_LIGHT, False)},
    Effort.CAREFUL: {"presolve": "off", "mip_feasibility_tolerance": 1e-9},
}


@dataclass(frozen=True)
class Outcome:
    ending: Ending
    values: Array | None = None  # the best point found, not yet checked
    bound: float = -math.inf  # of an LP solved to the end: its optimum
    nodes: int = 0
    work: int = 0  # simplex iterations
    reduced_costs: Array = field(default_factory=lambda: np.empty(0))
    duals: Array = field(default_factory=lambda: np.empty(0))
    basic: Array | None = None  # a mask over the variables and then the rows

    @property
    def closed(self) -> bool:
        """Whether the program is known to hold nothing better than `values`."""
        return self.ending in (Ending.OPTIMAL, Ending.INFEASIBLE)


class Highs:
    """One lane's HiGHS. No call outlasts the solve, and none raises because HiGHS failed."""

    def __init__(self, clock: Clock, stopped: Callable[[], bool], rng: np.random.Generator, repeatable: bool) -> None:
        self.channel = Channel(stopped)
        self.work = 0.0  # a repeatable stand-in for the seconds spent
        self._clock, self._rng, self._repeatable = clock, rng, repeatable
        self._warm: tuple[Program, int, Array, Array, Array] | None = None
        self._scale = 1.0
        self.bounds_heard = 0
        self.paused = threading.Event()  # set once a `pause` has taken hold

    @contextmanager
    def under(self, clock: Clock) -> Iterator[None]:
        """Hold the calls made inside to a clock that runs out sooner."""
        own, self._clock = self._clock, clock
        try:
            yield
        finally:
            self._clock = own

    def twin(self) -> "Highs":
        """A second HiGHS for the same lane, with a worker of its own."""
        twin = Highs(self._clock, bool, self._rng.spawn(1)[0], self._repeatable)
        twin.channel = self.channel.twin()
        return twin

    def solve(
        self,
        program: Program,
        *,
        seconds: float = math.inf,
        nodes: int | None = None,
        solutions: int | None = None,
        start: Array | None = None,
        effort: Effort = Effort.LIGHT,
        threads: int = 1,
        seed: int | None = None,
        on_solution: Callable[[Array], object] | None = None,
        on_bound: Callable[[float], object] | None = None,
        poll: Callable[[], object] | None = None,
    ) -> Outcome:
        """Solve a MIP to a gap of 0, or to a limit.

        `on_solution` gets each improving point as it is found. `on_bound` gets each new bound, and also opens the
        solve to `inject`. `poll` is called often and stops the solve by returning true. A repeatable run ignores
        `seconds`, and takes a node limit in proportion to it if `nodes` is not given.
        """
        if program.size == 0:
            outcome = _without_variables(program)
            if on_solution and outcome.values is not None:
                on_solution(outcome.values)
            return outcome
        if self._repeatable and math.isfinite(seconds):
            seconds, nodes = math.inf, nodes or max(1, int(300 * seconds))
        seconds = max(1e-3, min(seconds, self._clock.remaining))
        options = {
            **_OPTIONS[effort],
            "time_limit": seconds,
            "mip_rel_gap": 0.0,
            "random_seed": int(self._rng.integers(2**31 - 1)) if seed is None else seed % (2**31 - 1),
            **({} if nodes is None else {"mip_max_nodes": min(int(nodes), 2**31 - 1)}),
            **({} if solutions is None else {"mip_max_improving_sols": solutions}),
            **({} if threads == 1 else {"threads": threads, "parallel": "on"}),
        }
        scale = _cost_scale(program.cost)
        latest: list[Array] = []

        def receive(kind: str, payload: Any) -> None:
            if kind == "paused":
                self.paused.set()
            elif kind == "bound" and on_bound:
                self.bounds_heard += 1
                on_bound(payload / scale)
            elif kind == "solution" and len(payload) == program.size:
                latest[:] = [payload]
                if on_solution:
                    on_solution(payload)

        request = {"model": _message(program, scale, True), "options": options, "start": start, "trade": bool(on_bound)}
        answer = self.channel.request("mip", request, seconds, receive, poll) or self._no_answer()
        if "values" in answer and not (latest and np.array_equal(latest[0], answer["values"])):
            receive("solution", answer["values"])
        return self._outcome(program, {**answer, "values": latest[0] if latest else None}, scale)

    def relax(
        self,
        program: Program,
        *,
        lower: Array | None = None,
        upper: Array | None = None,
        cost: Array | None = None,
        seconds: float = math.inf,
        interior: bool = False,
        basis: bool = False,
    ) -> Outcome:
        """Solve the LP relaxation, with other bounds or costs if given. The same program again starts warm."""
        if program.size == 0:
            return _without_variables(program)
        lower, upper = program.lower if lower is None else lower, program.upper if upper is None else upper
        cost = program.cost if cost is None else cost
        model, changes = None, dict[str, Any]()
        if self._warm is None or self._warm[0] is not program or self._warm[1] != self.channel.generation:
            self._scale = _cost_scale(program.cost)
            model = _message(program, self._scale, False)
            self._warm = program, self.channel.generation, program.lower, program.upper, program.cost
        moved = np.flatnonzero((lower != self._warm[2]) | (upper != self._warm[3])).astype(np.int32)
        if moved.size:
            changes["bounds"] = moved, lower[moved], upper[moved]
        if not np.array_equal(cost, self._warm[4]):
            changes["cost"] = cost * self._scale
        self._warm = program, self.channel.generation, lower.copy(), upper.copy(), cost.copy()
        seconds = max(1e-3, min(math.inf if self._repeatable else seconds, self._clock.remaining))
        options = {"time_limit": seconds, "solver": "ipm" if interior else "simplex"}
        answer = self.channel.request(
            "lp", {"model": model, "changes": changes, "options": options, "basis": basis}, seconds
        )
        if answer is None:
            self._warm = None
        return self._outcome(program, answer or self._no_answer(), self._scale)

    def estimate(self, program: Program, seconds: float) -> Outcome:
        """Rough values and duals of the LP relaxation, by a first-order method (Applegate and others 2021)."""
        self._warm, scale, seconds = None, _cost_scale(program.cost), max(1e-3, min(seconds, self._clock.remaining))
        options = {"time_limit": seconds, "solver": "hipdlp", "presolve": "off"}
        request = {"model": _message(program, scale, False), "changes": {}, "options": options, "basis": False}
        return self._outcome(program, self.channel.request("lp", request, seconds) or self._no_answer(), scale)

    def conflict(self, program: Program, seconds: float) -> list[int]:
        """Rows that cannot hold together even in the LP relaxation, or none."""
        request = {"model": _message(program, 0.0, False), "seconds": seconds}
        return self.channel.request("conflict", request, seconds) or []

    def inject(self, values: Array) -> None:
        """Hand the running solve a solution."""
        self.channel.send("inject", values)

    def pause(self) -> None:
        """Let the running solve sleep, with its tree kept, from its next check until `resume`."""
        self.channel.send("pause")

    def resume(self) -> None:
        self.paused.clear()
        self.channel.send("resume")

    def _no_answer(self) -> dict[str, Any]:
        return {"ending": "failed" if self.channel.failure else "limit"}

    def _outcome(self, program: Program, answer: dict[str, Any], scale: float) -> Outcome:
        self.work += 0.01 + answer.get("work", 0) * (2e-5 + 2e-9 * program.matrix.nnz)
        unscaled: dict[str, Any] = {
            key: answer[key] / scale for key in ("bound", "reduced_costs", "duals") if key in answer
        }
        fields: dict[str, Any] = {**answer, **unscaled, "ending": Ending(answer["ending"])}
        return Outcome(**fields)


def _cost_scale(cost: Array) -> float:
    """HiGHS's tolerances are absolute, so it would take tiny costs for zeros."""
    largest = float(np.abs(cost).max(initial=0.0))
    return 2.0 ** math.ceil(-math.log2(largest)) if 1e-300 < largest < 1 else 1.0


def _without_variables(program: Program) -> Outcome:
    nothing = rounded(program, np.empty(0))
    if is_feasible(program, nothing):
        return Outcome(Ending.OPTIMAL, nothing, program.offset, duals=np.zeros(program.height))
    return Outcome(Ending.INFEASIBLE)


def _message(program: Program, scale: float, integers: bool) -> dict[str, Any]:
    return {
        "cost": program.cost * scale,
        "offset": program.offset * scale,
        "lower": program.lower,
        "upper": program.upper,
        "row_lower": program.row_lower,
        "row_upper": program.row_upper,
        "indptr": program.matrix.indptr.astype(np.int32, copy=False),
        "indices": program.matrix.indices.astype(np.int32, copy=False),
        "data": program.matrix.data,
        "integer": (program.integer & integers).astype(np.int32),
    }
