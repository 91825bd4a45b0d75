"""Reads and writes tables with a row for each item."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core.errors import require
from matheur.files.tables import read_table
from matheur.files.text import PathLike, naming
from matheur.knapsack.instance import Instance
from matheur.knapsack.solution import Selection

_ALIASES = {"name": "item", "items": "item", "value": "profit", "profits": "profit"}
_CAPACITY_ROW = ("capacity", "capacities", "limit")


def read_instance(source: Any) -> Instance:
    """The resources are the columns in which the row named `capacity` has a value."""
    table = read_table(source, [("item", "profit")], _ALIASES)
    is_limit = np.array([name.lower() in _CAPACITY_ROW for name in table.texts("item", distinct=True)], dtype=bool)
    require(is_limit.sum() == 1, f"{table.name}: exactly one row must be named 'capacity', and give each resource's")
    items, limit = table.subset(np.flatnonzero(~is_limit)), table.subset(np.flatnonzero(is_limit))
    items.refuse_totals("item")
    others = [column for column in table.columns if column not in ("item", "profit", "")]
    resources = [column for column in others if limit.is_number(column)]
    for column in others:
        if column not in resources and limit.texts(column, optional=True)[0] and items.is_number(column):
            limit.numbers(column)  # a misspelt capacity must not turn its column into a remark
    require(resources, f"{table.name}: the capacity row gives no capacity")
    with naming(table.name):
        return Instance(
            items.numbers("profit"),
            [items.numbers(column, negative=False) for column in resources],
            [limit.numbers(column, negative=False)[0] for column in resources],
            items=items.texts("item"),
            resources=[table.titles[column] for column in resources],
        )


def solution_rows(instance: Instance, solution: Selection) -> list[Sequence[Any]]:
    resources = instance.resources or [f"resource {row}" for row in range(len(instance.capacities))]
    chosen = zip(solution.labels or solution.items, solution.items, strict=True)
    rows = [(label, instance.profits[item], *instance.weights[:, item]) for label, item in chosen]
    return [("item", "profit", *resources), *rows]


def read_solution(instance: Instance, path: PathLike) -> Any:
    labels = instance.items or [str(item) for item in range(len(instance.profits))]
    return read_table(path, [("item",)], _ALIASES).positions("item", labels)
