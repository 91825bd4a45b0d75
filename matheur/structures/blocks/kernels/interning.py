"""Gives equal vectors one number, by a hash table."""

from matheur.core.arrays import Array
from matheur.core.kernels import inline

_SAME = 1e-9  # sums of the same terms in another order differ by less


@inline
def cleared(table: Array, count: int) -> int:
    """Make the table ready for so many vectors, and return the mask of the places in use."""
    size = 4
    while size < 2 * count:
        size *= 2
    for place in range(size):
        table[place] = -1
    return size - 1


@inline
def intern(vectors: Array, count: int, length: int, table: Array, mask: int) -> int:
    """The first of the lines of `vectors` that begins as line `count` does, which may be that line itself."""
    code = 0
    for k in range(length):
        code = (code + int(max(-1e15, min(1e15, vectors[count, k] * 1024.3)))) * 6364136223846793005
    place = (code >> 40) & mask
    while table[place] >= 0:
        line, k = table[place], 0
        while k < length and abs(vectors[line, k] - vectors[count, k]) <= _SAME:
            k += 1
        if k == length:
            return line
        place = (place + 1) & mask
    table[place] = count
    return count
