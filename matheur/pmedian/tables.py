"""Reads tables of places or of pairs, and writes and reads a solution as a table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.files.columns import coordinates, distinct_labels, distinct_pairs, value_of_each
from matheur.files.tables import Table, read_table
from matheur.files.text import PathLike
from matheur.pmedian.instance import Instance
from matheur.pmedian.solution import Solution

P_MISSING = "the number of sites to open is missing: give -p N, or p=N in Python"
NO_ROUNDING = "the input gives its own distances, so a distance rule does not apply"
_ALIASES = {
    "latitude": "lat",
    **dict.fromkeys(["longitude", "lng", "long"], "lon"),
    **dict.fromkeys(["weight", "demands"], "demand"),
    "distance": "cost",
}


def read_instance(source: Any, p: int | None, distance: str | None) -> Instance:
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
    points, geographic = coordinates(table)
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


def _pairs(table: Table, p: int) -> Instance:
    customers, sites = (distinct_labels(table, column) for column in ("customer", "site"))
    limits.within("customers times sites", len(customers) * len(sites), limits.MATRIX_CELLS)
    rows, columns = distinct_pairs(table, "customer", customers, "site", sites)
    costs = np.full((len(customers), len(sites)), np.inf)
    costs[rows, columns] = table.numbers("cost")
    return Instance(
        costs,
        p,
        demands=value_of_each(table, "demand", "customer", customers) if "demand" in table else None,
        must_open=columns[table.flags("must_open")],
        forbidden=columns[table.flags("forbidden")],
        customer_labels=customers,
        site_labels=sites,
    )


def solution_rows(instance: Instance, solution: Solution) -> list[Sequence[Any]]:
    """A row for each customer, and one with no customer for each open site that serves none."""
    served = zip(solution.assignment.tolist(), solution.distances.tolist(), instance.demands.tolist(), strict=True)
    rows: list[Sequence[Any]] = [("customer", "site", "distance", "demand")]
    rows += [(instance.customer_name(row), instance.site_name(site), *rest) for row, (site, *rest) in enumerate(served)]
    return rows + [("", instance.site_name(site), "", "") for site in np.setdiff1d(solution.sites, solution.assignment)]


def read_solution(instance: Instance, path: PathLike) -> Array:
    names = instance.site_labels or [str(site) for site in range(instance.sites)]
    return np.unique(read_table(path, [("site",)]).positions("site", names))
