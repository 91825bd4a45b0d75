"""Reads OR-Library's files: graphs (`pmed`), points with a capacity (`pmedcap`) and warehouses (`cap`)."""

from __future__ import annotations

import re

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.files.text import PathLike
from matheur.files.tokens import Tokens, chosen_index
from matheur.pmedian.instance import Instance
from matheur.pmedian.request import Request

MOST_NODES = int(limits.MATRIX_CELLS**0.5)
_OPEN_CAPACITY = re.compile(r"^([ \t]*)capacity(?=\s)", re.IGNORECASE | re.MULTILINE)


def read_library(path: PathLike, text: str, request: Request, index: int | None) -> Instance:
    """The amount of numbers tells the layouts apart. Where it does not, the lengths of the first lines do."""
    text, left_open = _OPEN_CAPACITY.subn(r"\g<1>0", text)
    tokens = Tokens(path, text)
    values, lengths = [*tokens.values[:4].tolist(), 0, 0, 0, 0], [len(line.split()) for line in _first_lines(text)]
    sizes = {
        _graph: 3 + 3 * values[1],
        _points: 5 + 4 * values[2],
        _warehouses: 2 + 2 * values[0] + values[1] * (values[0] + 1),
    }
    by_lines = _graph if lengths[:1] != [2] else _points if lengths[1:] == [3] else _warehouses
    fitting = [reader for reader, size in sizes.items() if size == tokens.left]
    reader = _warehouses if left_open else by_lines if by_lines in fitting or not fitting else fitting[0]
    if lengths == [1, 2] and not fitting:
        count = tokens.whole("the number of instances")
        wanted = chosen_index(index, count)
        instance = [_points(tokens, request if number == wanted else Request()) for number in range(count)][wanted]
    else:
        chosen_index(index, 1)
        require(not left_open or request.capacity is not None, "the file leaves the capacity open; give --capacity N")
        instance = reader(tokens, request)
    tokens.finish()
    return instance


def _first_lines(text: str) -> list[str]:
    return [line for line in text[:10_000].splitlines() if line.strip()][:2]


def _graph(tokens: Tokens, request: Request) -> Instance:
    from scipy.sparse import csgraph, csr_array

    request.refuse_rounding()
    nodes = tokens.whole("the number of nodes", limit=MOST_NODES)
    edges = tokens.whole("the number of edges", least=0)
    p = _own_p(tokens, request, nodes, "nodes")
    rows = tokens.take(3 * edges, "the edges", negative=False).reshape(-1, 3)
    tokens.finish()
    ends = rows[:, :2]
    for edge, end in np.argwhere((ends != np.round(ends)) | (ends < 1) | (ends > nodes))[:1]:
        raise tokens.error(f"{ends[edge, end]:g} is not a node from 1 to {nodes}", 3 + 3 * edge + end)
    low, high = np.sort(ends.astype(np.int32) - 1, axis=1).T
    # An edge may be listed again, and then its last cost counts.
    last = edges - 1 - np.unique((low.astype(np.int64) * nodes + high)[::-1], return_index=True)[1]
    graph = csr_array((rows[last, 2], (low[last], high[last])), shape=(nodes, nodes))
    return Instance(csgraph.dijkstra(graph, directed=False), **request.rules(p=p))


def _own_p(tokens: Tokens, request: Request, size: int, things: str) -> int:
    p = tokens.whole("p")
    if request.p is None and p > size:
        raise tokens.error(f"p is {p}, but there are only {size} {things}", tokens.position - 1)
    return p


def _points(tokens: Tokens, request: Request) -> Instance:
    """Demand fills capacity but does not weigh the distance, which is rounded down (Osman and Christofides 1994)."""
    tokens.take(2, "the instance's number and optimum")
    size = tokens.whole("the number of points", limit=limits.POINTS)
    p = _own_p(tokens, request, size, "points")
    capacity = tokens.take(1, "the capacity", negative=False)[0]
    first = tokens.position
    rows = rows_by_node(tokens, size, 3, f"the {size:,} points")
    for row in np.flatnonzero(tokens.values[first + 3 : tokens.position : 4] < 0)[:1]:
        raise tokens.error("the demand is negative", first + 4 * row + 3)
    rules = request.rules(p=p, capacities=capacity, loads=rows[:, 2])
    return Instance.from_points(rows[:, :2], distance=request.distance or "floor", **rules)


def _warehouses(tokens: Tokens, request: Request) -> Instance:
    """Each cost is that of serving all of a customer's demand (Beasley 1988)."""
    request.refuse_rounding()
    sites, customers = tokens.whole("the number of sites"), tokens.whole("the number of customers")
    limits.within("customers times sites", customers * sites, limits.MATRIX_CELLS)
    capacities, fees = tokens.take(2 * sites, "the capacities and fixed costs", negative=False).reshape(-1, 2).T
    rows = tokens.take(customers * (sites + 1), "the demands and costs", negative=False).reshape(customers, -1)
    return Instance(rows[:, 1:], **request.rules(capacities=capacities, fixed_costs=fees, loads=rows[:, 0]))


def rows_by_node(tokens: Tokens, size: int, width: int, what: str) -> Array:
    """Rows that each open with a node's number, in the order of those numbers and without them."""
    first = tokens.position
    rows = tokens.take(size * (width + 1), what).reshape(size, -1)
    nodes, order = rows[:, 0], np.argsort(rows[:, 0], kind="stable")
    wrong = (nodes != np.round(nodes)) | (nodes < 0) | (nodes > size)
    wrong[order[1:]] |= np.diff(nodes[order]) == 0
    for row in np.flatnonzero(wrong)[:1]:
        raise tokens.error(f"{nodes[row]:g} is not a new node number from 1 to {size}", first + row * (width + 1))
    return rows[order, 1:]
