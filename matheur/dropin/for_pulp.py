"""`problem.solve(matheur.PulpSolver())`."""

from dataclasses import replace
from typing import Any

import numpy as np

from matheur.api import solve
from matheur.core.errors import MatheurError
from matheur.core.result import Result, Status
from matheur.frontends.model import Values
from matheur.frontends.translation import as_model

try:
    import pulp
except ImportError:
    raise MatheurError("PulpSolver needs PuLP; run: pip install 'pulp<4'") from None

# PuLP's own solvers report a time-out with a solution as "Optimal". Here only `sol_status` says that there is one.
_STATUSES = {
    Status.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    Status.FEASIBLE: (pulp.LpStatusNotSolved, pulp.LpSolutionIntegerFeasible),
    Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    Status.UNKNOWN: (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
}
_ALIASES = {"gapRel": "gap", "threads": "workers"}


class PulpSolver(pulp.LpSolver):
    """Takes PuLP's usual arguments, and any option of `matheur.solve`. The last `Result` is kept in `result`."""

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
        super().__init__(mip, msg, None, timeLimit, gapRel=gapRel, threads=threads, warmStart=warmStart)
        self.optionsDict.update(options)
        self.result: Result[Values] | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> "PulpSolver":
        return PulpSolver(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **more: Any) -> int:
        options = {_ALIASES.get(name, name): value for name, value in {**self.optionsDict, **more}.items()}
        options.setdefault("start", lp if options.pop("warmStart", False) else None)
        if self.timeLimit is not None:
            options["time_limit"] = self.timeLimit
        model = lp
        if not self.mip:
            model = as_model(lp)
            model = replace(model, program=replace(model.program, integer=np.zeros(model.program.size, dtype=bool)))
        self.result = result = solve(model, **{"progress": bool(self.msg), **options})
        if self.msg:
            print(result)
        if result.solution is not None:
            program = result.solution.model.program
            activities = (program.matrix @ result.solution.array).tolist()
            lp.assignConsSlack(dict(zip(program.row_names or (), activities, strict=True)), activity=True)
        status, solution_status = _STATUSES[result.status]
        if result.stopped_by == "gap":  # within the gap asked for, as with PuLP's solvers
            status = pulp.LpStatusOptimal
        lp.assignStatus(status, solution_status)
        return int(status)

    def actualResolve(self, lp: Any, **more: Any) -> int:
        return self.actualSolve(lp, **more)
