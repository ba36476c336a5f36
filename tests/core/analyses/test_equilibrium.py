from dataclasses import replace

import numpy as np
import pytest
from popterm.core import InputError, build_model, eigen, equilibrium, project, pva
from popterm.core.directory import analysis_named
from popterm.core.repeats.running import run_repeated
from popterm.data import load
from pytest import approx
from reports import frame, kinds, the_warning


def count(growth, initial=10, **parameters):
    return build_model(kind="count", initial=initial, growth=growth, parameters=parameters)


def ricker(r):
    return count("exp(r * (1 - N / K))", r=r, K=200)


@pytest.mark.parametrize(
    ("r", "period"), [(0.01, 1), (1.5, 1), (1.995, 1), (2.01, 2), (2.52, 2), (2.6, 4), (3.12, 3)]
)
def test_ricker(r, period):
    """The point is K with slope 1 - r; May (1976) gives the doublings at 2, 2.526 and 2.656."""
    values = equilibrium(ricker(r)).values
    assert (values["total"], values["dominant_modulus"]) == approx((200, abs(1 - r)))
    assert (values["stable"], values["period"]) == (r < 2, period)


def test_the_two_cycle_of_ricker_sums_to_twice_the_capacity():
    report = equilibrium(ricker(2.3))
    cycle = frame(report, "attractor")["total"].to_numpy()
    assert cycle.sum() == approx(400)
    assert report.values["lyapunov"] == approx(np.log(abs(np.prod(1 - 2.3 * cycle / 200))) / 2)


def test_beverton_holt():
    model = count("R / (1 + c * N)", R=3, c=0.01)
    report, t = equilibrium(model), np.arange(13)
    assert (report.values["total"], report.values["dominant_modulus"]) == approx((200, 1 / 3))
    assert dict(frame(report, "parameters")["elasticity"]) == approx({"R": 1.5, "c": -1}, rel=1e-5)
    totals = frame(project(model, steps=12), "total")["total"]
    assert list(totals) == approx(200 * 10 / (10 + 190 * 3.0**-t))


def test_the_logistic_map_at_4_has_the_exponent_log_2():
    values = equilibrium(count("4 * (1 - N)", 0.123)).values
    assert values["outcome"] == "chaos" and values["lyapunov"] == approx(np.log(2), abs=0.01)


@pytest.mark.parametrize(("name", "value"), [("beetle", "total"), ("herd", "lambda")])
def test_elasticities_against_finite_differences(name, value):
    def settled(model):
        totals = frame(project(model, steps=500), "total")
        return totals["total" if value == "total" else "growth"].iloc[-1]

    model = load(f"example:{name}")
    report = equilibrium(model)
    assert report.values[value] == approx(settled(model))
    for parameter, row in frame(report, "parameters").iloc[:3].iterrows():
        low, high = (settled(model.with_value(parameter, row["value"] * k)) for k in (0.999, 1.001))
        assert row["elasticity"] == approx(np.log(high / low) / 0.002, rel=1e-3)


def test_an_allee_effect_has_two_equilibria():
    model = build_model(
        kind="count", initial=8, birth="0.4 * N / (N + 6) / (1 + N / 30)", death=0.15
    )
    report = equilibrium(model)
    assert list(frame(report, "equilibria")["total"]) == approx(sorted(np.roots([1, -44, 180])))
    assert the_warning(report, "several-equilibria")
    assert equilibrium(model.with_value("initial", 4)).values["outcome"] == "extinction"


@pytest.mark.parametrize(
    ("growth", "outcome"),
    [("0.9 / (1 + N)", "extinction"), ("1.1 + 1 / N", "unbounded"), ("1 + 5 / N", "unbounded")],
)
def test_no_positive_fixed_point(growth, outcome):
    report = equilibrium(count(growth))
    assert (report.values["outcome"], report.values["total"]) == (outcome, None)
    assert "no positive equilibrium" in report.reading


def test_nobody_mates_without_males():
    herd = load("example:herd", set={"harvest": 1}, initial="0,0,0")
    assert project(herd).values["final_total"] == 0
    assert project(herd.with_value("initial", "0,0,100"), steps=2).values["final_total"] == approx(
        72.25
    )


CROWDED = "2 / (1 + N / 50) * (1 + 0.001 * time)"
KINDS = {
    "count": {"kind": "count", "birth": f"0.2 * {CROWDED}", "death": 0.2},
    "factor": {"kind": "count", "growth": CROWDED},
    "matrix": {"matrix": [[0, CROWDED], [0.5, "0.6 - 0.001 * n(stage 2)"]]},
    "leslie": {"kind": "leslie", "ages": 4, "survival": 0.8, "fertility": f"(age > 0) * {CROWDED}"},
    "stages": {
        "kind": "stages",
        "survival": ["0.8 / (1 + N / 900)", 0.8],
        "duration": [2, 5],
        "fertility": [0, CROWDED],
    },
    "life-table": {"kind": "life-table", "lx": [1, 0.8, 0.5], "mx": [0, CROWDED, 1]},
    "set": {"kind": "set", "matrices": {k: [[0, CROWDED], [0.5, 0.5]] for k in "ab"}},
    "table": {
        "kind": "table",
        "columns": ["s"],
        "rows": [[0.5]],
        "matrix": [[0, CROWDED], ["s", 0.5]],
    },
    "patches": {
        "kind": "metapopulation",
        "growth": [CROWDED, 0.8],
        "dispersal": [[0, 0.1], ["N / 900", 0]],
    },
    "seasons": {
        "kind": "seasons",
        "seasons": [
            {"survival": [[1]], "fertility": [[CROWDED]]},
            {"survival": [["0.6 / (1 + N / 900)"]]},
        ],
    },
}


@pytest.mark.parametrize("kind", KINDS)
def test_one_step_serves_projection_risk_and_equilibrium(kind):
    model = build_model(KINDS[kind], initial=20)
    totals = frame(project(model, steps=15), "total")["total"]
    means = frame(pva(model, steps=15, runs=3, demographic=False), "abundance")["mean"]
    assert list(means) == approx(list(totals))
    point = frame(equilibrium(model), "stages")["abundance"]
    resting = model.with_value("initial", list(point) if len(point) > 1 else point.iloc[0])
    assert project(resting, steps=1).values["final_total"] == approx(point.sum())
    assert resting.growth() == approx(1)
    assert "equilibrium" in the_warning(eigen(model), "frozen-rates")
    assert pva(model, steps=5, runs=50, cv=0.1, seed=1).values["final_mean"] == approx(
        totals[5], rel=0.2
    )


def test_each_patch_has_its_own_total():
    model = build_model(kind="metapopulation", growth=["2 / (1 + N / 10)", "3 / (1 + N / 10)"])
    assert list(frame(equilibrium(model), "stages")["abundance"]) == approx([10, 20])


@pytest.mark.parametrize("limit", [{"density": "ricker", "capacity": 300}, {"ceiling": 300}])
def test_limits_are_those_of_a_pva(limit):
    model = build_model(survival=[[0, 0], [0.35, 0.7]], fertility=[[0, 1.8], [0, 0]], initial=10)
    ours = frame(project(model, steps=200, **limit), "total")["total"]
    theirs = frame(pva(model, steps=200, runs=1, demographic=False, **limit), "abundance")["mean"]
    assert list(ours) == approx(list(theirs)) and ours[200] == approx(300)
    assert equilibrium(model, **limit).values["total"] == approx(300)


@pytest.mark.parametrize("analysis", [project, equilibrium, pva])
def test_a_formula_that_leaves_its_range_is_named(analysis):
    with pytest.raises(
        InputError, match=r"step 2,.*N = 112.5: growth = 4.5 \* \(1 - N / 100\) is neg"
    ):
        analysis(count("4.5 * (1 - N / 100)", 50))


def test_survival_that_passes_1_in_time_is_named():
    model = build_model(start=2020, matrix=[[0, 1], [0.3, "0.9 + 0.03 * (time - 2020)"]])
    with pytest.raises(InputError, match=r"step 5, from time 2024.*survival of stage 2.*1.02"):
        project(model)


def test_variation_keeps_the_feedback():
    model = ricker(0.5).updated(variation={"r": {"sd": 0.1}})
    assert pva(model, runs=200, seed=1).values["final_mean"] == approx(200)
    with pytest.raises(InputError, match="parameter inside"):
        model.updated(variation={"growth": {"sd": 0.1}})


def test_draws_keep_the_feedback():
    model = ricker(1).updated(uncertainty={"K": {"se": 10}})
    row = frame(project(model, steps=12, draws=200, seed=1), "intervals").loc["final_total"]
    assert (row["estimate"], row["se"]) == approx((200, 10), rel=0.15)


def test_a_sweep_at_once_equals_one_by_one():
    analysis, model = analysis_named("equilibrium"), count("r * (1 - N / 100)", 30, r=2)
    given = {"vary": "r=0.5,2.5,3.2,3.5,3.9,4.5"}
    quick, slow = (
        run_repeated(one, model, given) for one in (analysis, replace(analysis, swept=None))
    )
    ours, theirs = frame(quick, "sweep"), frame(slow, "sweep")
    assert list(ours["outcome"][:5]) == ["extinction", "point", "cycle", "cycle", "chaos"]
    for name in ("total", "dominant_modulus", "period", "lyapunov"):
        assert ours[name].astype(float).to_numpy() == approx(
            theirs[name].astype(float), nan_ok=True
        )
    assert "no-result" in kinds(quick.warnings) and quick.views[0].title == "Bifurcation"


def test_a_renamed_stage_is_still_counted():
    beetle = load("example:beetle")
    renamed = beetle.reshaping.with_stage_named(2, "old one")
    assert project(renamed).values == project(beetle).values
