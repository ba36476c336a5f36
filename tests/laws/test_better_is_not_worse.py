"""Without overcompensation, help never raises the risk and harm never lowers it.

A limit that counts the young is a kind of overcompensation: more of them then crowd out those who
breed. So limits here count the breeders, and quotas and floors are on one stage.
"""

from itertools import pairwise

import numpy as np
import pytest
from comparing import BY_CHANCE, error_of_the_mean, error_of_the_risks
from situations import STEPS, all_but, density, for_kinds, release


@pytest.fixture
def gentle(situation, rng):
    population = situation.population
    breeders = population.stages[-1:]
    who = {"stages": breeders} if breeders else {}
    # The limit must count every breeder alike, which it cannot where they differ in size or place.
    has_one_kind_of_breeder = population.fields.get("kind") not in (
        "ipm",
        "census",
        "metapopulation",
    )
    limits = density(population, rng, ["beverton-holt"]) if has_one_kind_of_breeder else {}
    limits |= {"crowding": breeders[0]} if limits and breeders else {}
    harvest = {"do": "harvest", "share": 0.05, **who}
    return situation.but(limits=limits, actions=[harvest, release(population, rng)])


def assert_no_worse(better, worse):
    gap = better.values["extinction_probability"] - worse.values["extinction_probability"]
    assert gap <= BY_CHANCE * error_of_the_risks(better, worse)
    error = np.hypot(error_of_the_mean(better), error_of_the_mean(worse))
    assert (
        better.values["final_mean"] >= worse.values["final_mean"] * (1 - 1e-9) - BY_CHANCE * error
    )


def _at_risk(situation):
    """Options under which about half of the runs fall below the threshold."""
    options = {"judge_from": 2}
    return options | {"threshold": situation.run("pva", **options).values["expected_minimum"]}


@for_kinds()
def test_more_survival_offspring_and_releases_and_less_harvest(gentle):
    options, population = _at_risk(gentle), gentle.population
    usual = gentle.run("pva", **options)
    for name in (population.survival, population.fertility, "action[2].number"):
        assert_no_worse(usual, gentle.run("pva", gentle.lowered(name, 0.85), **options))
    assert_no_worse(gentle.run("pva", gentle.lowered("action[1].share", 0.2), **options), usual)


@for_kinds()
def test_a_higher_ceiling_a_lower_threshold_and_a_shorter_horizon(gentle):
    options = _at_risk(gentle)
    usual = gentle.run("pva", **options)
    risk = usual.values["extinction_probability"]
    for change in ({"threshold": 0.8 * options["threshold"]}, {"steps": STEPS - 5}):
        assert gentle.run("pva", **options | change).values["extinction_probability"] <= risk
    assert_no_worse(usual, gentle.run("pva", **options, ceiling=options["threshold"]))


@all_but("crowded_matrix", "staged_patches")
def test_a_threat_written_as_a_rate_is_not_made_up_for(situation, rng):
    population = situation.population
    limits = density(population, rng, ["beverton-holt"])
    situation = situation.but(limits=limits, actions=[], catastrophes=[])
    for name in (population.survival, population.fertility):
        threatened = situation.run("equilibrium", situation.lowered(name, 0.98)).values["total"]
        assert (threatened or 0) < 0.9999 * situation.run("equilibrium").values["total"]


@for_kinds("matrix", "leslie", "births_and_deaths", "staged_patches")
@pytest.mark.parametrize("stage", [0, -1])
def test_releasing_more_into_an_empty_place(situation, stage):
    """The hard case is a first release that only just reaches the threshold."""
    stages = situation.population.stages and [situation.population.stages[stage]]
    founding = {"do": "release", "number": 4, "stages": stages or None, "last": 9, "every": 2}
    situation = situation.with_fields(initial=0).but(limits={}, actions=[founding], noise={})
    reports = [
        situation.run("pva", situation.model.with_value("action[1].number", n), threshold=10)
        for n in (6, 9, 10, 12, 16)
    ]
    for fewer, more in pairwise(reports):
        assert_no_worse(more, fewer)


@all_but("growth_factor", "births_and_deaths", "patches", "lognormal_growth", "series_of_counts")
def test_a_threat_does_not_shorten_the_red_lists_horizons(situation):
    threatened = situation.lowered(situation.population.survival, 0.7)
    before, after = (
        situation.run("pva", model, runs=1).values["generation_length"]
        for model in (situation.model, threatened)
    )
    assert before > 1 and after == pytest.approx(before)
