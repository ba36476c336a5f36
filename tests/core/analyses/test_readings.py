"""A reading must be true of the report that it heads."""

from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, eigen, growth, life, perturb, project, pva, run, trend
from popterm.data import load
from pytest import approx
from reports import frame, kinds, the_warning

BIRD = {"kind": "life-table", "lx": [1, 0.4, 0.2, 0.1], "mx": [0, 0, 1.8, 1.8]}
COUNTS = "year,count\n2001,40\n2002,50\n2003,{}\n2004,80\n2005,{}\n"


def series(middle, last, **options):
    Path("n.csv").write_text(COUNTS.format(middle, last))
    return load("n.csv", **options)


def test_maturity_is_survivorship_at_first_breeding():
    after, before = life(BIRD), life(BIRD | {"census": "pre"})
    assert (after.values["maturity_probability"], after.values["maturity_age"]) == approx((0.2, 2))
    assert "From birth" in after.reading and "20% mature" in after.reading
    assert before.values["maturity_probability"] == approx(0.2 / 0.4)
    assert "From its first census on" in before.reading and "50% mature" in before.reading


def test_a_life_table_is_shown_its_own_mx_and_swept_over_it():
    report = life(BIRD)
    assert report.view("Fertility").blocks[0].series[0].y[:4] == approx(BIRD["mx"])
    assert report.tables["schedule"].column("mx")[:3] == approx([0, 0.9, 0.9])
    assert run("sweep", BIRD).tables["sweep"].columns[0] == "mx[3]"
    assert np.isnan(eigen(BIRD, vary="lx[1]=0,1").tables["sweep"].data[0, 1])


def test_a_simulation_is_solved_for_a_tiny_rate_in_a_wide_range():
    model = {"kind": "count", "initial": 1e6, "growth": "g", "parameters": {"g": 1}}
    report = pva(model, solve="g=0:1", cv=0.1, threshold=10, steps=1, runs=20_000, seed=1)
    assert report.values["solution"] == approx(1e-5 / (1 - 0.12816), rel=0.012)


def test_offspring_are_those_of_the_starting_stage():
    report = life(load("example:loggerhead"), start="mature")
    assert report.values["lifetime_offspring"] == approx(80 / (1 - 0.8089))
    assert "leaves 419 offspring (R0 is 0.366)" in report.reading


@pytest.mark.parametrize(
    "model",
    [
        {"matrix": [[0.3, 0.2], [0.2, 0.5]]},
        {"survival": [[0.3, 0], [0.2, 0.5]], "fertility": [[0, 0.2], [0, 0]]},
    ],
)
def test_solve_and_vary_do_not_offer_a_survival_above_one(model):
    solved = eigen(model, solve="a[2,1]=0:5")
    assert solved.values["solution"] == approx(0.7 * 0.5 / 0.2)
    assert "makes a survival exceed 1" in solved.reading and "2.05" in the_warning(
        solved, "impossible"
    )
    for analysis in (eigen, life):
        varied = analysis(model, vary="a[2,1]=0.1,0.7,2", target="lambda")
        assert "highest at a[2,1] = 0.7" in varied.reading and "stays below 1" in varied.reading
        assert "1 of 3" in the_warning(varied, "impossible")
        assert list(varied.tables["sweep"].marks) == [(2, 1)]
    with pytest.raises(InputError, match="change something else") as refusal:
        eigen(model, solve="a[2,1]=0:1")
    assert "Widen" not in str(refusal.value)


def test_a_response_marks_where_survival_passes_one():
    table = perturb(load("example:loggerhead"), cell="2,2").tables["response"]
    assert [table.index[row] for row, _ in table.marks] == [0.975, 1]


def test_growth_within_its_error_is_no_trend():
    level = growth({"kind": "set", "matrices": {"a": [[1.25]], "b": [[0.8]]}}, seed=1)
    assert "no trend" in level.reading and "doubles" not in level.reading
    rising = growth({"kind": "set", "matrices": {"a": [[1.25]], "b": [[0.9]]}}, seed=1)
    assert "doubles in 11." in rising.reading


def test_growth_that_only_passes_through_lambda_has_not_settled():
    swinging = {"matrix": [[0, 0, 2], [1, 0, 0], [0, 0.5, 0]], "initial": [1, 0, 0]}
    report = project(swinging, steps=4)
    assert frame(report, "total")["growth"].iloc[-1] == 1 and "has not settled" in report.reading


def test_runs_that_are_all_alike_give_no_risk():
    reading = pva({"kind": "count", "initial": 80, "growth": 0.5}, threshold=20, runs=3).reading
    assert reading.startswith("Nothing is random: the population is below 20 after 3 years.")


def test_a_final_zero_is_asked_about():
    with pytest.raises(InputError, match=r'row 6 .*zeros="extinct".*zeros="missed"'):
        trend(series(60, 0))
    gone = trend(series(60, 0), zeros="extinct")
    assert gone.values["extinction_probability"] == gone.values["extinction_probability_low"] == 1
    assert gone.values["mu"] == approx(np.log(2) / 3) and "extinct by year 2005" in gone.reading
    assert "--zeros extinct" in the_warning(trend(series(60, 0), zeros="missed"), "missed-zero")
    assert "filtered-counts" in kinds(trend(series(60, 0, where="count>0")).warnings)


def test_a_zero_before_other_counts_can_only_have_been_missed():
    with pytest.raises(InputError, match='does not fit: give zeros="missed"'):
        trend(series(0, 90), zeros="extinct")
    report = trend(series(0, 160), zeros="missed")
    assert report.values["mu"] == approx(np.log(4) / 4) and "row 4" in the_warning(
        report, "missed-zero"
    )
