import gzip
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from popterm.core import InputError, trend
from popterm.data import load
from pytest import approx

FILES = Path(__file__).parents[1] / "files"
WET, DRY = [[0, 2], [0.25, 0.5]], [[0, 1.234], [0.5, 0]]


def read(content, **options):
    Path("f.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load("f.txt", **options)


def workbook(sheets, top=0):
    with xlsxwriter.Workbook("w.xlsx", {"default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(top + i, top, row)
    return "w.xlsx"


def matrices(model):
    return {name: member.life_cycle.matrix.tolist() for name, member in model.models.items()}


@pytest.mark.parametrize(
    "text",
    [
        "wet\n0,2\n0.25,0.5\n\ndry\n0,1.234\n0.5,0\n",
        "wet;;\n;a;b\na;0;2\nb;0,25;0,5\n;;\ndry;;\n;b;a\na;1,234;0\nb;0;0,5\n",
        "$wet\n     [,1] [,2]\n[1,] 0.00  2.0\n[2,] 0.25  0.5\n\n$dry\n     [,1]  [,2]\n[1,]  "
        "0.0 1.234\n[2,]  0.5 0.000\n",
        "wet =\n\n   0   2\n   0.25   0.5\n\ndry =\n\n   0   1.234\n   0.5   0\n",
        "site,from,to,rate\nwet,a,b,0.25\nwet,b,a,2\nwet,b,b,0.5\ndry,a,b,0.5\ndry,b,a,1.234\n",
    ],
)
def test_several_matrices_in_one_file(text):
    assert matrices(read(text)) == {"wet": WET, "dry": DRY}


@pytest.mark.parametrize(
    "content",
    [
        "To,From,Value\nb,a,0.25\na,b,2\nb,b,0.5\n",
        "b,a,stage\n2,0,a\n0.5,0.25,b\n",
        "stage,a,b,comment\na,0,2,guessed\nb,0.25,0.5,measured\n",
        ",a,b,total\na,0,2,2\nb,0.25,0.5,0.75\ntotal,0.25,2.5,\n",
        gzip.compress(b",a,b\na,0,2\nb,0.25,0.5\n", mtime=0),
        ",a,b\na,０,２\nb,0.25,0.5\n",
        '```toml\nstages\xa0= ["a", "b"]\nmatrix = [[0, 2], [0.25, 0.5]]\n```\n',
        'stages = ["a", "b"]\r\nmatrix = [[0, 2], [0.25, 0.5]]'.encode("utf-16"),
    ],
)
def test_one_matrix_among_other_things(content):
    model = read(content)
    assert (model.labels, model.life_cycle.matrix.tolist()) == (("a", "b"), WET)


def test_a_transition_given_twice_is_refused():
    with pytest.raises(InputError, match="lines 2 and 3 both give a to b"):
        read("from,to,value\na,b,0.25\na,b,0.3\n")


def test_a_stray_byte_does_not_garble_the_rest():
    assert read("jeune né,".encode() + b"\xe2g\xe9\n0,2\n0.25,0.5\n").labels == ("jeune né", "âgé")


@pytest.mark.parametrize("name", ["sheets.xls", "sheets.ods", None])
def test_one_matrix_per_sheet(name):
    path = (
        FILES / name
        if name
        else workbook({"about": [["Made by us"]], "wet": WET, "dry": DRY}, top=3)
    )
    assert matrices(load(path)) == {"wet": WET, "dry": DRY}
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


def test_labels_in_the_last_column_under_a_blank_header():
    Path("m.csv").write_text("old,young,\n2,0,young\n0.5,0.25,old\n")
    assert load("m.csv").life_cycle.matrix.tolist() == [[0, 2], [0.25, 0.5]]


def test_transitions_with_two_spellings_of_a_stage_say_so(command):
    Path("t.csv").write_text("from,to,value\nseed,plant,0.3\nPlant,seed,5\n")
    assert "'Plant' and 'plant' were read as two" in command("show", "t.csv")[1]
