import numpy as np
import pytest
from popterm.core import build_model, pva
from popterm.core.report.words import percent_with_interval
from pytest import approx
from reports import frame, kinds, the_warning

MICE = {"survival": [[0, 0], [0.25, 0.5]], "fertility": [[0, 2], [0, 0]]}


def dying(survival, **fields):
    """One individual, whose risk by step t is 1 - survival^t."""
    return build_model(survival=[[survival]], fertility=[[0]], initial=[1], **fields)


def test_a_generation_is_the_mean_age_of_parents_in_years():
    leslie = {"matrix": [[0, 1, 4], [0.5, 0, 0], [0, 0.5, 0]], "initial": [9, 9, 9]}
    growth = max(np.roots([1, 0, -0.5, -1]).real)
    age = 5 * (2 * 0.5 / growth**2 + 3 / growth**3)
    report = pva(leslie | {"time_unit": "5 years"}, runs=10, steps=20)
    assert report.values["generation_length"] == approx(age)
    assert frame(report, "red_list")["years"].tolist() == approx([3 * age, 5 * age, 100])
    assert "within 100 years" in report.reading


def test_the_table_holds_the_risk_at_each_horizon():
    report = pva(dying(0.98), generation=5, runs=40_000, seed=1)
    table = frame(report, "red_list")
    assert table["risk"].tolist() == approx(1 - 0.98 ** np.array([15, 25, 100]), abs=0.012)
    assert table["needed"].to_dict() == {"CR": 0.5, "EN": 0.2, "VU": 0.1}
    assert report.values["iucn"] == "EN" and "Endangered (EN) by criterion E" in report.reading


def test_a_low_risk_is_only_one_criterion_not_met():
    report = pva(dying(1), runs=100, seed=1)
    assert report.values["iucn"] == "not threatened" and "criterion E not met" in report.reading
    assert "may be too low" in the_warning(report, "no-generation")


def test_short_runs_give_no_more_than_they_have_shown():
    report = pva(dying(0.9), generation=20, steps=4, runs=4000, seed=1)
    assert report.values["iucn"] is None and "at least Endangered" in report.reading
    assert frame(report, "red_list")["risk"].isna().all()


@pytest.mark.parametrize(
    ("fields", "options", "why"),
    [
        ({}, {}, "without real starting numbers"),
        ({"initial": [1, 1]}, {"threshold": 5}, "start below the threshold"),
        ({"initial": [1, 1], "time_unit": "season"}, {}, "cannot be converted to years"),
    ],
)
def test_no_category_that_the_input_cannot_support(fields, options, why):
    report = pva(MICE | fields, runs=200, seed=1, **options)
    assert report.values["iucn"] is None and why in report.reading


def test_a_risk_on_the_line_or_above_extinction_is_doubted():
    assert "VU" in the_warning(pva(dying(0.9**0.01), runs=300, seed=1), "red-list-margin")
    report = pva(MICE | {"initial": [20, 20]}, threshold=30, runs=300, seed=1)
    assert "red-list-threshold" in kinds(report.warnings)


def test_an_empty_start_is_judged_from_the_last_release():
    model = build_model(kind="count", initial=0, growth=1)
    options = {"cull": -4, "threshold": 10, "runs": 1}
    founded = pva(model, steps=5, **options).values
    assert (founded["judged_from"], founded["expected_minimum"]) == (5, 20)
    earlier = pva(model, steps=5, judge_from=3, **options).values
    assert (earlier["extinction_probability"], earlier["expected_minimum"]) == (0, 12)
    assert frame(pva(model, steps=2, **options), "extinction")["first"].tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("shares", "words"),
    [
        ((0.96, 0.957, 0.964), "96% (95.7% to 96.4%)"),
        ((0.5, 0.4997, 0.5003), "50% (49.97% to 50.03%)"),
        ((0.21, 0.1, 0.4), "21% (10% to 40%)"),
        ((1e-9, 1e-12, 1e-7), "<0.001%"),
    ],
)
def test_the_ends_of_an_interval_read_apart(shares, words):
    assert "".join(percent_with_interval(*shares)) == words
