"""Writes and reads a solution as a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from matheur.files.tables import Kind, Role, read_table
from matheur.files.text import PathLike
from matheur.pmedian.instance import Instance
from matheur.pmedian.solution import Solution, service_of
from matheur.pmedian.tables.roles import CUSTOMER, SITE

_SHARE = Role("share", Kind.NUMBERS, "fraction")


def solution_rows(instance: Instance, solution: Solution) -> list[Sequence[Any]]:
    """A row for each customer and site that serves it, and one with no customer for each open site that serves none."""
    service = service_of(solution)
    customers, idle = service.customers, np.setdiff1d(service.opened, service.sites)
    sites, blanks = np.concatenate([service.sites, idle]), [""] * len(idle)
    columns: dict[str, list[Any]] = {
        "customer": [*map(instance.customer_name, customers), *blanks],
        "site": list(map(instance.site_name, sites)),
        "distance": instance.metric.pairs(customers, service.sites).tolist() + blanks,
        "demand": instance.demands[customers].tolist() + blanks,
    }
    if instance.capacities is not None:
        columns |= {
            "share": service.shares.tolist() + blanks,
            "load": (instance.loads[customers] * service.shares).tolist() + blanks,
            "site_load": solution.loads[np.searchsorted(service.opened, sites)].tolist(),
            "capacity": [room if room < np.inf else "" for room in instance.capacities[sites].tolist()],
        }
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def read_solution(instance: Instance, path: PathLike) -> dict[str, Any]:
    """A table that lists the customers by position does so for the sites too, even if the instance has names."""
    table = read_table(path, [("site",)], (SITE, CUSTOMER, _SHARE))
    texts, numbered = table.texts("customer", optional=True), list(map(str, range(instance.customers)))
    listed = list(dict.fromkeys(filter(None, texts)))
    by_position = listed == numbered and set(instance.customer_labels or numbered) != set(numbered)
    names = instance.site_labels if instance.site_labels and not by_position else list(map(str, range(instance.sites)))
    sites, rows = table.positions("site", names), np.flatnonzero(list(map(bool, texts)))
    if instance.capacities is None or not rows.size:
        return {"sites": np.unique(sites)}
    served = table.subset(rows)
    customers = served.positions("customer", numbered if by_position else instance.customer_labels or numbered)
    shares = served.numbers("share", default=1.0, negative=False)
    return {"sites": np.unique(sites), "shares": np.column_stack([customers, sites[rows], shares])}
