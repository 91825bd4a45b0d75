"""Ties each product of a binary and a bounded variable to its factors (McCormick 1976; Glover 1975)."""

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array
from matheur.core.conditions import Conditions
from matheur.core.program import Program
from matheur.frontends.reformulation.limits import Limits


def with_products(form: Program, conditions: Conditions, limits: Limits) -> Program:
    """For w = b x with x from L to U: L b <= w <= U b, and x - U (1 - b) <= w <= x - L (1 - b)."""
    binary, other = conditions.factors.T
    products = np.arange(conditions.first_truth - len(binary), conditions.first_truth)

    def owner(place: int) -> str:
        return f"the product {limits.names(binary[place])} * {limits.names(other[place])}"

    least, most = (limits.needed(other, is_upper, owner) for is_upper in (False, True))

    def rows(on_binary: Array, on_other: float) -> sparse.csr_array:
        values = np.concatenate([np.ones(len(products)), on_binary, np.full(len(products), on_other)])
        places = np.tile(np.arange(len(products)), 3), np.concatenate([products, binary, other])
        return sparse.csr_array((values, places), shape=(len(products), form.size))

    return (
        form.with_rows(rows(-most, 0), -np.inf, 0)
        .with_rows(rows(-least, 0)[least != 0], 0, np.inf)  # or else the product's own bound says it
        .with_rows(rows(-least, -1), -np.inf, -least)
        .with_rows(rows(-most, -1), -most, np.inf)
    )
