"""Finds the rows that limit what one site takes of its customers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.pmedian.recognition.rows import Layout, Rows


class Limits(NamedTuple):
    rows: Array  # a mask of the rows that the capacities stand for, or that allow an open site anything
    capacities: Array | None
    loads: Array | None


def limits_in(rows: Rows, layout: Layout) -> Limits:
    """Of several rows that limit a site, the longest counts. None does if a customer's load differs by site."""
    program, site_of, serves = rows.program, layout.site_of, layout.serves
    amount = np.zeros(program.size)
    amount[serves] = layout.amounts
    amount[layout.opens] = 0.0
    sign = np.isinf(program.row_lower).astype(np.int8) - np.isinf(program.row_upper)
    signed, is_share = rows.data * np.repeat(sign, rows.lengths), amount[rows.columns] > 0
    sites = site_of[rows.columns]
    own_site = sites[np.minimum(program.matrix.indptr[:-1], len(sites) - 1)]
    is_stray = (sites != np.repeat(own_site, rows.lengths)) | np.where(is_share, signed <= 0, signed >= 0)
    is_stray |= ~is_share & ~np.isin(rows.columns, layout.opens)
    side = np.where(sign > 0, program.row_upper, -program.row_lower)
    found = rows.filled & (rows.total(is_stray) == 0) & (side >= 0) & np.isfinite(side) & ~layout.serving
    room = side - rows.total(signed * ~is_share)
    binding = found & (rows.total(signed, amount) > room * (1 + 1e-12))
    roomy = Limits(found & ~binding, None, None)
    ranked = np.flatnonzero(binding)[np.argsort(-rows.lengths[binding], kind="stable")]
    limited, first = np.unique(own_site[ranked], return_index=True)
    if not limited.size:
        return roomy
    chosen = np.isin(np.arange(program.height), ranked[first])
    taken = np.zeros(program.size)
    taken[rows.entries(chosen)[1]] = signed[np.repeat(chosen, rows.lengths)]
    taken, counts = (taken * amount)[serves], np.isin(site_of[serves], limited) & ~layout.own
    scale = _scales(taken[counts], layout.customers[counts], site_of[serves[counts]], layout.shape)
    taken /= scale[site_of[serves]]
    loads, capacities = np.zeros(layout.shape[0]), np.full(layout.shape[1], np.inf)
    np.maximum.at(loads, layout.customers[counts], taken[counts])
    if not np.allclose(taken[counts], loads[layout.customers[counts]], 1e-13, 0):
        return roomy
    capacities[limited] = room[ranked[first]] / scale[limited]
    capacities[site_of[serves[layout.own]]] += loads[layout.customers[layout.own]]  # its coefficient is net of that
    return Limits(roomy.rows | chosen, capacities, loads)


def _scales(taken: Array, customers: Array, sites: Array, shape: tuple[int, int]) -> Array:
    """The factor on each site's row, relative to the rows with which it shares customers."""
    customers, sites, taken = customers[taken > 0], sites[taken > 0], taken[taken > 0]
    loads, scale = np.full(shape[0], np.nan), np.full(shape[1], np.nan)
    while sites.size:
        is_known = ~np.isnan(loads[customers])
        if is_known.any():
            scale[sites[is_known]] = taken[is_known] / loads[customers[is_known]]
        else:
            scale[sites[0]] = 1.0
        is_scaled = ~np.isnan(scale[sites])
        loads[customers[is_scaled]] = taken[is_scaled] / scale[sites[is_scaled]]
        customers, sites, taken = customers[~is_scaled], sites[~is_scaled], taken[~is_scaled]
    return np.nan_to_num(scale, nan=1.0)
