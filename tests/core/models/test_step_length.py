from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, eigen, life, project, pva, screen, transient, trend
from popterm.core.models.kinds.database.published import mend_splits, published_step
from popterm.core.report.durations import StepLength
from popterm.data import load
from pytest import approx
from reports import frame, kinds, the_warning

DAY = 1 / 365.25
MICE = {"survival": [[0, 0], [0.25, 0.5]], "fertility": [[0, 3], [0, 0]], "initial": [9, 9]}
GROWTH = (0.5 + np.sqrt(0.25 + 3)) / 2


def read(text, **options):
    Path("t.csv").write_text(text, encoding="utf-8")
    return load("t.csv", **options)


@pytest.mark.parametrize(
    ("text", "years", "per", "ten_steps"),
    [
        ("year", 1, "a year", "10 years"),
        ("5 years", 5, "every 5 years", "50 years"),
        ("2-week", 14 * DAY, "every 2 weeks", "20 weeks"),
        ("Monthly", 1 / 12, "a month", "10 months"),
        ("0.25 years", 0.25, "every 3 months", "30 months"),
        ("1/365 year", 1 / 365, "a day", "10 days"),
        ("8.3333333333333329E-2 years", 1 / 12, "a month", "10 months"),
        ("6h", DAY / 4, "every 6 hours", "60 hours"),
        ("generation", None, "a generation", "10 generations"),
        ("5; 1 years", None, "a step", "10 steps"),
    ],
)
def test_a_step_is_a_number_and_a_unit(text, years, per, ten_steps):
    step = StepLength.parse(text)
    assert (step.years, step.per, step.span(10)) == (years and approx(years), per, ten_steps)
    assert StepLength.parse(step.text) == step


@pytest.mark.parametrize(
    ("text", "words"), [("5", "not a length"), ("0 days", "not a length"), ("mnoth", "'month'")]
)
def test_a_slip_in_the_flag_is_refused(text, words):
    with pytest.raises(InputError, match=f"time_unit: .*{words}"):
        load("[1]", time_unit=text)


def test_sentences_and_axes_are_in_real_time_and_values_in_steps():
    model = MICE | {"time_unit": "5 years"}
    report = eigen(model)
    assert (report.values["step_years"], report.values["lambda_yearly"]) == approx((5, GROWTH**0.2))
    assert report.values["doubling_time"] == approx(np.log(2) / np.log(GROWTH))
    assert "grows 15% every 5 years, and doubles in 24.6 years" in report.reading
    assert report.views[1].blocks[0].items["doubling time (years)"] == approx(24.585, abs=1e-3)
    assert life(model).values["life_expectancy"] == 1.5 and "lives 7.5 years" in life(model).reading
    assert "After 5 years" in transient(model).reading
    for report in (project(model, steps=4), pva(model, steps=4, runs=5)):
        chart, table = report.charts[0], report.tables["abundance"]
        assert "in 20 years" in report.reading
        assert (chart.x_label, chart.series[0].x.tolist()) == ("year", [0, 5, 10, 15, 20])
        assert (table.corner, list(table.index)) == ("step", [0, 1, 2, 3, 4])
    dated = project(model | {"start": 1990}, steps=2).tables["total"]
    assert (dated.corner, list(dated.index)) == ("year", [1990, 1995, 2000])


@pytest.mark.parametrize(
    ("labels", "years"),
    [
        (["Ages 0-4", "Ages 5-9", "Ages 10+"], 5),
        (["0–2 days", "2–4 days", "4–6 days"], 2 * DAY),
        (["week 1", "week 2", "week 3"], 7 * DAY),
        (["0-4 cm", "5-9 cm", "10-14 cm"], 1),
        (["0-1", "2-7", "8-15"], 1),
    ],
)
def test_age_labels_tell_the_step(labels, years):
    ages, sizes = [[0, 1, 2], [0.5, 0, 0], [0, 0.5, 0.2]], [[0, 1, 2], [0.5, 0.3, 0], [0, 0.5, 0.2]]
    assert eigen({"stages": labels, "matrix": ages}).values["step_years"] == approx(years)
    assert eigen({"stages": labels, "matrix": sizes}).values["step_years"] == 1


@pytest.mark.parametrize(
    ("header", "ages", "years", "doubted"),
    [
        ("age (days)", "0 2 4", 2 * DAY, False),
        ("age_months", "0 1 2", 1 / 12, False),
        ("Week", "0 1 2", 7 * DAY, False),
        ("age (years)", "0-4 5-9 10-14", 5, False),
        ("age", "0 5 10", 5, True),
    ],
)
def test_a_life_table_tells_its_step(header, ages, years, doubted):
    text = "{},lx,mx\n{},1,0\n{},0.5,1\n{},0.25,2\n".format(header, *ages.split())
    report = eigen(read(text))
    assert (report.values["lambda"], report.values["step_years"]) == approx((1, years))
    assert ("step-length" in kinds(report.warnings)) == doubted
    assert not eigen(read(text, time_unit="3 days")).warnings


@pytest.mark.parametrize("unit", ["day", "years"])
def test_a_flag_that_drops_the_spacing_of_the_ages_is_doubted(unit):
    text = "age,lx,mx\n0,1,0\n2,0.5,1\n4+,0.25,2\n"
    model = read(text, time_unit=unit)
    assert f"'2 {unit[:3]}" in the_warning(eigen(model), "step-length")
    assert model.labels == ("age 0", "age 2", "age 4+")
    assert "step-length" not in kinds(eigen(read(text, time_unit=f"1 {unit}")).notes)


def test_a_sweep_says_what_time_its_value_is_in():
    model = MICE | {"time_unit": "5 years"}
    risks = pva(model, vary="poaching=0,0.1", runs=5, steps=20)
    assert risks.reading.startswith("The risk within 100 years runs")
    lives = life(model, solve="a[2,2]=0:0.9", target="life_expectancy=2")
    assert lives.reading.startswith("Life expectancy (in steps of 5 years) = 2 at a[2,2] = 0.75")


def test_a_series_is_put_into_steps():
    text = "Week,count\n0,10\n2,30\n4,40\n"
    weekly, daily = trend(read(text)), trend(read(text, time_unit="day"))
    assert (weekly.values["mu"], daily.values["mu"]) == approx((np.log(4) / 4, np.log(4) / 28))
    assert "within 50 weeks" in weekly.reading and "within 50 days" in daily.reading


@pytest.mark.parametrize(
    ("periodicity", "interval", "years"),
    [
        ("0.2", "", 5),
        ("0.2", "0.2", 5),
        ("", "0.2", 0.2),
        ("52", "52", 1 / 52),
        ("1", "", 1),
        ("", "5; 1", None),
    ],
)
def test_a_database_gives_steps_a_year_or_years_a_step(periodicity, interval, years):
    step = published_step(periodicity, interval)
    assert step.length.years == (years and approx(years))
    assert (step.doubt is None) == (years == 1)


def test_published_parts_are_kept_and_made_to_add_up():
    whole, survival, fertility = (
        [[0.11, 2.01], [0.3, 0.51]],
        [[0.1, 0], [0.3, 0.5]],
        [[0, 2], [0, 0]],
    )
    stacks = np.array([[whole, survival, fertility, np.zeros((2, 2))]])
    assert mend_splits(stacks).all()
    parts = stacks[0, 1:]
    assert parts.sum(axis=0) == approx(np.array(whole))
    assert parts[1] == approx(np.array([[0, 2.01], [0, 0]]))


def test_screen_shows_each_step_and_sorts_in_years():
    members = {
        "slow": {"matrix": [[1.5]], "time_unit": "5 years"},
        "fast": {"matrix": [[1.1]], "time_unit": "month"},
    }
    model = {"kind": "set", "matrices": members}
    table = frame(screen(model, sort="lambda_yearly:down"), "matrices")
    assert table["step"].to_dict() == {"fast": "1 month", "slow": "5 years"}
    assert table["lambda_yearly"].tolist() == approx([1.1**12, 1.5**0.2])
    assert "lambda_yearly" in the_warning(screen(model, sort="lambda"), "unlike-steps")
    with pytest.raises(InputError, match="steps of different lengths"):
        eigen(model)
