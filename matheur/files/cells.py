"""Reads the cells of a CSV file, a workbook or a DataFrame, and writes tables in which text stays text."""

import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from matheur.core import limits
from matheur.core.errors import InputError, require
from matheur.files.text import PathLike, extension, read_bytes, read_text, write_atomically

_WORKBOOKS = (".xlsx", ".xlsm")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Grid(NamedTuple):
    """One way to read a source: a sheet of a workbook, or a text file cut at one delimiter."""

    name: str
    rows: Iterator[tuple[int, Sequence[Any]]]  # each with its line or row number
    delimiter: str = ""


def is_readable(source: Any) -> bool:
    """Whether it is a path or a DataFrame."""
    return isinstance(source, str | os.PathLike) or hasattr(source, "itertuples")


def source_name(source: Any) -> Any:
    """What an error calls a path or a DataFrame. Anything else is refused."""
    require(is_readable(source), f"expected a path or a DataFrame, not {type(source).__name__}")
    return "the DataFrame" if hasattr(source, "itertuples") else source


def is_table(source: Any) -> bool:
    return hasattr(source, "itertuples") or extension(source) in (".csv", ".tsv", ".xls", ".ods", *_WORKBOOKS)


def grids(source: Any) -> Iterator[Grid]:
    if hasattr(source, "itertuples"):
        named_index = any(name is not None for name in source.index.names)
        frame = source.reset_index() if named_index and not set(source.index.names) & set(source.columns) else source
        cells = frame.astype(object).where(frame.notna(), None)
        yield Grid("the DataFrame", enumerate([list(frame.columns), *cells.itertuples(index=False)], -1))
    elif extension(source) in (".xls", ".ods"):
        raise InputError(f"{source}: save this spreadsheet as .xlsx or .csv")
    elif extension(source) in _WORKBOOKS:
        yield from _sheets(source)
    else:
        text = read_text(source)
        for delimiter in ",;\t|":
            yield Grid(str(source), _text_rows(source, text, delimiter), delimiter)


def _text_rows(path: PathLike, text: str, delimiter: str) -> Iterator[tuple[int, Sequence[Any]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, [cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None


def _sheets(path: PathLike) -> Iterator[Grid]:
    import openpyxl

    data = io.BytesIO(read_bytes(path))
    with _reading_workbook(path):
        unpacked = sum(member.file_size for member in zipfile.ZipFile(data).infolist())
        limits.within(f"{path}: bytes in the workbook", unpacked, limits.TEXT_BYTES)
        book = openpyxl.load_workbook(data, read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some programs write wrong ones
            yield Grid(f"{path}, sheet {sheet.title!r}", _sheet_rows(path, sheet))


def _sheet_rows(path: PathLike, sheet: Any) -> Iterator[tuple[int, Sequence[Any]]]:
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    while True:
        with _reading_workbook(path):
            row = next(rows, None)
        if row is None:
            return
        yield row


@contextmanager
def _reading_workbook(path: PathLike) -> Iterator[None]:
    """A damaged workbook can raise nearly anything, and a sound one warns about styles that we do not read."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{path}: this is not a readable .xlsx workbook ({error})") from None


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
    if extension(path) not in _WORKBOOKS:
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

    for row in rows:
        sheet.append([text_cell(cell) if isinstance(cell, str) else _plain(cell) for cell in row])
    out = io.BytesIO()
    book.save(out)
    write_atomically(path, out.getvalue())
