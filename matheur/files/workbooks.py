"""Reads the sheets of an .xlsx workbook as a person sees them."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple
from xml.etree import ElementTree

from matheur.core import limits
from matheur.core.errors import InputError
from matheur.files.text import PathLike, read_bytes

_FORMULA_OR_MERGE = re.compile(rb"<(?:\w+:)?(?:f|mergeCell)[\s>/]")
_RECALCULATES = re.compile(rb"fullCalcOnLoad=.(?:1|true)")
_DURATION_DAYS = 59  # a date this soon after the workbook's epoch is a time such as 24:00


class Uncalculated(NamedTuple):
    """Stands for a formula whose value the workbook does not hold."""

    address: str

    def __str__(self) -> str:
        return f"the formula in {self.address}"

    @property
    def complaint(self) -> str:
        return f"{self} has no stored value; open the workbook in a spreadsheet program, recalculate it and save it"


class Sheet:
    """One visible sheet. Its cells are read at first use."""

    def __init__(self, path: PathLike, archive: zipfile.ZipFile, sheet: Any, recalculates: bool) -> None:
        self.title: str = sheet.title
        self._path, self._archive, self._sheet, self._recalculates = path, archive, sheet, recalculates

    def rows(self) -> Iterator[tuple[int, list[Any]]]:
        return enumerate(self._cells, 1)

    def formulas(self) -> dict[tuple[int, int], str]:
        return self._formulas

    @cached_property
    def _formulas(self) -> dict[tuple[int, int], str]:
        import openpyxl

        if not self._cells or not _FORMULA_OR_MERGE.search(self._archive.read(self._sheet._worksheet_path)):
            return {}
        with _reading(self._path):
            sheet = openpyxl.load_workbook(self._archive.fp, read_only=True)[self.title]
            sheet.reset_dimensions()
            cells = (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f")
            return {(cell.row, cell.column - 1): str(getattr(cell.value, "text", cell.value)) for cell in cells}

    @cached_property
    def _cells(self) -> list[list[Any]]:
        with _reading(self._path):
            self._sheet.reset_dimensions()  # some programs write wrong ones
            rows, count = [], 0
            for row in self._sheet.iter_rows(values_only=True):
                self._count(count := count + len(row) + 1)
                rows.append([self._duration(cell) if isinstance(cell, datetime.datetime) else cell for cell in row])
            # In the mode that keeps memory low, openpyxl tells neither of merged ranges nor of missing values.
            xml = self._archive.read(self._sheet._worksheet_path)
            if _FORMULA_OR_MERGE.search(xml):
                uncalculated, merged = _formulas_and_merges(xml, self._recalculates)
                for row, column, address in uncalculated:
                    _put(rows[row - 1], column, column, Uncalculated(address))
                self._fill(rows, merged, count)
        return rows

    def _count(self, cells: int) -> None:
        limits.within(f"{self._path}, sheet {self.title!r}: cells in the table", cells, limits.TABLE_CELLS)

    def _duration(self, cell: datetime.datetime) -> Any:
        from openpyxl.utils.datetime import to_excel

        days = to_excel(cell, self._sheet.parent.epoch)
        return datetime.timedelta(seconds=round(days * 86400)) if 0 <= days <= _DURATION_DAYS else cell

    def _fill(self, rows: list[list[Any]], merged: list[str], count: int) -> None:
        """A row with nothing of its own stays empty: it only makes the row above it taller."""
        from openpyxl.utils.cell import range_boundaries

        has_own = [any(cell is not None for cell in row) for row in rows]
        width = max(map(len, rows), default=0)
        for left, top, right, bottom in map(range_boundaries, merged):
            if top > len(rows) or left > len(rows[top - 1]):
                continue
            value, right = rows[top - 1][left - 1], min(right, width)
            for row in range(top - 1, min(bottom, len(rows))):
                self._count(count := count + right - left + 1)
                if has_own[row]:
                    _put(rows[row], left, right, value)


def visible_sheets(path: PathLike) -> list[Sheet]:
    import openpyxl

    data = read_bytes(path)
    with _reading(path):
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.within(f"{path}: bytes in the workbook", unpacked, limits.TEXT_BYTES)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        settings = [archive.read(name) for name in archive.namelist() if name.endswith("/workbook.xml")]
    recalculates = any(map(_RECALCULATES.search, settings))
    return [Sheet(path, archive, sheet, recalculates) for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _put(row: list[Any], first: int, last: int, value: Any) -> None:
    """Columns count from 1."""
    row += [None] * (last - len(row))
    row[first - 1 : last] = [value] * (last - first + 1)


def _formulas_and_merges(xml: bytes, recalculates: bool) -> tuple[list[tuple[int, int, str]], list[str]]:
    """The row, column and address of each formula without a value; and the merged ranges.

    XlsxWriter stores 0 for every formula and asks for a recalculation, so zeros throughout are no values either.
    """
    from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter

    missing, zeros, merged, formulas, row = [], [], [], 0, 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            merged.append(element.attrib["ref"])
        elif tag == "row":
            row, column = int(float(element.get("r", row + 1))), 0
            for cell in element.iterfind("{*}c"):
                column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                if cell.find("{*}f") is not None:
                    formulas += 1
                    value, place = cell.findtext("{*}v"), (row, column, f"{get_column_letter(column)}{row}")
                    if not value and (value is None or cell.get("t") != "str") and cell.find("{*}is") is None:
                        missing.append(place)
                    elif value == "0":
                        zeros.append(place)
            element.clear()
    return missing + zeros * (recalculates and len(missing) + len(zeros) == formulas), merged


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
