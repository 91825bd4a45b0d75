"""Reads and writes tables with a row for each task and agent."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.errors import require
from matheur.files.columns import distinct_labels, distinct_pairs, value_of_each
from matheur.files.tables import read_table
from matheur.files.text import PathLike, naming
from matheur.gap.instance import Instance, agent_names, chosen, task_names
from matheur.gap.solution import Assignment, from_labels

_ALIASES = {
    **dict.fromkeys(["job", "order"], "task"),
    **dict.fromkeys(["machine", "worker"], "agent"),
    **dict.fromkeys(["usage", "resource_use", "hours", "size", "weight"], "use"),
    "costs": "cost",
}


def read_instance(source: Any, maximize: bool) -> Instance:
    table = read_table(source, [["task", "agent", price, "use", "capacity"] for price in ("cost", "profit")], _ALIASES)
    # With both columns, the sense says which one counts.
    price = "profit" if "profit" in table and (maximize or "cost" not in table) else "cost"
    agent_labels = distinct_labels(table, "agent")
    capacities = value_of_each(table, "capacity", "agent", agent_labels)
    named = np.array([bool(text) for text in table.texts("task", optional=True)], dtype=bool)
    for column in (price, "use"):
        for row, text in enumerate(table.texts(column, optional=True)):
            if text and not named[row]:
                raise table.error(row, "the cell is empty", "task")
    require(named.any(), f"{table.name}: the table holds no task")
    pairs = table.subset(np.flatnonzero(named))
    task_labels = distinct_labels(pairs, "task")
    shape = len(agent_labels), len(task_labels)
    limits.within(f"{table.name}: agents x tasks", shape[0] * shape[1], limits.MATRIX_CELLS)
    tasks, agents = distinct_pairs(pairs, "task", task_labels, "agent", agent_labels)
    costs, use, allowed = np.zeros(shape), np.zeros(shape), np.zeros(shape, dtype=bool)
    costs[agents, tasks], use[agents, tasks] = pairs.numbers(price), pairs.numbers("use", negative=False)
    allowed[agents, tasks] = True
    with naming(table.name):
        return Instance(
            costs,
            use,
            capacities,
            allowed=allowed,
            maximize=maximize or price == "profit",
            agent_labels=agent_labels,
            task_labels=task_labels,
        )


def solution_rows(instance: Instance, solution: Assignment) -> list[Sequence[Any]]:
    vector = np.array(solution.agents)
    agents = instance.agent_labels or range(instance.agents)
    columns = (
        instance.task_labels or range(instance.tasks),
        [agents[agent] for agent in solution.agents],
        chosen(instance.costs, vector),
        chosen(instance.use, vector),
    )
    return [["task", "agent", "profit" if instance.maximize else "cost", "use"], *zip(*columns, strict=True)]


def read_solution(instance: Instance, path: PathLike) -> Any:
    table = read_table(path, [["task", "agent"]], _ALIASES)
    tasks = table.texts("task", distinct=True)
    table.positions("task", task_names(instance))
    table.positions("agent", agent_names(instance))
    return from_labels(instance, dict(zip(tasks, table.texts("agent"), strict=True)))
