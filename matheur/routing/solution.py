"""A plan, with each vehicle's schedule."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from matheur.routing import checker
from matheur.routing.instance import Instance


class Visit(NamedTuple):
    """`load` is what the vehicle still carries as it leaves, and `distance` what it has driven so far."""

    stop: int
    arrival: float
    wait: float
    start: float
    departure: float
    load: float
    distance: float


@dataclass(frozen=True)
class Solution:
    routes: list[list[int]]  # customers by position, without the depot
    instance: Instance = field(repr=False, compare=False)

    @property
    def vehicles(self) -> int:
        return len(self.routes)

    @cached_property
    def distance(self) -> float:
        return checker.distance_of(self.instance, checker.joined(self.routes))

    @cached_property
    def schedules(self) -> list[list[Visit]]:
        """Each vehicle's visits, from the depot and back to it."""
        return [self._schedule(route) for route in self.routes]

    def _schedule(self, route: list[int]) -> list[Visit]:
        instance, vector = self.instance, checker.joined([route])
        times, stops = checker.timing(instance, vector), np.append(0, vector)
        starts = np.append(times.departures, times.starts)
        departures = starts + instance.service[stops]
        arrivals = np.append(starts[0], departures[:-1] + times.drives)
        delivered = instance.demands[stops].cumsum()
        driven = np.append(0, instance.legs(stops[:-1], vector).cumsum())
        figures = [arrivals, np.maximum(starts - arrivals, 0), starts, departures, delivered[-1] - delivered, driven]
        rows = np.column_stack(figures).round(9).tolist()
        return [Visit(stop, *row) for stop, row in zip(stops.tolist(), rows, strict=True)]

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {"routes": self.routes, "vehicles": self.vehicles, "distance": self.distance}
        if self.instance.labels is not None:
            document["labels"] = [[self.instance.label(stop) for stop in route] for route in self.routes]
        return document
