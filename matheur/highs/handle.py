"""HiGHS as methods see it. Every program here is minimised."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import is_feasible, rounded
from matheur.core.clock import Clock
from matheur.core.program import Program
from matheur.highs.channel import Channel
from matheur.highs.programs import matrix_of


class Ending(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    UNBOUNDED_OR_INFEASIBLE = "unbounded_or_infeasible"
    LIMIT = "limit"
    FAILED = "failed"


class Stage(StrEnum):
    """How far a solve of a MIP has come."""

    PRESOLVE = "presolve"
    ROOT_LP = "root LP"
    CUTS = "cuts"  # and the root's heuristics
    BRANCHING = "branching"


class Effort(Enum):
    """How much of HiGHS's machinery a MIP gets."""

    FULL = "full"
    LEAN = "lean"  # no strong branching or symmetry, but its own sub-MIP heuristics
    LIGHT = "light"
    TINY = "tiny"  # all of it but the feasibility jump, which takes milliseconds on any model
    PRECISE = "precise"  # for models on which the usual tolerance misleads
    CAREFUL = "careful"  # likewise, and with no presolve


# Presolve's rules 13 to 17, probing and dual fixing above all, take most of its time for little of its reduction.
_SLOW_RULES = sum(1 << rule for rule in range(13, 18))
_PRESOLVE_SECONDS_PER_NONZERO, _POSTSOLVE_SECONDS_PER_VALUE = 2e-6, 1e-6  # what they count for in a repeatable run
_POSTSOLVE_SECONDS = 30.0  # far more than any takes; after that the worker has hung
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
    Effort.TINY: {"mip_heuristic_run_feasibility_jump": False},
    Effort.PRECISE: {"mip_feasibility_tolerance": 1e-9},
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


class Presolved(NamedTuple):
    program: Program
    columns: Array  # of the whole program, that each of its columns comes from
    whole_numbers: Array  # a mask of its integers, and of the continuous columns that an optimum has whole anyway


class _WarmLp(NamedTuple):
    """An LP as a worker holds it."""

    program: Program
    generation: int
    scale: float
    lower: Array
    upper: Array


class Highs:
    """One lane's HiGHS. No call outlasts the solve, and none raises because HiGHS failed."""

    def __init__(self, clock: Clock, stopped: Callable[[], bool], rng: np.random.Generator, repeatable: bool) -> None:
        self.channel = Channel(stopped)
        self.work = 0.0  # a repeatable stand-in for the seconds spent
        self._clock, self._rng, self._repeatable = clock, rng, repeatable
        self._warm: dict[bool, _WarmLp] = {}
        self.stage = Stage.PRESOLVE  # of the last solve that reports its bounds
        self.claimed_bound = -math.inf  # the last one that it reported, believed or not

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
            if kind == "stage":
                self.stage = Stage(payload)
            elif kind == "bound" and on_bound:
                self.claimed_bound = payload / scale
                on_bound(self.claimed_bound)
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
        seconds: float = math.inf,
        interior: bool = False,
        basis: bool = False,
        keep: bool = False,
        ray: bool = False,
    ) -> Outcome:
        """Solve the LP relaxation, with other bounds if given. The same program again starts warm.

        With `keep` it does so even after other LPs, until another is kept. With `ray`, the duals of an infeasible LP
        are the multipliers that prove it so.
        """
        if program.size == 0:
            return _without_variables(program)
        lower, upper = program.lower if lower is None else lower, program.upper if upper is None else upper
        model, warm = None, self._warm.get(keep)
        if warm is None or warm.program is not program or warm.generation != self.channel.generation:
            scale = _cost_scale(program.cost)
            model = _message(program, scale, False)
            warm = _WarmLp(program, self.channel.generation, scale, program.lower, program.upper)
        moved = np.flatnonzero((lower != warm.lower) | (upper != warm.upper)).astype(np.int32)
        bounds = moved, lower[moved], upper[moved]
        self._warm[keep] = warm._replace(lower=lower.copy(), upper=upper.copy())
        seconds = max(1e-3, min(math.inf if self._repeatable else seconds, self._clock.remaining))
        options = {"time_limit": seconds, "solver": "ipm" if interior else "simplex"}
        request = {"model": model, "bounds": bounds, "options": options, "basis": basis, "kept": keep, "ray": ray}
        answer = self.channel.request("lp", request, seconds)
        if answer is None:
            del self._warm[keep]
        return self._outcome(program, answer or self._no_answer(), warm.scale)

    def presolve(self, program: Program, seconds: float, *, light: bool, passes: int) -> Presolved | None:
        """One more pass, after so many on this program. None if it finds nothing to reduce, or no optimum to keep.

        A pass that runs out of time returns what it has done, but may take as long again to notice.
        """
        seconds = max(1e-3, min(math.inf if self._repeatable else seconds, self._clock.remaining))
        options = {"time_limit": seconds, **({"presolve_rule_off": _SLOW_RULES} if light else {})}
        scale = _cost_scale(program.cost)
        request = {"model": None if passes else _message(program, scale, True), "options": options}
        # A worker that is killed for overrunning would take the earlier passes with it.
        answer = self.channel.request("presolve", request, math.inf if passes else 2 * seconds)
        self.work += 0.01 + _PRESOLVE_SECONDS_PER_NONZERO * program.matrix.nnz
        if answer is None:
            return None
        sides = {key: answer[key] for key in ("row_lower", "row_upper", "lower", "upper")}
        reduced = Program(
            answer["cost"] / scale,
            matrix_of(answer),
            integer=answer["kinds"] == 1,
            offset=answer["offset"] / scale,
            **sides,
        )
        return Presolved(reduced, answer["columns"], answer["kinds"] > 0)

    def postsolve(self, values: Array, passes: int) -> Array | None:
        """The values in the whole program, not yet checked. None if the worker that presolved it is gone."""
        self.work += _POSTSOLVE_SECONDS_PER_VALUE * len(values) + 1e-3
        point: Array | None = self.channel.request(
            "postsolve", {"values": values, "passes": passes}, _POSTSOLVE_SECONDS
        )
        return point if point is not None and self.channel.generation == 0 else None

    def conflict(self, program: Program, seconds: float) -> list[int]:
        """Rows that cannot hold together even in the LP relaxation, or none."""
        request = {"model": _message(program, 0.0, False), "seconds": seconds}
        return self.channel.request("conflict", request, seconds) or []

    def inject(self, values: Array) -> None:
        """Hand the running solve a solution."""
        self.channel.send("inject", values)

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
