"""Random numbers inside kernels: xorshift64* (Vigna 2016) on a state that the caller owns."""

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import inline, part


def new_state(rng: np.random.Generator) -> Array:
    return rng.integers(1, 2**63, size=1, dtype=np.uint64)


@inline
def uniform(state: Array) -> float:
    """A number in [0, 1)."""
    x = state[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    state[0] = x
    return np.int64((x * np.uint64(2685821657736338717)) >> np.uint64(11)) * 2.0**-53


@inline
def below(state: Array, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(state) * count)


@part
def shuffle(state: Array, values: Array, count: int) -> None:
    """Shuffle the first `count` values in place."""
    for last in range(count - 1, 0, -1):
        other = below(state, last + 1)
        values[last], values[other] = values[other], values[last]
