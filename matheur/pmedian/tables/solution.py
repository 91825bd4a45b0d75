"""Writes and reads a solution as a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.files.tables import read_table
from matheur.files.text import PathLike
from matheur.pmedian.instance import Instance
from matheur.pmedian.solution import Solution
from matheur.pmedian.tables.roles import CUSTOMER, SITE


def solution_rows(instance: Instance, solution: Solution) -> list[Sequence[Any]]:
    """A row for each customer, and one with no customer for each open site that serves none."""
    served = zip(solution.assignment.tolist(), solution.distances.tolist(), instance.demands.tolist(), strict=True)
    rows: list[Sequence[Any]] = [("customer", "site", "distance", "demand")]
    rows += [(instance.customer_name(row), instance.site_name(site), *rest) for row, (site, *rest) in enumerate(served)]
    return rows + [("", instance.site_name(site), "", "") for site in np.setdiff1d(solution.sites, solution.assignment)]


def read_solution(instance: Instance, path: PathLike) -> Array:
    """A table that lists the customers by position does so for the sites too, even if the instance has names."""
    table = read_table(path, [("site",)], (SITE, CUSTOMER))
    counted = list(filter(None, table.texts("customer", optional=True)))
    by_position = counted == list(map(str, range(instance.customers))) != list(instance.customer_labels or counted)
    names = instance.site_labels if instance.site_labels and not by_position else list(map(str, range(instance.sites)))
    return np.unique(table.positions("site", names))
