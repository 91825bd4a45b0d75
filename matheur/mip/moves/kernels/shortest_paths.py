"""Shortest paths through the graph of variables and rows. SciPy's would hold the GIL, and so stall every lane."""

import heapq

from matheur.core.arrays import Array
from matheur.core.kernels import kernel

UNREACHED = 1e9


@kernel
def spread(start: Array, neighbours: Array, tolls: Array, seeds: Array, distances: Array) -> None:
    """Leaving a node costs its toll, whichever the way. So the first path to reach a node is the shortest."""
    for seed in seeds:
        distances[seed] = 0.0
    frontier = [(tolls[seed], seed) for seed in seeds]
    heapq.heapify(frontier)
    unreached = len(distances) - len(seeds)
    while frontier and unreached > 0:
        distance, node = heapq.heappop(frontier)
        for other in neighbours[start[node] : start[node + 1]]:
            if distances[other] == UNREACHED:
                distances[other] = distance
                unreached -= 1
                heapq.heappush(frontier, (distance + tolls[other], other))
