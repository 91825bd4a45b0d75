"""The distances of TSPLIB and VRPLIB files that are not straight lines (Reinelt 1991)."""

from typing import Any

import numpy as np

from matheur.core import geometry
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
_PI, _RADIUS_KM = 3.141592, 6378.388  # as the format defines them; the published optima depend on both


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


def in_degrees(points: Array) -> Array:
    """`GEO` writes degrees, with minutes after the point."""
    return np.trunc(points) + (points - np.trunc(points)) * 100 / 60


def geo_matrix(degrees: Array) -> Array:
    """Whole kilometres on the format's own globe, at least 1 between two stops."""
    points = degrees * _PI / np.pi
    matrix = geometry.distance_matrix(points, points, True, "exact")
    matrix *= _RADIUS_KM / geometry.EARTH_RADIUS_KM
    matrix += 1
    np.fill_diagonal(matrix, 0)
    return np.floor(matrix, out=matrix)


def att_matrix(points: Array) -> Array:
    """The pseudo-Euclidean distances: straight lines over the root of 10, rounded up."""
    return geometry.distance_matrix(points / np.sqrt(10), points / np.sqrt(10), False, "ceil")
