"""Catastrophes, against their closed forms."""

import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, project, pva, show
from popterm.data import load
from pytest import approx
from reports import kinds

SURVIVAL, FERTILITY = np.array([[0, 0], [0.5, 0.9]]), np.array([[0, 0.6], [0, 0]])
BIRD = build_model(
    stages=["young", "adult"], initial=[20, 50], survival=SURVIVAL, fertility=FERTILITY
)


def struck(model, *texts):
    for text in texts:
        model = model.with_catastrophe(text)
    return model


@pytest.mark.parametrize("count", [1, 2, 7])
def test_a_cut_in_the_brood_and_in_its_survival_come_in_the_same_step(count):
    """Seven are too many to be taken one way at a time."""
    model = struck(BIRD, *["probability=0.2 survival=0.7 reproduction=0.4"] * count)
    mean = SURVIVAL * (0.8 + 0.2 * 0.7) ** count + FERTILITY * (0.8 + 0.2 * 0.7 * 0.4) ** count
    expected = np.linalg.matrix_power(mean, 6) @ [20, 50]
    assert project(model, steps=6).tables["abundance"].data[-1] == approx(expected)
    values = pva(model, steps=6, runs=20_000, seed=1).values
    assert values["final_mean"] == approx(expected.sum(), abs=4 * values["final_sd"] / 141)


def test_two_catastrophes_come_independently():
    steady = build_model(kind="count", initial=100, growth=1)
    model = struck(steady, "probability=0.3 survival=0.5", "probability=0.4 survival=0.5")
    risks = [
        pva(model, steps=1, threshold=level, runs=40_000, seed=1).values["extinction_probability"]
        for level in (30, 60)
    ]
    assert risks == approx([0.3 * 0.4, 1 - 0.7 * 0.6], abs=0.01)


def test_a_chance_may_rise_with_time_and_differ_by_patch():
    model = build_model(
        kind="metapopulation", patches=["low", "high"], growth=[1, 1], initial=100,
        local={"exposure": [0.2, 0.1]},
    )  # fmt: skip
    model = struck(model, "probability=exposure * time survival=0 extent=local")
    expected = [100 * 0.8 * 0.6, 100 * 0.9 * 0.8]
    assert project(model, steps=3).tables["abundance"].data[-1] == approx(expected)
    patches = pva(model, steps=3, runs=20_000, seed=1).tables["patches"]
    assert patches.column("final_mean") == approx(expected, abs=1.5)


def test_averaging_is_a_warning_only_where_numbers_act_and_other_analyses_leave_them_out():
    model = struck(BIRD, "storm probability=0.25 survival=0.5 stages=adult")
    assert "averaged-catastrophes" not in kinds(project(model).warnings)
    assert "averaged-catastrophes" in kinds(project(model, ceiling=80).warnings)
    assert any("leaves out the catastrophes" in one for one in eigen(model).warnings)
    row = show(model).tables["catastrophes"].data[0].tolist()
    assert row == ["storm", 0.25, 0.5, 1, "adult", "4 years"]


def test_the_flag_comes_before_a_setting_of_its_numbers():
    model = load(
        "example:chipmunk", catastrophe="probability=0.1", set="catastrophe[1].survival=0.4"
    )
    assert model.spec["catastrophes"] == ({"probability": 0.1, "survival": 0.4},)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("survival=0.5", "catastrophe 1: 'probability' is missing"),
        ("probability=10 survival=0.5", "probability is out of range: 10. It must be from 0 to 1"),
        ("probability=0.1 reproduction=20", "reproduction is out of range"),
        ("probability=0.1 stages=adults", "unknown stage 'adults'. Did you mean 'adult'"),
        ("probability=0.1 patch=north", "no patches"),
        ("probability=0.1 extent=global", "unknown extent 'global'"),
        ("probability=0.1 mortality=0.5", "in place of 'mortality' give 'survival'"),
        ("hurricane", "such as 'probability=0.1"),
    ],
)
def test_a_bad_field_is_named(text, words):
    with pytest.raises(InputError, match=words):
        BIRD.with_catastrophe(text)


def test_a_growth_factor_has_no_reproduction_to_cut():
    with pytest.raises(InputError, match="only a growth factor"):
        struck(build_model(kind="count", growth=1.1), "probability=0.1 reproduction=0")
