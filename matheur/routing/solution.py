"""A plan, with each vehicle's schedule."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.routing import vectors
from matheur.routing.checker import Journeys
from matheur.routing.instance import Instance


class Visit(NamedTuple):
    """`load` is what the vehicle carries as it leaves, and `distance` what it has driven so far.

    A load in several dimensions is a tuple. At the depot where a route ends, it is what the vehicle brings back.
    """

    stop: int
    arrival: float
    wait: float
    start: float
    departure: float
    load: Any
    distance: float


@dataclass(frozen=True)
class Solution:
    """A plan for an `instance`.

    routes: each vehicle's stops by position, without the two ends. A depot among them is a reload.
    types: each route's type of vehicle, by position in the fleet.
    """

    routes: list[list[int]]
    instance: Instance = field(repr=False, compare=False)
    types: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        object.__setattr__(self, "types", list(self.types) or [0] * len(self.routes))

    @property
    def vehicles(self) -> int:
        """How many drive."""
        return len(self.routes)

    @property
    def distance(self) -> float:
        """Driven by all vehicles together."""
        return self._journeys.distance

    @property
    def cost(self) -> float:
        """Of the vehicles, their distance and their time, and of the prizes that are left."""
        return self._journeys.cost

    @property
    def left_out(self) -> list[int]:
        """The optional customers that are not served, by position."""
        return self._journeys.left_out.tolist()

    def headline(self, form: str) -> str:
        """Its main figures in a line, with numbers in this format."""
        parts = [f"{self.vehicles} vehicle{'s' * (self.vehicles != 1)}", f"distance {self.distance:{form}}"]
        parts += [f"cost {self.cost:{form}}"] * (not math.isclose(self.cost, self.distance))
        return ", ".join(parts + [f"{len(self.left_out):,} left out"] * bool(self.left_out))

    @cached_property
    def _journeys(self) -> Journeys:
        return Journeys(self.instance, vectors.joined(self.routes, self.types))

    @cached_property
    def schedules(self) -> list[list[Visit]]:
        """Each vehicle's visits, from its depot to its end."""
        return [self._schedule(route) for route in range(len(self._journeys.first))]

    def _schedule(self, route: int) -> list[Visit]:
        journeys, times = self._journeys, self._journeys.timing
        legs = np.arange(journeys.first[route], journeys.last[route] + 1)
        stops = np.append(journeys.sources[legs[0]], journeys.targets[legs])
        starts = np.append(times.departures[route], times.starts[legs])
        departures = starts + np.append(0, times.service[legs])
        arrivals = np.append(starts[0], departures[:-1] + times.drives[legs])
        figures = np.column_stack([arrivals, np.maximum(starts - arrivals, 0), starts, departures]).round(9).tolist()
        loads = self._shown(journeys.loads[np.append(legs, legs[-1])])
        driven = np.append(0, journeys.legs[legs].cumsum()).round(9).tolist()
        rows = zip(stops.tolist(), figures, loads, driven, strict=True)
        visits = [Visit(stop, *moments, load, distance) for stop, moments, load, distance in rows]  # type: ignore[call-arg]
        return visits[:-1] if legs[-1] in journeys.open_ends else visits

    def _shown(self, loads: Array) -> list[Any]:
        return [row[0] if len(row) == 1 else tuple(row) for row in loads.round(9).tolist()]

    def to_json(self) -> dict[str, Any]:
        instance = self.instance
        document: dict[str, Any] = {"routes": self.routes, "vehicles": self.vehicles, "distance": self.distance}
        if instance.labels is not None:
            document["labels"] = [[instance.label(stop) for stop in route] for route in self.routes]
        if instance.has_fleet_rules:
            names = [instance.type_names[kind] for kind in self.types]
            document |= {"cost": self.cost, "types": self.types, "type_names": names, "left_out": self.left_out}
            if instance.labels is not None:
                document["left_out_labels"] = [instance.label(stop) for stop in self.left_out]
        return document
