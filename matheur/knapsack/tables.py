"""Reads and writes tables with a row for each item."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.files.cells import cell_text
from matheur.files.tables import Choices, Kind, Role, Table, read_table
from matheur.files.tables.contents import mostly_has_digits, share_fitting
from matheur.files.tables.report import Report, ignoring
from matheur.files.tables.roles import NAMING
from matheur.files.tables.table import MOSTLY
from matheur.files.text import PathLike, naming
from matheur.knapsack.instance import Instance
from matheur.knapsack.solution import Selection

_ITEM = Role("item", Kind.NAMES, "name, items", "project, product, option, investment, label, id, sku, article", NAMING)
_PROFIT = Role(
    "profit",
    Kind.NUMBERS,
    "value, profits",
    "benefit, npv, return, gain, revenue, utility, score, worth, margin, payoff",
    "total expected net item project present",
)
ROLES = (_ITEM, _PROFIT)
_CAPACITY_ROW = Role("capacity", Kind.NUMBERS, "limit", "budget, available, maximum, max", "total resource")


def read_instance(source: Any, choices: Choices) -> Instance:
    """The resources are the columns in which the row named `capacity` has a value."""
    table, report = read_table(source, [("item", "profit")], ROLES, choices), Report()
    is_limit = _capacity_row(table)
    items, limit = table.subset(np.flatnonzero(~is_limit)), table.subset(np.flatnonzero(is_limit))
    items.refuse_totals("item")
    resources = _resources(items, limit, report)
    require(resources, f"{table.name}: the capacity row gives no capacity")
    report.add(table, {"resources": resources})
    with naming(table.name):
        instance = Instance(
            items.numbers("profit"),
            [items.numbers(place, negative=False) for place in resources],
            [limit.numbers(place, negative=False)[0] for place in resources],
            items=items.texts("item"),
            resources=map(table.title, resources),
        )
    return report.attached_to(instance)


def _resources(items: Table, limit: Table, report: Report) -> list[int]:
    resources = []
    for place in items.free_places():
        title, capacity = items.title(place), cell_text(limit.raw(place)[0])
        has_amounts = share_fitting(items.raw(place), Kind.NUMBERS) >= MOSTLY
        if items.numbers_the_rows(place):
            continue
        # A misspelt capacity must not turn its column into a remark, so it counts, and is refused later.
        if items.headers[place] and capacity and (has_amounts or limit.is_number(place)):
            resources.append(place)
        elif has_amounts:
            cause = (
                f"holds numbers and was left out, since it has no {'capacity' if items.headers[place] else 'header'}"
            )
            report.warnings.append(f"{items.name}: the column {title!r} {cause}; add that, or give {ignoring(title)}")
        elif mostly_has_digits([capacity]) and mostly_has_digits(items.raw(place)):
            cause = f"has the capacity {capacity!r}, but was left out; write plain numbers"
            report.warnings.append(f"{items.name}: the column {title!r} {cause}, or give {ignoring(title)}")
    return resources


def _capacity_row(table: Table) -> Array:
    """A mask. A row named loosely, as "Budget" is, counts only if none is named plainly and it has no profit."""
    plain = np.array(
        [name.lower() in ("capacity", "capacities", "limit") for name in table.texts("item", distinct=True)]
    )
    if not plain.any():
        cells = zip(table.texts("item"), table.raw("profit"), strict=True)
        plain = np.array(
            [cell_text(profit).strip("-0") in ("", name) and bool(_CAPACITY_ROW.match(name)) for name, profit in cells]
        )
    require(plain.sum() == 1, f"{table.name}: exactly one row must be named 'capacity', and give each resource's")
    return plain


def solution_rows(instance: Instance, solution: Selection) -> list[Sequence[Any]]:
    resources = instance.resources or [f"resource {row}" for row in range(len(instance.capacities))]
    chosen = zip(solution.labels or solution.items, solution.items, strict=True)
    rows = [(label, instance.profits[item], *instance.weights[:, item]) for label, item in chosen]
    return [("item", "profit", *resources), *rows]


def read_solution(instance: Instance, path: PathLike) -> Any:
    labels = instance.items or [str(item) for item in range(len(instance.profits))]
    return read_table(path, [("item",)], [_ITEM]).positions("item", labels)
