"""Finds a block's cheapest plan at given prices: a shortest path in its diagram that also keeps its long rows.

Those rows, the resources, get Lagrangian multipliers, which bound the cost from each node on. A beam search follows
that bound. The least that it drops holds for all that it has not seen, so it is exact once it is wide enough.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import apart, in_place_kernel, inline
from matheur.core.kernels.sparse import Compressed
from matheur.evaluation.kernels.sides import SIDES, SLACK, Record, penalty
from matheur.structures.blocks.kernels.interning import cleared, intern

RESOURCE = np.dtype([*SIDES, ("multiplier", "f8"), ("best", "f8"), ("used", "f8"), ("mixed", "f8")])
_SETTLED = 1e-3  # of a usual step, below which the multipliers have come to rest


class Diagram(NamedTuple):
    first_layer: Array  # for each block, as are the next three
    first_node: Array  # its end; its root is its last node
    resource_counts: Array
    resources: Array
    first_option: Array  # for each layer
    first_arc: Array  # for each node
    arcs: Array
    rests: Array  # by node and resource: the least and the most that a path from there uses
    costs: Array  # for each option, as are the next two
    uses: Array
    links: Compressed


class Beam(NamedTuple):
    prices: Array  # for each option; the caller sets them
    reduced: Array  # with the multipliers
    onward: Array  # the least reduced cost from each node
    labels: Array  # of two layers: the node, and then the resources used
    bounds: Array  # of those labels
    origins: Array  # by layer and label: its parent, times 2 ** 32, plus its arc
    heap: Array  # the candidates' bounds
    candidates: Array  # their origins
    table: Array
    path: Array  # the arcs of the plan found
    stiffness: Array  # one number: by how much a unit of a resource moves its multiplier
    work: Array


@inline
def dual_step(row: Record, centre: float, step: float, activity: float) -> float:
    """A row's next dual by the proximal method. A soft side holds it at its price, until the hard side is passed."""
    below, above = centre + step * (activity - row.soft_lower), centre + step * (activity - row.soft_upper)
    if above > 0:
        return max(min(above, row.price_above), centre + step * (activity - row.upper))
    if below < 0:
        return min(max(below, -row.price_below), centre + step * (activity - row.lower))
    return 0.0


@inline
def conjugate(row: Record, dual: float) -> float:
    """The most that the dual times an activity can exceed the row's penalty by."""
    if dual > 0:
        return dual * row.soft_upper if dual <= row.price_above else dual * row.upper - penalty(row, row.upper)
    if dual < 0:
        return dual * row.soft_lower if -dual <= row.price_below else dual * row.lower - penalty(row, row.lower)
    return 0.0


@in_place_kernel
def find_rests(d: Diagram) -> None:
    for node in range(len(d.first_arc) - 1):
        for k in range(d.rests.shape[1] if d.first_arc[node] < d.first_arc[node + 1] else 0):
            least, most = np.inf, -np.inf
            for place in range(d.first_arc[node], d.first_arc[node + 1]):
                arc = d.arcs[place]
                least = min(least, d.uses[arc.option, k] + d.rests[arc.head, k, 0])
                most = max(most, d.uses[arc.option, k] + d.rests[arc.head, k, 1])
            d.rests[node, k, 0], d.rests[node, k, 1] = least, most


@apart
def _relax(d: Diagram, beam: Beam, block: int) -> float:
    """The Lagrangian bound at the present multipliers. Each resource gets what the relaxed path uses of it."""
    resources, count = d.resources[block], d.resource_counts[block]
    end, root = d.first_node[block], d.first_node[block + 1] - 1
    for option in range(d.first_option[d.first_layer[block]], d.first_option[d.first_layer[block + 1]]):
        reduced = beam.prices[option]
        for k in range(count):
            reduced += resources[k].multiplier * d.uses[option, k]
        beam.reduced[option] = reduced
    for node in range(end + 1, root + 1):
        least = np.inf
        for place in range(np.uint64(d.first_arc[node]), np.uint64(d.first_arc[node + 1])):
            arc = d.arcs[place]
            least = min(least, arc.fee + beam.reduced[np.uint32(arc.option)] + beam.onward[np.uint32(arc.head)])
        beam.onward[node] = least
    beam.work[0] += 2 * (d.first_arc[root + 1] - d.first_arc[end])
    bound, node = beam.onward[root], root
    for k in range(count):
        bound, resources[k].used = bound - conjugate(resources[k], resources[k].multiplier), 0.0
    while node != end:
        place = d.first_arc[node]
        while place + 1 < d.first_arc[node + 1] and _regret(d, beam, node, place) > 0:
            place += 1
        node = d.arcs[place].head
        for k in range(count):
            resources[k].used += d.uses[d.arcs[place].option, k]
    return bound


@inline
def _regret(d: Diagram, beam: Beam, node: int, place: int) -> float:
    arc = d.arcs[place]
    return arc.fee + beam.reduced[arc.option] + beam.onward[arc.head] - beam.onward[node]


@inline
def _climb(d: Diagram, beam: Beam, block: int, stiffness: float, steps: int) -> float:
    """Proximal steps on the multipliers, which follow a mix of the relaxed paths so far. They end at the best."""
    resources, count = d.resources[block], d.resource_counts[block]
    bound, best, mixed_cost, is_best = _relax(d, beam, block), -np.inf, 0.0, True
    for done in range(steps + 1):
        cost, gain, square, is_best = bound, mixed_cost, 1e-12, bound > best
        for k in range(count):
            row = resources[k]
            cost += conjugate(row, row.multiplier) - row.multiplier * row.used
            gain += row.multiplier * (row.mixed - row.used)
            square += (row.mixed - row.used) ** 2
        share = min(1.0, max(0.0, (gain - cost) / (stiffness * square))) if done else 1.0
        best, mixed_cost, moved = max(best, bound), mixed_cost + share * (cost - mixed_cost), 0.0
        for k in range(count):
            row = resources[k]
            row.best, row.mixed = row.multiplier if is_best else row.best, row.mixed + share * (row.used - row.mixed)
            following = dual_step(row, row.best, stiffness, row.mixed)
            moved, row.multiplier = moved + abs(following - row.multiplier), following
        if done == steps or moved < _SETTLED * stiffness:
            break
        bound = _relax(d, beam, block)
    for k in range(count):
        resources[k].multiplier = resources[k].best
    return bound if is_best else _relax(d, beam, block)


@inline
def _sink(beam: Beam, place: int, count: int) -> None:
    bound, origin = beam.heap[place], beam.candidates[place]
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and beam.heap[child + 1] < beam.heap[child]
        if beam.heap[child] >= bound:
            break
        beam.heap[place], beam.candidates[place], place = beam.heap[child], beam.candidates[child], child
    beam.heap[place], beam.candidates[place] = bound, origin


@apart
def cheapest(d: Diagram, beam: Beam, block: int, limit: float, width: int, steps: int) -> tuple[float, float]:
    """The price of the cheapest plan found below `limit`, or else the limit; and a bound on the price of any plan."""
    resources, count = d.resources[block], d.resource_counts[block]
    depth = d.first_layer[block + 1] - d.first_layer[block]
    beam.bounds[0, 0], beam.labels[0, 0, 0] = (
        _climb(d, beam, block, beam.stiffness[0], steps),
        d.first_node[block + 1] - 1,
    )
    for k in range(count):
        beam.labels[0, 0, k + 1] = 0.0
    size, dropped = 1, np.inf
    for layer in range(depth):
        labels, following, waiting = beam.labels[layer % 2], beam.labels[1 - layer % 2], 0
        for label in range(size):
            node = int(labels[label, 0])
            for place in range(d.first_arc[node], d.first_arc[node + 1]):
                beam.heap[waiting] = beam.bounds[layer % 2, label] + _regret(d, beam, node, place)
                beam.candidates[waiting] = (label << 32) + place
                waiting += beam.heap[waiting] < limit
        for place in range(waiting // 2 - 1, -1, -1):
            _sink(beam, place, waiting)
        beam.work[0] += 12 * size + 30 * min(waiting, 2 * width)
        size, mask = 0, cleared(beam.table, min(width, waiting))
        while waiting and size < width:
            origin = beam.candidates[0]
            arc, fits = d.arcs[origin & 0xFFFFFFFF], True
            beam.bounds[1 - layer % 2, size], beam.origins[layer, size], following[size, 0] = (
                beam.heap[0],
                origin,
                arc.head,
            )
            for k in range(count):
                following[size, k + 1] = used = labels[origin >> 32, k + 1] + d.uses[arc.option, k]
                fits &= used + d.rests[arc.head, k, 0] <= resources[k].upper + SLACK
                fits &= used + d.rests[arc.head, k, 1] >= resources[k].lower - SLACK
            size += fits and intern(following, size, count + 1, beam.table, mask) == size
            waiting -= 1
            beam.heap[0], beam.candidates[0] = beam.heap[waiting], beam.candidates[waiting]
            _sink(beam, 0, waiting)
        dropped = min(dropped, beam.heap[0]) if waiting else dropped
        if size == 0:
            return limit, min(limit, dropped)
    best = -1
    for label in range(size):
        price = beam.bounds[depth % 2, label]
        for k in range(count):
            row, used = resources[k], beam.labels[depth % 2, label, k + 1]
            price += penalty(row, used) + conjugate(row, row.multiplier) - row.multiplier * used
        if price < limit:
            best, limit = label, price
    for layer in range(depth - 1 if best >= 0 else -1, -1, -1):
        beam.path[layer], best = beam.origins[layer, best] & 0xFFFFFFFF, beam.origins[layer, best] >> 32
    return limit, min(limit, dropped)
