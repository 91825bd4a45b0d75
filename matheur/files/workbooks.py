"""Reads the sheets of an .xlsx workbook as a person sees them."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any, NamedTuple
from zipfile import ZipFile

from matheur.core import limits
from matheur.core.errors import InputError
from matheur.files.text import PathLike, read_bytes

# Streaming, openpyxl tells of none of these. Its other mode keeps an object for each cell, even for the empty ones.
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_EMPTY_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?(?:/>|></)")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=.([\w:$]+)")
_ROW = re.compile(rb"<(?:\w+:)?row(?=[\s>])(?=[^>]*\sr=.(\d+)|)(?=[^>]*\shidden=.(1|true)|)")
_RECALCULATES = re.compile(rb"fullCalcOnLoad=.(?:1|true)")

_ZEROS = (0, datetime.time(), datetime.timedelta())
_DURATION_DAYS = 59  # a date this soon after the workbook's epoch is a time such as 24:00
_DIGITS = re.compile(r'0{2,}|[0#]{1,2}(\\:|":"|:)00')  # number formats that show 830 as 0830 or 8:30
_WITH_UNIT = re.compile(r'(?:General|[#0,.]*[#0])((?:\\.|"[^"]*"| )+)(?:_.)*(?:;.*)?')


class Uncalculated(NamedTuple):
    """Stands for a formula whose value the workbook does not hold."""

    address: str

    def __str__(self) -> str:
        return f"the formula in {self.address}"

    @property
    def complaint(self) -> str:
        advice = "recalculate the workbook in a spreadsheet program and save it, or type the value in"
        return f"{self} has no stored value, or a 0 that may only stand in for one; {advice}"


class Measured(float):
    """A number that its format shows with a unit, as in 1.5 h."""

    unit = ""


class Sheet:
    """One visible sheet. Its cells are read at first use."""

    def __init__(self, path: PathLike, archive: ZipFile, part: str, sheet: Any) -> None:
        self.title: str = sheet.title
        self._path, self._archive, self._sheet, self._xml = path, archive, sheet, partial(archive.read, part)

    def rows(self) -> Iterator[tuple[int, list[Any]]]:
        return enumerate(self._cells, 1)

    def formulas(self) -> dict[tuple[int, int], str]:
        return self._formulas

    def hidden(self) -> set[int]:
        return {int(row or count) for count, (row, hidden) in enumerate(_ROW.findall(self._xml()), 1) if hidden}

    @cached_property
    def _formulas(self) -> dict[tuple[int, int], str]:
        import openpyxl

        with _reading(self._path):
            if not _FORMULA.search(self._xml()):
                return {}
            sheet = openpyxl.load_workbook(self._archive.fp, read_only=True)[self.title]
            cells = (cell for row in self._rows_of(sheet) for cell in row if cell.data_type == "f")
            return {(cell.row, cell.column - 1): str(getattr(cell.value, "text", cell.value)) for cell in cells}

    @cached_property
    def _cells(self) -> list[list[Any]]:
        with _reading(self._path):
            empty_text = "" if self._formulas and _EMPTY_VALUE.search(self._xml()) else None
            rows = [[_shown(cell, empty_text) for cell in row] for row in self._rows_of(self._sheet)]
            self._mark_uncalculated(rows)
            self._fill_merged(rows)
        return rows

    def _rows_of(self, sheet: Any) -> Iterator[Any]:
        sheet.reset_dimensions()  # some programs write wrong ones
        count = 0
        for row in sheet.iter_rows():
            self._count(count := count + len(row) + 1)
            yield row

    def _count(self, cells: int) -> None:
        limits.within(f"{self._path}, sheet {self.title!r}: cells in the table", cells, limits.TABLE_CELLS)

    def _mark_uncalculated(self, rows: list[list[Any]]) -> None:
        """A library stores 0 for a formula and asks for a recalculation; LibreOffice may then save all those zeros.

        Excel, which does calculate, leaves a calcChain.
        """
        from openpyxl.utils import get_column_letter

        parts, values = self._archive.namelist(), [rows[row - 1][column] for row, column in self._formulas]
        is_stale = any(_RECALCULATES.search(self._archive.read(part)) for part in parts if part.endswith("book.xml"))
        is_stale |= all(value in (*_ZEROS, None) for value in values) and "xl/calcChain.xml" not in parts
        for (row, column), value in zip(self._formulas, values, strict=True):
            if value is None or (is_stale and value in _ZEROS):
                rows[row - 1][column] = Uncalculated(f"{get_column_letter(column + 1)}{row}")

    def _fill_merged(self, rows: list[list[Any]]) -> None:
        """A row with nothing of its own stays empty: it only makes the row above it taller."""
        from openpyxl.utils import range_boundaries

        has_own = [any(cell is not None for cell in row) for row in rows]
        width, count = max(map(len, rows), default=0), sum(map(len, rows))
        for left, top, right, bottom in (range_boundaries(each.decode()) for each in _MERGED.findall(self._xml())):
            if top > len(rows) or left > len(rows[top - 1]):
                continue
            value, right = rows[top - 1][left - 1], min(right, width)
            for row in range(top - 1, min(bottom, len(rows))):
                self._count(count := count + right - left + 1)
                if has_own[row]:
                    rows[row] += [None] * (right - len(rows[row]))
                    rows[row][left - 1 : right] = [value] * (right - left + 1)


def _shown(cell: Any, empty_text: str | None) -> Any:
    """The value as its number format shows it. `empty_text` is for a formula of text with nothing in it."""
    value = cell.value
    if isinstance(value, datetime.datetime):
        from openpyxl.utils.datetime import to_excel

        days = to_excel(value, cell.parent.parent.epoch)
        return datetime.timedelta(seconds=round(days * 86400)) if 0 <= days <= _DURATION_DAYS else value
    if value is None or cell.data_type != "n" or (form := cell.number_format) == "General":
        return empty_text if value is None and cell.data_type == "str" else value
    if isinstance(value, int) and value > 0 and (digits := _DIGITS.fullmatch(form)):
        return f"{value // 100}:{value % 100:02}" if digits[1] else str(value).zfill(len(form))
    if stated := _WITH_UNIT.fullmatch(form):
        value = Measured(value)
        value.unit = re.sub(r'[\\"]', "", stated[1]).strip()
    return value


def visible_sheets(path: PathLike) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader

    data = read_bytes(path)
    with _reading(path):
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
        unpacked = sum(member.file_size for member in reader.archive.infolist())
        limits.within(f"{path}: bytes in the workbook", unpacked, limits.TEXT_BYTES)
        reader.read()
        parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    sheets = [sheet for sheet in reader.wb.worksheets if sheet.sheet_state == "visible"]
    return [Sheet(path, reader.archive, parts[sheet.title], sheet) for sheet in sheets]


@contextmanager
def _reading(path: PathLike) -> Iterator[None]:
    """A damaged workbook can raise nearly anything, and a sound one warns about styles that we do not read."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{path}: this is not a readable .xlsx workbook ({error})") from None
