"""Generalized assignment as the engine, the command line and the comparison runner see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Unpack

import numpy as np

from matheur.core.arrays import common_step
from matheur.core.options import SolveOptions, with_options
from matheur.core.result import Result
from matheur.engine.command import Command
from matheur.engine.flags import INDEX_FLAG, TABLE_FLAGS, Flag
from matheur.engine.lane import Method
from matheur.files.text import PathLike
from matheur.gap import formats
from matheur.gap.formulation import formulation_of
from matheur.gap.instance import Instance, agent_names, task_names
from matheur.gap.methods.settings import METHODS
from matheur.gap.plotting import plot
from matheur.gap.solution import Assignment, assignment_of, checked_cost, faults_of, vector_of
from matheur.gap.tables import pairs
from matheur.search.space import Space, unit_of

_SHOWN = 12  # tasks of each agent, at a terminal


class AssignmentProblem(Command[Instance, Assignment]):
    name = "gap"
    summary = "generalized assignment: give each task to one agent, within capacities"
    instance_type = Instance
    flags = (
        INDEX_FLAG,
        Flag("--maximize", "read the costs as profits", {"action": "store_true"}),
        *TABLE_FLAGS,
    )
    methods: ClassVar[Mapping[str, Method]] = METHODS
    kernels: ClassVar[Sequence[str]] = ("gap",)

    read = staticmethod(formats.read)
    decode = staticmethod(assignment_of)
    encode = staticmethod(vector_of)
    faults = staticmethod(faults_of)
    formulation = staticmethod(formulation_of)
    solution_rows = staticmethod(pairs.solution_rows)
    solution_from_table = staticmethod(pairs.read_solution)
    plot = staticmethod(plot)

    def space(self, instance: Instance) -> Space:
        return Space(
            lambda vector: checked_cost(instance, vector),
            maximize=instance.maximize,
            step=common_step(instance.costs),
            unit=unit_of(instance.costs),
        )

    def describe(self, instance: Instance, solution: Assignment) -> str:
        agents, tasks, vector = agent_names(instance), task_names(instance), np.array(solution.agents)
        loads = [f"{load:.10g} of {most:.10g}" for load, most in zip(solution.loads, instance.capacities, strict=True)]
        first, second = max(map(len, [*agents, "agent"])), max(map(len, loads))
        lines = [f"{'agent':<{first}}  {'load':<{second}}  tasks"]
        for agent, name in enumerate(agents):
            own = np.flatnonzero(vector == agent)
            more = f" and {len(own) - _SHOWN:,} more" if len(own) > _SHOWN else ""
            listing = ", ".join(tasks[task] for task in own[:_SHOWN]) + more
            lines.append(f"{name:<{first}}  {loads[agent]:<{second}}  {listing}".rstrip())
        return "\n".join(lines)

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        return [name + ":max" * bool(flags.get("maximize")) for name in super().best_known_names(path, flags)]


PROBLEM = AssignmentProblem()


@with_options
def solve(
    instance: Instance | PathLike, *, method: str | Method = "auto", start: Any = None, **options: Unpack[SolveOptions]
) -> Result[Assignment]:
    """Search for the best assignment, and return a `Result` whose solution is an `Assignment`.

    instance: an `Instance`, or a path or DataFrame for `read`.
    method: "auto", a published method such as "adaptive-tabu" or "genetic", or settings, such as `TabuSearch()`.
    start: a `Result`, an `Assignment`, a solution file, each task's agent by position, or a dictionary from task to
        agent. It may be overloaded.
    """
    return PROBLEM.solve(instance, method, start, options)
