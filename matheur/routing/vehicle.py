"""A type of vehicle, and all the types of an instance as arrays."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from types import EllipsisType
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from matheur.core.arrays import Array, numbers
from matheur.core.errors import require
from matheur.core.options import check_range

Place: TypeAlias = int | str  # a stop's position, or its label
OPEN = -1  # the end of a route that stops at its last customer
LARGEST = 1e15


@dataclass(frozen=True)
class Vehicle:
    """A type of vehicle. Stops are given by position or by label, and times and distances are in the instance's units.

    count: how many there are, or None for as many as are needed.
    capacity: a number, or one for each dimension of the demands. By default the instance's.
    start: the depot at which a route begins.
    end: another depot, or None to end at the last customer. By default it returns to `start`.
    fixed_cost, distance_cost, time_cost: for a vehicle that drives, each unit of its distance, and each of its
        duration.
    shift: two times between which the whole route lies.
    max_duration, max_distance: of a whole route, reloads included.
    allowed: the only customers that it may serve.
    reloads: the depots at which it may load again; True for its start.
    max_reloads, reload_time: how often it may, and how long each takes.
    name: for the schedule and the map.
    """

    count: int | None = 1
    capacity: float | Sequence[float] | None = None
    _: KW_ONLY
    start: Place = 0
    end: Place | EllipsisType | None = ...
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    shift: tuple[float, float] | None = None
    max_duration: float | None = None
    max_distance: float | None = None
    allowed: Iterable[Place] | None = None
    reloads: bool | Iterable[Place] = False
    max_reloads: int | None = None
    reload_time: float = 0.0
    name: str | None = None

    def __post_init__(self) -> None:
        for name in ("count", "max_reloads"):
            if getattr(self, name) is not None:
                check_range(name, getattr(self, name), 0, LARGEST, whole=True)
        for name in ("fixed_cost", "distance_cost", "time_cost", "reload_time"):
            check_range(name, getattr(self, name), 0, LARGEST)
        for name in ("max_duration", "max_distance"):
            limit_of(name, getattr(self, name))
        self._set("capacity", None if self.capacity is None else capacity_of(self.capacity))
        if self.shift is not None:
            shift = numbers("shift", self.shift, ["end"], infinite=True).tolist()
            require(len(shift) == 2 and shift[0] <= shift[1], f"shift must be a start and a later end, not {shift}")
            require(shift[0] < LARGEST and shift[1] > -LARGEST, f"the shift {shift} holds no finite time")
            self._set("shift", tuple(shift))
        if self.allowed is not None:
            self._set("allowed", _listed("allowed", self.allowed, "a list of customers"))
        if isinstance(self.reloads, bool | np.bool_):
            self._set("reloads", bool(self.reloads))
        else:
            self._set("reloads", _listed("reloads", self.reloads, "True, False or a list of depots"))
        is_idle = not self.reloads and (self.max_reloads or self.reload_time)
        require(not is_idle, "max_reloads and reload_time need a depot to reload at: give reloads as well")
        self._set("name", None if self.name is None else str(self.name))

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)


def _listed(name: str, places: Any, what: str) -> tuple[Place, ...]:
    require(isinstance(places, Iterable) and not isinstance(places, str), f"{name} must be {what}, not {places!r}")
    return tuple(places.tolist() if isinstance(places, np.ndarray) else places)


def limit_of(name: str, value: float | None) -> float:
    """A limit that is not given is infinite."""
    if value is None:
        return math.inf
    check_range(name, value, 0)
    return float(value)


def capacity_of(value: Any) -> float | tuple[float, ...]:
    """One limit, or one for each dimension of a load."""
    if isinstance(value, list | tuple) or np.ndim(value):
        return tuple(limit_of("capacity", each) for each in value)
    return limit_of("capacity", value)


class Types(NamedTuple):
    """An entry or a row for each type of vehicle. What is not limited is infinite."""

    available: Array  # at most the number of customers
    capacity: Array  # type by dimension
    start: Array
    end: Array  # or OPEN
    fixed_cost: Array
    distance_cost: Array
    time_cost: Array
    shift: Array
    max_duration: Array
    max_distance: Array
    max_reloads: Array
    reload_time: Array
    visits: Array  # type by stop: whether it may serve the customer, or reload at the depot

    def chosen(self, which: Array) -> Types:
        return Types(*(array[which] for array in self))


def depots_named_by(vehicle: Vehicle) -> list[Place]:
    ends = [] if vehicle.end is None or isinstance(vehicle.end, EllipsisType) else [vehicle.end]
    return [vehicle.start, *ends, *(() if isinstance(vehicle.reloads, bool) else vehicle.reloads)]


def types_of(fleet: Sequence[Vehicle], is_depot: Array, dimensions: int, locate: Callable[[Place], int]) -> Types:
    """`locate` turns a position or a label into a checked position."""
    customers, rows = int((~is_depot).sum()), []
    for number, vehicle in enumerate(fleet):
        capacity = np.full(dimensions, np.inf) if vehicle.capacity is None else np.atleast_1d(vehicle.capacity)
        cause = f"has {len(capacity)} capacities, but each demand has {dimensions} dimension(s)"
        require(len(capacity) == dimensions, f"vehicle type {vehicle.name or number!r} {cause}")
        start = locate(vehicle.start)
        end = OPEN if vehicle.end is None else start if isinstance(vehicle.end, EllipsisType) else locate(vehicle.end)
        visits = ~is_depot
        if vehicle.allowed is not None:
            visits &= np.isin(np.arange(len(is_depot)), list(map(locate, vehicle.allowed)))
        reloads = [start] * vehicle.reloads if isinstance(vehicle.reloads, bool) else list(map(locate, vehicle.reloads))
        most_reloads = min(customers, customers if vehicle.max_reloads is None else vehicle.max_reloads) * bool(reloads)
        visits[reloads] = most_reloads > 0
        available = customers if vehicle.count is None else min(customers, vehicle.count)
        costs = map(float, (vehicle.fixed_cost, vehicle.distance_cost, vehicle.time_cost))
        limits = limit_of("max_duration", vehicle.max_duration), limit_of("max_distance", vehicle.max_distance)
        shift, reloading = vehicle.shift or (-math.inf, math.inf), (most_reloads, float(vehicle.reload_time))
        rows.append((available, capacity, start, end, *costs, shift, *limits, *reloading, visits))
    return Types(*map(np.array, zip(*rows, strict=True)))
