"""The rows under a header, with each column given to a role or left out."""

import copy
import math
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.core.labels import LabelIndex, typed
from matheur.files import numerals
from matheur.files.cells import Grid, cell_text
from matheur.files.tables import times
from matheur.files.tables.contents import FLAGS, Kind, share_fitting
from matheur.files.tables.roles import Choices, Match, Role
from matheur.files.tables.units import size_of, unit_factor, units_of
from matheur.files.workbooks import Measured, Uncalculated

Column = str | int  # a role, or a position from 0
MOSTLY = 0.5  # the share of a column's cells that must be of a kind for the column to count as that kind


class Table:
    """Errors name the file, the line and the column."""

    def __init__(
        self, grid: Grid, headers: list[str], lines: list[int], rows: list[Sequence[Any]], choices: Choices
    ) -> None:
        self.name, self.sheet, self._delimiter = grid.name, grid.sheet, grid.delimiter
        self.encoding = grid.encoding
        self.headers, self.aliases = headers, headers  # as the user wrote them; and a second name for each
        self.rows, self.lines, self.choices = rows, lines, choices
        self.formulas = grid.formulas
        self.notes: list[str] = []  # for the report; shared with its subsets, as is the next
        self.line_names: set[str] = set()  # of the rows that --ignore or --keep may name
        self.other_sheets: list[Grid] = []
        self.roles: Sequence[Role] = ()
        self.places: dict[str, int] = {}  # the column of each role that has one
        self.matches: dict[str, Match] = {}
        self._rivals: dict[str, int] = {}  # another column that names the role as well as its own does

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.places

    def with_roles(self, roles: Sequence[Role], needed: Collection[str] = ()) -> "Table":
        """Gives each role the column that names it best. A loose name counts only above cells that suit the role."""
        candidates = []
        for place in range(len(self.headers)):
            for order, role in enumerate(roles):
                if match := self.choices.match(role, self.title(place), self.aliases[place]):
                    suits = match[0] <= Match.SPELLING or self.holds(place, role.kind)
                    suits = suits or (match[0] is Match.STEM and share_fitting(self.raw(place), role.kind) > 0)
                    if suits or role.name in needed:
                        candidates.append((not suits, match, self.is_empty(place), order, place))
        table = copy.copy(self)
        table.roles, table.places, table.matches, table._rivals = roles, {}, {}, {}
        for _, (level, _), _, order, place in sorted(candidates):
            if roles[order].name not in table and place not in table.places.values():
                table.places[roles[order].name], table.matches[roles[order].name] = place, level
        for unsuited, (level, _), is_empty, order, place in candidates:
            role = roles[order]
            is_free = place not in table.places.values()
            as_good = is_free and not unsuited and not is_empty and level == table.matches.get(role.name)
            # Any column of names serves as well as another, unless two have the very same header.
            has_choice = as_good and (role.kind is not Kind.NAMES or level is Match.NAME)
            is_same = self.raw(place) == table.raw(role.name) or table.is_other_name(place, role)
            if has_choice and not is_same and not table._is_left_to_report(role, place):
                table._rivals[role.name] = place
        return table._without_rows_of_stray_formulas()

    def is_other_name(self, place: int, role: Role) -> bool:
        """Whether the column and the role's own name the same things, as "Worker" and "Worker ID" do."""
        if role.kind is not Kind.TEXT or role.name not in self:
            return False
        own, other = (list(map(cell_text, self.raw(column))) for column in (role.name, place))
        return len(self) > len(set(own)) == len(set(other)) == len(set(zip(own, other, strict=True)))

    def _is_left_to_report(self, role: Role, rival: int) -> bool:
        """A second column of amounts is one of the report's doubts, if a flag can tell the two apart."""
        is_amount = role.kind not in (Kind.TEXT, Kind.NAMES) and role.name not in ("x", "y", "lat", "lon")
        return is_amount and self.title(rival).lower() != self.title(role.name).lower()

    def _without_rows_of_stray_formulas(self) -> "Table":
        """A formula that was filled down beside the table makes no rows."""

        def counts(place: int, cell: Any) -> bool:
            return place in self.places.values() if isinstance(cell, Uncalculated) else bool(cell_text(cell))

        if not self.sheet:
            return self
        return self.subset([row for row, cells in enumerate(self.rows) if any(map(counts, range(len(cells)), cells))])

    def give(self, role: str, place: int) -> None:
        """Gives a role a column that its header alone did not win."""
        self.release(role)
        self.places[role], self.matches[role] = place, Match.SYNONYM

    def release(self, role: str) -> None:
        """Leaves out the column that a role was given."""
        for record in (self.places, self.matches, self._rivals):
            record.pop(role, None)

    def drop_roles(self, *roles: str) -> None:
        """Leaves out these roles' columns, and no longer counts the roles as unfilled."""
        self.roles = [role for role in self.roles if role.name not in roles]
        for role in roles:
            self.release(role)

    def free_places(self) -> list[int]:
        """The columns that have a header or a value, play no role, and are not to be ignored."""
        return [
            place
            for place, header in enumerate(self.headers)
            if place not in self.places.values() and not self.is_ignored(place) and (header or not self.is_empty(place))
        ]

    def is_guessed(self, role: str) -> bool:
        """Whether the role has a column that the user did not choose."""
        return self.matches.get(role, Match.CHOSEN) is not Match.CHOSEN

    def holds(self, column: Column, kind: Kind) -> bool:
        return share_fitting(self.raw(column), kind) >= MOSTLY

    def is_empty(self, place: int) -> bool:
        return not any(cell_text(row[place]) for row in self.rows)

    def numbers_the_rows(self, place: int) -> bool:
        """Whether the column is an `id`, or the count that pandas writes under an empty header."""
        if self.headers[place]:
            return self.headers[place].lower() == "id"
        counts = [{str(row + first) for row in range(len(self))} for first in (0, 1)]
        return set(map(cell_text, self.raw(place))) in counts

    def is_ignored(self, place: int) -> bool:
        return self.choices.ignores(self.title(place), self.aliases[place])

    def title(self, column: Column) -> str:
        place = self.places[column] if isinstance(column, str) else column
        return self.headers[place] or f"column {place + 1}"

    def where(self, row: int | np.integer) -> str:
        return f"{'line' if self._delimiter else 'row'} {self.lines[row]}"

    def error(self, row: int | np.integer, message: str, column: Column | None = None) -> InputError:
        named = "" if column is None else f", column {self.title(column)!r}"
        return InputError(f"{self.name}, {self.where(row)}{named}: {message}")

    def subset(self, rows: Sequence[int] | Array) -> "Table":
        part = copy.copy(self)
        part.rows, part.lines = [self.rows[row] for row in rows], [self.lines[row] for row in rows]
        part.__dict__["_mark"] = self._mark
        return part

    def raw(self, column: Column) -> list[Any]:
        """A column's cells, unchecked. A role without a column has empty ones."""
        place = self.places.get(column) if isinstance(column, str) else column
        return [None] * len(self) if place is None else [row[place] for row in self.rows]

    def cells(self, column: Column) -> list[Any]:
        if isinstance(column, str) and column in self._rivals:
            one, other = self.title(column), self.title(self._rivals[column])
            flags = f"give {Choices({column: one})} or {Choices({column: other})}"
            advice = "rename one" if one.lower() == other.lower() else flags
            raise InputError(f"{self.name}: more than one column gives {column!r}: {one!r} and {other!r}; {advice}")
        cells = self.raw(column)
        for row, cell in enumerate(cells if self.sheet else ()):
            if isinstance(cell, Uncalculated):
                raise self.error(row, cell.complaint, column)
        return cells

    def texts(self, column: Column, *, distinct: bool = False, optional: bool = False) -> list[str]:
        texts = [cell_text(cell) for cell in self.cells(column)]
        if not optional and "" in texts:
            raise self._empty(texts.index(""), column)
        return self._unrepeated(column, texts, str) if distinct else texts

    def names(self, column: Column) -> list[str]:
        """Labels that a person typed, which must differ in more than form. A model's variables need not."""
        return self._unrepeated(column, self.texts(column), typed)

    def _unrepeated(self, column: Column, texts: list[str], key: Callable[[str], str]) -> list[str]:
        seen: dict[str, int] = {}
        for row, text in enumerate(texts):
            if text and (first := seen.setdefault(key(text), row)) != row:
                spelt = f", as {texts[first]!r}" * (texts[first] != text)
                raise self.error(row, f"{text!r} is already on line {self.lines[first]}{spelt}", column)
        return texts

    def positions(self, column: Column, labels: Sequence[str], what: str = "in the instance") -> Array:
        """Where each cell's text stands in `labels`, in whichever form."""
        place, texts = LabelIndex(labels), self.texts(column)
        found = {text: place.get(text, -1) for text in set(texts)}
        positions = np.array([found[text] for text in texts], dtype=np.int64)
        for row in np.flatnonzero(positions < 0)[:1]:
            raise self.error(row, f"{texts[row]!r} is not {what}", column)
        return positions

    def number(self, cell: Any) -> float:
        """One cell, by this table's decimal mark. Raises ValueError with the cause."""
        return numerals.number(cell, self._mark)

    def numbers(
        self,
        column: Column,
        *,
        default: float | None = None,
        negative: bool = True,
        clock: bool = False,
        blanks: Collection[str] = (),
        reader: Callable[[Any], float] | None = None,
    ) -> Array:
        """`default` fills cells that are empty or hold one of `blanks`, which are otherwise an error.

        With `clock`, values are minutes: 8:30 reads as 510, and a plain number is in the unit that the header states.
        A `reader` of one cell takes the place of both ways.
        """
        values, read = np.empty(len(self)), reader or (self.minutes_reader(column) if clock else self.number)
        for row, cell in enumerate(self.cells(column)):
            is_empty = cell is None or (isinstance(cell, str) and not cell.strip())
            if is_empty or (blanks and str(cell).strip().lower() in blanks):
                if default is None:
                    raise self._empty(row, column)
                values[row] = default
                continue
            try:
                values[row] = value = read(cell)
            except (ValueError, OverflowError) as error:
                raise self.error(row, str(error), column) from None
            if not math.isfinite(value) or (value < 0 and not negative):
                raise self.error(row, f"{cell} is {'negative' if value < 0 else 'not finite'}", column)
        return values

    def minutes_reader(self, column: Column, stated: float | None = None) -> Callable[[Any], float]:
        """A function from one of the column's cells to minutes. It raises ValueError with the cause.

        `stated` is the minutes in a unit that is given elsewhere than in the column's header.
        """
        unit = self.unit(column, "time") or stated or 1.0
        form = self.title(column).lower().replace("h:mm:ss", "") if column in self.places else ""

        def read(cell: Any) -> float:
            if (minutes := times.clock_minutes(cell)) is not None:
                if "mm:ss" in form and not isinstance(cell, str) and minutes >= 60 and minutes.is_integer():
                    raise ValueError(f"the header says mm:ss, but the cell holds {minutes / 60:.3g} hours")
                return minutes / 60 if "mm:ss" in form and isinstance(cell, str) else minutes
            value = self.number(cell)
            return value // 100 * 60 + value % 100 if "hhmm" in form else value * unit

        return read

    def measure(self, column: Column) -> str:
        """The column's title, with the unit that its cells' number formats show if it states none itself."""
        title = self.title(column) if isinstance(column, int) or column in self else ""
        for row, cell in enumerate(self.raw(column) if self.sheet else ()):
            if isinstance(cell, Measured) and (shown := units_of(f"({cell.unit})")):
                title = title if units_of(title) else f"{title} ({cell.unit})"
                if shown[0] not in units_of(title):
                    raise self.error(row, f"the cell is shown in {cell.unit}, unlike {title!r}; use one unit", column)
        return title

    def unit(self, column: Column, dimension: str) -> float | None:
        """The size of the unit of this dimension that the column states, if it does."""
        return size_of(self.measure(column), dimension)

    def factor(self, column: Column, to: Column) -> float:
        """What turns one column's numbers into the unit of another's. It is 1 unless both headers state a unit."""
        return unit_factor(self.name, self.measure(column), self.measure(to))

    def is_number(self, column: Column) -> bool:
        """Whether every cell reads as a number."""
        return all(numerals.readings(cell_text(cell)) for cell in self.cells(column))

    def has_clock_times(self, column: Column) -> bool:
        return any(times.clock_minutes(cell) is not None for cell in self.cells(column))

    def flags(self, column: Column, *, permits: bool = False) -> Array:
        """An empty cell is a no; but where the column `permits` and no cell says yes, it is a yes."""
        texts = [text.lower() for text in self.texts(column, optional=True)]
        for row, text in enumerate(texts):
            if text and text not in FLAGS:
                raise self.error(row, f"{text!r} is neither yes nor no", column)
        default = permits and not any(map(FLAGS.get, texts))
        return np.array([FLAGS.get(text, default) for text in texts], dtype=bool)

    def _empty(self, row: int, column: Column) -> InputError:
        if isinstance(column, str) and column not in self:
            return InputError(f"{self.name}: the column {column!r} is missing")
        return self.error(row, "the cell is empty", column)

    @cached_property
    def _mark(self) -> str:
        """Decides whether 1.234 and 1,234 are about one or about a thousand."""
        shown = numerals.decimal_mark(cell for row in self.rows for cell in row)
        if shown or self._delimiter not in (",", ""):
            return shown
        has_comma = any(
            isinstance(cell, str) and "," in cell and numerals.readings(cell) for row in self.rows for cell in row
        )
        return "" if has_comma else "."
