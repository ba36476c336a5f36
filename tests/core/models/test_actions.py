import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, equilibrium, project, pva
from popterm.data import load
from popterm.data.templates import template_text
from scipy.stats import binom

STEADY = {"kind": "count", "birth": 0, "death": 0, "initial": 100}
HERD = {
    "stages": ["calf", "adult"],
    "initial": [30, 90],
    "survival": [[0, 0], [0.5, 0.8]],
    "fertility": [[0, 0.9], [0, 0]],
}


def acting(fields, *texts, **more):
    model = build_model(fields, **more)
    for text in texts:
        model = model.with_action(text)
    return model


def totals(model, steps):
    return project(model, steps=steps).tables["total"].column("total").tolist()


def test_times_are_on_the_models_own_axis():
    model = acting(
        STEADY, "release number=1 first=2010 last=2031 every=10", start=2000, time_unit="5 years"
    )
    assert totals(model, 8) == [100, 100, 101, 101, 102, 102, 103, 103, 103]


def test_actions_go_in_their_order():
    assert totals(acting(STEADY, "release number=100", "harvest share=0.5"), 1)[-1] == 100
    assert totals(acting(STEADY, "harvest share=0.5", "release number=100"), 1)[-1] == 150


def test_a_harvest_is_a_factor_on_its_stage():
    matrix, numbers, taken = np.array([[0, 0.9], [0.5, 0.8]]), np.array([30.0, 90]), 0
    for _ in range(10):
        numbers = matrix @ numbers
        taken, numbers = taken + 0.2 * numbers[1], numbers * [1, 0.8]
    model = acting(HERD, "harvest share=0.2 stages=adult")
    assert project(model, steps=10).values == pytest.approx(
        {"final_total": numbers.sum(), "harvested": taken, "released": 0, "density_strength": None}
    )
    assert pva(model, steps=10, seed=1).values["harvested"] == pytest.approx(taken, rel=0.005)


def test_a_share_is_binomial():
    report = pva(acting(STEADY, "harvest share=0.3"), steps=1, threshold=66, runs=40_000, seed=1)
    assert report.values["extinction_probability"] == pytest.approx(
        binom.cdf(65, 100, 0.7), abs=0.007
    )


@pytest.mark.parametrize("amount", ["share=0.9", "number=30"])
def test_a_floor_is_never_passed(amount):
    model = acting(STEADY, f"harvest {amount} above=45.5")
    assert totals(model, 5)[-1] == 45.5
    assert pva(model, steps=5, runs=200, seed=1).values["expected_minimum"] == 46


def test_a_formula_takes_the_numbers_as_the_step_starts():
    model = acting(STEADY, "harvest number=0.5 * N - 60 * time", birth=1)
    assert totals(model, 3) == [100, 150, 285, 547.5]


def test_a_harvest_that_finds_too_few_says_so():
    report = project(acting(STEADY, "harvest number=40"), steps=5)
    assert report.values["harvested"] == 100 and "100 of the 200" in report.warnings[0]


def test_a_founding_run_is_judged_from_its_last_release():
    model = acting(STEADY, "release number=2 last=3", initial=0, death=0.5)
    alive = 1 - (1 - 0.5**2) ** 2 * (1 - 0.5**3) ** 2 * (1 - 0.5**4) ** 2
    found = pva(model, steps=5, runs=40_000, seed=1).values["extinction_probability"]
    assert found == pytest.approx(1 - alive, abs=0.01)


def test_the_greatest_harvest_that_lasts_is_the_surplus():
    model = acting(STEADY, "harvest number=1", birth=0.25)
    report = project(model, solve="action[1].number=0:50", target="final_total=100")
    assert report.values["solution"] == pytest.approx(25)


def test_an_equilibrium_has_the_actions_that_go_on():
    fields = {"kind": "count", "growth": 0.8, "initial": 5, "parameters": {"k": 10}}
    model = acting(fields, "release number=k", "harvest share=0.5 last=9")
    report = equilibrium(model)
    assert report.values["total"] == pytest.approx(50) and "Action 2" in report.warnings[0]
    swept = equilibrium(model, vary="k=1,2,3", target="total").tables["sweep"]
    assert swept.column("total") == pytest.approx([5, 10, 15])
    assert "leaves out the actions" in eigen(model).warnings[0]


@pytest.mark.parametrize(
    "kind",
    [
        "matrix",
        "leslie",
        "stages",
        "life-table",
        "count",
        "seasons",
        "set",
        "table",
        "census",
        "metapopulation",
    ],
)
def test_every_kind_that_takes_a_step_takes_actions(kind, tmp_path):
    (path := tmp_path / "model.toml").write_text(template_text(kind), encoding="utf-8")
    before = project(load(path), steps=1).values["final_total"]
    model = load(
        path, action=[f"release number=7 + 0 * N{' patch=sink' * (kind == 'metapopulation')}"]
    )
    assert project(model, steps=1).values["final_total"] == pytest.approx(before + 7)
    assert pva(model, steps=3, runs=20, seed=1).values["released"] == pytest.approx(21)


def test_draws_and_members_keep_the_actions():
    model = acting(HERD, "release number=5")
    assert set(project(model, steps=2, sample_size=50, draws=5, seed=1).draws["released"]) == {10}
    both = acting({"kind": "set", "matrices": {"a": [[1]], "b": [[2]]}}, "release number=5")
    assert totals(both.choice.member("b"), 1) == [10, 25]


def test_an_action_follows_its_stage():
    model = (
        acting(HERD, "harvest share=0.1 stages=2")
        .reshaping.with_stage(0, "egg")
        .reshaping.with_stage_named(2, "hind")
    )
    assert model.management.actions[0].stages == ("hind",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("harvest share=0.1 stages=adlut", "action 1: unknown stage 'adlut'. Did you mean 'adult'"),
        ("harvest share=0.1 patch=north", "no patches"),
        ("cull share=0.1", "unknown do 'cull'"),
        ("harvest", "such as"),
        ("harvest share=30", "from 0 to 1"),
        ("harvest number=-3", "negative"),
        ("harvest share=0.1 number=2", "either"),
        ("release number=2 first=1 last=5", "outside the run.*start, 2030"),
        ("release number=2 first=2032.5", "no census at that time"),
        ("release number=2 every=0", "'every' must be 1"),
        ("release number=2 first=2040 last=2035", "is before 'first'"),
        ("release number=2 frist=2031", "Did you mean 'first'"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        acting(HERD, text, start=2030)


@pytest.mark.parametrize(
    ("times", "words"), [("first=2090", "outside the run"), ("first=2030", "skipped")]
)
def test_an_action_outside_the_run_is_a_warning(times, words):
    model = acting(HERD, f"release number=2 {times}", start=2030)
    for report in (project(model), pva(model, steps=30, runs=10)):
        assert any(words in one for one in report.warnings)


def test_a_mix_follows_the_stages_as_they_are_typed():
    empty = build_model(stages=["young", "adult"], initial=[0, 0], matrix=[[0, 1], [0.5, 0.5]])
    report = project(empty.with_action("release number=40 stages=adult,young mix=3,1"), steps=1)
    assert report.tables["abundance"].data[-1].tolist() == [10, 30]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("release number=4 mix=3,1", "one weight for each of 'stages'"),
        ("release number=4 stages=adult,adult mix=3,1", "none named twice"),
        ("release number=4 stages=calf,adult mix=0,0", "not all 0"),
        ("release number=4 stages=calf,adult mix=N,1", "'mix' cannot depend on N"),
        ("release number=4 survival=80", "survival is out of range"),
        ("release number=4 keep=1", "'keep' sets how many individuals a harvest"),
        ("harvest number=4 mix=current", "'mix' is only for a release"),
        ("harvest number=4 survival=0.5", "Leave it out of a harvest"),
        ("harvest number=4 keep=-1", "keep is negative"),
    ],
)
def test_a_bad_mix_floor_or_survival_is_named(text, words):
    with pytest.raises(InputError, match=words):
        acting(HERD, text)
