"""The yardsticks that are taken from a model before it was changed."""

from pathlib import Path

import numpy as np
import pytest
from popterm.core import InputError, build_model, equilibrium, project, pva
from popterm.data import load, model_text
from pytest import approx
from reports import kinds, the_warning
from scipy.stats import norm

# R0 is 0.5 f / (1 - 0.75 (1 - h)), which is 3 as it stands.
DEER = build_model(
    stages=["fawn", "doe"],
    initial=[40, 60],
    survival=[[0, 0], [0.5, "0.75 * (1 - h)"]],
    fertility=[[0, "f"], [0, 0]],
    parameters={"f": 1.5, "h": 0},
)
HUNTED, HUNTED_R0 = DEER.with_value("h", 0.2), 0.75 / 0.4
BEVERTON_HOLT = {"density": "beverton-holt", "capacity": 200}


def total(model, **options):
    return equilibrium(model, **options).values["total"]


@pytest.mark.parametrize(
    ("form", "reach"),
    [("ricker", np.log), ("beverton-holt", lambda r0: r0 - 1), ("logistic", lambda r0: 1 - 1 / r0)],
)
def test_a_hunted_herd_settles_below_the_capacity(form, reach):
    values = equilibrium(HUNTED, density=form, capacity=200).values
    assert values["density_strength"] == approx(reach(3) / 200)
    assert values["total"] == approx(200 * reach(HUNTED_R0) / reach(3))
    assert total(HUNTED, density=form, capacity=200, recalibrate=True) == approx(200)


def test_python_takes_any_model_as_the_baseline():
    by_hand = build_model(HUNTED.spec)
    assert total(by_hand, **BEVERTON_HOLT) == approx(200)
    assert total(by_hand, baseline=DEER, **BEVERTON_HOLT) == approx(100 * (HUNTED_R0 - 1))
    with pytest.raises(InputError, match="baseline must have the stages of the model"):
        total(by_hand, baseline=[[2]], **BEVERTON_HOLT)


def test_a_result_says_when_its_baseline_is_another_model():
    assert "baseline" not in kinds(project(DEER.with_value("initial", 5), **BEVERTON_HOLT).notes)
    assert "baseline" not in kinds(project(HUNTED).notes)
    (said,) = (one for one in project(HUNTED, **BEVERTON_HOLT).notes if one.kind == "baseline")
    assert "change to h" in said and "--recalibrate" in said


def test_a_declining_baseline_gives_way_to_the_model_as_set_and_then_to_each_value():
    declining = build_model(DEER.with_value("f", 0.4).spec)
    helped = equilibrium(declining.with_value("f", 1.5), vary="h=0,0.2", **BEVERTON_HOLT)
    assert helped.tables["sweep"].column("total") == approx([200, 100 * (HUNTED_R0 - 1)])
    each = equilibrium(declining, vary="f=1,1.5", **BEVERTON_HOLT)
    assert each.tables["sweep"].column("total") == approx([200, 200])
    assert "hides the value's effect" in the_warning(each, "declining-baseline")


def test_a_spread_and_a_mesh_belong_to_the_baseline_in_any_order():
    drawn = equilibrium(HUNTED.with_value("f.se", "normal 0.1"), draws=300, seed=1, **BEVERTON_HOLT)
    f = 1.5 + 0.1 * norm.ppf([0.025, 0.975])
    expected = 200 * (f * 0.5 / 0.4 - 1) / (f * 0.5 / 0.25 - 1)
    assert drawn.tables["intervals"].to_pandas().loc["total", ["low", "high"]].tolist() == approx(
        expected, rel=0.015
    )
    sheep = load("example:soay-sheep")
    name = sheep.names.first_number()
    changed = sheep.with_value(name, sheep.value(name) - 0.1).with_value("mesh", 30)
    assert changed.baseline == sheep.with_value("mesh", 30)


def test_crowding_counts_and_cuts_its_own_stages():
    does = equilibrium(DEER, crowding="doe", **BEVERTON_HOLT).tables["stages"].column("abundance")
    assert does == approx([100, 200])
    cut = project(DEER, steps=1, ceiling=50, crowding="doe").tables["abundance"].data[-1]
    assert cut == approx([90, 50])


def parent_age(survival, fertility):
    values, right = np.linalg.eig(survival + fertility)
    k = values.real.argmax()
    v, w = np.linalg.inv(right)[k].real, right[:, k].real
    return values[k].real * (v @ w) / (v @ fertility @ w)


def test_the_generation_length_under_density_is_at_the_stable_equilibrium_or_else_the_start():
    survival = np.array([[0, 0], [0.5, 0.75]])
    at_rest = pva(HUNTED, runs=1, **BEVERTON_HOLT).values["generation_length"]
    assert at_rest == approx(parent_age(survival, np.array([[0, 0.5], [0, 0]])))
    # An R0 of 3,000 makes the equilibrium of a Ricker unstable.
    erupting = build_model(DEER.with_value("f", 1500).spec)
    found = pva(erupting, runs=1, density="ricker", capacity=200).values["generation_length"]
    assert found == approx(parent_age(survival, np.array([[0, 1500 * 3000**-0.5], [0, 0]])))


def test_the_flags_overrule_the_strength_in_an_exported_file(command):
    Path("deer.toml").write_text(model_text(DEER))
    density = "--density=beverton-holt", "--capacity=200"
    assert command("equilibrium", "deer.toml", *density, "--set=h=0.2", "-o", "hunted.toml")[0] == 0
    exported = load("hunted.toml")
    assert total(exported) == approx(100 * (HUNTED_R0 - 1))
    assert total(exported, recalibrate=True) == approx(200)
    report = equilibrium(exported, capacity=300)
    assert report.values["total"] == approx(300) and "overruled-strength" in kinds(report.warnings)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"density_strength": 0.1, **BEVERTON_HOLT}, "density_strength= and capacity="),
        ({"density_strength": 0.1}, "needs both density="),
        ({"density": "ricker", "density_strength": -1}, "density_strength is -1"),
        ({"ceiling": 50, "crowding": "does"}, "crowding: unknown stage 'does'. Did you mean 'doe'"),
        (
            {"judge_from": 101},
            "judge_from is 101, but must be a time within the run, from 0 to 100",
        ),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(InputError, match=words):
        pva(DEER, **options)
