from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from popterm.core import InputError, trend
from popterm.data import load
from pytest import approx
from samples import DRY, FILES, WET, matrix_of, member_matrices, read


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


@pytest.mark.parametrize("name", ["faults.xls", "faults.ods"])
def test_errors_formulas_and_merged_cells_as_a_spreadsheet_saves_them(name):
    with pytest.raises(InputError, match=r"line 2, column a: .*#DIV/0!"):
        load(FILES / name, sheet="errors")
    assert matrix_of(load(FILES / name, sheet="computed")) == [[0, 1.8], [0.35, 0.7]]
    assert len(load(FILES / name, sheet="merged", where="site=A").study.frame) == 3


@pytest.mark.parametrize(
    ("value", "words"), [("#REF!", "#REF!"), (0, "never computed"), ("", "never computed")]
)
def test_a_formula_without_a_value_is_no_zero(value, words):
    with xlsxwriter.Workbook("w.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, [0, 0.35])
        sheet.write_formula(0, 1, "=2*Z9", None, value)
        sheet.write(1, 1, 0.7)
    with pytest.raises(InputError, match=f"line 1, column 2: .*{words}"):
        load("w.xlsx")


def test_merged_cells_fill_down_and_a_merged_title_stays_one():
    with xlsxwriter.Workbook("w.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range(0, 0, 0, 2, "Counts")
        sheet.write_row(1, 0, ["site", "year", "count"])
        sheet.merge_range(2, 0, 4, 0, "A")
        sheet.write_column(2, 1, [2000, 2001, 2002])
        sheet.write_column(2, 2, [10, 20, 40])
    assert trend(load("w.xlsx", where="site=A")).values["mu"] == approx(0.693147)


def test_parts_on_sheets_of_their_own_are_added():
    path = workbook({"Survival": [[0, 0], [0.25, 0.5]], "Fecundity": [[0, 2], [0, 0]]})
    assert matrix_of(load(path)) == WET
