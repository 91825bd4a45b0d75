"""A sparse matrix in the form that kernels read."""

from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array


class Compressed(NamedTuple):
    """A sparse matrix by rows, or by columns."""

    start: Array
    indices: Array
    value: Array


def compressed(matrix: Any) -> Compressed:
    """From a SciPy CSR or CSC matrix. Unsigned indices spare Numba its check for negative ones."""
    return Compressed(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data)
