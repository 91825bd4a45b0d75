"""A vehicle routing problem with one depot and equal vehicles."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from matheur.core import geometry, limits
from matheur.core.arrays import Array, common_step, labels_of, numbers
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.options import check_range
from matheur.files.tables.report import Tabular

_LARGEST = 1e15


class Instance(Tabular):
    """Stop 0 is the depot, and every array has an entry for it. Give `points`, `distances` or both.

    `distance` is the rule by which distances between points are rounded. A trip takes its distance over `speed`,
    unless `travel_times` is given. `windows` has a row (opens, closes) for each stop: service starts inside it, and
    with `finish_in_window` also ends there. `max_duration` counts driving, service and waiting, for a vehicle that
    leaves as late as helps. With `clock_times`, times are minutes after midnight and are shown as 08:30.
    """

    def __init__(
        self,
        demands: ArrayLike,
        capacity: float | None = None,
        *,
        points: ArrayLike | None = None,
        geographic: bool = False,
        distance: str = "exact",
        distances: ArrayLike | None = None,
        travel_times: ArrayLike | None = None,
        speed: float = 1.0,
        service: ArrayLike = 0.0,
        windows: ArrayLike | None = None,
        finish_in_window: bool = False,
        max_duration: float | None = None,
        vehicles: int | None = None,
        fewest_vehicles: bool = False,
        labels: Iterable[object] | None = None,
        clock_times: bool = False,
    ) -> None:
        self.demands = _amounts("demands", demands, ["stop"])
        size = len(self.demands)
        require(size, "there must be a depot, as stop 0")
        limits.within("customers", size - 1, limits.STOPS)
        require(self.demands[0] == 0, f"the depot, which is stop 0, must have no demand, not {self.demands[0]:g}")
        require(points is not None or distances is not None, "give points or distances")
        if distance not in geometry.ROUNDINGS:
            raise unknown_name("distance rule", distance, geometry.ROUNDINGS)
        require(distances is None or distance == "exact", "a distance rule applies to coordinates, not to a matrix")
        check_range("speed", speed, 1e-9, _LARGEST)
        require(travel_times is None or speed == 1, "give travel times or a speed, not both")
        if vehicles is not None:
            check_range("vehicles", vehicles, 0, whole=True)
        self.labels = labels_of("labels", labels, size)
        self.points = None if points is None else geometry.checked_points("points", points, geographic=geographic)
        self.distances = _matrix("distances", distances, size)
        self.travel_times = _matrix("travel_times", travel_times, size)
        self.service = _amounts(
            "service", np.array([0] + [service] * (size - 1)) if np.isscalar(service) else service, ["stop"]
        )
        self.windows = numbers(
            "windows", [(0, math.inf)] * size if windows is None else windows, ["stop", "end"], infinite=True
        )
        for name in ("points", "service", "windows"):
            array = getattr(self, name)
            if array is not None and len(array) != size:
                raise InputError(f"{name} has {len(array)} entries, but there are {size} stops with the depot")
        require(self.service[0] == 0, "the depot must have no service time; open its window later instead")
        self._check_windows()
        self.capacity, self.max_duration = _limit("capacity", capacity), _limit("max_duration", max_duration)
        self.geographic, self.distance, self.speed = bool(geographic), distance, float(speed)
        self.vehicles = None if vehicles is None else int(vehicles)
        self.finish_in_window, self.fewest_vehicles = bool(finish_in_window), bool(fewest_vehicles)
        self.clock_times = bool(clock_times)

    def _check_windows(self) -> None:
        require(self.windows.shape[1] == 2, "windows must have two times for each stop: when it opens and closes")
        opens, closes = self.windows.T
        for stop in np.flatnonzero((closes < opens) | (np.abs(opens) > _LARGEST)):
            fault = "closes before it opens" if closes[stop] < opens[stop] else "must open at a finite time"
            raise InputError(f"the window of {self.name(stop)}, {opens[stop]:g} to {closes[stop]:g}, {fault}")

    def __repr__(self) -> str:
        return f"Instance({self.customers:,} customers, capacity {self.capacity:g}, vehicles {self.vehicles})"

    @property
    def customers(self) -> int:
        return len(self.demands) - 1

    @property
    def fleet(self) -> int:
        """The most routes that a plan may have."""
        return self.customers if self.vehicles is None else min(self.vehicles, self.customers)

    @cached_property
    def least_vehicles(self) -> int:
        """A lower bound from the demands alone."""
        if not self.demands.any() or not self.capacity:
            return min(1, self.customers)
        by_total = math.ceil(self.demands.sum() / self.capacity - 1e-7)
        return max(1, by_total, int((self.demands > self.capacity * (0.5 + 1e-9)).sum()))

    @cached_property
    def latest_starts(self) -> Array:
        return self.windows[:, 1] - self.service * self.finish_in_window

    @cached_property
    def timed(self) -> bool:
        """Whether time can make a route infeasible."""
        return math.isfinite(self.max_duration) or bool(np.isfinite(self.windows[:, 1]).any())

    @cached_property
    def vehicle_cost(self) -> float:
        """What each route adds to the objective: with `fewest_vehicles`, a power of ten above any plan's distance."""
        if not self.fewest_vehicles:
            return 0.0
        if self.distances is None:  # a leg is no longer than the way through the depot, but for rounding
            longest = 2 * (self.legs(0, np.arange(self.customers + 1)) + 1).sum()
        else:
            longest = self.distances[1:].max(axis=1, initial=0).sum() + self.distances[0].sum()
        return 10.0 ** (math.floor(math.log10(max(longest, 1))) + 1)

    @cached_property
    def step(self) -> float:
        """A number that divides every objective value, or 0."""
        if self.distances is None:
            return {"exact": 0.0, "tenth": 0.1}.get(self.distance, 1.0)
        return common_step(np.append(self.distances, self.vehicle_cost)) if self.customers <= 1000 else 0.0

    def name(self, stop: int | np.integer) -> str:
        if stop == 0:
            return "the depot"
        return f"customer {stop}" if self.labels is None else f"customer {self.labels[stop]!r}"

    def label(self, stop: int | np.integer) -> str:
        return str(stop) if self.labels is None else self.labels[stop]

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

    @cached_property
    def _embedded(self) -> Array:
        assert self.points is not None
        return geometry.embedded(self.points, self.geographic)

    @cached_property
    def flat_points(self) -> Array | None:
        """The stops on a flat map with the depot at the origin; on the globe, in degrees of latitude."""
        if self.points is None:
            return None
        offsets = self.points - self.points[0]
        if not self.geographic:
            return offsets
        east = (offsets[:, 1] + 180) % 360 - 180
        return np.column_stack([east * math.cos(math.radians(self.points[0, 0])), offsets[:, 0]])


def _amounts(name: str, values: ArrayLike, axes: list[str]) -> Array:
    array = numbers(name, values, axes, negative=False)
    require(array.max(initial=0) <= _LARGEST, f"{name} must be at most {_LARGEST:g}")
    return array


def _matrix(name: str, values: ArrayLike | None, size: int) -> Array | None:
    if values is None:
        return None
    matrix = _amounts(name, values, ["row", "column"])
    require(matrix.shape == (size, size), f"{name} has shape {matrix.shape}, but there are {size} stops with the depot")
    np.fill_diagonal(matrix, 0.0)
    return matrix


def _limit(name: str, value: float | None) -> float:
    if value is None:
        return math.inf
    check_range(name, value, 0)
    return float(value)
