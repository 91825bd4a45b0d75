"""Instances and solutions as planners' tables."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.files.tables import Table, read_table
from matheur.files.text import PathLike
from matheur.pmedian.instance import Instance, Solution

P_MISSING = "the number of sites to open is missing: give -p N, or p=N in Python"
NO_ROUNDING = "the input gives its own distances, so a distance rule does not apply"
_ALIASES = {
    "latitude": "lat",
    **dict.fromkeys(["longitude", "lng", "long"], "lon"),
    **dict.fromkeys(["weight", "demands"], "demand"),
    "distance": "cost",
}


def read_sheet(source: Any, p: int | None, distance: str | None) -> Instance:
    table = read_table(source, [("x", "y"), ("lat", "lon"), ("customer", "site", "cost")], _ALIASES)
    require(len(table), "the table has no rows under its header")
    table.refuse_totals("name", "customer")
    if p is None:
        raise InputError(P_MISSING)
    if all(column in table for column in ("customer", "site", "cost")):
        require(distance in (None, "exact"), NO_ROUNDING)
        return _pairs(table, p)
    return _places(table, p, distance or "exact")


def _places(table: Table, p: int, distance: str) -> Instance:
    geographic = "lat" in table and "lon" in table
    require(not (geographic and "x" in table and "y" in table), "there are both x, y and lat, lon; keep one pair")
    points = np.column_stack([table.numbers(axis) for axis in (("lat", "lon") if geographic else ("x", "y"))])
    for row, axis in np.argwhere(np.abs(points) > (90, 360))[: int(geographic)]:
        raise table.error(row, f"{points[row, axis]:g} is beyond ±{(90, 360)[axis]} degrees", ("lat", "lon")[axis])
    naming_column = next((column for column in ("name", "site", "customer", "id") if column in table), None)
    return Instance.from_points(
        points,
        p,
        geographic=geographic,
        distance=distance,
        demands=table.numbers("demand", negative=False) if "demand" in table else None,
        must_open=np.flatnonzero(table.flags("must_open")),
        forbidden=np.flatnonzero(table.flags("forbidden")),
        customer_labels=table.texts(naming_column, distinct=True) if naming_column else None,
    )


def _names(table: Table, column: str) -> list[str]:
    """A column's distinct names. A name that is spelt in two ways would silently become two places."""
    texts = table.texts(column)
    names, spelt = list(dict.fromkeys(texts)), dict[str, str]()
    for name in names:
        key = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
        if spelt.setdefault(key, name) != name:
            raise table.error(
                texts.index(name), f"{name!r} looks like {spelt[key]!r}; spell them alike or apart", column
            )
    return names


def _pairs(table: Table, p: int) -> Instance:
    customers, sites = (_names(table, column) for column in ("customer", "site"))
    limits.within("customers times sites", len(customers) * len(sites), limits.MATRIX_CELLS)
    rows, columns = table.positions("customer", customers), table.positions("site", sites)
    firsts = np.unique(rows * len(sites) + columns, return_index=True)[1]
    for row in np.setdiff1d(np.arange(len(table)), firsts)[:1]:
        raise table.error(row, f"customer {customers[rows[row]]!r} and site {sites[columns[row]]!r} are listed twice")
    costs = np.full((len(customers), len(sites)), np.inf)
    costs[rows, columns] = table.numbers("cost")
    return Instance(
        costs,
        p,
        demands=_demands(table, rows, customers) if "demand" in table else None,
        must_open=columns[table.flags("must_open")],
        forbidden=columns[table.flags("forbidden")],
        customer_labels=customers,
        site_labels=sites,
    )


def _demands(table: Table, owners: Array, customers: list[str]) -> Array:
    """A customer's demand may stand on one of its rows, or be repeated on several."""
    given = np.flatnonzero([bool(text) for text in table.texts("demand", optional=True)])
    values = table.subset(given).numbers("demand", negative=False)
    demands = np.full(len(customers), np.nan)
    demands[owners[given][::-1]] = values[::-1]
    for row in given[values != demands[owners[given]]][:1]:
        raise table.error(row, f"{customers[owners[row]]!r} has another demand on an earlier row", "demand")
    for row in np.flatnonzero(np.isnan(demands[owners]))[:1]:
        raise table.error(row, f"{customers[owners[row]]!r} has no demand on any row", "demand")
    return demands


def solution_rows(instance: Instance, solution: Solution) -> list[Sequence[Any]]:
    """A row for each customer, and one with no customer for each open site that serves none."""
    served = zip(solution.assignment.tolist(), solution.distances.tolist(), instance.demands.tolist(), strict=True)
    rows: list[Sequence[Any]] = [("customer", "site", "distance", "demand")]
    rows += [(instance.customer_name(row), instance.site_name(site), *rest) for row, (site, *rest) in enumerate(served)]
    return rows + [("", instance.site_name(site), "", "") for site in np.setdiff1d(solution.sites, solution.assignment)]


def sites_from_table(instance: Instance, path: PathLike) -> Array:
    names = instance.site_labels or [str(site) for site in range(instance.sites)]
    return np.unique(read_table(path, [("site",)]).positions("site", names))
