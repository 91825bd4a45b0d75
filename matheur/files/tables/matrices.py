"""Reads a matrix with labels on both sides: wide, with a column for each label, or long, with a row for each pair."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.core.labels import LabelIndex, typed
from matheur.files.cells import Grid, cell_text
from matheur.files.tables.columns import distinct_labels, distinct_pairs, near_twins
from matheur.files.tables.contents import FLAGS, Kind, share_fitting
from matheur.files.tables.roles import NAMING, Choices, Role
from matheur.files.tables.search import HEADER_WITHIN, table_under, titles_of
from matheur.files.tables.table import Table
from matheur.files.tables.units import are_units

NO_ENTRY = frozenset(["-", "–", "—", "n/a", "na", "nan", "inf", "infinity", "∞", "x"])
_SIDE = Role("name", Kind.TEXT, "customer, client, from, origin, task, job, agent, machine, worker", "", NAMING)
_ABOUT_A_ROW = Role("postcode", Kind.NUMBERS, "zip, zip code, postal code, id, rank, phone", "", "customer")


class LabelledMatrix(NamedTuple):
    values: Array  # NaN where there is no entry
    side: list[str]  # the labels of its rows
    top: list[str]

    @property
    def transposed(self) -> "LabelledMatrix":
        return LabelledMatrix(self.values.T, self.top, self.side)

    def respelt(self, side: Sequence[str], top: Sequence[str] = ()) -> "LabelledMatrix":
        """With its labels in the form that these lists have them in."""
        return LabelledMatrix(self.values, LabelIndex(side).respelt(self.side), LabelIndex(top).respelt(self.top))

    def spread(self, side: Sequence[str], top: Sequence[str]) -> "LabelledMatrix":
        """The same entries under other lists of labels, which must hold all of its own."""
        rows, columns = ({label: place for place, label in enumerate(labels)} for labels in (side, top))
        values = np.full((len(side), len(top)), np.nan)
        values[np.ix_([rows[label] for label in self.side], [columns[label] for label in self.top])] = self.values
        return LabelledMatrix(values, list(side), list(top))


def long_matrix(table: Table, side: str, top: str, value: str, **reading: Any) -> LabelledMatrix:
    """From a table with a row for each pair. The arguments are its roles, and keywords of `Table.numbers`."""
    side_labels, top_labels = distinct_labels(table, side), distinct_labels(table, top)
    limits.within(f"{table.name}: {side}s x {top}s", len(side_labels) * len(top_labels), limits.MATRIX_CELLS)
    values = np.full((len(side_labels), len(top_labels)), np.nan)
    values[distinct_pairs(table, side, side_labels, top, top_labels)] = table.numbers(value, **reading)
    return LabelledMatrix(values, side_labels, top_labels)


def matrix_table(grid: Grid, choices: Choices) -> Table | None:
    """The table under the first row with several headers and nothing above it but titles and remarks."""
    widest = max((sum(map(bool, titles_of(row))) for _, row in islice(grid.rows(), HEADER_WITHIN)), default=0)

    def is_header(titles: list[str]) -> bool:
        filled = list(filter(None, titles))
        is_banner = len(filled) > 2 and bool(titles[0]) and len(set(filled[1:])) == 1  # merged over the labels
        return len(set(filled)) > 1 and not is_banner and (len(filled) > 2 or len(filled) + (not titles[0]) >= widest)

    table = table_under(grid, is_header, choices)
    has_units = table is not None and len(table) > 1 and not cell_text(table.rows[0][0])
    if table is not None and has_units and are_units(titles_of(table.rows[0])):
        return table.subset(range(1, len(table)))
    return table


def side_column(table: Table) -> int:
    """The column of a wide matrix that holds its rows' labels: the first, unless a later one plainly does."""
    first, *rest = table.free_places() or [0]
    if not rest or share_fitting(table.raw(first), Kind.NUMBERS) < 1:
        return first
    of_text = [place for place in rest if _holds_text(table, place)]
    if table.numbers_the_rows(first):
        return rest[0] if rest[0] in of_text else first
    is_labelled = not table.headers[first] or _SIDE.match(table.headers[first])
    return first if is_labelled else next((place for place in of_text if _SIDE.match(table.title(place))), first)


def entry_columns(table: Table, side: int) -> list[int]:
    """The columns of a wide matrix that hold its entries, and not remarks or facts about each row."""
    return [
        place
        for place in table.free_places()
        if place != side
        and not (_holds_text(table, place) or _ABOUT_A_ROW.match(table.title(place)))
        and not (place < side and table.numbers_the_rows(place))
    ]


def _holds_text(table: Table, place: int) -> bool:
    """A single word is more likely a slip, and is refused."""
    cells = [cell for cell in table.raw(place) if cell_text(cell).lower() not in ("", *NO_ENTRY, *FLAGS)]
    return len(cells) > 1 and not any(share_fitting(cells, kind) for kind in (Kind.TIMES, Kind.RANGES))


def wide_matrix(table: Table, side: int, places: Sequence[int], **reading: Any) -> LabelledMatrix:
    """From the columns `places`, whose headers are labels. An empty cell, a dash or "inf" is no entry.

    `reading` holds keywords of `Table.numbers`.
    """
    require(len(table) and places, f"{table.name}: the matrix holds no numbers")
    labels = table.names(side)
    seen: set[str] = set()
    for place in places:
        title = table.headers[place]
        if not title or typed(title).casefold() in seen:
            cause = "has no header" if not title else "stands twice"
            raise InputError(f"{table.name}: the matrix's column {table.title(place)!r} {cause}; rename or remove it")
        seen.add(typed(title).casefold())
    if near := near_twins(labels):
        raise table.error(labels.index(near[0]), near[1], side)
    columns = [table.numbers(place, default=np.nan, blanks=NO_ENTRY, **reading) for place in places]
    return LabelledMatrix(np.column_stack(columns), labels, [table.headers[p] for p in places])


def between_places(matrix: LabelledMatrix, notes: list[str]) -> LabelledMatrix:
    """Adds what a chart of distances leaves unsaid, the way back and a place's own 0, and says so in `notes`."""
    if near := near_twins([*matrix.side, *matrix.top]):
        raise InputError(near[1])
    matrix = matrix.respelt((), matrix.side)
    places = list(dict.fromkeys([*matrix.side, *matrix.top]))
    if 2 < len(places) <= min(len(matrix.side), len(matrix.top)) + 1:
        square = matrix.spread(places, places).values
        given = ~np.isnan(square)
        if ((given != given.T) | np.eye(len(places), dtype=bool)).all():
            matrix = LabelledMatrix(np.where(given, square, square.T), places, places)
            notes.append("each pair of places is given one way only, so the way back counts the same")
    row_of = {label: row for row, label in enumerate(matrix.side)}
    own = [(row_of[label], column) for column, label in enumerate(matrix.top) if label in row_of]
    if own and np.isnan(matrix.values[tuple(np.transpose(own))]).all():
        matrix.values[tuple(np.transpose(own))] = 0.0
        notes.append("no place has a value to itself, so each counts as 0")
    return matrix
