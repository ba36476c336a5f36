"""Two ways to one figure give the same figure."""

import numpy as np
import pytest
from comparing import ANSWERS, BY_CHANCE, assert_alike, assert_same, error_of_the_mean
from popterm.core import eigen, life, perturb
from pytest import approx
from situations import all_but, between, density, for_kinds, one_of, uncertain


@pytest.fixture
def limited(situation, rng):
    """A population that settles."""
    limits = density(situation.population, rng, ["beverton-holt"])
    return situation.but(limits=limits | {"crowding": situation.limits.get("crowding")})


@for_kinds()
def test_a_row_of_a_sweep_is_the_single_run(situation, rng):
    names = [situation.population.survival, situation.population.fertility]
    names += ["action[1].amount"] * bool(situation.actions)
    names += ["catastrophe[1].probability"] * bool(situation.catastrophes)
    name, model = one_of(rng, names), situation.model
    values = [0.9 * model.value(name), model.value(name)]
    for analysis, wanted in ANSWERS.items():
        rows = situation.run(analysis, vary=f"{name}={values[0]},{values[1]}").tables["sweep"]
        single = situation.run(analysis, model.with_value(name, values[0])).values
        for key in wanted:
            cell = rows.column(key)[0]
            assert (None if cell != cell else cell) == approx(single[key], rel=1e-6)


@for_kinds()
def test_a_solution_put_back_meets_its_target(limited):
    name, model = limited.population.fertility, limited.model
    level = limited.run("project", limited.lowered(name, 0.95)).values["final_total"]
    span = f"{name}={0.8 * model.value(name)}:{1.1 * model.value(name)}"
    if limited.run("project").values["final_total"] == approx(level, rel=1e-4):
        return  # it stays at its ceiling, whatever the rate
    solution = limited.run("project", solve=span, target=f"final_total={level}").values["solution"]
    put_back = limited.run("project", model.with_value(name, solution))
    assert put_back.values["final_total"] == approx(level, rel=1e-6)


@for_kinds("births_and_deaths", "growth_factor", "matrix", "crowded_matrix", "seasons")
def test_no_row_of_a_sweep_beats_the_maximum(limited):
    limited = limited.but(actions=[{"do": "harvest", "share": 0.01}])
    best = limited.run("equilibrium", maximise="action[1].share=0:0.7", target="yield").values
    rows = limited.run("equilibrium", vary="action[1].share=0:0.7:29").tables["sweep"]
    assert best["yield"] >= np.nanmax(rows.column("yield").astype(float)) * (1 - 1e-4)
    put_back = limited.model.with_value("action[1].share", best["solution"])
    assert limited.run("equilibrium", put_back).values["yield"] == approx(best["yield"])


@for_kinds()
def test_an_elasticity_of_the_equilibrium_is_a_finite_difference(limited, kind):
    name, limits = limited.population.survival, limited.limits
    names = [name]
    if kind not in ("table_of_rates", "census"):  # a parameter may also stand behind the limit
        key = "capacity" if "capacity" in limits else "ceiling"
        parameters = {**limited.population.fields["parameters"], "room": limits[key]}
        limited = limited.with_fields(parameters=parameters).but(limits=limits | {key: "room"})
        names.append("room")
    report = limited.run("equilibrium")
    for name in names if report.values["stable"] and report.values["total"] else ():
        table = report.tables["rates" if name.startswith("a[") else "parameters"].to_pandas()
        low, high = (
            limited.run("equilibrium", limited.lowered(name, factor)).values["total"]
            for factor in (1 - 1e-6, 1 + 1e-6)
        )
        slope = np.log(high / low) / 2e-6
        assert table.elasticity[name] == approx(slope, rel=2e-3, abs=1e-4)


@all_but("census", "lognormal_growth", "series_of_counts")
def test_an_elasticity_of_growth_is_a_finite_difference(situation):
    name = situation.population.survival
    low, high = (eigen(situation.lowered(name, f)).values["lambda"] for f in (1 - 1e-5, 1 + 1e-5))
    elasticity = perturb(situation.model).tables["parameters"].to_pandas().elasticity[name]
    assert elasticity == approx(np.log(high / low) / 2e-5, rel=1e-4)


def _in_proportion(action):
    """Without what makes a step other than linear in the numbers."""
    amount = {} if action["do"] == "release" else {"number": None, "share": 0.1}
    return action | amount | {"keep": None, "above": None}


@all_but("crowded_matrix", "two_sexes")
def test_the_mean_of_a_pva_is_the_projection(situation):
    situation = situation.but(limits={}, actions=list(map(_in_proportion, situation.actions)))
    if situation.population.fields.get("kind") == "ipm":  # whole individuals start a little apart
        situation = situation.with_fields(initial=4000)
    report = situation.run("pva", steps=5)
    expected = situation.run("project", steps=5).values["final_total"]
    error = BY_CHANCE * error_of_the_mean(report)
    assert report.values["final_mean"] == approx(expected, abs=error, rel=2e-3)


@for_kinds("growth_factor", "matrix", "crowded_matrix", "two_sexes", "seasons", "staged_patches")
def test_a_projection_takes_the_expectation_of_one_whole_step(situation):
    """Whatever limits and quotas come after the catastrophes."""
    frequent = [one | {"probability": 0.4, "extent": None} for one in situation.catastrophes]
    calm = situation.with_fields(variation=None, growth_sd=None).but(
        limits=situation.limits | {"ceiling": 35},
        catastrophes=[*frequent, {"probability": 0.3, "survival": 0.3}],
        noise={"demographic": False},
    )
    report, expected = calm.run("pva", steps=1, runs=5000), calm.run("project", steps=1)
    error = BY_CHANCE * error_of_the_mean(report)
    assert report.values["final_mean"] == approx(
        expected.values["final_total"], abs=error, rel=1e-9
    )


@for_kinds()
def test_an_equilibrium_is_the_end_of_a_long_projection(situation, rng):
    if rng.random() < 0.25:
        situation = situation.with_fields(initial=0)
    found = situation.run("equilibrium").values
    last, before = (situation.run("project", steps=steps).values for steps in (400, 399))
    total, step = last["final_total"], last["final_total"] / (before["final_total"] or 1)
    if found["lambda"] is not None and found["outcome"] == "point":
        assert step == approx(found["lambda"], rel=1e-3)
    elif found["outcome"] == "point":
        assert total == approx(found["total"], rel=0.011)
        assert last["harvested"] - before["harvested"] == approx(found["yield"], rel=0.03)
    elif found["outcome"] == "extinction":
        assert total < 1e-6 or step < 1
    elif found["outcome"] == "unbounded":
        assert step > 1 and total > (found["total"] or 0)
    else:
        assert total < 1e6


@for_kinds("matrix", "leslie", "births_and_deaths", "seasons")
def test_a_built_in_density_is_its_formula(situation, kind, rng):
    form, capacity = one_of(rng, ["ricker", "beverton-holt", "logistic"]), between(rng, 80, 200)
    situation = situation.with_fields(variation=None)
    situation = situation.but(
        actions=[one for one in situation.actions if "stages" in one or one["do"] != "release"]
    )
    s, f = (situation.model.value(name) for name in "sf")
    r0 = f / 2 / (1 - s) if kind == "births_and_deaths" else life(situation.model).values["R0"]
    crowding = situation.limits.get("crowding")
    n = f"n({crowding})" if crowding else "N"
    factor = {
        "ricker": f"exp(-{np.log(r0) / capacity} * {n})",
        "beverton-holt": f"1 / (1 + {(r0 - 1) / capacity} * {n})",
        "logistic": f"max(0, 1 - {(1 - 1 / r0) / capacity} * {n})",
    }[form]
    built_in = situation.but(limits={"density": form, "capacity": capacity, "crowding": crowding})
    written = situation.with_fields(parameters={"s": s, "f": f"{f} * {factor}"}).but(limits={})
    for analysis in ANSWERS:
        assert_alike(built_in.run(analysis), written.run(analysis))


@for_kinds()
def test_the_options_of_pva_are_an_action_and_a_catastrophe(situation, rng):
    cull, stages = one_of(rng, [-3, -1.5, 0.5, 2]), situation.population.stages[-2:]
    stages = stages if rng.random() < 0.5 else []
    action = {"do": "harvest" if cull > 0 else "release", "number": abs(cull)}
    written = situation.but(
        actions=[*situation.actions, action | {"stages": stages or None}],
        catastrophes=[*situation.catastrophes, {"probability": 0.2, "survival": 0.6}],
    )
    flags = {"catastrophe_probability": 0.2, "catastrophe_survival": 0.6, "cull": cull}
    report = situation.run("pva", **flags, cull_stages=",".join(stages) or None)
    assert_alike(report, written.run("pva"))


@all_but("crowded_matrix", "two_sexes", "staged_patches")
def test_the_baseline_of_every_draw_settles_at_the_capacity(situation, rng):
    """A change too small to matter leaves the baseline and the model the same in each draw."""
    limits = density(situation.population, rng, ["beverton-holt"])
    situation = situation.but(limits=limits, actions=[], catastrophes=[])
    model, name = uncertain(situation), situation.population.fertility
    changed = model.with_value(name, model.value(name) * (1 - 1e-9))
    if "[" in name:  # a cell that is set is no longer drawn
        changed = model.with_value("initial", 7)
    totals = situation.run("equilibrium", changed, draws=4, seed=1).draws["total"]
    assert totals[np.isfinite(totals)] == approx(limits["capacity"], rel=1e-5)


@for_kinds("births_and_deaths", "matrix", "staged_patches")
def test_the_simulation_error_of_a_pva_with_draws_is_that_of_their_mean(situation):
    """Runs that share a draw are alike, so they count for less than as many independent ones."""
    situation = situation.but(limits={}, noise={"demographic": True})
    model = situation.model.with_value("s.se", 0.1)
    threshold = situation.run("pva").values["final_median"]
    report = situation.run("pva", model, draws=40, runs=100, judge_from=12, threshold=threshold)
    risks, values = report.draws["extinction_probability"], report.values
    half_width = (values["extinction_high"] - values["extinction_low"]) / 2
    assert values["extinction_probability"] == approx(risks.mean())
    assert half_width == approx(1.96 * risks.std(ddof=1) / np.sqrt(40), rel=0.1)


@for_kinds("matrix", "leslie", "life_table")
def test_a_strength_given_outright_is_the_one_that_was_calibrated(limited):
    changed = limited.lowered("s")
    report = limited.run("pva", changed)
    outright = {"capacity": None, "density_strength": report.values["density_strength"]}
    assert_same(report, limited.run("pva", changed, **outright))
