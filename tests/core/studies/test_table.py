from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, screen, show
from popterm.data import load, model_text
from pytest import approx

COUNTS = """Tank,Day,Alive
A,1,10
B,1,8
A,2,5
B,2,6
A,3,4
B,3,3
C,1,4
C,2,4
C,3,1
"""
RECIPE = {"id": "Tank", "time_column": "Day", "rate": "S=next(Alive)/Alive"}


def read(text, **options):
    Path("t.csv").write_text(text, encoding="utf-8")
    return load("t.csv", **options)


def survival(model):
    return model.study.frame["S"].tolist()


@pytest.mark.parametrize(
    "days",
    [
        ("1", "2", "3"),
        ("day 9", "day 10", "day 11"),
        ("2023-12-31", "2024-01-01", "2024-01-02"),
        ("31/12/2023", "1/1/2024", "2/1/2024"),
        ("12/31/23", "1/1/24", "1/2/24"),
        ("1.2.2024", "2.2.2024", "3.2.2024"),
        ("31 Jan 2024", "1 Feb 2024", "2-Feb-24"),
    ],
)
def test_next_reaches_the_following_census_of_the_same_unit(days):
    text = COUNTS
    for number, day in enumerate(days, 1):
        text = text.replace(f",{number},", f",{day} ,")
    nan = np.nan
    model = read(text, **RECIPE)
    assert survival(model) == approx([0.5, 0.75, 0.8, 0.5, nan, nan, 1, 0.25, nan], nan_ok=True)
    assert [note.kind for note in model.notes] == ["step-length"]
    assert model.step_length.years == approx(1 / 365.25)


def test_ambiguous_dates_ask_for_their_order():
    text = "Tank,Day,Alive\nA,1/2/2024,10\nA,2/1/2024,5\n"
    with pytest.raises(InputError, match="date_order="):
        read(text, **RECIPE)
    assert survival(read(text, date_order="dmy", **RECIPE))[1] == 2


def test_duplicated_skipped_and_empty_censuses_name_their_rows():
    with pytest.raises(InputError, match=r"rows 4 and 11 are a duplicated census of Tank=A, Day=2"):
        read(COUNTS + "A,2,7\n", **RECIPE)
    skipped = read(COUNTS.replace("A,2,5\n", ""), **RECIPE)
    assert np.isnan(survival(skipped)[0]) and "skipped after row 2" in skipped.notes[0]
    for last in ("C,3,1", "C,3,0"):
        empty = read(COUNTS.replace("C,2,4", "C,2,0").replace("C,3,1", last), **RECIPE)
        assert "zero count" in empty.notes[0] and "row 9" in empty.notes[0]


def test_levels_are_trimmed_merged_recoded_and_filtered():
    rows = [" post ,100,1"] * 9 + ["Post,1000,1", "Aa,100.0,2", "aa,100,NA", "aa,50,4"]
    text = "\n".join(["Layer,Dose,g", *rows, *["rec,50,1"] * 9])
    notes = " ".join(show(read(text)).notes)
    assert "'Post' (1 rows) and 'post' (9) differ only in case, and were merged" in notes
    assert "kept apart" in notes and "a rare '1000' among '100' (row 11)" in notes
    assert "g: 1 missing (row 13)" in notes
    model = read(
        text, recode="dose:1000=100", where=["Dose>60", "layer!=aa"], by="Layer,Dose", matrix="[g]"
    )
    assert model.ensemble.members.names == ("post/100", "Aa/100")


def test_a_rate_outside_its_range_and_a_typo_are_pointed_out():
    text = "site,Pj,F\n" + "a,0.5,2\n" * 8 + "b,5,2O\n"
    report = show(read(text))
    assert report.tables["rows"].marks.keys() == {(8, 1), (8, 2)}
    with pytest.raises(InputError, match="'2O', which is not a number, in row 10"):
        read(text, matrix="[0 F; Pj 0]")


def test_one_matrix_per_row():
    text = "site year a11 a12 a21 a22\nx 1 0 2 0.5 0\nx 2 0 8 0.5 0\n"
    found = screen(read(text)).tables["matrices"]
    assert (list(found.index), found.column("lambda").tolist()) == (["x/1", "x/2"], approx([1, 2]))


def test_a_square_table_of_rates_is_not_taken_for_a_matrix():
    text = "site,S,F\ndry,0.5,2\nwet,0.6,3\n"
    assert read(text).kind == "table"
    assert read(text, layout="matrix").kind == "matrix"


def test_a_recipe_as_a_model_file():
    Path("counts.csv").write_text(COUNTS)
    Path("m.toml").write_text(
        'kind = "table"\nfile = "counts.csv"\nid = ["Tank"]\ntime_column = "Day"\nby = ["Tank"]\n'
        'matrix = [["S"]]\n[where]\nTank = ["A", "B"]\n[rates]\nS = "next(Alive) / Alive"\n'
        '[recode]\nTank = { C = "B2" }\n'
    )
    model = load("m.toml")
    assert model.ensemble.members.rates.ravel() == approx([0.65, 0.625])
    Path("counts.csv").unlink()
    Path("m.toml").write_text(model_text(model))
    assert load("m.toml") == model
