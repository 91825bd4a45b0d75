"""Finds a table of sites, in a file of its own or in a sheet beside the customers, and joins it to them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.files.cells import Grid, grids, is_readable
from matheur.files.tables import Choices, Table, find_table
from matheur.files.tables.columns import AXES, coordinates, has_points
from matheur.files.tables.report import Report, top_titles
from matheur.files.tables.roles import column_key
from matheur.files.tables.search import named_sheets, no_header
from matheur.files.tables.totals import without_totals
from matheur.files.tables.units import unit_factor
from matheur.pmedian.tables.amounts import Fields, of_sites, release_unit_cost
from matheur.pmedian.tables.roles import DEMAND, OF_A_SITE, SITE_ROLES, SITE_SHEET

_NEEDS = [*AXES, *(("site", role.name) for role in OF_A_SITE)]
_LEAST_NEEDS = [("site",), ("capacity",), ("fixed_cost",)]  # of a table that the user says is one of sites


def site_sheets(sheets: Sequence[Grid], choices: Choices) -> list[Grid]:
    """Of "Schools" and "Depots", one that has a demand holds the customers."""
    named = named_sheets(sheets, SITE_SHEET, choices)
    return [each for each in named if not any(map(DEMAND.match, top_titles(each)))] or named


def sheets_of(source: Any, choices: Choices) -> list[Grid]:
    require(is_readable(source), f"sites must be a path or a DataFrame, not {type(source).__name__}")
    sheets = grids(source, "the sites")
    return site_sheets(sheets, choices) or sheets


def chosen_in(sheets: Sequence[Grid], choices: Choices) -> set[str]:
    """The roles for which the user has chosen a header that these sheets have."""
    keys = {column_key(title) for sheet in sheets for title in top_titles(sheet)}
    return {role for role, header in choices.columns.items() if column_key(header) in keys}


def site_table(source: Any, sheets: Sequence[Grid], choices: Choices) -> Table | None:
    """`source` is None for a workbook's own sheet, which is passed over if it gives nothing but names."""
    own = {"site" if role == "name" else role: choices.columns[role] for role in sorted(chosen_in(sheets, choices))}
    choices = replace(choices, columns=own, part="sites")
    table = find_table(sheets, _NEEDS, SITE_ROLES, choices)
    if source is not None and (table := table or find_table(sheets, _LEAST_NEEDS, SITE_ROLES, choices)) is None:
        raise no_header(source, sheets, [("site",), *AXES], SITE_ROLES, choices)
    if table is None:
        return None
    require(len(table), f"{table.name}: the table has no rows under its header")
    table = table.with_roles(SITE_ROLES, () if has_points(table.with_roles(SITE_ROLES)) else ["site"])
    release_unit_cost(table)
    if "site" not in table and not table.headers[0] and not table.numbers_the_rows(0) and not table.is_empty(0):
        table.give("site", 0)  # a DataFrame's index
    return without_totals(table, "site")


def points_of(sites: Table, customers: Table, points: Array, geographic: bool) -> Array:
    """The sites' own coordinates or, if they have none, those of the customers that go by their names."""
    if not has_points(sites):
        require("name" in customers, f"{sites.name}: the columns x and y, or lat and lon, are missing")
        return points[
            places_among(sites, customers.texts("name"), f"a place in {customers.name}, and has no coordinates")
        ]
    own, is_geographic = coordinates(sites)
    if is_geographic != geographic:
        kinds = ["x and y", "lat and lon"]
        raise InputError(f"{sites.name}: the sites have {kinds[is_geographic]}, but the customers {kinds[geographic]}")
    return own if geographic else own * unit_factor(sites.name, sites.measure("x"), customers.measure("x"))


def places_among(sites: Table, labels: Sequence[str], what: str) -> list[int]:
    """Where each site's name stands in `labels`."""
    names, places = sites.names("site"), sites.positions("site", labels, what).tolist()
    first = dict[int, str]()
    for row, (name, place) in enumerate(zip(names, places, strict=True)):
        if first.setdefault(place, name) != name:
            raise sites.error(row, f"{name!r} and {first[place]!r} are both {labels[place]!r}", "site")
    return places


def site_fields(sites: Table, customers: Table, report: Report) -> Fields:
    """Also reports the table, which must come after that of the customers."""
    report.add(sites)
    return of_sites(sites, customers) | {"site_labels": sites.names("site") if "site" in sites else None}
