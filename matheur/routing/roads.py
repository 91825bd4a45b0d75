"""The distances and travel times between an instance's stops."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matheur.core import geometry
from matheur.core.arrays import Array, common_step, numbers
from matheur.core.errors import require, unknown_name
from matheur.core.options import check_range
from matheur.routing.vehicle import LARGEST

_MOST_STEPPED = 1001  # stops in a matrix, beyond which looking for its step takes too long


class Roads:
    """The part of an `Instance` that says how far apart its stops are."""

    def __init__(
        self, size: int, points: Any, geographic: bool, rule: str, distances: Any, times: Any, speed: float
    ) -> None:
        require(points is not None or distances is not None, "give points or distances")
        if rule not in geometry.ROUNDINGS:
            raise unknown_name("distance rule", rule, geometry.ROUNDINGS)
        require(distances is None or rule == "exact", "a distance rule applies to coordinates, not to a matrix")
        check_range("speed", speed, 1e-9, LARGEST)
        require(times is None or speed == 1, "give travel times or a speed, not both")
        self.geographic, self.distance, self.speed = geographic, rule, float(speed)
        self.points = None
        if points is not None:
            self.points = sized("points", geometry.checked_points("points", points, geographic=geographic), size)
        self.distances = _matrix("distances", distances, size)
        self.travel_times = _matrix("travel_times", times, size)

    def legs(self, sources: Array | int, targets: Array | int) -> Array:
        """The distance from each source to its target."""
        if self.distances is not None:
            return self.distances[sources, targets]
        straight = np.asarray(np.linalg.norm(self._embedded[sources] - self._embedded[targets], axis=-1))
        return geometry.finished(straight, self.geographic, self.distance)

    def drives(self, sources: Array | int, targets: Array | int) -> Array:
        """The travel time from each source to its target."""
        if self.travel_times is not None:
            return self.travel_times[sources, targets]
        return self.legs(sources, targets) / self.speed

    def has_road(self, sources: Array | int, targets: Array | int) -> Array:
        if not self.lacks_roads:
            return np.ones(np.broadcast(sources, targets).shape, dtype=bool)
        return np.isfinite(self.legs(sources, targets) + self.drives(sources, targets))

    @cached_property
    def lacks_roads(self) -> bool:
        return any(matrix is not None and np.isinf(matrix.max()) for matrix in (self.distances, self.travel_times))

    @cached_property
    def distance_step(self) -> float:
        """A number that divides every distance, or 0."""
        if self.distances is None:
            return geometry.STEPS[self.distance]
        return common_step(self.distances) if len(self.distances) <= _MOST_STEPPED else 0.0

    @cached_property
    def flat_points(self) -> Array | None:
        """The stops on a flat map with stop 0 at the origin; on the globe, in degrees of latitude."""
        if self.points is None:
            return None
        offsets = self.points - self.points[0]
        if not self.geographic:
            return offsets
        east = (offsets[:, 1] + 180) % 360 - 180
        return np.column_stack([east * math.cos(math.radians(self.points[0, 0])), offsets[:, 0]])

    @cached_property
    def _embedded(self) -> Array:
        assert self.points is not None
        return geometry.embedded(self.points, self.geographic)


def amounts(name: str, values: ArrayLike, axes: list[str], *, infinite: bool = False) -> Array:
    array = numbers(name, values, axes, negative=False, infinite=infinite)
    require(array.max(where=np.isfinite(array), initial=0) <= LARGEST, f"{name} must be at most {LARGEST:g}")
    return array


def _matrix(name: str, values: ArrayLike | None, size: int) -> Array | None:
    if values is None:
        return None
    matrix = amounts(name, values, ["row", "column"], infinite=True)
    require(matrix.shape == (size, size), f"{name} has shape {matrix.shape}, but there are {size} stops with the depot")
    np.fill_diagonal(matrix, 0.0)
    return matrix


def sized(name: str, array: Array, size: int) -> Array:
    require(len(array) == size, f"{name} has {len(array)} entries, but there are {size} stops with the depot")
    return array
