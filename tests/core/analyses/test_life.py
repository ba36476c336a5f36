import numpy as np
import pytest
from hypothesis import given
from matrices import AWKWARD, life_cycles
from popterm.core import life
from pytest import approx

MICE = {"survival": [[0, 0], [0.25, 0.5]], "fertility": [[0, 2], [0, 0]]}


def test_two_stages_in_closed_form():
    report = life(MICE)
    assert report.values == approx(
        {
            "lambda": 1,
            "R0": 1,
            "lifetime_offspring": 1,
            "generation_time": 3,
            "parent_age": 3,
            "cohort_generation_time": 3,
            "life_expectancy": 1.5,
            "life_expectancy_variance": 0.25 * 6 - 0.25,
            "maturity_probability": 0.25,
            "maturity_age": 2,
            "longevity": 6,  # lx = 0.25 × 0.5^(x - 1)
            "entropy": (0.75 * 1.5 + 0.25 * 2) / 1.5,
            "iteroparity": 2 * np.log(2),  # a geometric distribution with p = 1/2
        }
    )
    assert report.tables["schedule"].data[:3].tolist() == [[1, 0], [0.25, 2], [0.125, 2]]
    assert life(MICE, start=2).values["life_expectancy_variance"] == approx(2)


@given(life_cycles())
def test_r0_and_lambda_lie_on_the_same_side_of_one(parts):
    values = life(parts).values
    assert (values["R0"] > 1) == (values["lambda"] > 1)


@given(life_cycles())
def test_the_schedule_sums_to_the_lifetime_figures(parts):
    report = life(parts, ages=1500)
    lx, mx = np.nan_to_num(report.tables["schedule"].data).T
    assert lx.sum() == approx(report.values["life_expectancy"])
    assert lx @ mx == approx(report.values["R0"])
    ages = np.arange(len(lx)) + 1
    assert (ages * lx) @ mx / (lx @ mx) == approx(report.values["cohort_generation_time"])


@pytest.mark.parametrize("name", AWKWARD)
def test_what_is_undefined_has_a_reason(name):
    report = life(AWKWARD[name][0])
    assert None not in report.values.values() or any("ssumed" not in n for n in report.notes)


def test_immortals_leave_growth_alone():
    values = life({"survival": [[0, 0], [0.5, 1]], "fertility": [[0, 2], [0, 0]]}).values
    assert (values["lambda"], values["R0"]) == (approx((1 + 5**0.5) / 2), None)
