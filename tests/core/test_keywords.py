"""Mappings and arrays stand for a flag's text, and errors name keywords."""

import re

import numpy as np
import pandas as pd
import pytest
from popterm import InputError, build_model, eigen, growth, load, project, pva, trend
from popterm.core.keyword_errors import with_keywords
from popterm.data.source_options import SOURCE_OPTIONS
from pytest import approx

# λ = √(f s)
ANNUAL = build_model(
    matrix=[[0, "f"], ["s", 0]], stages=["seed", "plant"], parameters={"f": 8, "s": 0.5}
)
YEARS = load({"good": [[2]], "bad": [[0.5]]})


@pytest.mark.parametrize(
    "values", [[2, 8], (2, 8), np.array([2.0, 8]), range(2, 9, 6), pd.Series([2, 8]), "2:8:2"]
)
def test_vary_takes_a_mapping_of_any_values(values):
    assert eigen(ANNUAL, vary={"f": values}).tables["sweep"]["lambda"] == approx([1, 2])


def test_a_search_takes_a_range_and_a_target():
    found = eigen(ANNUAL, solve={"s": (0, 1)}, target={"lambda": 1.5})
    assert found.values["lambda"] == approx(1.5)
    assert found.values["solution"] == approx(1.5**2 / 8)


def test_weights_and_chains_go_by_name_and_not_by_order():
    weights = pd.Series({"bad": 0.0, "good": 1.0})
    assert growth(YEARS, weights=weights, seed=1).values["log_lambda_s"] == approx(np.log(2))
    into_bad = pd.DataFrame([[1, 1], [0, 0]], index=["bad", "good"], columns=["good", "bad"])
    assert growth(YEARS, markov=into_bad, seed=1).values["log_lambda_s"] == approx(np.log(0.5))


def test_starting_numbers_go_by_name_and_not_by_order():
    model = ANNUAL.with_value("initial", pd.Series({"plant": 3, "seed": 10}))
    assert project(model, steps=1).tables["abundance"].data.tolist() == [[10, 3], [24, 5]]


@pytest.mark.parametrize("labels", [(2001, 2002), (1, 0), (True, False)])
def test_a_series_goes_by_its_labels_whatever_their_type(labels):
    years = load(dict(zip(labels, ([[2]], [[0.5]]), strict=True)))
    weights = pd.Series([1.0, 0.0], index=pd.Index(labels[::-1], name="year"))
    report = growth(years, weights=weights, seed=1)
    assert report.values["log_lambda_s"] == approx(np.log(0.5))
    assert "years-order" not in [note.kind for note in report.notes]


def test_values_to_vary_ignore_the_index_that_a_filter_left():
    values = pd.Series([2, 8], index=[7, 3])
    assert eigen(ANNUAL, vary={"f": values}).tables["sweep"]["lambda"] == approx([1, 2])


def test_a_release_takes_its_mix_by_stage():
    release = {"do": "release", "number": 8, "mix": pd.Series({"plant": 3, "seed": 1})}
    model = ANNUAL.with_value("initial", 0).with_action(release)
    assert project(model, steps=1).tables["abundance"].data[1].tolist() == [2, 6]


def test_actions_and_catastrophes_are_mappings():
    model = load(
        [[2]],
        initial=100,
        action={"do": "harvest", "share": 0.25},
        catastrophe=[{"probability": 1, "survival": 0.5}],
    )
    assert project(model, steps=1).values["final_total"] == approx(100 * 2 * 0.5 * 0.75)


def test_a_generator_gives_a_seed_that_the_report_keeps():
    rng = np.random.default_rng(1)
    first, second = (pva(ANNUAL, runs=20, steps=3, seed=rng) for _ in range(2))
    assert first.values != second.values
    for seed in (np.random.default_rng(1), first.options["seed"]):
        assert pva(ANNUAL, runs=20, steps=3, seed=seed).values == first.values


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: eigen(ANNUAL, solve={"s": (0, 1), "f": (0, 1)}), "solve: give one name"),
        (lambda: eigen(ANNUAL, solve={"s": [0, 0.5, 1]}), "the two ends of a range"),
        (lambda: growth(YEARS, weights={"good": 1}), "no value is given for bad"),
        (lambda: pva(ANNUAL, counted={"plant": 1}), "counted: it cannot be a mapping"),
        (lambda: load([[2]], initial={"adult": 1}), "initial: unknown stage 'adult'"),
        (lambda: eigen(ANNUAL, initial=[1, 2]), "belong to load()"),
        (lambda: pva(ANNUAL, density="ricker"), "needs both density= and capacity="),
        (lambda: pva(ANNUAL, catastrophe_probability=3), "catastrophe_probability is 3"),
        (lambda: eigen(ANNUAL, draws=9), "set='f.se=0.05'"),
        (lambda: eigen(ANNUAL, draws=9), "Here set= belongs to load()."),
        (lambda: load([[2]], set={"x": 1}), 'set="x=1": unknown'),
        (lambda: trend(load({"a": ["x"], "b": ["y"], "c": [1]}, layout="table")), 'column=["time='),
        (lambda: load("example:nurse-plants").matrix, "needs a projection matrix"),
    ],
)
def test_errors_name_keywords_and_no_flags(mistake, message):
    with pytest.raises(InputError, match=re.escape(message)) as raised:
        mistake()
    assert "--" not in str(raised.value)


@pytest.mark.parametrize(
    ("with_flags", "in_python"),
    [
        ("Give --layout matrix if it is.", 'Give layout="matrix" if it is.'),
        ("If so, --transpose it.", "If so, transpose=True it."),
        ("Give --dead 0, or --time-unit if need be.", "Give dead=0, or time_unit= if need be."),
        ("Choose one, as in --sheet north.", 'Choose one, as in sheet="north".'),
        ("Use --where instead.", "Use where= instead."),
        ("time-unit.csv: it is empty.", "time-unit.csv: it is empty."),
        ("Say --decimal . or --decimal ,", 'Say decimal="." or decimal=","'),
        ("--time-unit: it is no length.", "time_unit: it is no length."),
        ("unknown stage '--by'.", "unknown stage '--by'."),
    ],
)
def test_a_flag_and_its_value_are_written_as_python(with_flags, in_python):
    assert with_keywords(with_flags, SOURCE_OPTIONS, "") == in_python


def test_a_command_still_names_its_flags(command):
    assert "--capacity" in command("pva", "example:rhino", "--density", "ricker")[2]
