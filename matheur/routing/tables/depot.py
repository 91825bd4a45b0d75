"""Finds the depots among a table's stops."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import listing, require, unknown_name
from matheur.core.labels import LabelIndex
from matheur.files.cells import Grid, cell_text
from matheur.files.tables import Choices, Match, Table, find_table
from matheur.files.tables.columns import AXES, coordinates
from matheur.files.tables.report import Report
from matheur.files.tables.search import named_sheets
from matheur.files.tables.totals import without_totals
from matheur.files.tables.units import units_of, words_of
from matheur.files.tables.windows import read_windows
from matheur.routing.tables.roles import DEPOT_ROLES, DEPOT_SHEET, ROLES
from matheur.routing.tables.stops import WITH_POINTS, settle_windows

_STREET = "(street|st|road|rd|lane|avenue|ave|square|way)"
_DEPOT_TYPE = r"((the|main|central|start|end) )*depot ?\d*( (start|end))*"
_DEPOT_NAME = rf"depot\d*( (?!{_STREET}$)\w+)?"  # "Depot North"
_ANY_DEPOT = rf"(.* )?depot\d*( (?!{_STREET}\b).*)?"  # "Home Depot" may be a customer
_LIKE_A_DEPOT = r"((main|central) )?(warehouse|hub|dc|distribution cent(er|re))( ?\w)?"  # and so may these
_MAY_BE_A_DEPOT = rf"{_LIKE_A_DEPOT}|base|origin|start"
_AN_END = r"(.* )?(end|finish)( .*)?"


def depot_table(sheets: Sequence[Grid], aside: Sequence[Grid], choices: Choices, needs_points: bool) -> Table | None:
    """The sheet that is named for the depots, if another holds the customers."""
    named = named_sheets(sheets, DEPOT_SHEET, choices)
    others = [sheet for sheet in sheets if sheet not in (*named, *aside)]
    if not named or find_table(others, WITH_POINTS if needs_points else [("name",)], ROLES, choices) is None:
        return None
    table = find_table(named, [("name",), *AXES], DEPOT_ROLES, choices)
    return table and without_totals(table.with_roles(DEPOT_ROLES, ["name"]), "name")


def with_depots(stops: Table, depots: Table, needs_points: bool) -> Table:
    """The stops with the rows of the depots' own sheet. A list of bare names only marks rows."""
    names = LabelIndex(stops.texts("name")).respelt(depots.names("name"))
    stops.choices = replace(stops.choices, depots=[*stops.choices.depots, *names])
    if len(depots.places) == 1 and set(names) <= set(stops.texts("name")):
        return stops
    for row in np.flatnonzero(np.isin(names, stops.texts("name"))):
        raise depots.error(row, f"{names[row]!r} is also in {stops.name}; keep one, or rename one", "name")
    # Cells are read here first, so that a bad one is refused by its own sheet.
    settle_windows(depots)
    read_windows(depots)
    for role in ("service", "vehicles"):
        depots.numbers(role, default=0, negative=False, clock=role == "service")
    if needs_points:
        require(coordinates(depots)[1] == coordinates(stops)[1], f"{depots.name}: give the stops' kind of coordinates")
    table = stops.subset([*[0] * len(depots), *range(len(stops))])
    new = {role: depots.title(role) for role in depots.places if role not in stops}
    table.places = stops.places | {role: len(stops.headers) + count for count, role in enumerate(new)}
    table.headers, table.aliases = [*stops.headers, *new.values()], [*stops.aliases, *new.values()]
    table.rows = [[None] * len(table.headers) for _ in names] + [[*row, *[None] * len(new)] for row in stops.rows]
    table.matches = depots.matches | stops.matches
    for role in depots.places:
        units = {tuple(units_of(each.measure(role))) for each in (depots, table)}
        require(len(units) == 1, f"{depots.name}: give {depots.title(role)!r} the unit of {table.title(role)!r}")
        for cells, cell in zip(table.rows, depots.cells(role), strict=False):
            cells[table.places[role]] = cell  # type: ignore[index]
    return table


def depots_first(table: Table, report: Report, bases: Collection[str]) -> tuple[Table, int]:
    """The table with its depots on top, and their number.

    They are the rows that the user chose and those that a `depot` or a `type` column marks, or else the fleet's
    `bases` and the rows named as depots, or else the first row.
    """
    names, is_idle = table.texts("name"), np.full(len(table), True)
    chosen = LabelIndex(names).respelt(table.choices.depots)
    for name in sorted(set(chosen) - set(names)):
        raise unknown_name("depot", name, names)
    for role in {"demand", "pickup"} & table.places.keys():
        is_idle &= [not cell_text(cell).strip("0.,") for cell in table.raw(role)]
    depots, is_base = _marked(table, is_idle) | np.isin(names, chosen), np.isin(names, list(bases))
    doubtful = np.full(len(table), False)
    if depots.any():
        for row in np.flatnonzero(is_base & ~depots):
            raise table.error(row, f"the fleet uses {names[row]!r} as a depot, but it is not marked as one")
    else:
        depots = _named(table, is_idle) | is_base
        doubtful = _doubtful(table, is_idle, depots, is_base)
    rows, labels = np.flatnonzero(depots) if depots.any() else np.zeros(1, dtype=np.int64), np.array(names)
    if doubtful.any():
        readings = [Choices(depots=labels[each].tolist()) for each in (depots | doubtful, rows[~doubtful[rows]])]
        report.doubt(f"{table.name}: {listing(labels[doubtful].tolist())} may be a depot or a customer", *readings)
    ends = _says(table, "name", _AN_END) | _says(table, "type", _AN_END)
    if len(rows) > 1 and not bases and not table.choices.depots and (ends & depots).any():
        cause = "each vehicle would return to its start, unless a --fleet has the columns 'start' and 'end'"
        report.doubt(f"{table.name}: {cause}", Choices(depots=labels[rows].tolist()))
    found = f"the depot{' is' if len(rows) == 1 else 's are'} {listing(labels[rows].tolist())}"
    report.remarks.append(found + ", the first row" * (not depots.any()))
    return table.subset(np.append(rows, np.delete(np.arange(len(table)), rows))), len(rows)


def _says(table: Table, column: str | int, pattern: str) -> Array:
    """A mask of the rows whose words in this column fit the pattern."""
    return np.array([bool(re.fullmatch(pattern, " ".join(words_of(cell_text(cell))))) for cell in table.raw(column)])


def _marked(table: Table, is_idle: Array) -> Array:
    flagged, typed = table.flags("depot"), _typed(table, is_idle)
    if flagged.any() or not typed.any():
        if not flagged.any() and table.matches.get("type") is Match.CHOSEN:
            raise table.error(0, "no row says 'depot'", "type")
        table.drop_roles("type")
        return flagged
    table.drop_roles("depot")
    return typed


def _typed(table: Table, is_idle: Array) -> Array:
    """A word that only may mean the depot counts where one row has it, and the first row is plainly a customer."""
    types, typed = table.texts("type", optional=True), _says(table, "type", _DEPOT_TYPE)
    if typed.any() or _says(table, "name", "depot").any():
        return typed
    if _says(table, "type", "c|d").all():
        alike = _says(table, "type", "d")
    else:
        alike = _says(table, "type", _LIKE_A_DEPOT if is_idle[0] else f"{_MAY_BE_A_DEPOT}|{_ANY_DEPOT}") & is_idle
    return alike if alike.sum() == 1 and (types[0] or not is_idle[0]) else typed


def _named(table: Table, is_idle: Array) -> Array:
    exact, mentions = _says(table, "name", "depot"), _says(table, "name", _ANY_DEPOT)
    depots = exact | (_says(table, "name", _DEPOT_NAME) & is_idle)
    if "demand" in table and not exact.any() and (mentions[0] or not is_idle[0]):
        depots |= mentions & is_idle
    return np.asarray(depots)


def _doubtful(table: Table, is_idle: Array, depots: Array, is_base: Array) -> Array:
    """A mask of the rows that may be depots or customers, as "Depot Cafe" beside "Depot" may if it has no demand."""
    is_plain = _says(table, "name", r"depot ?\d*( (start|end))?") | is_base
    if "demand" not in table and (depots & is_plain).any() and (depots & ~is_plain).any():
        return np.asarray(depots & ~is_plain)
    doubtful = _says(table, "name", _DEPOT_NAME) | (_says(table, "name", _ANY_DEPOT) & is_idle)
    for place in table.free_places():
        mentions = _says(table, place, _ANY_DEPOT)
        doubtful |= mentions & is_idle & (mentions.sum() == 1)
    if not depots.any():
        depots = np.arange(len(table)) == 0
        for column in (table.places["name"], *table.free_places()):
            doubtful |= _says(table, column, _MAY_BE_A_DEPOT) & is_idle
    return np.asarray(doubtful & ~depots)
