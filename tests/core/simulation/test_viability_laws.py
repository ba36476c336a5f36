"""What a viability analysis must obey, over life cycles with survivals from 1e-6 to 1."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matrices import extreme_life_cycles
from popterm.core import build_model, pva
from popterm.core.simulation.viability import engine
from pytest import approx

censuses = st.sampled_from(["pre", "post"])
quick = settings(max_examples=25)


@pytest.fixture(autouse=True, params=["arrays", "compiled"])
def either_path(request, monkeypatch):
    monkeypatch.setattr(engine, "WORTH_COMPILING", 0 if request.param == "compiled" else np.inf)


def projected(parts, initial, steps):
    return np.linalg.matrix_power(parts["survival"] + parts["fertility"], steps) @ initial


def assert_every_stage_keeps_its_mean(model, expected, runs=4000, **options):
    for stage, number in enumerate(expected, 1):
        values = pva(model, counted=str(stage), runs=runs, seed=stage, **options).values
        error = 5 * values["final_sd"] / np.sqrt(runs)
        assert values["final_mean"] == approx(number, abs=error + 0.01, rel=1e-9)


@quick
@given(extreme_life_cycles(), censuses, st.sampled_from(["bounded", "normal"]), st.booleans())
def test_the_mean_equals_the_projection_under_cv(parts, census, noise, demographic):
    initial = np.full(len(parts["survival"]), 1e9)
    model = build_model(parts, census=census, initial=initial)
    options = {"cv": 0.5, "noise": noise, "demographic": demographic, "steps": 3}
    assert_every_stage_keeps_its_mean(model, projected(parts, initial, 3), **options)


@quick
@given(
    extreme_life_cycles(), censuses, st.sampled_from(["beta", "normal"]), st.sampled_from([0, 0.2])
)
def test_the_mean_equals_the_projection_under_independent_variation(
    parts, census, distribution, cv
):
    totals, size = parts["survival"].sum(axis=0), len(parts["survival"])
    shares, initial = parts["survival"] / totals, np.full(size, 1e9)
    totals = totals.clip(max=1)
    sds = 0.5 * np.minimum(totals, 1 - totals) if distribution == "beta" else np.full(size, 0.1)
    model = build_model(
        survival=[[f"s{j} * {share!r}" for j, share in enumerate(row)] for row in shares.tolist()],
        fertility=[[f"m * {cell!r}" for cell in row] for row in parts["fertility"].tolist()],
        parameters={"m": 1, **{f"s{j}": total for j, total in enumerate(totals)}},
        variation={
            "m": {"distribution": "lognormal" if distribution == "beta" else "normal", "sd": 0.7},
            **{f"s{j}": {"distribution": distribution, "sd": sd} for j, sd in enumerate(sds)},
        },
        census=census,
        initial=initial,
    )
    assert_every_stage_keeps_its_mean(model, projected(parts, initial, 2), 2000, cv=cv, steps=2)


def chance_that_a_line_is_gone(parts, census, steps):
    """The generating function of the branching process, applied to itself."""
    survival, fertility = parts["survival"], parts["fertility"]
    totals, gone = survival.sum(axis=0), np.zeros(len(survival))
    for _ in range(steps):
        lasting_young = (1 - gone) @ fertility
        if census == "pre":
            gone = (1 - totals + gone @ survival) * np.exp(-lasting_young)
        else:
            gone = 1 - totals + gone @ survival * np.exp(-lasting_young / totals)
    return gone


@settings(max_examples=40)
@given(extreme_life_cycles(), censuses)
def test_extinction_matches_the_branching_process(parts, census):
    gone = chance_that_a_line_is_gone(parts, census, 8).clip(1e-300, 1 - 1e-12)
    initial = np.rint(0.7 / len(gone) / -np.log(gone)).clip(0, 1e9)
    initial[gone.argmax()] += not initial.any()
    exact = np.prod(gone**initial)
    model = build_model(parts, census=census, initial=initial)
    risk = pva(model, steps=8, runs=10_000, seed=1).values["extinction_probability"]
    assert risk == approx(exact, abs=5 * np.sqrt(exact * (1 - exact) / 10_000) + 2e-4)


@quick
@given(extreme_life_cycles(), censuses, st.sampled_from(["bounded", "normal"]))
def test_a_small_cv_gives_a_small_change(parts, census, noise):
    initial = np.full(len(parts["survival"]), 1000.0)
    model = build_model(parts, census=census, initial=initial)
    report = pva(model, cv=0.002, noise=noise, demographic=False, steps=10, runs=500, seed=1)
    last = report.tables["abundance"].to_pandas().iloc[-1]
    assert [last["q05"], last["q95"]] == approx(
        [projected(parts, initial, 10).sum()] * 2, rel=0.015, abs=0
    )


@quick
@given(
    extreme_life_cycles(), st.sampled_from([0.05, 0.6]), st.sampled_from([0, 0.3]), st.booleans()
)
def test_poaching_after_breeding_multiplies_lambda(parts, poaching, cv, demographic):
    """Every column of the matrix, and so λ, shrinks by 1 - p."""
    initial = np.random.default_rng(1).uniform(1e10, 1e11, len(parts["survival"])).round()
    model = build_model(parts, census="post", initial=initial)
    options = {"poaching": poaching, "cv": cv, "demographic": demographic, "steps": 1}
    assert_every_stage_keeps_its_mean(
        model, (1 - poaching) * projected(parts, initial, 1), **options
    )
    left = pva(model, poaching=poaching, demographic=False, steps=12, runs=1).values["final_mean"]
    assert left == approx(
        (1 - poaching) ** 12 * projected(parts, initial, 12).sum(), rel=1e-9, abs=0
    )


@pytest.mark.parametrize("demographic", [True, False])
@pytest.mark.parametrize("survival", [0, 1e-18])
def test_a_stage_without_survival_breeds_under_either_census(survival, demographic):
    annual = {"survival": [[survival]], "fertility": [[2]], "census": "post", "initial": [1e9]}
    report = pva(annual, poaching=0.5, steps=1, runs=10, demographic=demographic)
    assert report.values["final_mean"] == approx(2e9, rel=1e-4)
    assert any(warning.kind == "breeds-without-survival" for warning in report.warnings)
