"""Reads the explicit distance matrices of TSPLIB and VRPLIB files."""

from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.files.tokens import Tokens

# Each layout of a symmetric matrix, as the triangle that it fills row by row and the distance from the diagonal.
_TRIANGLES: dict[str, tuple[Any, int]] = {
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], (np.triu, 1)),
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], (np.tril, -1)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], (np.triu, 0)),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], (np.tril, 0)),
}
LAYOUTS = ("FULL_MATRIX", *_TRIANGLES)


def explicit_matrix(tokens: Tokens, size: int, layout: str, *, negative: bool) -> Array:
    """The matrix of an `EDGE_WEIGHT_SECTION` in one of `LAYOUTS`. `negative` allows distances below 0."""
    if layout == "FULL_MATRIX":
        matrix = tokens.take(size * size, "the distances", negative=negative).reshape(size, size)
    else:
        triangle, offset = _TRIANGLES[layout]
        values = tokens.take(size * (size + 1) // 2 - size * abs(offset), "the distances", negative=negative)
        matrix = np.zeros((size, size))
        matrix[triangle(np.ones((size, size), dtype=bool), offset)] = values
        matrix += matrix.T
    tokens.finish()
    np.fill_diagonal(matrix, 0)  # files for tours put a huge number there
    return matrix
