from popterm.core import project, transient
from popterm.data import load
from pytest import approx


def test_one_year_of_the_invasive_plant():
    abundance = project(load("example:invasive-plant"), steps=1).tables["abundance"]
    assert abundance.data.tolist() == [[100, 250, 50], [1125, 30, 170]]


def test_time_counts_from_the_start_and_defaults_are_noted():
    report = project({"matrix": [[2]], "start": 1986}, steps=3)
    assert report.tables["total"].to_pandas()["total"].to_dict() == {
        1986: 10, 1987: 20, 1988: 40, 1989: 80,
    }  # fmt: skip
    assert "starts with 10" in report.notes[0]


def test_growth_outlives_overflow():
    report = project([[1000]], steps=200)
    assert report.values["final_total"] is None
    assert report.tables["total"].column("growth")[-1] == approx(1000)
    assert any("overflow" in note for note in report.notes)


def test_an_empty_start_is_explained():
    report = transient({"matrix": [[0, 2], [0.25, 0.5]], "initial": [0, 0]})
    assert report.values["reactivity"] is None
    assert report.values["reactivity_upper"] == approx(2.5)
    assert "all zero" in report.notes[0]
