"""Makes an instance of the rows that were found, and judges whether it is the whole of the Program."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.engine.problem import Recognised
from matheur.pmedian.checker import service_in
from matheur.pmedian.instance import Instance
from matheur.pmedian.recognition.capacities import Limits, limits_in
from matheur.pmedian.recognition.rows import Layout, Rows, layout_of

_MOSTLY = 0.9  # of the rows and the variables; many models have fixed charges, and few of them are this problem


def recognise(program: Program) -> Recognised[Instance] | None:
    if program.height < 3 or program.integer.sum() < 2 or not program.matrix.nnz:
        return None
    if np.count_nonzero((program.row_upper == 0) | (program.row_lower == 0)) < 2:
        return None
    rows = Rows(program)
    if (layout := layout_of(rows)) is None:
        return None
    if layout.shape[0] * layout.shape[1] > min(limits.MATRIX_CELLS, 1_000_000 + 50 * len(layout.serves)):
        return None
    found = limits_in(rows, layout)
    try:
        whole = _matched(program, rows, layout, found)
    except InputError:
        return None
    instance = whole.instance
    is_foreign = ~(found.rows | layout.serving) & (np.arange(program.height) != layout.counting_row)
    known_columns = (~layout.own).sum() + len(layout.opens)
    is_mostly = is_foreign.mean() <= 1 - _MOSTLY and known_columns >= _MOSTLY * program.size
    if layout.counting_row is None and not (is_mostly and instance.fixed_costs.any() and _has_distances(instance)):
        return None
    if known_columns < program.size:
        return replace(whole, shift=None)
    if not is_foreign.any():
        return whole

    def repriced(cost: Array) -> Recognised[Instance]:
        return _matched(replace(program, cost=cost), rows, layout, found)

    return replace(whole, shift=None, side_rows=np.flatnonzero(is_foreign).tolist(), repriced=repriced)


def _matched(program: Program, rows: Rows, layout: Layout, found: Limits) -> Recognised[Instance]:
    """As if the Program had no other rows or variables."""
    instance, fee = _instance(program, rows, layout, found)
    serves, opens, customers, sites = layout.serves, layout.opens, layout.customers, layout.site_of[layout.serves]

    def to_values(vector: Array) -> Array:
        service = service_in(instance, vector)
        shares, itself = service.shares_of(customers, sites), layout.own & np.isin(sites, service.opened)
        shares[np.isin(customers, customers[itself])] = 0.0
        values = np.full(program.size, np.nan)
        values[serves] = shares * layout.amounts
        values[opens] = np.bincount(service.opened, minlength=len(opens))
        return values

    is_exact = _is_same(program, rows, layout, instance, fee)
    return Recognised(instance, to_values, program.offset + fee * (instance.p or 0) if is_exact else None)


def _instance(program: Program, rows: Rows, layout: Layout, found: Limits) -> tuple[Instance, float]:
    """The instance, and the part of every site's fee that it leaves out, since p sites pay that anyway."""
    serves, opens = layout.serves, layout.opens
    costs, usable = np.full(layout.shape, np.inf), program.upper[serves] > 0
    costs[layout.customers[usable], layout.site_of[serves[usable]]] = (program.cost[serves] * layout.amounts)[usable]
    forbidden, must_open = np.flatnonzero(program.upper[opens] == 0), np.flatnonzero(program.lower[opens] == 1)
    fees, p = np.where(np.isin(opens, serves), 0.0, program.cost[opens]), None
    if (counting := layout.counting_row) is not None:
        allowed = len(opens) - len(forbidden)
        is_idle = rows.most[counting] >= allowed and rows.least[counting] <= 1 and fees.min() >= 0 and fees.any()
        p = None if is_idle else min(int(rows.most[counting]), allowed)
    fee = 0.0 if p is None else float(fees.min())
    instance = Instance(
        costs,
        p,
        must_open=must_open,
        forbidden=forbidden,
        capacities=found.capacities,
        loads=found.loads,
        fixed_costs=fees - fee,
        split=not program.integer[serves].any(),
    )
    return instance, fee


def _has_distances(instance: Instance) -> bool:
    """Without them it is bin packing or set covering, for which the searches are not made."""
    return bool((instance.metric.farthest > instance.homes[0]).mean() > 0.5)


def _is_same(program: Program, rows: Rows, layout: Layout, instance: Instance, fee: float) -> bool:
    """Whether bounds, types and costs agree too, where all rows and variables are known."""
    serves, own = layout.serves, layout.own
    shares, upper = serves[~own], program.upper[serves[~own]]
    may_have_more = rows.most[layout.serving][layout.customers] > layout.amounts
    least = -np.inf if layout.counting_row is None else rows.least[layout.counting_row]
    is_free = not fee and not instance.fixed_costs.any()
    return bool(
        (program.lower[shares] == 0).all()
        and ((upper >= layout.amounts[~own]) | (upper == 0)).all()
        and (instance.p is None or least == instance.p or (is_free and least < instance.p))
        # To serve a customer twice, or a site to serve itself, must never be a way to save or to lose.
        and (program.cost[serves[may_have_more]] >= 0).all()
        and (program.cost[serves[own]] <= instance.homes[0][layout.customers[own]]).all()
        and (instance.capacities is None or (not own.any() and instance.split != program.integer[serves].all()))
    )
