"""Readings and warnings that must be true of awkward but ordinary input."""

import numpy as np
import pandas as pd
import pytest
from kernels import census, saved
from popterm.core import eigen, equilibrium, life, project, pva
from popterm.core.analyses.pva.views import plans_view
from popterm.data import load


@pytest.fixture
def adults_first():
    rows = [(k, 2020, "adult", 1) for k in range(10)] + [(k, 2021, "adult", 1) for k in range(5)]
    rows += [(k, 2020, "seedling", 0) for k in range(10, 20)] + [
        (k, 2021, "adult", 0) for k in (10, 11)
    ]
    rows += [(k, 2021, "seedling", 0) for k in range(20, 28)]
    return load(
        saved(pd.DataFrame(rows, columns=["plant", "year", "stage", "fruits"]), "field.csv")
    )


def test_a_life_in_a_census_begins_as_a_recruit(adults_first):
    assert adults_first.labels == ("adult", "seedling")
    assert life(adults_first).values["life_expectancy"] == pytest.approx(1 + 0.2 / 0.5)


def test_a_default_start_offers_the_last_census(adults_first):
    assert any("--initial 7,8" in one for one in project(adults_first).warnings)


def test_a_life_that_begins_where_nobody_is_born_is_a_warning():
    model = {"survival": [[0.5, 0.2], [0, 0]], "fertility": [[0, 0], [2, 0]]}
    assert "--start 'stage 2'" in life(model).warnings[0] and not life(model, start="1").warnings


def test_a_sweep_names_every_crossing_or_says_that_nothing_changes():
    model = {"matrix": [["4.5 * x * (1 - x)"]], "parameters": {"x": 0.5, "idle": 1}}
    assert "0.3 and 0.4, and again between 0.6 and 0.7" in eigen(model, vary="x=0:1:11").reading
    assert "idle makes no difference" in eigen(model, vary="idle=0,1,2").reading


def test_no_fertility_is_extinction_in_a_bifurcation_diagram():
    model = {"matrix": [[0, "f * exp(-N / 100)"], [0.4, 0.5]], "parameters": {"f": 6}}
    report = equilibrium(model, vary="f=0:3:7")
    assert (
        report.reading
        == "At f = 0 the outcome is extinction. As f rises, it first shows a point at 1.5."
    )


def test_plans_with_other_thresholds_say_so():
    reports = {
        name: pva([[0.9]], runs=5, steps=3, threshold=level) for name, level in (("a", 1), ("b", 5))
    }
    assert plans_view(reports).blocks[0].index == ("a threshold=1", "b threshold=5")


def test_the_least_release_is_also_given_in_whole_individuals():
    model = {
        "kind": "count",
        "growth": 1,
        "initial": 0,
        "actions": [{"do": "release", "number": 1, "last": 4}],
    }
    report = pva(
        model,
        runs=2,
        steps=5,
        threshold=10,
        solve="action[1].number=0:9",
        target="extinction_probability=0.5",
    )
    assert (
        report.values["solution"] == pytest.approx(2.5, abs=0.02) and "or 3 whole" in report.reading
    )


@pytest.mark.parametrize("slip", [310, -999])
def test_a_wild_size_is_named_by_its_row(slip):
    rows = census()
    rows.loc[np.flatnonzero(rows["size_next"].notna())[0], "size_next"] = slip
    notes = load(saved(rows, "plants.csv"), layout="ipm").notes
    assert any(f"A size of {slip}" in one and "in row" in one for one in notes)


def test_a_total_under_the_starting_numbers_is_no_stage(tmp_path):
    (path := tmp_path / "sheet.csv").write_text(
        ",seed,ros,,start\nseed,0.1,12,,100\nros,0.08,0.45,,20\nTotal,0.18,12.45,,120\n"
    )
    assert load(path).life_cycle.initial.tolist() == [100, 20]


def test_adults_that_never_die_have_no_equilibrium():
    assert equilibrium(load("example:beetle", set={"ma": 0})).values["total"] is None
