"""Reads a user's table by its header: CSV, .xlsx or a DataFrame."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.files import numerals
from matheur.files.cells import Grid, grids, source_name

_HEADER_WITHIN = 100  # rows of titles and remarks that may stand above the header
_FLAGS = {
    **dict.fromkeys(["1", "yes", "y", "true", "x"], True),
    **dict.fromkeys(["0", "no", "n", "false"], False),
}


def read_table(source: Any, needs: Sequence[Sequence[str]], aliases: Mapping[str, str] | None = None) -> "Table":
    """The table under the first row that holds all the columns of one entry of `needs`.

    Column names are compared in lower case, with `_` for spaces and hyphens; `aliases` maps other spellings to them.
    """
    found, nearest = [], (-1, "")
    for grid in grids(source):
        for _, row in islice(grid.rows, _HEADER_WITHIN):
            keys = [(aliases or {}).get(key, key) for key in map(column_key, row)]
            if any(set(need) <= set(keys) for need in needs):
                found.append(Table(grid, keys, [cell_text(cell) for cell in row]))
                break
            hits = max(len(set(need) & set(keys)) for need in needs)
            nearest = max(nearest, (hits, ", ".join(filter(None, map(cell_text, row)))[:200]))
        if found and grid.delimiter:
            break
    if len(found) > 1:
        raise InputError(f"{found[0].name} and {found[1].name} both hold such a table; keep one of them")
    if not found:
        wanted = " or ".join(f"({', '.join(need)})" for need in needs)
        seen = f"; the nearest row is: {nearest[1]}" if nearest[0] > 0 else ""
        raise InputError(f"{source_name(source)}: no header row has the columns {wanted}{seen}")
    return found[0]


def cell_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else unicodedata.normalize("NFC", str(cell)).strip().strip("\u200b\ufeff")


def column_key(cell: Any) -> str:
    return re.sub(r"[\s_-]+", "_", cell_text(cell).lower())


class Table:
    """The rows under a header. Errors name the file, the line and the column."""

    def __init__(self, grid: Grid, columns: list[str], titles: list[str]) -> None:
        self.name, self.columns = grid.name, columns
        self.titles = dict(zip(columns, titles, strict=True))  # each column as the user wrote it
        self._delimiter = grid.delimiter
        self._lines: list[int] = []
        self._rows: list[Sequence[Any]] = []
        cells, what = 0, f"{self.name}: cells in the table"
        for line, row in grid.rows:
            cells += len(row) + 1
            limits.within(what, cells, limits.TABLE_CELLS)
            if not any(map(cell_text, row)):
                continue
            self._lines.append(line)
            self._rows.append([*row, *[None] * (len(columns) - len(row))])
            if grid.delimiter and any(map(cell_text, row[len(columns) :])):
                cause = (
                    f"there are {len(row)} cells under {len(columns)} headers; quote cells that hold {grid.delimiter!r}"
                )
                raise self.error(len(self) - 1, cause)

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def error(self, row: int, message: str, column: str = "") -> InputError:
        place = f"{'line' if self._delimiter else 'row'} {self._lines[row]}"
        return InputError(f"{self.name}, {place}{f', column {self.titles[column]!r}' if column else ''}: {message}")

    def subset(self, rows: Sequence[int] | Array) -> "Table":
        part = Table(Grid(self.name, iter(()), self._delimiter), self.columns, [self.titles[c] for c in self.columns])
        part._rows, part._lines = [self._rows[row] for row in rows], [self._lines[row] for row in rows]
        part.__dict__["_mark"] = self._mark
        return part

    def cells(self, column: str) -> list[Any]:
        """A column that is absent reads as empty cells."""
        if self.columns.count(column) > 1:
            raise InputError(f"{self.name}: more than one column gives {column!r}")
        if column not in self:
            return [None] * len(self)
        place = self.columns.index(column)
        return [row[place] for row in self._rows]

    def texts(self, column: str, *, distinct: bool = False, optional: bool = False) -> list[str]:
        texts = [cell_text(cell) for cell in self.cells(column)]
        seen: dict[str, int] = {}
        for row, text in enumerate(texts):
            if not text and not optional:
                raise self._empty(row, column)
            if distinct and text and seen.setdefault(text, row) != row:
                raise self.error(row, f"{text!r} is already on line {self._lines[seen[text]]}", column)
        return texts

    def refuse_totals(self, *columns: str) -> None:
        """A last row that sums the others would pass for one more of them."""
        for column in columns if len(self) > 1 else ():
            if self.texts(column, optional=True)[-1].lower().rstrip(":") in ("total", "totals", "grand total", "sum"):
                raise self.error(len(self) - 1, "this looks like a row of totals; remove it, or rename it", column)

    def positions(self, column: str, labels: Sequence[str]) -> Array:
        """Where each cell's text stands in `labels`."""
        place = {label: index for index, label in enumerate(labels)}
        texts = self.texts(column)
        for row, text in enumerate(texts):
            if text not in place:
                raise self.error(row, f"{text!r} is not in the instance", column)
        return np.array([place[text] for text in texts], dtype=np.int64)

    def numbers(
        self, column: str, *, default: float | None = None, negative: bool = True, clock: bool = False
    ) -> Array:
        """`default` fills empty cells, which are otherwise an error. With `clock`, 8:30 reads as 510 (minutes)."""
        values = np.empty(len(self))
        for row, cell in enumerate(self.cells(column)):
            if cell is None or (isinstance(cell, str) and not cell.strip()):
                if default is None:
                    raise self._empty(row, column)
                values[row] = default
                continue
            minutes = numerals.clock_minutes(cell) if clock else None
            try:
                values[row] = value = numerals.number(cell, self._mark) if minutes is None else minutes
            except (ValueError, OverflowError) as error:
                raise self.error(row, str(error), column) from None
            if not math.isfinite(value) or (value < 0 and not negative):
                raise self.error(row, f"{cell} is {'negative' if value < 0 else 'not finite'}", column)
        return values

    def is_number(self, column: str) -> bool:
        """Whether every cell reads as a number."""
        return all(numerals.readings(cell_text(cell)) for cell in self.cells(column))

    def has_clock_times(self, column: str) -> bool:
        return any(numerals.clock_minutes(cell) is not None for cell in self.cells(column))

    def flags(self, column: str, *, default: bool = False) -> Array:
        texts = [text.lower() for text in self.texts(column, optional=True)]
        for row, text in enumerate(texts):
            if text and text not in _FLAGS:
                raise self.error(row, f"{text!r} is neither yes nor no", column)
        return np.array([_FLAGS.get(text, default) for text in texts], dtype=bool)

    def _empty(self, row: int, column: str) -> InputError:
        if column not in self:
            return InputError(f"{self.name}: the column {column!r} is missing")
        return self.error(row, "the cell is empty", column)

    @cached_property
    def _mark(self) -> str:
        """Decides whether 1.234 and 1,234 are about one or about a thousand."""
        shown = numerals.decimal_mark(cell for row in self._rows for cell in row)
        if shown or self._delimiter not in (",", ""):
            return shown
        has_comma = any(
            isinstance(cell, str) and "," in cell and numerals.readings(cell) for row in self._rows for cell in row
        )
        return "" if has_comma else "."
