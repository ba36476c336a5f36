import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from popterm.core import InputError, build_model, eigen, perturb, show
from popterm.data import load
from pytest import approx


@given(st.integers(0, 10**6))
def test_both_censuses_solve_euler_lotka(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 9)
    lx = np.cumprod([1, *rng.uniform(0.2, 1, size - 1)])
    mx = np.array([rng.choice([0, 0.3]), *rng.uniform(0.1, 3, size - 1)])
    post, pre = (
        eigen({"kind": "life-table", "lx": lx, "mx": mx, "census": census}).values["lambda"]
        for census in ("post", "pre")
    )
    assert post == approx(pre)
    assert (post ** -np.arange(size) * lx) @ mx == approx(1)


def test_stage_durations_give_the_published_turtle():
    published = load("example:loggerhead").life_cycle.matrix
    assert load("example:loggerhead-stages").life_cycle.matrix == approx(published, abs=1.1e-4)


def test_perfect_survival_spreads_over_the_duration():
    model = build_model(
        kind="stages",
        survival=["p", 0.5],
        duration=[4, "inf"],
        fertility=[0, 1],
        parameters={"p": 1},
    )
    assert model.life_cycle.matrix == approx(np.array([[0.75, 1], [0.25, 0.5]]))
    lower = eigen(model.with_value("p", 1 - 1e-4)).values["lambda"]
    slope = (eigen(model).values["lambda"] - lower) / 1e-4
    assert perturb(model).tables["parameters"].data[0, 1] == approx(slope, rel=1e-3)


def test_the_shark_matches_the_handbook():
    shark = load("example:shark")
    assert eigen(shark).values["lambda"] == approx(0.987, abs=5e-4)
    assert shark.life_cycle.matrix[0, :5] == approx([0, 0.02, 0.68, 1.29, 1.83], abs=5e-3)
    assert (shark.parameters["M"], shark.parameters["F"]) == (0.4, 0.4)
    unfished = shark.with_value("F", 0).parameters
    assert (unfished["yield_per_recruit"], unfished["spawning_biomass"]) == approx((0, 1))
    assert "length by age" in [chart.title for chart in show(shark).charts]


def test_leslie_lists_plus_group_and_overruled_cells():
    model = build_model(kind="leslie", survival=[0.25, 0.5], fertility=[0, 2], plus_group=True)
    assert model.life_cycle.matrix.tolist() == [[0, 2], [0.25, 0.5]]
    assert (
        model.with_value("a[2,2]", 0.9).reshaping.with_stage(0, "x").life_cycle.matrix[2, 2] == 0.9
    )
    assert model.with_value("a[2,2]", 0.9).with_value("a[2,2]", "") == model
    short = build_model(kind="leslie", ages=3, survival=[0.5, 0.25], fertility="age")
    assert short.with_value("fertility[2]", 7).life_cycle.matrix[0].tolist() == [0, 7, 2]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (
            {"kind": "leslie", "ages": 3, "survival": "age", "fertility": 1},
            r"survival\[3\] \(age 2\)",
        ),
        ({"kind": "leslie", "ages": 2.5, "survival": 0.5, "fertility": 1}, "whole"),
        ({"kind": "leslie", "survival": 0.5, "fertility": 1}, "'ages' is missing"),
        ({"kind": "stages", "survival": [1], "duration": [0.5], "fertility": [1]}, "1 or more"),
        ({"kind": "life-table", "lx": [1, 0.5, 0.6], "mx": [0, 1, 1]}, "rises at age 2"),
    ],
)
def test_impossible_rates_are_named(fields, words):
    with pytest.raises(InputError, match=words):
        build_model(fields)
