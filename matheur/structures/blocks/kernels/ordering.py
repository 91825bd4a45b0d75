"""Recovers the order of a block's days from which of them share short rows."""

from matheur.core.arrays import Array
from matheur.core.kernels import in_place_kernel
from matheur.core.kernels.sparse import Compressed


@in_place_kernel
def seriate(similarity: Compressed, starts: Array, pull: Array, places: Array) -> None:
    """One sweep of similarity-first search (Laurent and Seminaroti 2017), for each block between two `starts`.

    Next comes what the visited ones pull most, and among equals what has the last of the `places` so far. One sweep
    so ends at an end of a chain, and a second runs along it from there. `pull` must be 0.
    """
    for block in range(len(starts) - 1):
        for place in range(starts[block], starts[block + 1]):
            best = -1
            for item in range(starts[block], starts[block + 1]):
                if pull[item] >= 0 and (best < 0 or (pull[item], places[item]) > (pull[best], places[best])):
                    best = item
            for entry in range(similarity.start[best], similarity.start[best + 1]):
                pull[similarity.indices[entry]] += similarity.value[entry]
            pull[best], places[best] = -1e300, place
