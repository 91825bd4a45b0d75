"""Finds the depots among a table's stops."""

import re
from collections.abc import Collection

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import listing
from matheur.files.cells import cell_text
from matheur.files.tables import Match, Table
from matheur.files.tables.report import Report
from matheur.files.tables.units import words_of

_DEPOT_TYPE = r"((the|main|central|start|end) )*depot ?\d*( (start|end))*"
_DEPOT_NAME = r"depot\d*( (?!(street|st|road|rd|lane|avenue|ave|square|way)$)\w+)?"  # "Depot North"
_ANY_DEPOT = r"(.* )?depot\d*( .*)?"  # "Home Depot" may be a customer
_LIKE_A_DEPOT = r"((main|central) )?(warehouse|hub|dc|distribution cent(er|re))( ?\w)?"  # and so may these
_MAY_BE_A_DEPOT = rf"{_LIKE_A_DEPOT}|base|origin|start"
_AN_END = r"(.* )?(end|finish)( .*)?"
_ADVICE = "mark each depot with yes in a 'depot' column"


def depots_first(table: Table, report: Report, bases: Collection[str]) -> tuple[Table, int]:
    """The table with its depots on top, and their number.

    They are the rows that a `depot` or a `type` column marks, or else the fleet's `bases` and the rows named as depots,
    or else the first row.
    """
    names, is_idle = table.texts("name"), np.full(len(table), True)
    for role in {"demand", "pickup"} & table.places.keys():
        is_idle &= [not cell_text(cell).strip("0.,") for cell in table.raw(role)]
    depots, is_base = _marked(table, is_idle), np.isin(names, list(bases))
    if depots.any():
        for row in np.flatnonzero(is_base & ~depots):
            raise table.error(row, f"the fleet uses {names[row]!r} as a depot, but it is not marked as one")
    else:
        depots = _named(table, is_idle) | is_base
        for row in np.flatnonzero(_doubtful(table, is_idle, depots))[:1]:
            doubt = f"{names[row]!r} may be a depot, but is visited as a customer"
            report.warnings.append(f"{table.name}: {doubt}; {_ADVICE}")
        if (depots & ~is_base).sum() > 1:
            report.warnings.append(f"{table.name}: several rows count as depots by their names alone; {_ADVICE}")
    ends = _says(table, "name", _AN_END) | _says(table, "type", _AN_END)
    if depots.sum() > 1 and not bases and (ends & depots).any():
        advice = "for a route from one depot to another, give --fleet with the columns 'start' and 'end'"
        report.warnings.append(f"{table.name}: each vehicle returns to the depot that it starts from; {advice}")
    rows = np.flatnonzero(depots) if depots.any() else np.zeros(1, dtype=np.int64)
    found = f"the depot{' is' if len(rows) == 1 else 's are'} {listing([names[row] for row in rows])}"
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


def _doubtful(table: Table, is_idle: Array, depots: Array) -> Array:
    """A mask of the rows that are taken for customers, but may be depots."""
    doubtful = _says(table, "name", _DEPOT_NAME) | (_says(table, "name", _ANY_DEPOT) & is_idle)
    for place in table.free_places():
        mentions = _says(table, place, _ANY_DEPOT)
        doubtful |= mentions & is_idle & (mentions.sum() == 1)
    if not depots.any():
        depots = np.arange(len(table)) == 0
        for column in (table.places["name"], *table.free_places()):
            doubtful |= _says(table, column, _MAY_BE_A_DEPOT) & is_idle
    return np.asarray(doubtful & ~depots)
