"""Reads the stops' demands and pickups, and pairs their columns with the fleet's capacities by what they measure."""

from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.files.cells import cell_text
from matheur.files.tables import Kind, Match, Table
from matheur.files.tables.report import Report, ignoring
from matheur.files.tables.table import Column
from matheur.files.tables.units import units_of, without_brackets, without_units, words_of
from matheur.routing.tables.roles import ROLES

_CAPACITY_WORDS = {"capacity", "cap", "payload"}
_PICKUP_WORDS = {"pickup", "pickups", "pick", "backhaul", "collection", "collect"}
_FILLERS = {"up", "max", "maximum", "limit", "vehicle", "load", "demand", "delivery", "quantity", "qty", "total", "of"}
_FILLERS |= {"cargo", "space", "spaces", "positions", "gross", "net", "usable", "order"}
_MEASURES = {"mass": "weight", "vol": "volume", "pallet": "pallets"}
_TYPE, _DEMAND = (role for role in ROLES if role.name in ("type", "demand"))


class Dimension(NamedTuple):
    """One way to measure a load, and its column in each table."""

    name: str
    capacity: int
    demand: int | None
    pickup: int | None


def _measure(title: str) -> str:
    """What a header's amounts are of: "weight" for "Max. weight" and "Capacity (kg)", and nothing for "Demand"."""
    for words in (without_units(words_of(without_brackets(title))), without_units(words_of(title))):
        rest = [word for word in words if word not in _CAPACITY_WORDS | _PICKUP_WORDS | _FILLERS]
        if rest and not units_of(" ".join(rest)):
            return " ".join(_MEASURES.get(word, word) for word in rest)
    return next((_MEASURES.get(unit.dimension, unit.dimension) for unit in units_of(title)), "")


def names_a_load(title: str) -> bool:
    return bool(_CAPACITY_WORDS.intersection(words_of(title)) or _DEMAND.match(_measure(title)))


def _amounts(table: Table, *roles: str) -> list[int]:
    """The columns of these roles, and those of numbers that play none."""
    free = [place for place in table.free_places() if table.holds(place, Kind.NUMBERS)]
    return sorted([*free, *(table.places[role] for role in roles if role in table)])


def dimensions_of(stops: Table, fleet: Table) -> list[Dimension]:
    """Empty where the roles `capacity`, `demand` and `pickup` already say all."""
    if any(table.matches.get(role) is Match.CHOSEN for table, role in ((fleet, "capacity"), (stops, "demand"))):
        return []
    columns: dict[bool, dict[str, list[int]]] = {False: {}, True: {}}
    for place in _amounts(stops, "demand", "pickup"):
        is_pickup = not _PICKUP_WORDS.isdisjoint(words_of(stops.title(place)))
        columns[is_pickup].setdefault(_measure(stops.title(place)), []).append(place)
    measured = {*columns[False], *columns[True]} - {""}
    capacities = [
        place
        for place in _amounts(fleet, "capacity")
        if place == fleet.places.get("capacity")
        or not _CAPACITY_WORDS.isdisjoint(words_of(fleet.title(place)))
        or (_measure(fleet.title(place)) in measured and _DEMAND.match(_measure(fleet.title(place))))
    ]
    names = [_measure(fleet.title(place)) for place in capacities]
    if len(names) < 2 and not measured.intersection(names):
        if names and "capacity" not in fleet:
            fleet.give("capacity", capacities[0])
        return []
    _pair_the_rest(stops, columns, names)
    found = []
    for name, place in zip(names, capacities, strict=True):
        demands, pickups = (columns[is_pickup].get(name, []) for is_pickup in (False, True))
        if names.count(name) > 1 or max(len(demands), len(pickups)) != 1:
            many = names.count(name) > 1 or demands or pickups
            cause = f"{'more than one column gives' if many else 'no column of the stops gives'} {name or 'that load'}"
            title = fleet.title(place)
            advice = f"name them alike, as 'weight' and 'weight capacity', or give {ignoring(title)}"
            raise InputError(f"{fleet.name}: {title!r} is a capacity, but {cause}; {advice}")
        found.append(Dimension(name or "load", place, next(iter(demands), None), next(iter(pickups), None)))
    return found


def _pair_the_rest(stops: Table, columns: dict[bool, dict[str, list[int]]], names: list[str]) -> None:
    """One capacity that finds no demand of its name takes the one demand that finds none, if either is unnamed."""
    demands, pickups = columns[False], columns[True]
    lonely = [name for name in names if name not in demands]
    rest = [name for name, places in demands.items() if name not in names and _DEMAND.match(stops.title(places[0]))]
    if len(lonely) == len(rest) == 1 and "" in (*lonely, *rest):
        demands[lonely[0]] = demands.pop(rest[0])
        if rest[0] in pickups:
            pickups.setdefault(lonely[0], pickups[rest[0]])
    if len(names) == 1 and "" in pickups:
        pickups.setdefault(names[0], pickups[""])
    elif "" in pickups and "" not in names and not any(pickups[""] is pickups.get(name) for name in names):
        title = stops.title(pickups[""][0])
        raise InputError(f"{stops.name}: say what {title!r} measures, as in 'pickup {names[0]}'")


def of_customers(table: Table, column: Column | None, depots: int, noun: str, default: float | None) -> Array:
    if column is None or (isinstance(column, str) and column not in table):
        return np.zeros(len(table))
    for row in np.flatnonzero(table.subset(range(depots)).numbers(column, default=0)):
        cause = f"the depot must have no {noun}; put the depot first, name it 'depot', or mark it in a 'depot' column"
        raise table.error(row, cause, column)
    customers = table.subset(range(depots, len(table))).numbers(column, default=default, negative=False)
    return np.append(np.zeros(depots), customers)


def read_loads(table: Table, depots: int, dimensions: list[Dimension], report: Report) -> dict[str, Any]:
    """An empty demand is an error, unless the table has pickups."""
    pairs: list[tuple[Any, Any]] = [(each.demand, each.pickup) for each in dimensions]
    pairs = pairs or [tuple(role if role in table else None for role in ("demand", "pickup"))]
    default = None if all(pickup is None for _, pickup in pairs) else 0
    demands, pickups = [], []
    for demand, pickup in pairs:
        factor = 1.0 if None in (demand, pickup) else table.factor(pickup, demand)
        demands.append(of_customers(table, demand, depots, "demand", default))
        pickups.append(of_customers(table, pickup, depots, "pickup", 0) * factor)
    is_backhaul = any("backhaul" in table.title(pickup).lower() for _, pickup in pairs if pickup is not None)
    if default is None and (kinds := _kinds_of_stop(table, report)):
        is_pickup, is_backhaul = np.isin(kinds, list(_PICKUP_WORDS)), "backhaul" in kinds
        pickups, demands = [each * is_pickup for each in demands], [each * ~is_pickup for each in demands]
    if len(pairs) == 1:
        return {"demands": demands[0], "pickups": pickups[0], "backhauls": is_backhaul}
    loads = {"demands": np.column_stack(demands), "pickups": np.column_stack(pickups)}
    return loads | {"backhauls": is_backhaul, "dimensions": [each.name for each in dimensions]}


def _kinds_of_stop(table: Table, report: Report) -> list[str]:
    """A word for each row, if a column calls some stops pickups and others deliveries."""
    for place in [*table.free_places(), *(place for role, place in table.places.items() if role == "type")]:
        kinds = ["".join(words_of(cell_text(cell))) for cell in table.raw(place)]
        if _PICKUP_WORDS.intersection(kinds) and {"delivery", "linehaul", "drop", "dropoff"}.intersection(kinds):
            if "type" not in table:
                table.roles = [*table.roles, _TYPE]
                table.give("type", place)
            report.remarks.append(f"the amounts are pickups where {table.title(place)!r} says so")
            return kinds
    return []
