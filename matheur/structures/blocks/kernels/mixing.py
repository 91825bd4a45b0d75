"""The master problem: each block mixes a few of its plans, the columns, so that the linking rows hold at least cost.

It is solved by the method of multipliers, one block at a time. A block shifts its shares from its dearest column to its
cheapest (Lacoste-Julien and Jaggi 2015), which moves the duals at once. That takes microseconds, and no basis.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import apart, in_place_kernel, inline
from matheur.core.kernels.references import by_reference
from matheur.core.kernels.sparse import Compressed
from matheur.evaluation.kernels.sides import SIDES, Record, penalty
from matheur.structures.blocks.kernels.pricing import Beam, Diagram, cheapest, conjugate, dual_step

# In a dive, `wanted` is the size of what a row still asks of the free blocks. A column earns nothing for more.
LINKING_ROW = np.dtype([*SIDES, *((name, "f8") for name in ("dual", "wanted", "activity", "centre", "scratch"))])
COLUMN = np.dtype([("cost", "f8"), ("share", "f8"), ("price", "f8"), ("shifted", "f8"), ("entries", "i8")])
ENTRY = np.dtype([("row", "i8"), ("amount", "f8")])
OUTSIDER = np.dtype([(name, "f8") for name in ("lower", "upper", "cost", "value")])
SETTINGS = np.dtype([("stiffness", "f8"), ("unit", "f8")])
_PACE = 0.3  # of the way to its dual, that a row's centre moves in a sweep; at 1 the duals swing for longer
_SHIFTS = 6  # in one visit to a block
_GAIN = 1e-7  # of the unit, by which a new column must be cheaper


class Master(NamedTuple):
    diagram: Diagram
    beam: Beam
    rows: Array  # the linking rows
    counts: Array  # of each block's columns
    kinds: Array  # for each block, the first that is just like it
    latest: Array  # for each kind, the block that was last priced
    columns: Array  # by block and slot, as are the next three
    paths: Array
    entries: Array
    products: Array  # of their entries, with those of each other slot
    outsiders: Array  # the dependents in no block, which stay continuous
    outside: Compressed  # their entries
    settings: Array  # one record: the weight of a row's squared error, and a usual cost


@inline
def _charge(row: Record, amount: float) -> float:
    return max(amount * row.dual, -abs(row.dual) * row.wanted)


@inline
def _shift(m: Master, index: int, amount: float) -> None:
    row = m.rows[index]
    row.activity += amount
    row.dual = dual_step(row, row.centre, m.settings[0].stiffness, row.activity)


@apart
def _apply_shifts(m: Master, block: int) -> None:
    for slot in range(m.counts[block]):
        column = m.columns[block, slot]
        if column.shifted:
            for place in range(column.entries):
                _shift(m, m.entries[block, slot, place].row, column.shifted * m.entries[block, slot, place].amount)
            m.beam.work[0] += 4 * column.entries
            column.shifted = 0.0


@inline
def _transfer(m: Master, block: int, source: int, target: int, share: float) -> None:
    for slot, change in (source, -share), (target, share):
        m.columns[block, slot].share += change
        m.columns[block, slot].shifted += change


@apart
def _value_columns(m: Master, block: int) -> float:
    """Each one's price at the present duals. Returns the least."""
    least = np.inf
    for slot in range(m.counts[block]):
        column, entries = m.columns[block, slot], m.entries[block, slot]
        price = column.cost
        for place in range(column.entries):
            price += _charge(m.rows[np.uint64(entries[place].row)], entries[place].amount)
        column.price, least = price, min(least, price)
        m.beam.work[0] += column.entries + 4
    return least


@apart
def _add_column(m: Master, block: int) -> int:
    """The beam's path, in the place of the dearest column of those with the least share. Returns its slot."""
    d, columns, slot = m.diagram, m.columns[block], m.counts[block]
    if slot == len(columns):
        slot = largest = 0
        for other in range(len(columns)):
            if (columns[other].share, -columns[other].price) < (columns[slot].share, -columns[slot].price):
                slot = other
            largest = other if columns[other].share >= columns[largest].share else largest
        _transfer(m, block, slot, largest, columns[slot].share)
        _apply_shifts(m, block)
    m.counts[block] = max(m.counts[block], slot + 1)
    column, entries, depth = columns[slot], m.entries[block, slot], d.first_layer[block + 1] - d.first_layer[block]
    column.cost, column.share, column.entries = 0.0, 0.0, 0
    for layer in range(depth):
        arc = d.arcs[m.beam.path[layer]]
        column.cost += d.costs[arc.option] + arc.fee
        m.paths[block, slot, layer] = m.beam.path[layer]
        for entry in range(d.links.start[arc.option], d.links.start[arc.option + 1]):
            row = m.rows[d.links.indices[entry]]
            if row.scratch == 0:
                entries[column.entries].row = d.links.indices[entry]
                column.entries += 1
            row.scratch = (row.scratch + d.links.value[entry]) or 1e-300
    for k in range(d.resource_counts[block]):
        used = 0.0
        for layer in range(depth):
            used += d.uses[d.arcs[m.beam.path[layer]].option, k]
        column.cost += penalty(d.resources[block, k], used)
    for place in range(column.entries):
        entries[place].amount = m.rows[entries[place].row].scratch
    for other in range(m.counts[block]):
        product = 0.0
        for place in range(columns[other].entries):
            product += m.entries[block, other, place].amount * m.rows[m.entries[block, other, place].row].scratch
        m.products[block, slot, other] = m.products[block, other, slot] = product
    for place in range(column.entries):
        m.rows[entries[place].row].scratch = 0.0
    if m.counts[block] == 1:
        column.share = column.shifted = 1.0
        _apply_shifts(m, block)
    return slot


@apart
def _price(m: Master, block: int, width: int, steps: int) -> float:
    """Add a cheaper column, if the beam finds one. Returns a bound on the price of any."""
    d, least, unit = m.diagram, _value_columns(m, block), m.settings[0].unit
    for option in range(d.first_option[d.first_layer[block]], d.first_option[d.first_layer[block + 1]]):
        price = d.costs[option]
        for entry in range(d.links.start[option], d.links.start[option + 1]):
            price += _charge(m.rows[d.links.indices[entry]], d.links.value[entry])
        m.beam.prices[option] = price
    limit = least - _GAIN * unit
    found, bound = cheapest(d, m.beam, block, limit, width, steps)
    if found < limit:
        _add_column(m, block)
    return bound


@inline
def _borrow(m: Master, block: int, lender: int) -> None:
    """Take over the cheapest column of a block that is just like this one, if it is cheaper than all of its own."""
    d, least = m.diagram, _value_columns(m, lender)
    if least < _value_columns(m, block) - _GAIN * m.settings[0].unit:
        slot, shift = 0, d.first_arc[d.first_node[block]] - d.first_arc[d.first_node[lender]]
        while m.columns[lender, slot].price > least:
            slot += 1
        for layer in range(d.first_layer[block + 1] - d.first_layer[block]):
            m.beam.path[layer] = m.paths[lender, slot, layer] + shift
        _add_column(m, block)


@inline
def _mix(m: Master, block: int) -> None:
    columns, products, stiffness = m.columns[block], m.products[block], m.settings[0].stiffness
    _value_columns(m, block)
    for _ in range(_SHIFTS):
        source, target = -1, 0
        for slot in range(m.counts[block]):
            if columns[slot].share > 0 and (source < 0 or columns[slot].price > columns[source].price):
                source = slot
            target = slot if columns[slot].price < columns[target].price else target
        gain = columns[source].price - columns[target].price
        if source < 0 or gain <= 0:
            break
        curvature = stiffness * (products[source, source] + products[target, target] - 2 * products[source, target])
        share = gain / curvature if gain < curvature * columns[source].share else columns[source].share
        _transfer(m, block, source, target, share)
        for slot in range(m.counts[block]):
            columns[slot].price += stiffness * share * (products[target, slot] - products[source, slot])
        m.beam.work[0] += 5 * m.counts[block]
    _apply_shifts(m, block)


@inline
def _outside_price(m: Master, index: int) -> tuple[float, float]:
    """An outsider's reduced cost, and the sum of its squared entries."""
    price, square = m.outsiders[index].cost, 1e-12
    for entry in range(m.outside.start[index], m.outside.start[index + 1]):
        price += m.outside.value[entry] * m.rows[m.outside.indices[entry]].dual
        square += m.outside.value[entry] ** 2
    return price, square


@in_place_kernel
def iterate(master: Master, blocks: Array, sweeps: int, widths: Array, steps: int) -> None:
    """Sweeps over these blocks, the others held as they are. The first also prices each, with a beam of its width.

    For a width of 0, a block borrows from the last one of its kind.
    """
    m = by_reference(master)
    settings = m.settings[0]
    for sweep in range(sweeps):
        for block in blocks:
            if sweep == 0:
                if widths[block]:
                    _price(m, block, widths[block], steps)
                else:
                    _borrow(m, block, m.latest[m.kinds[block]])
                m.latest[m.kinds[block]] = block
            _mix(m, block)
        for index in range(len(m.outsiders)):
            outsider, (price, square) = m.outsiders[index], _outside_price(m, index)
            value = min(max(outsider.value - price / (settings.stiffness * square), outsider.lower), outsider.upper)
            for entry in range(m.outside.start[index], m.outside.start[index + 1]):
                _shift(m, m.outside.indices[entry], (value - outsider.value) * m.outside.value[entry])
            outsider.value = value
        for index in range(len(m.rows)):
            m.rows[index].centre += _PACE * (m.rows[index].dual - m.rows[index].centre)
            _shift(m, index, 0.0)
        m.beam.work[0] += 6 * (len(m.rows) + len(m.outside.value))


@in_place_kernel
def hold(master: Master, blocks: Array, slots: Array) -> None:
    """Give each of these blocks wholly to one column. For a slot of -1, that is the cheapest at the beam's prices."""
    m = by_reference(master)
    for place in range(len(blocks)):
        block, slot = blocks[place], slots[place]
        if slot < 0 and cheapest(m.diagram, m.beam, block, np.inf, 1, 0)[0] < np.inf:
            slot = _add_column(m, block)
        for other in range(m.counts[block] if slot >= 0 else 0):
            _transfer(m, block, other, slot, m.columns[block, other].share * (other != slot))
        _apply_shifts(m, block)


@in_place_kernel
def value_all(master: Master) -> None:
    for block in range(len(master.counts)):
        _value_columns(by_reference(master), block)


@in_place_kernel
def lagrangian(master: Master) -> float:
    """At the present mix and duals."""
    total = 0.0
    for block in range(len(master.counts)):
        for slot in range(master.counts[block]):
            total += master.columns[block, slot].share * master.columns[block, slot].cost
    for outsider in master.outsiders:
        total += outsider.cost * outsider.value
    for row in master.rows:
        total += row.dual * row.activity - conjugate(row, row.dual)
    return total


@in_place_kernel
def least_price(master: Master, block: int, width: int, steps: int) -> float:
    """A bound on the price of any of a block's plans, at the present duals."""
    return _price(by_reference(master), block, width, steps)


@in_place_kernel
def bound_outside(master: Master) -> float:
    """What the linking rows and the outsiders add to those bounds, to make the Lagrangian bound."""
    m, total = by_reference(master), 0.0
    for index in range(len(m.rows)):
        total -= conjugate(m.rows[index], m.rows[index].dual)
    for index in range(len(m.outsiders)):
        price = _outside_price(m, index)[0]
        total += price * (m.outsiders[index].lower if price > 0 else m.outsiders[index].upper) if price else 0.0
    return total
