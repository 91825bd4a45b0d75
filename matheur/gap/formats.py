"""Reading instances: OR-Library files, and tables with a row for each task and agent."""

import unicodedata
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.core.options import check_range
from matheur.files.cells import is_table
from matheur.files.tables import Table, read_table
from matheur.files.text import PathLike, naming, read_text
from matheur.files.tokens import Tokens
from matheur.gap.instance import Instance

ALIASES = {
    **dict.fromkeys(["job", "order"], "task"),
    **dict.fromkeys(["machine", "worker"], "agent"),
    **dict.fromkeys(["usage", "resource_use", "hours", "size", "weight"], "use"),
    "costs": "cost",
}


def read(source: Any, *, index: int | None = None, maximize: bool = False) -> Instance:
    """An OR-Library file, a CSV file, a workbook or a DataFrame. `index` picks one of a file's instances, from 0."""
    if index is not None:
        check_range("index", index, 0, whole=True)
    require(
        hasattr(source, "itertuples") or hasattr(source, "__fspath__") or isinstance(source, str),
        f"expected a path or a DataFrame, not {type(source).__name__}",
    )
    if is_table(source):
        require(not index, f"a table holds one instance, so there is no index {index}")
        return _from_table(source, maximize)
    return _from_library(source, index, maximize)


def _instance_starts(values: Array, position: int) -> tuple[list[int], int]:
    """Where instances would start if the first did here, and where the last whole one would end."""
    starts = []
    while position + 2 <= len(values):
        agents, tasks = values[position : position + 2].tolist()
        size = 2 + agents * (2 * tasks + 1)
        if min(agents, tasks) < 1 or agents % 1 or tasks % 1 or position + size > len(values):
            break
        starts.append(position)
        position += int(size)
    return starts, position


def _is_collection(path: PathLike, tokens: Tokens) -> bool:
    """Whether the file opens with a count of instances. Only the amount of numbers tells."""
    values = tokens.values
    alone, alone_end = _instance_starts(values, 0)
    several, several_end = _instance_starts(values, 1)
    fits_alone = len(alone) == 1 and alone_end == len(values)
    fits_several = bool(several) and len(several) == values[0] and several_end == len(values)
    if fits_alone != fits_several:
        return fits_several
    # Both readings fit, or the file is faulty: a count stands on a line of its own.
    return len(read_text(path).lstrip().partition("\n")[0].split()) == 1


def _from_library(path: PathLike, index: int | None, maximize: bool) -> Instance:
    tokens = Tokens(path)
    count = tokens.whole("the number of instances") if _is_collection(path, tokens) else 1
    wanted = index or 0
    if wanted >= count:
        raise InputError(f"{path}: there is no index {wanted}; the file holds {count:,} instance(s), counted from 0")
    for number in range(count):
        agents, tasks = tokens.whole("the number of agents"), tokens.whole("the number of tasks")
        limits.within(f"{path}: agents x tasks", agents * tasks, limits.MATRIX_CELLS)
        costs = tokens.take(agents * tasks, "the costs").reshape(agents, tasks)
        use = tokens.take(agents * tasks, "the amounts used", negative=False).reshape(agents, tasks)
        capacities = tokens.take(agents, "the capacities", negative=False)
        if number == wanted:
            arrays = costs, use, capacities
    tokens.finish()
    with naming(path):
        return Instance(*arrays, maximize=maximize)


def _from_table(source: Any, maximize: bool) -> Instance:
    table = read_table(source, [["task", "agent", price, "use", "capacity"] for price in ("cost", "profit")], ALIASES)
    # With both columns, the sense says which one counts.
    price = "profit" if "profit" in table and (maximize or "cost" not in table) else "cost"
    agent_labels = _labels(table, "agent")
    capacities = _capacities(table, agent_labels)
    named = np.array([bool(text) for text in table.texts("task", optional=True)], dtype=bool)
    for column in (price, "use"):
        for row, text in enumerate(table.texts(column, optional=True)):
            if text and not named[row]:
                raise table.error(row, "the cell is empty", "task")
    require(named.any(), f"{table.name}: the table holds no task")
    pairs = table.subset(np.flatnonzero(named))
    task_labels = _labels(pairs, "task")
    shape = len(agent_labels), len(task_labels)
    limits.within(f"{table.name}: agents x tasks", shape[0] * shape[1], limits.MATRIX_CELLS)
    agents, tasks = pairs.positions("agent", agent_labels), pairs.positions("task", task_labels)
    repeats = np.setdiff1d(np.arange(len(pairs)), np.unique(agents * shape[1] + tasks, return_index=True)[1])
    if repeats.size:
        row = int(repeats[0])
        raise pairs.error(row, f"task {task_labels[tasks[row]]!r} has a second row for {agent_labels[agents[row]]!r}")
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


def _labels(table: Table, column: str) -> list[str]:
    """The distinct labels, in order. One that is spelt in two ways would silently become two tasks or agents."""
    texts, spellings = table.texts(column), dict[str, str]()
    for label in dict.fromkeys(texts):
        key = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        if spellings.setdefault(key, label) != label:
            advice = "spell them alike, or make them differ in more than case, spacing or a final point"
            raise table.error(texts.index(label), f"{label!r} is nearly {spellings[key]!r}; {advice}", column)
    return list(spellings.values())


def _capacities(table: Table, labels: list[str]) -> Array:
    """An agent's capacity stands on one or more of its rows."""
    agents, given = table.positions("agent", labels), table.numbers("capacity", default=np.nan, negative=False)
    rows = np.flatnonzero(~np.isnan(given))
    stated, first = np.unique(agents[rows], return_index=True)
    capacities = np.full(len(labels), np.nan)
    capacities[stated] = given[rows[first]]
    for row in rows[given[rows] != capacities[agents[rows]]][:1]:
        before = f"agent {labels[agents[row]]!r} has a capacity of {capacities[agents[row]]:g} further up"
        raise table.error(row, f"{before}, but {given[row]:g} here", "capacity")
    for row in np.flatnonzero(np.isnan(capacities[agents]))[:1]:
        raise table.error(row, f"no row gives the capacity of agent {labels[agents[row]]!r}", "capacity")
    return capacities
