"""`problem.solve(matheur.PulpSolver())`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pulp

from matheur.core.result import Result, Status, Stop
from matheur.dropin.keywords import Keywords
from matheur.frontends.from_pulp import IS_PULP_4
from matheur.frontends.model import Values
from matheur.frontends.translation import as_model

# PuLP 4's `LpSolveStatus` for a proof, and otherwise for why the solve stopped.
_PROOFS_OF_4 = {Status.OPTIMAL: "Optimal", Status.INFEASIBLE: "Infeasible", Status.UNBOUNDED: "Unbounded"}
_STOPS_OF_4 = {
    Stop.TIME_LIMIT: "TimeLimit",
    Stop.GAP: "GapLimit",
    Stop.TARGET: "GapLimit",
    Stop.ITERATIONS: "IterationLimit",
    Stop.INTERRUPT: "Interrupted",
    Stop.CALLBACK: "Interrupted",
}
_NUMBER = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?")


class PulpSolver(pulp.LpSolver):
    """A solver for PuLP: `problem.solve(PulpSolver(timeLimit=60))`. The last `Result` is kept in `result`.

    mip: with False, integers are relaxed.
    msg: print the progress and a summary.
    timeLimit: in seconds; by default 60.
    gapRel: stop when |objective - bound| is at most this fraction of the objective.
    threads: how many searches run side by side, as `workers`.
    warmStart: start from the variables' present values.
    options: any of `matheur.solve`, or other solvers' usual names for them.
    """

    name = "matheur"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        **options: Any,
    ) -> None:
        words = options.pop("options", None)
        super().__init__(mip, msg, words, timeLimit, gapRel=gapRel, threads=threads, warmStart=warmStart)
        self.optionsDict.update(options)
        self.result: Result[Values] | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> "PulpSolver":
        return PulpSolver(self.mip, self.msg, self.timeLimit, options=self.options, **self.optionsDict)

    def actualSolve(self, lp: Any, **more: Any) -> Any:
        """Returns a status in PuLP 3, and an `LpSolveStats` in PuLP 4."""
        began = pulp.apis.core.clocks() if IS_PULP_4 else None
        given = {**self.optionsDict, **more, "timeLimit": more.get("timeLimit", self.timeLimit)}
        start, keywords = lp if given.pop("warmStart", False) else None, Keywords()
        keywords.take([*_named_values(self.options), *given.items()])
        self.result = result = keywords.solve(lp if self.mip else _relaxed(lp), bool(self.msg), start=start, duals=True)
        if IS_PULP_4:
            status = pulp.LpSolveStatus[
                _PROOFS_OF_4.get(result.status) or _STOPS_OF_4.get(result.stopped_by, "Stopped")
            ]
            return self.buildStats(lp, status, result.solution is not None, start=began, best_bound=result.bound)
        return int(lp.status)

    def actualResolve(self, lp: Any, **more: Any) -> Any:
        return self.actualSolve(lp, **more)


def _relaxed(lp: Any) -> Any:
    """Its SOS sets still hold."""
    model = as_model(lp)
    return replace(model, program=replace(model.program, integer=np.zeros(model.program.size, dtype=bool)))


def _named_values(options: Any) -> Iterator[tuple[str, Any]]:
    """PuLP's `options` are pairs, or a solver's own words: "sec 60", "threads=2", or "--tmlim" and then "60"."""
    entries = options.items() if isinstance(options, dict) else [options] if isinstance(options, str) else options
    words = []
    for entry in entries or ():
        if isinstance(entry, tuple | list) and len(entry) == 2:
            yield entry[0], entry[1]
        else:
            words.append(re.split(r"[\s=]+", str(entry).strip().removeprefix("set "), maxsplit=1))
    for entry, following in zip(words, [*words[1:], [""]], strict=False):
        if len(entry) == 2:
            yield entry[0], entry[1]
        elif not _NUMBER.fullmatch(entry[0]):
            yield entry[0], following[0] if _NUMBER.fullmatch(following[0]) else True
