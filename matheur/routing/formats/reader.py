"""Tells a file's format, and lets the user's flags overrule what it says."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from matheur.core.errors import InputError, require
from matheur.core.options import check_range
from matheur.engine.flags import with_table_keywords
from matheur.files.cells import cell_text, is_table, source_name
from matheur.files.inputs import remembering_files
from matheur.files.tables import Choices
from matheur.files.tables.report import Report
from matheur.files.text import PathLike, encoded, naming, read_text
from matheur.files.tokens import Tokens
from matheur.routing.formats.plain_files import or_library_fields, solomon_fields
from matheur.routing.formats.vrplib_files import vrplib_fields
from matheur.routing.formats.vrplib_sections import HEADING
from matheur.routing.instance import Instance
from matheur.routing.tables.roles import FLEET_ROLES, ROAD_ROLES, ROLES
from matheur.routing.tables.sources import Fields, Sources, read_beside, read_tables
from matheur.routing.vehicle import Vehicle


@with_table_keywords
@remembering_files
def read(
    source: Any,
    *,
    distance: str | None = None,
    capacity: float | None = None,
    vehicles: int | None = None,
    max_duration: float | None = None,
    speed: float | None = None,
    finish_in_window: bool = False,
    fewest_vehicles: bool = False,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    hidden_rows: str | None = None,
    keep: Iterable[str] | None = None,
    encoding: str | None = None,
    fleet: Any = None,
    matrix: Any = None,
    times: Any = None,
    depots: Iterable[str] | None = None,
    open: bool = False,
    backhauls: bool = False,
) -> Instance:
    """Return the `Instance` in `source`: a VRPLIB, Solomon or OR-Library file, a CSV or .xlsx table, or a DataFrame.

    A table has a row for each stop. The keywords overrule the file.

    distance, capacity, vehicles, max_duration, finish_in_window, fewest_vehicles, backhauls: as for `Instance`.
    speed: distance per hour, or km/h with latitudes and longitudes. It makes all times minutes.
    fleet: a table with a row for each type of vehicle, or a list of `Vehicle`s.
    matrix, times: tables of the road distances and of the travel times between the stops.
    depots: the names of the depots in a table of stops.
    open: each route ends at its last customer.
    """
    choices = Choices.of(columns, ignore, (*ROLES, *FLEET_ROLES, *ROAD_ROLES), hidden_rows, keep)
    sources = Sources(*(encoded(each, encoding) for each in (source, fleet, matrix, times)))
    flags = {"distance": distance, "capacity": capacity, "vehicles": vehicles, "max_duration": max_duration}
    given: Fields = {name: value for name, value in flags.items() if value is not None}
    given |= {"finish_in_window": finish_in_window, "fewest_vehicles": fewest_vehicles}
    given |= {"backhauls": True} if backhauls else {}
    if speed is not None:
        check_range("speed", speed, 1e-6)
        given["speed"] = speed / 60
    depots = [] if depots is None else [depots] if isinstance(depots, str) else depots
    choices = replace(choices, depots=list(map(cell_text, depots)))
    report: Report | None
    if is_table(sources.stops):
        fields, report = read_tables(sources, given, choices)
    else:
        require(not choices.depots, "--depot applies to tables, and this file is none")
        with naming(source_name(sources.stops)):
            fields = _read_fields(sources.stops, has_rule=distance is not None)
        fields, report = read_beside(fields, sources, given, choices)
    with naming(source_name(sources.stops)):
        instance = Instance(**_overruled(fields, given, open))
        return instance if report is None else report.attached_to(instance)


def _overruled(fields: Fields, given: Fields, is_open: bool) -> Fields:
    changes: Fields = {name: given[name] for name in ("capacity", "max_duration") if name in given}
    changes |= {"end": None} if is_open else {}
    if is_open and fields.get("fleet") is None:
        fields["fleet"] = [Vehicle(None, start=depot) for depot in fields.get("depots", [0])]
    if fields.get("fleet") is not None:
        fields["fleet"] = [replace(vehicle, **changes) for vehicle in fields["fleet"]]
        if len(fields["fleet"]) == 1 and "vehicles" in given:
            fields["fleet"] = [replace(fields["fleet"][0], count=None)]
    return fields | given


def _read_fields(path: PathLike, has_rule: bool) -> Fields:
    text = re.sub(r"(?m)^[ \t]*#.*$", "", read_text(path).replace("\u00a0", " "))
    if HEADING.search(text):
        return vrplib_fields(path, text, has_rule)
    if header := re.search(r"(?im)^[ \t]*CUST\s+NO.*$", text):
        return solomon_fields(path, text, header.end())
    if re.match(r"\s*\d", text):
        return or_library_fields(Tokens(path, text))
    raise InputError(f"{path}: this is not a VRPLIB, Solomon or OR-Library routing file, nor a .csv or .xlsx table")
