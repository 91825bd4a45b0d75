"""Puts an instance together from the tables of stops, vehicles and roads: files of their own, or sheets of one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError, require, unknown_name
from matheur.core.labels import LabelIndex
from matheur.files.cells import Grid, grids, is_readable, source_name
from matheur.files.tables import Choices, Kind, Role, Table
from matheur.files.tables.columns import COORDINATES
from matheur.files.tables.report import Report, ignoring
from matheur.files.tables.search import named_sheets, no_header
from matheur.files.tables.units import scaled, unit_factor
from matheur.routing.tables import fleet as fleets
from matheur.routing.tables import stops as stop_tables
from matheur.routing.tables.depot import depot_table, depots_first, with_depots
from matheur.routing.tables.loads import Dimension, dimensions_of, names_a_load
from matheur.routing.tables.nights import windows_by_night
from matheur.routing.tables.roads import DISTANCE, TIME, Roads, read_roads, road_table
from matheur.routing.tables.roles import DEPOT_SHEET, DISTANCE_SHEET, FLEET_ROLES, FLEET_SHEET, TIME_SHEET
from matheur.routing.tables.stops import Fields
from matheur.routing.vehicle import Vehicle

__all__ = ["Fields", "Sources", "read_beside", "read_tables"]
_SHEETS = (FLEET_SHEET, DISTANCE_SHEET, TIME_SHEET)


class Sources(NamedTuple):
    """Paths or DataFrames. Where one is None, the workbook of the stops may have a sheet for it."""

    stops: Any
    fleet: Any  # or a list of Vehicles
    matrix: Any
    times: Any


def read_tables(sources: Sources, given: Fields, choices: Choices) -> tuple[Fields, Report]:
    """The keywords of an Instance. `given` holds those that will take the place of the tables' own settings.

    Its speed is converted in place where the roads are in metres or feet.
    """
    report, sheets = Report([*_SHEETS, DEPOT_SHEET]), grids(sources.stops)
    has_roads = any(each is not None for each in sources[2:]) or any(_named(sheets, r, choices) for r in _SHEETS[1:])
    aside = [sheet for role in _SHEETS for sheet in _named(sheets, role, choices)]
    choices = replace(choices, overruled=COORDINATES)
    own = depot_table(sheets, aside, replace(choices, part="depots"), needs_points=not has_roads)
    aside += [sheet for sheet in sheets if own and sheet.name == own.name]
    table = stop_tables.stop_table(sources.stops, sheets, aside, replace(choices, part="stops"), not has_roads)
    others, whole = table.other_sheets, _fleet_beside(table, sources.fleet, choices, report)
    fleet = whole and fleets.in_service(whole, report)
    dimensions = dimensions_of(table, fleet) if fleet is not None and "capacity" not in given else []
    listed = _listed_fleet(sources.fleet)
    stop_tables.settle_roles(table, given, has_fleet=bool(fleet or listed))
    table = with_depots(table, own, needs_points=not has_roads) if own else table
    table, depots = depots_first(table, report, fleets.bases_of(whole, table.texts("name")) if whole else ())
    names, aside_report = table.names("name"), Report()
    roads = _roads(sources, others, names, choices, aside_report)
    first_day = fleets.shifts_in(fleet, fleets.Units()).origin if fleet else None
    fields, units = stop_tables.read_stops(table, depots, dimensions, roads, first_day, report)
    if "speed" in given and DISTANCE in roads and (units.length or 1) < 1:
        given["speed"] /= units.length
        report.remarks.append("the speed counts as kilometres an hour")
    if fleet is not None:
        fields |= _fleet_fields(fleet, table, fields, dimensions, units, given)
    if fleet is not None or listed:
        aliases = fleets.aliases_of(fleet) if fleet else [{each.name or ""} for each in listed]
        known = LabelIndex(set().union(*aliases, *(fleets.aliases_of(whole) if whole else ())) - {""})
        fields["fleet"] = _restricted(table, listed or fields["fleet"], aliases, known, depots)
    if units.clock:
        shifts = np.empty((0, 2)) if fleet is None else fleets.shifts_in(fleet, units).minutes
        fields["windows"] = windows_by_night(table, fields, shifts)
    stop_tables.check_rules(table, fleet, fields, given, report)
    _report_tables(report, table, fleet, dimensions)
    if own:
        report.add(own)
    if np.ndim(given.get("capacity", [])) == 0:
        report.capacity_given(given["capacity"])
    report.extend(aside_report)
    report.check()
    return fields, report


def read_beside(fields: Fields, sources: Sources, given: Fields, choices: Choices) -> tuple[Fields, Report | None]:
    """The keywords of a file that is no table, with what tables beside it say. They name its stops by position."""
    fields |= {"fleet": listed, "vehicles": None} if (listed := _listed_fleet(sources.fleet)) else {}
    fleet, report = _fleet_table(sources.fleet, [], choices), Report()
    if fleet is None and sources.matrix is None and sources.times is None:
        choices.refuse_for_other_files()
        return fields, None
    names = [str(stop) for stop in range(len(fields["demands"]))]
    if fleet is not None:
        fleet = fleets.in_service(fleet, report)
        capacities = fleets.limits_in(fleet, "capacity")[:, None]
        vehicles = fleets.read_fleet(fleet, names, len(fields.get("depots", [0])), capacities, fleets.Units())
        fields |= {"fleet": vehicles, "vehicles": None} | stop_tables.speed_in(fleet, None)
        report.add(fleet)
    roads = _roads(sources, [], names, choices, report)
    fields |= {"distances": roads[DISTANCE].values, "distance": "exact"} if DISTANCE in roads else {}
    return fields | ({"travel_times": roads[TIME].values, "speed": 1.0} if TIME in roads else {}), report


def _named(sheets: Iterable[Grid], role: Role, choices: Choices) -> list[Grid]:
    """The sheets named for a role. "Time matrix" is for times, though "Matrix" is for distances."""
    named = named_sheets(sheets, role, choices)
    return [sheet for sheet in named if role is not DISTANCE_SHEET or not TIME_SHEET.match(sheet.sheet)]


def _sheets_for(source: Any, others: Sequence[Grid], role: Role, choices: Choices) -> list[Grid]:
    if source is None:
        return _named(others, role, choices)
    sheets = grids(source, role.name)
    return _named(sheets, role, choices) or sheets


def _listed_fleet(source: Any) -> list[Vehicle]:
    if source is None or is_readable(source):
        return []
    is_fleet = isinstance(source, list | tuple) and source and all(isinstance(each, Vehicle) for each in source)
    require(is_fleet, "fleet must be a path, a DataFrame or a list of routing.Vehicle")
    return list(source)


def _fleet_table(source: Any, others: Sequence[Grid], choices: Choices) -> Table | None:
    if _listed_fleet(source):
        return None
    sheets = _sheets_for(source, others, FLEET_SHEET, choices)
    table = fleets.fleet_table(sheets, replace(choices, part="fleet"))
    if table is None and source is not None:
        raise no_header(source, sheets, [("vehicle", "capacity")], FLEET_ROLES, choices)
    return table


def _fleet_beside(stops: Table, source: Any, choices: Choices, report: Report) -> Table | None:
    """A workbook's own sheet is no fleet if it holds no amounts."""
    fleet = _fleet_table(source, stops.other_sheets, choices)
    if fleet is None:
        return None
    if "capacity" in fleet and any(stops.texts("capacity", optional=True)):
        of_fleet = fleet.sheet if source is None else f"fleet:{fleet.title('capacity')}"
        remedies = f"stops:{stops.title('capacity')}", of_fleet
        report.doubt(f"{stops.name} and {fleet.name} both give a capacity", *map(ignoring, remedies))
    has_amounts = any(role.kind is not Kind.TEXT and role.name in fleet for role in FLEET_ROLES[1:])
    return fleet if source is not None or has_amounts or any(map(names_a_load, fleet.headers)) else None


def _roads(
    sources: Sources, others: Sequence[Grid], names: list[str], choices: Choices, report: Report
) -> dict[str, Roads]:
    tables = {}
    for role, source, sheet in ((DISTANCE, sources.matrix, DISTANCE_SHEET), (TIME, sources.times, TIME_SHEET)):
        if hasattr(source, "itertuples") and source.index.name is None and source.index.isin(source.columns).all():
            source = source.rename_axis("from")  # or an index of whole numbers would be taken for a count of rows
        if (table := road_table(_sheets_for(source, others, sheet, choices), names, choices)) is not None:
            tables[role] = table
        elif source is not None:
            forms = f"the columns 'from' and 'to', or a column for each stop, such as {names[-1]!r}"
            other = "if it goes by another column of the stops, give --column name=HEADER"
            raise InputError(f"{source_name(source)}: no header row has {forms}; {other}")
    found: dict[str, Roads] = {}
    for role, table in tables.items():
        found |= read_roads(table, role, names, report, both=len(tables) == 1)
    return found


def _fleet_fields(
    fleet: Table, table: Table, fields: Fields, dimensions: list[Dimension], units: fleets.Units, given: Fields
) -> Fields:
    """Capacities are in the unit of the stops' loads."""
    pairs = [(each.capacity, each.pickup if each.demand is None else each.demand) for each in dimensions]
    if not pairs and "capacity" in fleet and "capacity" not in given:
        fleet.cells("capacity")  # refuses two columns with one header
        pairs = [(fleet.places["capacity"], table.places.get("demand", table.places.get("pickup")))]
    columns: list[Array] = []
    for capacity, load in pairs:
        factor = 1.0 if load is None else unit_factor(fleet.name, fleet.measure(capacity), table.measure(load))
        columns.append(scaled(fleets.limits_in(fleet, capacity), factor))
    capacities = np.column_stack(columns) if columns else None
    vehicles = fleets.read_fleet(fleet, fields["labels"], len(fields["depots"]), capacities, units)
    has_clock = fleets.shifts_in(fleet, units).clock
    speed = {} if "travel_times" in fields else stop_tables.speed_in(fleet, units.length)
    return {"fleet": vehicles, "clock_times": fields["clock_times"] or has_clock} | speed


def _restricted(
    table: Table, fleet: list[Vehicle], aliases: list[set[str]], known: LabelIndex, depots: int
) -> list[Vehicle]:
    """The fleet, less the customers whose row names only other vehicles. Each vehicle goes by any of its `aliases`."""
    if "allowed_vehicles" not in table:
        return fleet
    labels, barred = table.texts("name"), [set[Any]() for _ in fleet]
    for row, text in enumerate(table.texts("allowed_vehicles", optional=True)[depots:], depots):
        names = fleets.listed_names(text, known) if text in known or text.lower() not in ("all", "any") else []
        for name in (name for name in names if name not in known):
            raise table.error(row, str(unknown_name("vehicle", name, sorted(known))), "allowed_vehicles")
        for out, own in zip(barred, aliases, strict=True):
            if names and set(map(known.get, own)).isdisjoint(map(known.get, names)):
                out |= {row, labels[row]}
    everyone = range(depots, len(table))
    return [
        replace(
            each, allowed=[stop for stop in (everyone if each.allowed is None else each.allowed) if stop not in out]
        )
        for each, out in zip(fleet, barred, strict=True)
    ]


def _report_tables(report: Report, table: Table, fleet: Table | None, dimensions: list[Dimension]) -> None:
    """The stops' table goes first, as the report takes its sheets and choices from that."""
    loads = {role: [getattr(each, role) for each in dimensions] for role in ("demand", "pickup")}
    if dimensions and fleet is not None:
        table.drop_roles("demand", "pickup")
        fleet.drop_roles("capacity")
    loads = {role: [place for place in places if place is not None] for role, places in loads.items()}
    report.add(table, {f"{role}s": places for role, places in loads.items() if places})
    if fleet is not None:
        report.add(fleet, {"capacities": [each.capacity for each in dimensions]} if dimensions else None)
