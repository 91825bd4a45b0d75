"""Reads and writes tables with a row for each task and agent."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.assignment.data import chosen
from matheur.core import limits
from matheur.core.errors import require
from matheur.files.cells import grids, is_workbook
from matheur.files.tables import Choices, Match, Table, find_table, read_table
from matheur.files.tables.columns import distinct_labels, distinct_pairs, value_of_each
from matheur.files.tables.report import Report, choosing, overrule
from matheur.files.tables.search import no_header
from matheur.files.tables.totals import without_totals
from matheur.files.tables.units import words_of
from matheur.files.text import PathLike, naming
from matheur.gap.instance import Instance, agent_names, task_names
from matheur.gap.solution import Assignment, from_labels
from matheur.gap.tables.roles import AGENT, COST, PROFIT, ROLES, TASK
from matheur.gap.tables.sheets import read_sheets

_NEEDS = [("task", "agent", price, "use", "capacity") for price in ("cost", "profit")]


def read_instance(source: Any, maximize: bool, choices: Choices) -> Instance:
    sheets = grids(source)
    if (table := find_table(sheets, _NEEDS, ROLES, choices)) is not None:
        return _from_pairs(without_totals(table.with_roles(ROLES, [*_NEEDS[0], "profit"]), "task", "agent"), maximize)
    if is_workbook(source) and (instance := read_sheets(sheets, maximize, choices)):
        return instance
    raise no_header(source, sheets, _NEEDS, ROLES, choices, "; or else a workbook needs the sheets 'cost' and 'use'")


def _price(table: Table, maximize: bool) -> str:
    """The role that counts. Between a cost and a profit that are named equally surely, the sense decides."""
    preferred = ("profit", "cost") if maximize else ("cost", "profit")
    present = [role for role in preferred if role in table] or preferred
    price = min(present, key=lambda role: table.matches.get(role) is not Match.CHOSEN)
    sure = Match.STEM if maximize else Match.SPELLING
    if len(present) > 1 and table.matches[price] > sure >= table.matches[present[1]]:
        price = present[1]
    overrule(table, PROFIT if price == "cost" else COST)
    return price


def _from_pairs(table: Table, maximize: bool) -> Instance:
    price, report = _price(table, maximize), Report()
    report.add(table)
    title = table.title(price)
    if "per" in words_of(title) and table.unit(price, "time") and table.is_guessed(price):
        cause = f"{title!r} is a rate, so multiply it by the use, unless it is the whole task's {price}"
        report.doubt(f"{table.name}: {cause}", choosing(price, title))
    agent_labels = distinct_labels(table, "agent")
    capacities = value_of_each(table, "capacity", "agent", agent_labels) * table.factor("capacity", "use")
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
    allowed[agents, tasks] = pairs.flags("allowed", permits=True)
    with naming(table.name):
        instance = Instance(
            costs,
            use,
            capacities,
            allowed=allowed,
            maximize=maximize or price == "profit",
            agent_labels=agent_labels,
            task_labels=task_labels,
        )
    return report.attached_to(instance)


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
    table = without_totals(read_table(path, [("task", "agent")], (TASK, AGENT)), "task", known=task_names(instance))
    tasks = table.texts("task", distinct=True)
    table.positions("task", task_names(instance))
    table.positions("agent", agent_names(instance))
    return from_labels(instance, dict(zip(tasks, table.texts("agent"), strict=True)))
