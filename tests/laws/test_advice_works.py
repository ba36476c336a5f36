"""Doing what a message says gives an answer, and ends the message."""

import re

import pytest
from popterm.core import InputError, build_model, pva
from reports import kinds, the_warning
from situations import all_but, density, for_kinds

_OF_STAGES = ("matrix", "whole_matrix", "leslie", "set_of_years", "seasons", "staged_patches")


def assert_ends(kind, report):
    assert kind not in kinds(report.warnings)


def number_after(words, text):
    return float(re.search(rf"{words} ([\d.e-]*\d)", text)[1])


@all_but("crowded_matrix", "two_sexes", "staged_patches", "patches")
def test_a_model_that_settles_far_above_its_capacity(situation, rng):
    limits = density(situation.population, rng, ["beverton-holt"])
    situation = situation.but(limits=limits, actions=[], catastrophes=[])
    better = situation.lowered(situation.population.fertility, 30)
    assert "--recalibrate" in the_warning(situation.run("project", better), "above-capacity")
    report = situation.run("equilibrium", better, recalibrate=True)
    assert_ends("above-capacity", report)
    assert report.values["total"] == pytest.approx(limits["capacity"])


@for_kinds("births_and_deaths", "growth_factor", "matrix", "kernel")
def test_a_baseline_that_declines(situation, rng):
    situation = situation.but(limits=density(situation.population, rng))
    parameters = situation.population.fields["parameters"]
    declining = situation.with_fields(parameters=parameters | {"f": 0.01}, variation=None)
    with pytest.raises(InputError, match="density_strength="):
        declining.run("project")
    helped = declining.model.with_value("f", parameters["f"])
    assert "--density-strength" in the_warning(
        declining.run("project", helped), "declining-baseline"
    )
    for model in (declining.model, helped):
        report = declining.run("project", model, capacity=None, density_strength=0.001)
        assert_ends("declining-baseline", report)


@for_kinds("matrix", "crowded_matrix", "staged_patches")
def test_a_limit_that_counts_eggs(situation, rng):
    fields = situation.population.fields
    survival = [[0, 0, 0], [0.005, 0, 0], fields["survival"][2]]
    fertility = [[0, 0, f"110 * {fields['fertility'][0][2]}"], [0] * 3, [0] * 3]
    eggs = situation.with_fields(survival=survival, fertility=fertility)
    eggs = eggs.but(limits=density(situation.population, rng))
    stages = re.search("--crowding '(.*)'", the_warning(eggs.run("project"), "limit-on-total"))[1]
    for analysis in ("project", "pva"):
        assert_ends("limit-on-total", eggs.run(analysis, crowding=stages))


@for_kinds(*_OF_STAGES, "kernel")
def test_a_release_of_no_stage_and_a_floor_on_all_of_them(situation):
    stages = situation.population.stages[-1:]
    vague = [
        {"do": "release", "number": 5},
        {"do": "harvest", "share": 0.1, "stages": stages, "above": 9},
    ]
    report = situation.but(actions=vague).run("pva", cull=-1, runs=5)
    assert "keep" in the_warning(report, "floor-on-total")
    assert kinds(report.warnings).count("unnamed-release") == 2
    exact = [vague[0] | {"stages": stages}, vague[1] | {"above": None, "keep": 9}]
    report = situation.but(actions=exact).run("pva", cull=-1, cull_stages=stages[0], runs=5)
    assert_ends("floor-on-total", report)
    assert_ends("unnamed-release", report)


@for_kinds(*_OF_STAGES, "births_and_deaths")
def test_plans_that_are_judged_from_different_times(situation):
    founding = {
        "do": "release",
        "number": 40,
        "last": 3,
        "stages": situation.population.stages or None,
    }
    situation, plans = (
        situation.with_fields(initial=0).but(actions=[founding]),
        "action[1].last=2,5",
    )
    advice = the_warning(situation.run("pva", vary=plans), "judged-apart")
    report = situation.run("pva", vary=plans, judge_from=number_after("--judge-from", advice))
    assert_ends("judged-apart", report)
    assert report.tables["sweep"].column("judged_from").tolist() == [5, 5]


@for_kinds("matrix", "leslie", "staged_patches")
def test_runs_that_are_judged_too_soon_or_too_late(situation):
    young = {"do": "release", "number": 90, "stages": ["young"]}
    situation = situation.with_fields(initial=0).but(limits={}, actions=[young | {"last": 1}])
    assert "later --judge-from" in the_warning(
        situation.run("pva", counted="old"), "judged-too-soon"
    )
    assert_ends("judged-too-soon", situation.run("pva", counted="old", judge_from=4))
    endless = situation.but(actions=[young])
    assert "earlier" in the_warning(endless.run("pva"), "judged-at-the-end")
    assert_ends("judged-at-the-end", endless.run("pva", judge_from=4))


@for_kinds("matrix", "leslie", "seasons", "births_and_deaths", "kernel")
def test_a_start_that_cannot_bear_its_quota(situation, rng):
    limits = density(situation.population, rng, ["beverton-holt"])
    situation = situation.but(
        limits=limits, catastrophes=[], actions=[{"do": "harvest", "number": 0.5}]
    )
    small = situation.with_fields(initial=0.1).run("equilibrium")
    if small.values["total"] is None:
        return  # it grows too slowly to bear any such quota
    least = number_after("from a total of", the_warning(small, "unreached-equilibrium"))
    shares = small.tables["stages"].column("share")
    if situation.population.fields.get("kind") in ("ipm", "count"):  # these start from a total
        shares = 1.0
    outcomes = [
        situation.with_fields(initial=factor * least * shares).run("equilibrium").values["outcome"]
        for factor in (0.9, 1.1)
    ]
    assert outcomes == ["extinction", "point"]


@for_kinds("matrix")
def test_survival_that_varies_after_breeding(situation):
    situation = situation.with_fields(census="post", variation={"s": {"sd": 0.03}})
    assert "both cells" in the_warning(situation.run("pva", runs=5), "steady-fertility")
    both = situation.with_fields(fertility=[[0, 0, "1.5 * f * s"], [0] * 3, [0] * 3])
    assert_ends("steady-fertility", both.run("pva", runs=5))


@for_kinds("births_and_deaths", "growth_factor")
def test_a_best_value_at_the_end_of_its_range(situation, rng):
    limits = density(situation.population, rng)
    situation = situation.but(
        limits=limits, catastrophes=[], actions=[{"do": "harvest", "share": 0}]
    )
    narrow, wide = (
        situation.run("equilibrium", maximise=f"action[1].share=0:{high}", target="yield")
        for high in (0.005, 0.9)
    )
    assert "widen" in the_warning(narrow, "end-of-range")
    assert_ends("end-of-range", wide)


@for_kinds("matrix", "leslie", "births_and_deaths")
def test_a_late_release_that_leaves_most_of_the_run_unjudged(situation):
    founding = {
        "do": "release",
        "number": 40,
        "last": 1,
        "stages": situation.population.stages or None,
    }
    late = founding | {"number": 0, "first": 9, "last": 9}
    situation = situation.with_fields(initial=0).but(actions=[founding, late])
    assert "earlier time" in the_warning(situation.run("pva"), "judged-late")
    assert_ends("judged-late", situation.run("pva", judge_from=1))


def test_a_small_risk_that_is_all_of_founders_yet_to_mature():
    model = build_model(
        stages=["young", "old"],
        initial=[0, 0],
        survival=[[0.7, 0], [0.3, 1]],
        fertility=[[0, 0.1], [0, 0]],
    ).with_action("release number=12 stages=young last=2")
    options = {"counted": "old", "threshold": 2, "steps": 30, "seed": 1}
    report = pva(model, **options)
    assert report.values["extinction_probability"] < 0.2
    assert "later --judge-from" in the_warning(report, "judged-too-soon")
    assert_ends("judged-too-soon", pva(model, **options, judge_from=8))
