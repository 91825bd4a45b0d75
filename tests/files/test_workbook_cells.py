"""What a workbook says of its cells beside their values: formulas, number formats and filters."""

import openpyxl

from matheur.files.cells import grids


def test_a_sheet_gives_its_formulas_by_place_and_a_text_file_has_none(tmp_path):
    book = openpyxl.Workbook()
    for row in [[], ["item", "profit"], ["A", 10], ["B", 8], ["Summe", "=SUM(B3:B4)"]]:
        book.active.append(row)
    book.save(tmp_path / "items.xlsx")
    (tmp_path / "items.csv").write_text("item,profit\nSumme,=SUM(B3:B4)\n")
    assert grids(tmp_path / "items.xlsx")[0].formulas() == {(5, 1): "=SUM(B3:B4)"}
    assert grids(tmp_path / "items.csv")[0].formulas() == {}
