from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from popterm.core import InputError, trend
from popterm.data import load
from pytest import approx
from samples import DRY, FILES, WET, member_matrices, read


def workbook(sheets, top=0):
    with xlsxwriter.Workbook("w.xlsx", {"default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(top + i, top, row)
    return "w.xlsx"


@pytest.mark.parametrize("name", ["sheets.xls", "sheets.ods", None])
def test_one_matrix_per_sheet(name):
    path = (
        FILES / name
        if name
        else workbook({"about": [["Made by us"]], "wet": WET, "dry": DRY}, top=3)
    )
    assert member_matrices(load(path)) == {"wet": WET, "dry": DRY}
    assert load(path, sheet="dry").life_cycle.matrix.tolist() == DRY


def test_a_sheet_of_dated_counts_and_numbers_stored_as_text():
    rows = [
        ["Counts of ours"],
        [],
        ["Date", "Count"],
        *([date(2000 + k, 1, 1), 2**k] for k in range(4)),
    ]
    assert trend(load(workbook({"s": rows}))).values["mu"] == approx(0.693147)
    assert load(workbook({"s": [[0, 1.234], ["0,5", 0]]})).life_cycle.matrix.tolist() == DRY


def test_faulty_workbooks():
    with pytest.raises(InputError, match="sheet dry: line 2, column 1: '0.S'".replace(".", r"\.")):
        load(workbook({"wet": WET, "dry": [[0, 1, 1], ["0.S", 0, 0], [0, 1, 0]]}))
    with pytest.raises(InputError, match="cut off"):
        read(Path("w.xlsx").read_bytes()[:-200])
    with xlsxwriter.Workbook("far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(1_000_000, 16_000, 1)
    with pytest.raises(InputError, match="too many cells"):
        load("far.xlsx")
