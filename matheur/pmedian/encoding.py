"""Turns a solution, its JSON form or a list of sites into the vector that a search pools."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from matheur.core.arrays import Array, numbers, positions
from matheur.core.errors import InputError, require
from matheur.core.labels import labelled_positions
from matheur.pmedian.checker import nearest_service
from matheur.pmedian.instance import Instance
from matheur.pmedian.service import Service
from matheur.pmedian.solution import Solution


def vector_of(instance: Instance, start: Any) -> Array:
    """Where there are capacities and `start` gives only sites, each customer is at its nearest."""
    fields = start.to_json() if isinstance(start, Solution) else start
    fields = fields if isinstance(fields, Mapping) else {"sites": start}
    require("sites" in fields, 'a p-median solution needs "sites"')
    by_name = bool(instance.site_labels and fields.get("labels"))
    sites = _sites(instance, fields["labels" if by_name else "sites"])
    if instance.capacities is None:
        return np.sort(sites)
    if "assignment" not in fields and "shares" not in fields:
        return nearest_service(instance, np.sort(sites)).vector
    customers, serving, shares = _pairs(fields)
    if instance.customer_labels and fields.get("customer_labels"):
        places = labelled_positions("customer", fields["customer_labels"], instance.customer_labels)
        customers = places[positions("the start's customers", customers, len(places))]
    if by_name:
        stored = positions('"sites"', fields["sites"], np.iinfo(np.int32).max)
        require(len(stored) == len(sites), 'the start\'s "sites" and "labels" differ in length')
        moved = dict(zip(stored.tolist(), sites.tolist(), strict=True))
        for site in set(serving.tolist()) - set(moved):
            raise InputError(f'the start has a customer at site {site:g}, which is not among its "sites"')
        serving = np.array([moved[site] for site in serving.tolist()])
    customers = positions("the start's customers", customers, instance.customers)
    serving = positions("the start's assignment", serving, instance.sites)
    return Service.of(sites, customers[shares > 0], serving[shares > 0], shares[shares > 0]).vector


def _sites(instance: Instance, given: Any) -> Array:
    is_named = isinstance(given, list | tuple | set) and all(isinstance(site, str) for site in given)
    if is_named and instance.site_labels:
        return labelled_positions("site", given, instance.site_labels)
    return positions("the start", given, instance.sites)


def _pairs(fields: Mapping[str, Any]) -> tuple[Array, Array, Array]:
    if "shares" not in fields:
        assignment = numbers('"assignment"', fields["assignment"], ["customer"])
        return np.arange(len(assignment)), assignment, np.ones(len(assignment))
    rows = numbers('"shares"', fields["shares"], ["entry", "place"], negative=False)
    require(rows.shape[1] == 3, 'each entry of "shares" must be a customer, a site and a share')
    return rows[:, 0], rows[:, 1], rows[:, 2]
