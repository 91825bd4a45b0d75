"""Generalized assignment as the engine, the command line and the comparison runner see it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from matheur.core.arrays import Array, common_step, positions
from matheur.core.errors import InputError, require
from matheur.core.program import Program
from matheur.core.space import Space, unit_of
from matheur.engine.lane import Formulation, Method
from matheur.engine.problem import INDEX_FLAG, Flag, Problem, Recognised
from matheur.files.tables import read_table
from matheur.files.text import PathLike
from matheur.gap import formats
from matheur.gap.formulation import formulation_of
from matheur.gap.instance import (
    Assignment,
    Instance,
    agent_names,
    assignment_of,
    checked_cost,
    chosen,
    faults_of,
    task_names,
)
from matheur.gap.methods.settings import METHODS
from matheur.gap.recognition import recognise

_SHOWN = 12  # tasks of each agent, at a terminal


class AssignmentProblem(Problem[Instance, Assignment]):
    name = "gap"
    summary = "generalized assignment: give each task to one agent, within capacities"
    flags = (
        INDEX_FLAG,
        Flag("--maximize", "read the costs as profits", {"action": "store_true"}),
    )
    methods: ClassVar[Mapping[str, Method]] = METHODS
    kernels: ClassVar[Sequence[str]] = ("gap",)

    def read(self, path: Any, **flags: Any) -> Instance:
        return formats.read(path, index=flags.get("index"), maximize=bool(flags.get("maximize")))

    def space(self, instance: Instance) -> Space:
        return Space(
            lambda vector: checked_cost(instance, vector),
            maximize=instance.maximize,
            step=common_step(instance.costs),
            unit=unit_of(instance.costs),
        )

    def decode(self, instance: Instance, vector: Array) -> Assignment:
        return assignment_of(instance, vector)

    def encode(self, instance: Instance, start: Any) -> Array:
        start = start.to_json() if isinstance(start, Assignment) else start
        if isinstance(start, Mapping):
            # Labels outlive a change in the order of a table's rows.
            if isinstance(start.get("labels"), Mapping) and (instance.task_labels or instance.agent_labels):
                return _from_labels(instance, start["labels"])
            if "agents" not in start:
                return _from_labels(instance, start)
            start = start["agents"]
        vector = positions("the start", start, instance.agents)
        require(len(vector) == instance.tasks, f"the start has {len(vector)} tasks, but there are {instance.tasks}")
        return vector

    def faults(self, instance: Instance, vector: Array) -> list[str]:
        return faults_of(instance, vector)

    def formulation(self, instance: Instance) -> Formulation:
        return formulation_of(instance)

    def solution_rows(self, instance: Instance, solution: Assignment) -> list[Sequence[Any]]:
        vector = np.array(solution.agents)
        agents = instance.agent_labels or range(instance.agents)
        columns = (
            instance.task_labels or range(instance.tasks),
            [agents[agent] for agent in solution.agents],
            chosen(instance.costs, vector),
            chosen(instance.use, vector),
        )
        return [["task", "agent", "profit" if instance.maximize else "cost", "use"], *zip(*columns, strict=True)]

    def solution_from_table(self, instance: Instance, path: PathLike) -> Any:
        table = read_table(path, [["task", "agent"]], formats.ALIASES)
        tasks = table.texts("task", distinct=True)
        table.positions("task", task_names(instance))
        table.positions("agent", agent_names(instance))
        return _from_labels(instance, dict(zip(tasks, table.texts("agent"), strict=True)))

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

    def plot(self, instance: Instance, solution: Assignment, path: PathLike) -> object:
        from matheur.gap.plotting import plot_loads

        return plot_loads(instance, solution, path)

    def recognise(self, program: Program) -> Recognised[Instance] | None:
        return recognise(program)

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        return [name + ":max" * bool(flags.get("maximize")) for name in super().best_known_names(path, flags)]


def _from_labels(instance: Instance, given: Mapping[Any, Any]) -> Array:
    agents, tasks = {name: place for place, name in enumerate(agent_names(instance))}, task_names(instance)
    pairs = {str(task): str(agent) for task, agent in given.items()}
    for task in sorted(pairs.keys() - set(tasks))[:1]:
        raise InputError(f"the start names task {task!r}, which is not in the instance")
    for task in tasks:
        require(task in pairs, f"the start gives no agent for task {task!r}")
        require(pairs[task] in agents, f"the start names agent {pairs[task]!r}, which is not in the instance")
    return np.array([agents[pairs[task]] for task in tasks], dtype=np.int64)


PROBLEM = AssignmentProblem()
