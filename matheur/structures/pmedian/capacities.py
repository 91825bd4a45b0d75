"""Finds the rows that limit what one site takes of its customers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from matheur.analysis.rows import Rows
from matheur.core.arrays import Array
from matheur.structures.pmedian.pairs import Pairs


class SiteLimits(NamedTuple):
    rows: Array  # a mask of the rows that the capacities stand for, or that allow an open site anything
    capacities: Array | None
    loads: Array | None


def limits_in(rows: Rows, pairs: Pairs) -> SiteLimits:
    """Of several rows that limit a site, the longest counts. None does if a customer's load differs by site."""
    program, site_of, serves = rows.program, pairs.site_of, pairs.serves
    amount = np.zeros(program.size)
    amount[serves] = pairs.amounts
    amount[pairs.opens] = 0.0
    signed, is_share = rows.data * rows.spread(rows.sense), amount[rows.columns] > 0
    sites = site_of[rows.columns]
    own_site = rows.first(sites)
    is_stray = (sites != rows.spread(own_site)) | np.where(is_share, signed <= 0, signed >= 0)
    is_stray |= ~is_share & ~np.isin(rows.columns, pairs.opens)
    side = np.where(rows.sense > 0, program.row_upper, -program.row_lower)
    found = (rows.lengths > 0) & (rows.total(is_stray) == 0) & (side >= 0) & np.isfinite(side) & ~pairs.serving
    room = side - rows.total(signed * ~is_share)
    binding = found & (rows.total(signed, amount) > room * (1 + 1e-12))
    roomy = SiteLimits(found & ~binding, None, None)
    ranked = np.flatnonzero(binding)[np.argsort(-rows.lengths[binding], kind="stable")]
    limited, first = np.unique(own_site[ranked], return_index=True)
    if not limited.size:
        return roomy
    chosen = np.isin(np.arange(program.height), ranked[first])
    taken = np.zeros(program.size)
    taken[rows.entries(chosen)[1]] = signed[rows.spread(chosen)]
    taken, counts = (taken * amount)[serves], np.isin(site_of[serves], limited) & ~pairs.own
    scale = _scales(taken[counts], pairs.customers[counts], site_of[serves[counts]], pairs.shape)
    taken /= scale[site_of[serves]]
    loads, capacities = np.zeros(pairs.shape[0]), np.full(pairs.shape[1], np.inf)
    np.maximum.at(loads, pairs.customers[counts], taken[counts])
    if not np.allclose(taken[counts], loads[pairs.customers[counts]], 1e-13, 0):
        return roomy
    capacities[limited] = room[ranked[first]] / scale[limited]
    capacities[site_of[serves[pairs.own]]] += loads[pairs.customers[pairs.own]]  # its coefficient is net of that
    return SiteLimits(roomy.rows | chosen, capacities, loads)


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
