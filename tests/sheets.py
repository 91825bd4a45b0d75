"""Writes the tables and workbooks that tests read."""

import openpyxl


def csv_file(folder, text, encoding="utf-8"):
    """A slash between spaces ends a line."""
    (folder / "t.csv").write_text(text.replace(" / ", "\n") + "\n", encoding)
    return folder / "t.csv"


def workbook(folder, merged=(), formats=None, **sheets):
    """Each keyword is a sheet's rows. `merged` ranges and the `formats` of cells go on the first."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    for cell, form in (formats or {}).items():
        book.worksheets[0][cell].number_format = form
    book.save(folder / "t.xlsx")
    return folder / "t.xlsx"
