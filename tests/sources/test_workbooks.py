"""Cells that look empty and are not."""

import openpyxl
import xlsxwriter


def test_errors_formulas_and_merged_cells(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["A note"])
    sheet = book.create_sheet("Sales")
    for row in (
        ["Sales in March"],
        ["seller", "category", "amount", "postage", "note"],
        [17, "toys", "=2*5", 4.5],
        [None, None, "#DIV/0!", None, "b"],
        [18, "books", 7, "#N/A"],
    ):
        sheet.append(row)
    for cells in ("A1:D1", "A3:A4", "B3:B4", "D3:D4"):
        sheet.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    kinds = {"seller": "id", "amount": "number", "postage": "number"}
    found = read(None, kinds, path=tmp_path / "a.xlsx", missing=["#N/A"])
    assert [row[:4] for row in found.rows] == [
        ("17", "toys", None, 4.5),
        ("17", "toys", None, None),
        ("18", "books", 7, None),
    ]
    assert "1 cell with an error, read as empty (first: C4 in 'amount', #DIV/0!)" in found.warnings
    assert (
        "1 formula with no stored result, read as empty (first: C3 in 'amount')" in found.warnings
    )


def test_formulas_whose_result_is_a_stand_in(read, tmp_path):
    for result, warned in ((0, True), (10, False)):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["seller", "amount"])
            sheet.write(1, 0, "Moss")
            sheet.write_formula(1, 1, "=2*5", None, result)
        found = read(path=tmp_path / "a.xlsx")
        assert found["amount"] == [result]
        assert ("0 in place of a result" in found.warnings) == warned
