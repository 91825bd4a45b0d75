"""Reads the cells of a CSV file, a workbook or a DataFrame, and writes tables in which text stays text."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from matheur.core.errors import InputError, require
from matheur.files.text import PathLike, extension, text_and_encoding, write_atomically
from matheur.files.workbooks import visible_sheets

_WORKBOOKS = (".xlsx", ".xlsm")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Grid(NamedTuple):
    """One way to read a source: a sheet of a workbook, or a text file cut at one delimiter."""

    name: str
    rows: Callable[[], Iterator[tuple[int, Sequence[Any]]]]  # from the top, each with its line or row number
    delimiter: str = ""
    sheet: str = ""
    formulas: Callable[[], dict[tuple[int, int], str]] = dict  # such as "=SUM(B2:B4)", by row number and column from 0
    hidden: Callable[[], set[int]] = set  # the numbers of the rows that are hidden, by a filter or by hand
    encoding: str = ""  # of a text file


def cell_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else unicodedata.normalize("NFC", str(cell)).strip().strip("\u200b\ufeff")


def is_readable(source: Any) -> bool:
    """Whether it is a path or a DataFrame."""
    return isinstance(source, str | os.PathLike) or hasattr(source, "itertuples")


def source_name(source: Any) -> Any:
    """What an error calls a path or a DataFrame. Anything else is refused."""
    require(is_readable(source), f"expected a path or a DataFrame, not {type(source).__name__}")
    return "the DataFrame" if hasattr(source, "itertuples") else source


def is_table(source: Any) -> bool:
    return hasattr(source, "itertuples") or extension(source) in (".csv", ".tsv", ".xls", ".ods", *_WORKBOOKS)


def is_workbook(source: Any) -> bool:
    return not hasattr(source, "itertuples") and extension(source) in _WORKBOOKS


def grids(source: Any, what: str = "") -> list[Grid]:
    """If the source is `what` a user gave beside the main file, it must be a table by its extension."""
    name = source_name(source)
    require(not what or is_table(source), f"{name}: {what} must be given as a .csv or .xlsx table")
    if hasattr(source, "itertuples"):
        return [Grid(name, partial(_frame_rows, source))]
    if extension(source) in (".xls", ".ods"):
        raise InputError(f"{source}: save this spreadsheet as .xlsx or .csv")
    if is_workbook(source):
        return [
            Grid(f"{source}, sheet {each.title!r}", each.rows, "", each.title, each.formulas, each.hidden)
            for each in visible_sheets(source)
        ]
    text, encoding = text_and_encoding(source)
    return [Grid(str(source), partial(_text_rows, source, text, mark), mark, encoding=encoding) for mark in ",;\t|"]


def _frame_rows(frame: Any) -> Iterator[tuple[int, Sequence[Any]]]:
    """An index that has a name, or that holds labels, comes first."""
    index, header = frame.index, list(frame.columns)
    if any(name is not None for name in index.names):
        levels = [level for level, name in enumerate(index.names) if name not in header]
    else:
        levels = [] if index.dtype.kind in "iu" else list(range(index.nlevels))
    yield -1, [*(index.names[level] for level in levels), *header]
    frame = frame.reset_index(levels, allow_duplicates=True) if levels else frame
    yield from enumerate(frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None))


def _text_rows(path: PathLike, text: str, delimiter: str) -> Iterator[tuple[int, Sequence[Any]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, [cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None


def csv_text(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    """A quote goes before text that a spreadsheet would run as a formula. The reader here takes it off again."""
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else _plain(cell) for cell in row] for row in rows
    )
    return out.getvalue()


def _plain(cell: Any) -> Any:
    cell = cell.item() if hasattr(cell, "item") else cell
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else float(f"{cell:.15g}")
    return cell


def write_table(path: PathLike, rows: Iterable[Sequence[Any]]) -> None:
    """Write a header row and the rest, as a workbook or as CSV by the file's extension."""
    if not is_workbook(path):
        # Without the mark, Excel reads the file in the local code page.
        text = csv_text(rows, "\t" if extension(path) == ".tsv" else ",")
        write_atomically(path, text if text.isascii() else "\ufeff" + text)
        return
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("solution")

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
        cell.data_type = "s"
        return cell

    try:
        for row in rows:
            sheet.append([text_cell(cell) if isinstance(cell, str) else _plain(cell) for cell in row])
        book.save(out := io.BytesIO())
    except OSError:  # openpyxl drafts among the temporary files, and a draft left open prints a traceback later
        with suppress(Exception):
            sheet.close()
        raise
    write_atomically(path, out.getvalue())
