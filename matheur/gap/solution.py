"""An assignment: its check, its public form, and the vector that the searches use for it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from matheur.assignment.data import chosen, loads_of
from matheur.core.arrays import Array, positions
from matheur.core.errors import InputError, require
from matheur.core.labels import labelled_positions
from matheur.gap.instance import Instance, agent_names, data_of, task_names


@dataclass(frozen=True)
class Assignment:
    """A solution of generalized assignment.

    agents: each task's agent, by position from 0.
    loads: what each agent's tasks use.
    labels: from each task's name to its agent's, or None if the instance has no names.
    """

    agents: tuple[int, ...]
    loads: tuple[float, ...]
    labels: dict[str, str] | None = None

    @property
    def balance(self) -> float:
        """The largest load less the smallest."""
        return max(self.loads) - min(self.loads)

    def to_json(self) -> dict[str, Any]:
        return {"agents": list(self.agents), **({} if self.labels is None else {"labels": self.labels})}


def checked_cost(instance: Instance, vector: Array) -> float | None:
    """The cost to minimise, or None if the vector breaks a rule."""
    if vector.shape != (instance.tasks,) or not ((vector >= 0) & (vector < instance.agents) & (vector % 1 == 0)).all():
        return None
    data, vector = data_of(instance), vector.astype(np.int64)
    cost = float(chosen(data.cost, vector).sum())
    return cost if np.isfinite(cost) and (loads_of(data.use, vector) <= data.room).all() else None


def faults_of(instance: Instance, vector: Array) -> list[str]:
    agents, tasks, loads = agent_names(instance), task_names(instance), loads_of(instance.use, vector)
    forbidden = np.flatnonzero(~chosen(instance.allowed, vector))
    return [f"task {tasks[j]} may not go to agent {agents[vector[j]]}" for j in forbidden] + [
        f"agent {agents[i]} has a load of {loads[i]:.12g}, over its capacity of {instance.capacities[i]:.12g}"
        for i in np.flatnonzero(loads > data_of(instance).room)
    ]


def assignment_of(instance: Instance, vector: Array) -> Assignment:
    vector, labels = vector.astype(np.int64), None
    if instance.agent_labels or instance.task_labels:
        agents = agent_names(instance)
        labels = {task: agents[agent] for task, agent in zip(task_names(instance), vector, strict=True)}
    return Assignment(tuple(vector.tolist()), tuple(loads_of(instance.use, vector).tolist()), labels)


def vector_of(instance: Instance, start: Any) -> Array:
    """Each task's agent, from an Assignment, its JSON form, a dictionary of labels or a list."""
    start = start.to_json() if isinstance(start, Assignment) else start
    if isinstance(start, Mapping):
        # Labels outlive a change in the order of a table's rows.
        if isinstance(start.get("labels"), Mapping) and (instance.task_labels or instance.agent_labels):
            return from_labels(instance, start["labels"])
        if "agents" not in start:
            return from_labels(instance, start)
        start = start["agents"]
    vector = positions("the start", start, instance.agents)
    require(len(vector) == instance.tasks, f"the start has {len(vector)} tasks, but there are {instance.tasks}")
    return vector


def from_labels(instance: Instance, given: Mapping[Any, Any]) -> Array:
    tasks, vector = task_names(instance), np.full(instance.tasks, -1, dtype=np.int64)
    named = labelled_positions("task", list(given), tasks)
    for task in np.flatnonzero(np.bincount(named) > 1)[:1]:
        raise InputError(f"the start names task {tasks[task]!r} twice")
    vector[named] = labelled_positions("agent", list(given.values()), agent_names(instance))
    for task in np.flatnonzero(vector < 0)[:1]:
        raise InputError(f"the start gives no agent for task {tasks[task]!r}")
    return vector
