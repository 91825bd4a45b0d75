"""A vehicle routing problem: its stops, its roads and its fleet."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from matheur.core import limits
from matheur.core.arrays import Array, common_step, labels_of, numbers
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.labels import LabelIndex
from matheur.core.options import check_range
from matheur.files.pickles import Upgradable
from matheur.files.tables.report import Tabular
from matheur.routing.roads import Roads, amounts, sized
from matheur.routing.vehicle import LARGEST, OPEN, Place, Vehicle, capacity_of, depots_named_by, limit_of, types_of


class Instance(Roads, Tabular, Upgradable):
    """Serve customers from depots at least cost, which is the distance driven unless the fleet has other costs.

    Stop 0 is a depot, and every array has an entry for each stop, depots too. Give `points`, `distances` or both. All
    times are in one unit of your choice.

    demands, pickups: what each stop gets and hands back: a number, or a row with one for each dimension.
    dimensions: their names, such as weight and volume.
    capacity: what a vehicle carries, in the unit of the demands, unless its type states its own.
    points: rows of (x, y). If `geographic`, of (latitude, longitude) in degrees, with distances in kilometres.
    distance: how distances between points are rounded: "exact", "round", "floor", "ceil", "tenth" or "thousandth".
    distances, travel_times: matrices from stop to stop. An infinite entry is a road that does not exist.
    speed: distance for each unit of time, where there are no `travel_times`.
    service: the time spent at a stop: one number, or one for each.
    windows: (opens, closes) for each stop. Service starts inside it, and with `finish_in_window` also ends there.
    releases: a customer's goods leave a depot no sooner than this.
    max_duration: of a route, with service and waiting, unless its type states its own. It leaves as late as helps.
    clock_times: times are minutes after midnight, and are shown as 08:30. `origin` is that midnight's date, if known.
    fleet: a `Vehicle` for each type. By default, as many equal ones as are needed at each depot.
    vehicles: the most routes, of all types together.
    fewest_vehicles: fewest routes first, then least cost.
    depots: further stops that are depots, as are those that a vehicle names as such.
    backhauls: a trip makes one delivery or more before its first pickup, and none after it.
    prizes: a customer with a prize above 0 may be left out, at that cost.
    labels: the stops' names.
    """

    def __init__(
        self,
        demands: ArrayLike,
        capacity: float | Iterable[float] | None = None,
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
        origin: datetime.datetime | None = None,
        fleet: Iterable[Vehicle] | None = None,
        depots: Iterable[Place] = (),
        pickups: ArrayLike | None = None,
        backhauls: bool = False,
        releases: ArrayLike | None = None,
        prizes: ArrayLike | None = None,
        dimensions: Iterable[object] | None = None,
    ) -> None:
        self.demands = _loads("demands", demands)
        size = len(self.demands)
        require(size, "there must be a depot, as stop 0")
        self.labels = labels_of("labels", labels, size)
        self.capacity: Any = capacity_of(capacity)
        self.max_duration = limit_of("max_duration", max_duration)
        if vehicles is not None:
            check_range("vehicles", vehicles, 0, whole=True)
        self.vehicles = None if vehicles is None else int(vehicles)
        self._take_fleet(fleet, depots)
        limits.within("customers", self.customers, limits.STOPS)
        super().__init__(size, points, bool(geographic), distance, distances, travel_times, speed)
        self._take_loads(pickups, backhauls, dimensions)
        self._take_times(service, windows, releases)
        self.prizes = self._for_customers("prizes", amounts("prizes", _or_zeros(prizes, size), ["stop"]), "prize")
        self.finish_in_window, self.fewest_vehicles = bool(finish_in_window), bool(fewest_vehicles)
        require(isinstance(origin, datetime.datetime | None), f"origin must be a datetime, not {origin!r}")
        self.clock_times, self.origin = bool(clock_times), origin
        self.types = types_of(self.vehicle_types, self.is_depot, self.deliveries.shape[1], self._locate)

    def _take_fleet(self, fleet: Iterable[Vehicle] | None, depots: Iterable[Place]) -> None:
        require(isinstance(depots, Iterable) and not isinstance(depots, str), "depots must be a list of stops")
        stops = sorted({0, *map(self._locate, depots)})
        given = [Vehicle(None, start=stop) for stop in stops] if fleet is None else fleet
        given = list(given) if isinstance(given, Iterable) else []
        is_fleet = given and all(isinstance(vehicle, Vehicle) for vehicle in given)
        require(is_fleet, "fleet must be a list with a routing.Vehicle for each type")
        limits.within("types of vehicle", len(given), limits.STOPS)
        self.is_depot = np.zeros(len(self.demands), dtype=bool)
        self.is_depot[stops + [self._locate(place) for each in given for place in depots_named_by(each)]] = True
        limits.within("depots", self.is_depot.sum(), limits.DEPOTS)
        shared = {"capacity": self.capacity, "max_duration": self.max_duration}
        shared = {name: value for name, value in shared.items() if value != math.inf}
        self.vehicle_types = tuple(
            replace(each, **{name: value for name, value in shared.items() if getattr(each, name) is None})
            for each in given
        )
        names = [each.name or f"type {number}" for number, each in enumerate(given)]
        self.type_names = labels_of("the fleet", names, len(given)) or ()

    def _locate(self, place: Place) -> int:
        if isinstance(place, str):
            if place not in self._positions:
                raise unknown_name("stop", place, self._positions)
            return self._positions[place]
        check_range("a stop's position", place, 0, len(self.demands) - 1, whole=True)
        return int(place)

    @cached_property
    def _positions(self) -> LabelIndex:
        return LabelIndex(self.labels or ())

    def _take_loads(self, pickups: Any, backhauls: bool, dimensions: Iterable[object] | None) -> None:
        self._for_customers("demands", self.demands, "demand")
        self.pickups = np.zeros_like(self.demands) if pickups is None else _loads("pickups", pickups)
        self._for_customers("pickups", self.pickups, "pickup")
        count = self.deliveries.shape[1]
        require(self.collections.shape[1] == count, f"pickups must have {count} dimension(s), as demands have")
        self.dimensions = labels_of("dimensions", dimensions, count)
        require(isinstance(backhauls, bool | np.bool_), "backhauls must be True or False; the amounts go in pickups")
        self.backhauls = bool(backhauls)
        for stop in np.flatnonzero(self.is_backhaul & self.deliveries.any(axis=1)):
            raise InputError(f"{self.name(stop)} has a demand and a pickup; with backhauls, make it two stops")

    def _take_times(self, service: Any, windows: Any, releases: Any) -> None:
        size = len(self.demands)
        if np.isscalar(service):
            service = [0 if is_depot else service for is_depot in self.is_depot]
        self.service = self._sized("service", amounts("service", service, ["stop"]))
        for stop in np.flatnonzero(self.service * self.is_depot):
            raise InputError(f"{self.name(stop)} must have no service time; open its window later instead")
        windows = [(0, math.inf)] * size if windows is None else windows
        self.windows = self._sized("windows", numbers("windows", windows, ["stop", "end"], infinite=True))
        require(self.windows.shape[1] == 2, "windows must have two times for each stop: when it opens and closes")
        opens, closes = self.windows.T
        for stop in np.flatnonzero((closes < opens) | (np.abs(opens) > LARGEST)):
            fault = "closes before it opens" if closes[stop] < opens[stop] else "must open at a finite time"
            raise InputError(f"the window of {self.name(stop)}, {opens[stop]:g} to {closes[stop]:g}, {fault}")
        given = self._for_customers("releases", amounts("releases", _or_zeros(releases, size), ["stop"]), "release")
        self.releases = np.where(given > 0, given, -np.inf)  # 0 is no limit, even where a window opens before 0

    def _sized(self, name: str, array: Array) -> Array:
        return sized(name, array, len(self.demands))

    def _for_customers(self, name: str, array: Array, noun: str) -> Array:
        largest = self._sized(name, array).reshape(len(array), -1).max(axis=1)
        for stop in np.flatnonzero(largest * self.is_depot):
            raise InputError(f"{self.name(stop)}, which is stop {stop}, must have no {noun}, not {largest[stop]:g}")
        return array

    def __repr__(self) -> str:
        if self.has_fleet_rules:
            return f"Instance({self.customers:,} customers, {len(self.vehicle_types)} type(s) of vehicle)"
        capacity = self.types.capacity[0, 0]
        return f"Instance({self.customers:,} customers, capacity {capacity:g}, vehicles {self.vehicles})"

    @cached_property
    def depots(self) -> Array:
        return np.flatnonzero(self.is_depot)

    @cached_property
    def stops(self) -> Array:
        return np.arange(len(self.demands))

    @property
    def customers(self) -> int:
        return len(self.demands) - len(self.depots)

    @property
    def deliveries(self) -> Array:
        """The demands, as stop by dimension."""
        return self.demands.reshape(len(self.demands), -1)

    @property
    def collections(self) -> Array:
        """The pickups, as stop by dimension."""
        return self.pickups.reshape(len(self.pickups), -1)

    @cached_property
    def is_required(self) -> Array:
        return ~self.is_depot & (self.prizes == 0)

    @cached_property
    def is_backhaul(self) -> Array:
        return np.asarray(self.collections.any(axis=1) & self.backhauls)

    @cached_property
    def fleet(self) -> int:
        """The most routes that a plan may have."""
        most = min(self.customers, int(self.types.available.sum()))
        return most if self.vehicles is None else min(self.vehicles, most)

    @cached_property
    def least_vehicles(self) -> int:
        """A lower bound from the loads alone."""
        types, least = self.types, int(self.is_required.any())
        for carried in (self.deliveries[self.is_required], self.collections[self.is_required]):
            for loads, capacities in zip(carried.T, types.capacity.T, strict=True):
                largest = float((capacities * (1 + types.max_reloads)).max())
                if largest:
                    over_half = int((loads > largest * (0.5 + 1e-9)).sum())
                    least = max(least, math.ceil(loads.sum() / largest - 1e-7), over_half)
        return least

    @cached_property
    def latest_starts(self) -> Array:
        return self.windows[:, 1] - self.service * self.finish_in_window

    @cached_property
    def timed(self) -> bool:
        """Whether time can make a route infeasible, or costs anything."""
        ends = (self.types.max_duration, self.types.shift[:, 1], self.windows[:, 1])
        return any(np.isfinite(times).any() for times in ends) or bool(self.types.time_cost.any())

    @cached_property
    def fleet_rules(self) -> list[str]:
        """The names of its rules that go beyond equal vehicles which deliver from one depot."""
        types = self.types
        rules = {
            "several depots": len(self.depots) > 1,
            "several types of vehicle": len(self.vehicle_types) > 1,
            "loads in several dimensions": self.deliveries.shape[1] > 1,
            "backhauls" if self.backhauls else "pickups": self.pickups.any(),
            "optional customers": self.prizes.any(),
            "release times": np.isfinite(self.releases).any(),
            "reloads": types.max_reloads.any(),
            "open routes": (types.end == OPEN).any(),
            "a limit on distance": np.isfinite(types.max_distance).any(),
            "a cost for time": types.time_cost.any(),
            "a cost for distance other than 1": (types.distance_cost != 1).any(),
            "vehicles that may not serve every customer": not types.visits[:, ~self.is_depot].all(),
            "roads that do not exist": self.lacks_roads,
        }
        return [name for name, is_used in rules.items() if is_used]

    @property
    def has_fleet_rules(self) -> bool:
        return bool(self.fleet_rules) or bool(self.types.fixed_cost.any())

    @cached_property
    def vehicle_cost(self) -> float:
        """What each route adds to the objective: with `fewest_vehicles`, a power of ten above any plan's cost."""
        if not self.fewest_vehicles:
            return 0.0
        types = self.types
        dearest = self._longest(self.distances, 1.0) * types.distance_cost.max() + types.fixed_cost.max() * self.fleet
        if types.time_cost.any():
            times = self.distances if self.travel_times is None else self.travel_times
            working = (
                self._longest(times, 1 / self.speed) + self.service.sum() + types.reload_time.max() * self.customers
            )
            waiting = max(self.windows[:, 0].max(), self.releases.max()) - self.windows[:, 0].min()
            dearest += types.time_cost.max() * (working + waiting * self.fleet)
        return 10.0 ** (math.floor(math.log10(max(dearest + self.prizes.sum(), 1))) + 1)

    def _longest(self, matrix: Array | None, factor: float) -> float:
        """No plan's legs add up to more."""
        customers = self.stops[~self.is_depot]
        if matrix is None:  # a leg is no longer than the way through a depot, but for rounding
            farthest = np.max([self.legs(depot, self.stops) for depot in self.depots.tolist()], axis=0)
            return factor * 2 * float((farthest + 1).sum())
        longest = matrix.max(axis=1, where=np.isfinite(matrix), initial=0)[customers]
        first = matrix[np.ix_(self.depots, customers)]
        return factor * float(longest.sum() + first.max(axis=0, where=np.isfinite(first), initial=0).sum())

    @cached_property
    def step(self) -> float:
        """A number that divides every objective value, or 0."""
        types = self.types
        if not self.distance_step or types.time_cost.any():
            return 0.0
        parts = [self.distance_step * types.distance_cost, types.fixed_cost, self.prizes, np.array([self.vehicle_cost])]
        return common_step(np.concatenate(parts))

    def name(self, stop: int | np.integer) -> str:
        if stop == 0 and len(self.depots) == 1:
            return "the depot"
        kind = "depot" if self.is_depot[stop] else "customer"
        return f"{kind} {stop}" if self.labels is None else f"{kind} {self.labels[stop]!r}"

    def label(self, stop: int | np.integer) -> str:
        return str(stop) if self.labels is None else self.labels[stop]

    def dimension_name(self, dimension: int | np.integer) -> str:
        """Empty if loads have only one dimension."""
        if self.deliveries.shape[1] == 1:
            return ""
        return f"dimension {dimension}" if self.dimensions is None else self.dimensions[dimension]

    def breaks_backhauls(self, sources: Array | int, targets: Array | int) -> Array:
        """Whether the leg opens a trip with a backhaul, or leads from one to a delivery."""
        is_delivery = ~self.is_backhaul[targets] & ~self.is_depot[targets]
        return (self.is_depot[sources] & self.is_backhaul[targets]) | (self.is_backhaul[sources] & is_delivery)


def _or_zeros(values: ArrayLike | None, size: int) -> Any:
    return np.zeros(size) if values is None else values


def _loads(name: str, values: Any) -> Array:
    """A number for each stop, or a row."""
    rows = np.asarray(values) if hasattr(values, "shape") else values
    has_rows = isinstance(rows, list | tuple | np.ndarray) and np.iterable(rows) and any(map(np.iterable, rows[:1]))
    array = amounts(name, values, ["stop", "dimension"] if has_rows and not isinstance(rows[0], str) else ["stop"])
    require(array.size or not len(array), f"{name} must have at least one dimension")
    return array
