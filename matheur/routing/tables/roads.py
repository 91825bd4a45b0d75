"""Reads the distances and travel times between named stops, from a wide or a long table."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError, listing, require
from matheur.core.labels import loose_key
from matheur.files.cells import Grid, cell_text
from matheur.files.tables import Choices, Table, find_table
from matheur.files.tables.matrices import NO_ENTRY, LabelledMatrix, long_matrix, wide_matrix
from matheur.files.tables.report import Report, choosing, overrule
from matheur.files.tables.search import only_table, table_under, titles_of
from matheur.files.tables.totals import without_totals
from matheur.files.tables.units import size_of, units_of
from matheur.files.workbooks import Measured
from matheur.routing.tables.roles import ROAD_ROLES, ROLES

DISTANCE, TIME = "road_distance", "travel_time"
_ENDS = ("origin", "destination")
_NOUNS = {DISTANCE: "distance", TIME: "travel time"}


class Roads(NamedTuple):
    values: Array  # in the order of the stops, and infinite where there is no road; times are minutes
    length: float | None = None  # the kilometres in a unit of distance, if the table says


def road_table(sheets: Sequence[Grid], stops: Sequence[str], choices: Choices) -> Table | None:
    """A long table with its roles given out, or a wide one under a header that names stops. None if it is neither."""
    keys = set(map(loose_key, stops))

    def names_stops(titles: list[str]) -> bool:
        return len(keys.intersection(map(loose_key, titles[1:]))) >= min(2, len(keys))

    def table_in(grid: Grid) -> Table | None:
        table = table_under(grid, names_stops, choices)
        if table is not None and not table.headers[0]:  # a title such as "Times in seconds" then serves as the corner
            above = takewhile(lambda titles: not names_stops(titles), (titles_of(row) for _, row in grid.rows()))
            table.headers[0] = next((title for titles in above for title in titles if units_of(title)), "")
        return table

    long = find_table(sheets, [_ENDS], ROAD_ROLES, choices)
    if long is not None and not names_stops(long.headers):
        long = long.with_roles(ROAD_ROLES, _ENDS)
        if all(keys.intersection(loose_key(cell_text(cell)) for cell in long.raw(end)) for end in _ENDS):
            return long
    return only_table(sheets, table_in, choices)


def read_roads(table: Table, role: str, stops: Sequence[str], report: Report, *, both: bool) -> dict[str, Roads]:
    """The matrix for `role`, DISTANCE or TIME. With `both`, a long table gives the other too, if it has it."""
    if "origin" not in table:
        return {role: _wide(table, role, stops, report)}
    other = TIME if role == DISTANCE else DISTANCE
    if role not in table:
        values = [place for place in table.free_places() if not table.numbers_the_rows(place)]
        if len(values) == 1 and other not in table:
            table.give(role, values[0])
        elif other not in table or not both:
            raise InputError(f"{table.name}: no column gives the {_NOUNS[role]}; name it with --column {role}=HEADER")
    if not both:
        overrule(table, *(each for each in ROAD_ROLES if each.name == other))
    table = without_totals(table, *_ENDS, known=stops)
    report.add(table)
    found = {}
    for each in {role, other} & table.places.keys():
        reading: dict[str, Any] = {"default": np.nan, "negative": False, "blanks": NO_ENTRY, "clock": each == TIME}
        matrix = _for_stops(table, long_matrix(table, *_ENDS, each, **reading), each, stops, report)
        found[each] = Roads(matrix, table.unit(each, "length"))
    return found


def _wide(table: Table, role: str, stops: Sequence[str], report: Report) -> Roads:
    """A unit may stand in the corner cell, in the sheet's name, or in the cells' number format."""
    keys = set(map(loose_key, stops))
    places = [place for place in table.free_places() if loose_key(table.headers[place]) in keys]
    others = [place for place in range(len(table.headers)) if place not in places] or [0]
    side = max(others, key=lambda place: len(keys & {loose_key(cell_text(cell)) for cell in table.raw(place)}))
    table = without_totals(table, side, known=stops)
    shown = {f"({cell.unit})" for place in places for cell in table.raw(place) if isinstance(cell, Measured)}
    require(len(shown) < 2, f"{table.name}: the cells are shown in {' and '.join(sorted(shown))}; use one unit")
    beside = " ".join([table.sheet, *shown])
    length, minutes = (table.unit(side, kind) or size_of(beside, kind) for kind in ("length", "time"))
    reader = table.minutes_reader(side, minutes) if role == TIME else None
    matrix = wide_matrix(table, side, [place for place in places if place != side], negative=False, reader=reader)
    elsewhere = [place for place in others if place != side and not any(r.match(table.title(place)) for r in ROLES)]
    report.add(table, used=[side, *places, *elsewhere])
    report.left_out += map(table.title, elsewhere)
    return Roads(_for_stops(table, matrix, role, stops, report), length)


def _for_stops(table: Table, matrix: LabelledMatrix, role: str, stops: Sequence[str], report: Report) -> Array:
    matrix, place = matrix.respelt(stops, stops), {name: stop for stop, name in enumerate(stops)}
    side, top = (np.array([place.get(name, -1) for name in names]) for names in matrix[1:])
    values = np.full((len(stops), len(stops)), np.nan)
    values[np.ix_(side[side >= 0], top[top >= 0])] = matrix.values[np.ix_(side >= 0, top >= 0)]
    np.fill_diagonal(values, 0.0)
    if len(stops) > 2 and _is_triangle(is_padding := (values == 0) & ~np.eye(len(stops), dtype=bool)):
        values[is_padding] = np.nan
    is_mirrored = _is_triangle(np.isnan(values))
    pairs = zip([*matrix.side, *matrix.top], [*side, *top], strict=True)
    extra = list(dict.fromkeys(name for name, stop in pairs if stop < 0))
    is_wide = "origin" not in table and (bool(extra) or not is_mirrored)
    named = np.intersect1d(side, top) if is_wide else np.union1d(side, top)
    if missing := [stops[stop] for stop in np.setdiff1d(np.arange(len(stops)), named)]:
        lacks = "a row and a column" if is_wide else "rows"
        raise InputError(f"{table.name}: the matrix needs {lacks} for every stop, and lacks {listing(missing)}")
    strays = f"{table.name}: places that are no stops are left out: {listing(extra)}"
    report.remarks += [strays] * bool(extra)
    if extra and "origin" in table and np.isnan(values).any() and "origin" not in table.choices.columns:
        cause = "they may be misspelt, since roads are missing; correct them, or confirm the table"
        report.doubt(f"{strays}; {cause}", choosing("origin", table.title("origin")))
    if is_mirrored:
        report.remarks.append(
            f"{table.name}: each pair of stops is given one way only, so the way back counts the same"
        )
        return np.where(np.isnan(values), values.T, values)
    if count := int(np.isnan(values).sum()):
        one, two = np.unravel_index(np.isnan(values).argmax(), values.shape)
        example = f"such as from {stops[one]!r} to {stops[two]!r}"
        report.remarks.append(f"{table.name}: {count:,} road(s) have no {_NOUNS[role]} and so do not exist, {example}")
    return np.nan_to_num(values, nan=np.inf)


def _is_triangle(is_empty: Array) -> bool:
    """Whether the entries fill one triangle in some order of the stops, as in a road atlas."""
    is_halved = (is_empty != is_empty.T).sum() == len(is_empty) * (len(is_empty) - 1)
    return bool(len(is_empty) > 1 and is_halved and len(set(is_empty.sum(axis=1).tolist())) == len(is_empty))
