"""Distances between points in the plane or on the globe."""

import numpy as np
from numpy.typing import ArrayLike

from matheur.core.arrays import Array, numbers
from matheur.core.errors import InputError, require, unknown_name

EARTH_RADIUS_KM = 6371.0088
MOST_DEGREES = 90.0, 360.0  # of latitude and of longitude, in size
ROUNDINGS = {
    "exact": "not rounded",
    "round": "rounded to the nearest whole number",
    "floor": "rounded down to a whole number",
    "ceil": "rounded up to a whole number",
    "tenth": "rounded down to one decimal",
    "thousandth": "rounded to three decimals",
}
STEPS = {"exact": 0.0, "round": 1.0, "floor": 1.0, "ceil": 1.0, "tenth": 0.1, "thousandth": 0.001}
# What is added to a number of steps before it is rounded down. Noise below 1e-9 moves no distance by a step.
_SHIFTS = {"round": 0.5, "floor": 1e-9, "ceil": 1 - 1e-9, "tenth": 1e-9, "thousandth": 0.5}


def distance_rule(geographic: bool, rounding: str) -> str:
    """How distances between points are measured, as a note for the result."""
    return f"distances are {'great-circle kilometres' if geographic else 'straight lines'}, {ROUNDINGS[rounding]}"


def checked_points(name: str, points: ArrayLike, *, geographic: bool = False) -> Array:
    """Rows of (x, y), or of (latitude, longitude) in degrees."""
    array = numbers(name, points, ["point", "coordinate"])
    require(array.shape[1] == 2, f"{name} must have 2 coordinates for each point, not {array.shape[1]}")
    sizes = dict(zip(("latitude", "longitude"), MOST_DEGREES, strict=True)) if geographic else {"x": 1e15, "y": 1e15}
    for axis, (what, size) in enumerate(sizes.items()):
        wrong = np.flatnonzero(np.abs(array[:, axis]) > size)
        if wrong.size:
            raise InputError(f"{name}: the {what} of point {wrong[0]} is {array[wrong[0], axis]:g}, beyond ±{size:g}")
    return array


def embedded(points: Array, geographic: bool) -> Array:
    """Coordinates in which straight lines rank pairs as their true distances do, as a k-d tree needs."""
    if not geographic:
        return points
    lat, lon = np.radians(points).T
    return EARTH_RADIUS_KM * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def finished(straight: Array, geographic: bool, rounding: str) -> Array:
    """Straight distances between `embedded` points, turned in place into rounded true ones (km on the globe)."""
    if rounding not in ROUNDINGS:
        raise unknown_name("distance rule", rounding, ROUNDINGS)
    if geographic:
        straight /= 2 * EARTH_RADIUS_KM
        np.arcsin(np.minimum(straight, 1.0, out=straight), out=straight)
        straight *= 2 * EARTH_RADIUS_KM
    if rounding == "exact":
        return straight
    steps_in_one = round(1 / STEPS[rounding])
    if steps_in_one > 1:
        straight *= steps_in_one
    straight += _SHIFTS[rounding]
    np.floor(straight, out=straight)
    if steps_in_one > 1:
        straight /= steps_in_one
    return straight


def distance_matrix(sources: Array, targets: Array, geographic: bool, rounding: str) -> Array:
    from scipy.spatial.distance import cdist

    return finished(cdist(embedded(sources, geographic), embedded(targets, geographic)), geographic, rounding)
