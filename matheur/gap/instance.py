"""A generalized assignment instance, and the arrays that the searches read from it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from matheur.assignment.data import ROUNDING, Data
from matheur.core import limits
from matheur.core.arrays import labels_of, numbers
from matheur.core.errors import InputError, require
from matheur.files.tables.report import Tabular

_LARGEST = 1e15


class Instance(Tabular):
    """Give each task to one agent, within the agents' capacities, at least cost.

    costs: a row for each agent and a column for each task. An infinite cost forbids the pair.
    use: likewise, what the task takes of that agent's capacity; at least 0.
    capacities: one for each agent, in the unit of `use`.
    allowed: shaped as `costs`, and false where the pair is forbidden.
    maximize: `costs` are profits.
    agent_labels, task_labels: names for solutions and messages.
    """

    def __init__(
        self,
        costs: ArrayLike,
        use: ArrayLike,
        capacities: ArrayLike,
        *,
        allowed: ArrayLike | None = None,
        maximize: bool = False,
        agent_labels: Iterable[object] | None = None,
        task_labels: Iterable[object] | None = None,
    ) -> None:
        axes = ["agent", "task"]
        prices = numbers("costs", costs, axes, infinite=True)
        needs = numbers("use", use, axes, negative=False, infinite=True)
        self.capacities = numbers("capacities", capacities, ["agent"], negative=False)
        self.agents, self.tasks = prices.shape
        require(prices.size, "an instance needs at least one agent and one task")
        limits.within("agents x tasks", prices.size, limits.MATRIX_CELLS)
        require(needs.shape == prices.shape, f"use has shape {needs.shape}, but costs has {prices.shape}")
        require(
            len(self.capacities) == self.agents,
            f"there are {len(self.capacities)} capacities, but costs has {self.agents} rows, one for each agent",
        )
        self.maximize = bool(maximize)
        unbeatable = np.inf if maximize else -np.inf
        require(not (prices == unbeatable).any(), f"costs holds {unbeatable}; a forbidden pair is {-unbeatable}")
        self.allowed = np.isfinite(prices) & np.isfinite(needs)
        if allowed is not None:
            mask = numbers("allowed", allowed, axes)
            require(mask.shape == prices.shape, f"allowed has shape {mask.shape}, but costs has {prices.shape}")
            require(((mask == 0) | (mask == 1)).all(), "allowed must hold only true and false")
            self.allowed &= mask == 1
        prices[~self.allowed] = needs[~self.allowed] = 0.0
        self.costs, self.use = prices, needs
        for name, values in (("costs", prices), ("use", needs)):
            if max(values.max(), -values.min()) >= _LARGEST:
                raise InputError(f"{name} must be below 1e15 in size; to forbid a pair, use `allowed` or leave it out")
        self.agent_labels = labels_of("agent_labels", agent_labels, self.agents)
        self.task_labels = labels_of("task_labels", task_labels, self.tasks)
        for array in (self.costs, self.use, self.capacities, self.allowed):
            array.flags.writeable = False

    def __repr__(self) -> str:
        return f"Instance({self.agents:,} agents, {self.tasks:,} tasks{', maximize' * self.maximize})"

    @cached_property
    def _data(self) -> Data:
        # Capacity beyond all the work there is would only strain the arithmetic.
        room = np.minimum(self.capacities, self.use.sum(axis=1)) * (1 + ROUNDING)
        fits = self.allowed & (self.use <= room[:, None])
        cost = np.where(fits, -self.costs if self.maximize else self.costs, np.inf)
        return Data(cost, np.where(fits, self.use, 0.0), room)


def data_of(instance: Instance) -> Data:
    return instance._data


def agent_names(instance: Instance) -> tuple[str, ...]:
    return instance.agent_labels or tuple(map(str, range(instance.agents)))


def task_names(instance: Instance) -> tuple[str, ...]:
    return instance.task_labels or tuple(map(str, range(instance.tasks)))


def plain_obstacle(instance: Instance) -> str:
    """Why there is no solution, where that shows without a search; otherwise an empty string."""
    data = data_of(instance)
    least = np.where(np.isfinite(data.cost), data.use, np.inf).min(axis=0)
    homeless = np.flatnonzero(np.isinf(least))
    if homeless.size:
        names = task_names(instance)
        more = f" and {homeless.size - 5:,} more" if homeless.size > 5 else ""
        listing = ", ".join(names[task] for task in homeless[:5]) + more
        return f"task {listing} fits no agent" if homeless.size == 1 else f"tasks {listing} fit no agent"
    if least.sum() > data.room.sum() * (1 + ROUNDING):
        return f"the tasks need at least {least.sum():.10g} in all, but the agents can give {data.room.sum():.10g}"
    return ""
