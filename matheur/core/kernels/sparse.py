"""A sparse matrix in the form that kernels read."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from matheur.core.arrays import Array

# Numba's `int` keeps an unsigned index unsigned, and then makes a float of its sum with a signed one.
signed: Callable[[Any], int] = cast(Any, np.int64)


class Compressed(NamedTuple):
    """A sparse matrix by rows, or by columns."""

    start: Array
    indices: Array
    value: Array


def compressed(matrix: Any) -> Compressed:
    """From a SciPy CSR or CSC matrix. Unsigned indices spare Numba its check for negative ones."""
    return Compressed(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data)
