"""The HiGHS calls that a worker makes. Models arrive, and answers leave, as plain dictionaries of arrays."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from matheur.highs.arrays import arrays_of

Message = dict[str, Any]
_ENDINGS = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "unbounded_or_infeasible",
    **dict.fromkeys(["kTimeLimit", "kIterationLimit", "kSolutionLimit", "kInterrupt", "kHighsInterrupt"], "limit"),
    **dict.fromkeys(["kObjectiveBound", "kObjectiveTarget"], "limit"),
}


def _must(status: Any, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS could not {action}")


class Session:
    def __init__(self, send: Callable[[str, Any], None]) -> None:
        self.send = send
        self.stop = threading.Event()
        self.injected: Any = None
        self._relaxations: dict[bool, Any] = {}  # the LP that is kept, and the last other one
        self._presolves: list[Any] = []  # each reduces what the one before it left
        self._threads = 1

    def _new(self, options: Message) -> Any:
        highs = highspy.Highs()
        threads = options.get("threads", 1)
        if threads != self._threads:
            highspy.Highs.resetGlobalScheduler(True)
            self._threads = threads
        self._set(highs, {"output_flag": False, "threads": threads, "small_matrix_value": 1e-12, **options})
        return highs

    def _loaded(self, model: Message, options: Message) -> Any:
        highs = self._new(options)
        sizes = len(model["cost"]), len(model["row_lower"]), len(model["data"])
        form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), model["offset"]
        keys = "cost", "lower", "upper", "row_lower", "row_upper", "indptr", "indices", "data", "integer"
        _must(highs.passModel(*sizes, *form, *(model[key] for key in keys)), "load the model")
        return highs

    @staticmethod
    def _set(highs: Any, options: Message) -> None:
        for name, value in options.items():
            _must(highs.setOptionValue(name, value), f"set {name} to {value}")

    def _interrupt(self, event: Any) -> None:
        event.interrupt(self.stop.is_set())  # HiGHS would remember an interrupt into the next solve

    def mip(self, model: Message, options: Message, start: Any, trade: bool) -> Message:
        highs = self._loaded(model, options)
        if start is not None:
            known = np.flatnonzero(~np.isnan(start)).astype(np.int32)
            highs.setSolution(len(known), known, start[known])  # a start that HiGHS refuses is only a lost hint
        reported = [-math.inf, 0.0]

        def report_bound(event: Any) -> None:
            bound = event.data_out.mip_dual_bound
            if reported[0] < bound < math.inf and time.monotonic() > reported[1] + 0.05:
                reported[:] = bound, time.monotonic()
                self.send("bound", bound)

        first_bound: list[float] = []
        stages: set[str] = set()

        def report_stage(event: Any) -> None:
            """HiGHS first calls back after presolve, and its bound first moves with the root LP."""
            state = event.data_out
            first_bound[:] = first_bound or [state.mip_dual_bound]
            stage = "root LP" if state.mip_dual_bound == first_bound[0] else "cuts"
            stage = "branching" if state.mip_node_count > 0 else stage
            if stage not in stages:
                stages.add(stage)
                self.send("stage", stage)

        def inject(event: Any) -> None:
            values, self.injected = self.injected, None
            if values is not None:
                event.data_in.setSolution(values)
                event.data_in.user_has_solution = True

        highs.cbMipImprovingSolution += lambda event: self.send("solution", np.array(event.data_out.mip_solution))
        highs.cbMipInterrupt += self._interrupt
        if trade:
            highs.cbMipInterrupt += report_bound
            highs.cbMipInterrupt += report_stage
            highs.cbMipUserSolution += inject
        answer, info = self._run(highs), highs.getInfo()
        if model["integer"].any():
            answer.update(bound=info.mip_dual_bound, nodes=max(0, info.mip_node_count))
        elif answer["ending"] == "optimal":
            answer.update(bound=info.objective_function_value, duals=np.array(highs.getSolution().row_dual))
        highs.clearCallbacks()
        return answer

    def lp(
        self, model: Message | None, bounds: tuple[Any, ...], options: Message, basis: bool, kept: bool, ray: bool
    ) -> Message:
        """Solve a new LP, or the last one again from its basis, with new `bounds`: columns, lower and upper."""
        if model is not None:
            self._relaxations[kept] = self._loaded(model, {})
            self._relaxations[kept].cbSimplexInterrupt += self._interrupt
            self._relaxations[kept].cbIpmInterrupt += self._interrupt
        highs = self._relaxations[kept]
        self._set(highs, {**options, "time_limit": highs.getRunTime() + options["time_limit"]})
        if options["solver"] == "ipm":
            highs.clearSolver()  # a basis at hand would turn presolve off
        if len(bounds[0]):
            _must(highs.changeColsBounds(len(bounds[0]), *bounds), "change bounds")
        answer = self._run(highs)
        solution = highs.getSolution()
        if ray and answer["ending"] == "infeasible":
            _, has_ray, multipliers = highs.getDualRay()
            answer["duals"] = np.array(multipliers if has_ray else [])
        if answer["ending"] == "optimal":
            answer["values"] = np.array(solution.col_value)
            answer["bound"] = highs.getInfo().objective_function_value
            answer["reduced_costs"], answer["duals"] = np.array(solution.col_dual), np.array(solution.row_dual)
            if basis and highs.getBasis().valid:
                statuses = [*highs.getBasis().col_status, *highs.getBasis().row_status]
                answer["basic"] = np.array([status == highspy.HighsBasisStatus.kBasic for status in statuses])
        return answer

    @staticmethod
    def _run(highs: Any) -> Message:
        failed = highs.run() == highspy.HighsStatus.kError
        if highs.getModelStatus() == highspy.HighsModelStatus.kMemoryLimit:
            raise MemoryError("it ran out of memory")
        info = highs.getInfo()
        answer: Message = {"ending": "failed" if failed else _ENDINGS.get(highs.getModelStatus().name, "failed")}
        answer["work"] = max(0, info.simplex_iteration_count)
        if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
            answer["values"] = np.array(highs.getSolution().col_value)
        return answer

    def presolve(self, model: Message | None, options: Message) -> Message | None:
        """Reduce a model, or else reduce the last result further. None if it stays as it is, or has no optimum."""
        if model is None:
            highs, lp = self._new(options), self._presolves[-1].getPresolvedLp()
        else:
            highs, self._presolves = self._loaded(model, options), []
            lp = highs.getLp()
            lp.col_names_ = list(map(str, range(lp.num_col_)))  # names are all that tells which columns survive
        _must(highs.passModel(lp), "load the model")
        _must(highs.presolve(), "presolve")
        if highs.getModelPresolveStatus().name not in ("kReduced", "kReducedToEmpty", "kTimeout"):
            return None
        self._presolves.append(highs)
        reduced = highs.getPresolvedLp()
        return {**arrays_of(reduced), "columns": np.array(reduced.col_names_, dtype=np.int64)}

    def postsolve(self, values: Any, passes: int) -> Any:
        """The first model's values for those of the model that so many passes left."""
        for highs in reversed(self._presolves[:passes]):
            solution = highspy.HighsSolution()
            solution.col_value, solution.value_valid = values, True
            _must(highs.postsolve(solution), "postsolve")
            values = highs.getSolution().col_value
        return np.array(values)

    def forget(self) -> None:
        """Free what was kept for a solve that is over."""
        self._presolves, self._relaxations = [], {}

    def conflict(self, model: Message, seconds: float) -> list[int]:
        """The rows of an irreducible infeasible subsystem of an LP, or none."""
        strategy = int(highspy.IisStrategy.kIisStrategyFromLp) | int(highspy.IisStrategy.kIisStrategyIrreducible)
        highs = self._loaded(model, {"iis_strategy": strategy, "iis_time_limit": seconds, "time_limit": seconds})
        status, subsystem = highs.getIis()
        return list(subsystem.row_index_) if status != highspy.HighsStatus.kError and subsystem.valid_ else []
