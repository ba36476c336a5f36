from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, growth, ltre, perturb, project, pva
from popterm.data import load, model_text
from pytest import approx
from reports import frame, kinds, the_warning

SITE = {
    "stages": ["young", "adult"],
    "initial": [10, 10],
    "matrix": [[0, "s * m"], ["sj", "s"]],
    "parameters": {"sj": 0.3, "m": 1, "s": 0.8},
}
ONE_STEP = {"demographic": False, "steps": 1, "runs": 60_000, "seed": 1}


def joined(first, second, **options):
    for name, fields in (("a", first), ("b", second)):
        Path(f"{name}.toml").write_text(model_text(build_model(SITE | fields)))
    model = load("a.toml", "b.toml", **options)
    Path("set.toml").write_text(model_text(model))
    assert load("set.toml") == model
    return model


def with_s(value, sd=None):
    variation = sd and {"s": {"distribution": "beta", "sd": sd}}
    return {"parameters": SITE["parameters"] | {"s": value}, "variation": variation}


def test_each_member_keeps_its_variation():
    model = joined(with_s(0.8, 0.2), with_s(0.6, 0.1))
    report = pva(model, **ONE_STEP)
    assert report.values["final_sd"] == approx(20 * np.sqrt((0.04 + 0.01) / 2 + 0.01), rel=0.015)
    assert frame(report, "realised")["realised_sd"].to_dict() == approx(
        {"a.s": 0.2, "b.s": 0.1}, rel=0.02
    )
    assert "mean-rates" in kinds(growth(model, steps=100).warnings)
    assert pva(model.choice.member("b"), **ONE_STEP).values["final_sd"] == approx(2, rel=0.015)
    with pytest.raises(InputError, match=r"lose the \[variation\]"):
        model.choice.member("mean")
    alike = pva(joined(with_s(0.8, 0.2), {}), **ONE_STEP)
    assert alike.values["final_sd"] == approx(20 * np.sqrt(0.02), rel=0.015)


def test_parameters_can_be_compared_set_and_perturbed():
    model = joined(with_s(0.8), with_s(0.6))

    def slope(s):
        return (1 + (s + 0.6) / np.sqrt(s * s + 1.2 * s)) / 2

    found = frame(ltre(model), "parameters").loc["b"].to_dict()
    assert found == approx({"sj": 0, "m": 0, "s": -0.2 * slope(0.7)})
    assert frame(perturb(model), "parameters").loc["s", "sensitivity"] == approx(slope(0.7))
    assert model.with_value("b.s", 0.2).value("s") == approx(0.5)
    assert model.with_value("s", 0.4).choice.member("a").value("a[1,2]") == approx(0.4)
    assert model.reshaping.with_stage(2, "old").choice.member("b").value("a[2,2]") == approx(0.6)


def test_stages_are_matched_by_name_with_their_formulas():
    flipped = {
        "stages": ["adult", "young"],
        "matrix": [["s", "sj"], ["s * m", 0]],
        "initial": [3, 7],
    }
    second = joined({}, flipped | {"reproduction": ["2,1"]}).choice.member("b")
    assert second.life_cycle.matrix.tolist() == [[0, 0.8], [0.3, 0.8]]
    assert second.initial.tolist() == [7, 3] and second.names.entry("a[1,2]") == "s * m"
    with pytest.raises(InputError, match="b: its stages are in another order"):
        joined({}, flipped | {"variation": {"a[1,1]": {"sd": 0.1}}})


def test_other_kinds_stay_themselves():
    ages = {
        "kind": "leslie",
        "stages": None,
        "matrix": None,
        "survival": ["sj"],
        "fertility": [0, "m"],
    }
    model = joined(ages, ages | {"parameters": {"sj": 0.3, "m": 2, "s": 0.8}})
    assert model.choice.member("b").kind == "leslie"
    assert frame(ltre(model), "parameters").loc["b", "m"] == approx(0.15 / np.sqrt(0.45))


def test_options_are_kept_or_refused_by_name():
    assert project(joined(*[{"project": {"steps": 7}}] * 2)).options["steps"] == 7
    lone = project(joined({"project": {"steps": 7}}, {}))
    assert lone.options[
        "steps"
    ] == 7 and "Only some of the files set steps (7 in a)" in the_warning(lone, "joined-option")
    model = joined({"pva": {"threshold": 5}}, {"pva": {"threshold": 9}})
    with pytest.raises(InputError, match=r"threshold: 5 in a, 9 in b\. Give threshold="):
        pva(model)
    assert pva(model, threshold=3, runs=5).options["threshold"] == 3 and eigen(model).values


def test_starts_steps_and_censuses():
    differing = ({"initial": [1, 2]}, {"initial": [3, 4]})
    assert "those of a" in the_warning(project(joined(*differing)), "joined-start")
    assert "joined-start" not in kinds(project(joined(*differing, initial="5,5")).notes)
    monthly = joined({"time_unit": "month", "census": "post"}, {})
    assert monthly.life_cycle.census == "post" and "for b" in the_warning(
        eigen(monthly), "step-length"
    )
    with pytest.raises(InputError, match=r"different censuses \(post in a, pre in b\)"):
        pva(joined({"census": "post"}, {"census": "pre"}))
