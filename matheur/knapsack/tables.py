"""Reads and writes tables with a row for each item."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.files.cells import cell_text
from matheur.files.tables import Choices, Kind, Role, Table, read_table
from matheur.files.tables.report import Report
from matheur.files.tables.roles import NAMING
from matheur.files.tables.totals import without_totals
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
_ADVICE = " (a resource needs a header, and its capacity in the row 'capacity')"


def read_instance(source: Any, choices: Choices) -> Instance:
    """The resources are the columns in which the row named `capacity` has a value."""
    table, report = read_table(source, [("item", "profit")], ROLES, choices), Report(advice=_ADVICE)
    is_limit = _capacity_row(table)
    items, limit = table.subset(np.flatnonzero(~is_limit)), table.subset(np.flatnonzero(is_limit))
    items = without_totals(items, "item")
    resources = [place for place in table.free_places() if _is_resource(items, limit, place)]
    require(resources, f"{table.name}: the capacity row gives no capacity")
    report.add(table, {"resources": resources})
    with naming(table.name):
        instance = Instance(
            items.numbers("profit"),
            [_amounts(items, place, limit) for place in resources],
            [_amounts(limit, place, limit)[0] for place in resources],
            items=items.names("item"),
            resources=map(table.title, resources),
        )
    return report.attached_to(instance)


def _is_resource(items: Table, limit: Table, place: int) -> bool:
    """A misspelt capacity must not turn its column into a remark, so it counts, and is refused later."""
    if not items.headers[place] or items.numbers_the_rows(place) or not cell_text(limit.raw(place)[0]):
        return False
    return limit.is_number(place) or items.holds(place, Kind.TIMES)


def _amounts(table: Table, place: int, limit: Table) -> Array:
    """Under a capacity such as 4:00 they are minutes. A plain number there could be hours too, and is refused."""
    clock = limit.has_clock_times(place)
    for row, text in enumerate(table.texts(place) if clock and not table.unit(place, "time") else ()):
        if text != "0" and not table.subset([row]).has_clock_times(place):
            raise table.error(row, f"the capacity is a clock time, so write {text!r} as one, such as 1:30", place)
    return table.numbers(place, negative=False, clock=clock)


def _capacity_row(table: Table) -> Array:
    """A mask. A row named loosely, as "Budget" is, counts only if none is named plainly and it has no profit."""
    names, profits = table.texts("item", optional=True), map(cell_text, table.raw("profit"))
    plain = np.array([name.lower() in ("capacity", "capacities", "limit") for name in names])
    if not plain.any():
        cells = zip(names, profits, strict=True)
        plain = np.array([text.strip("-0") in ("", name) and bool(_CAPACITY_ROW.match(name)) for name, text in cells])
    require(plain.sum() == 1, f"{table.name}: exactly one row must be named 'capacity', and give each resource's")
    return plain


def solution_rows(instance: Instance, solution: Selection) -> list[Sequence[Any]]:
    resources = instance.resources or [f"resource {row}" for row in range(len(instance.capacities))]
    chosen = zip(solution.labels or solution.items, solution.items, strict=True)
    rows = [(label, instance.profits[item], *instance.weights[:, item]) for label, item in chosen]
    return [("item", "profit", *resources), *rows]


def read_solution(instance: Instance, path: PathLike) -> Any:
    labels = instance.items or [str(item) for item in range(len(instance.profits))]
    return without_totals(read_table(path, [("item",)], [_ITEM]), "item", known=labels).positions("item", labels)
