"""What does nothing leaves every answer as it is."""

from comparing import ANSWERS, assert_alike, assert_same
from situations import catastrophe, for_kinds, harvest, move, one_of, release


def assert_unchanged(situation, other, model=None):
    for analysis in ANSWERS:
        assert_alike(situation.run(analysis), other.run(analysis, model))


@for_kinds()
def test_actions_of_nobody_and_catastrophes_that_never_come_or_harm(situation, rng):
    population, idle = situation.population, []
    for make in (harvest, release, *([move] if population.patches else [])):
        action = make(population, rng)
        idle.append(action | {"share" if "share" in action else "number": 0})
    harmless = one_of(rng, [{"probability": 0}, {"survival": 1, "reproduction": None}])
    other = situation.but(
        actions=[*idle, *situation.actions],
        catastrophes=[*situation.catastrophes, catastrophe(population, rng) | harmless],
    )
    assert_unchanged(situation, other)


@for_kinds()
def test_the_same_value_a_ceiling_out_of_reach_and_floors_of_0(situation):
    name = situation.population.survival
    neutral = {"harvest": {"keep": 0}, "release": {"survival": 1}, "move": {"keep": 0}}
    other = situation.but(
        limits={"ceiling": 1e200, **situation.limits},
        actions=[neutral[action["do"]] | action for action in situation.actions],
    )
    assert_unchanged(situation, other, other.model.with_value(name, other.model.value(name)))


@for_kinds()
def test_crowding_by_every_stage_and_recalibrating_an_unchanged_model(situation):
    everyone = ",".join(situation.population.stages) or None
    situation = situation.but(limits=situation.limits | {"crowding": None})
    other = situation.but(limits=situation.limits | {"crowding": everyone, "recalibrate": True})
    for analysis in ("project", "pva"):
        assert_same(situation.run(analysis), other.run(analysis))


@for_kinds("matrix", "crowded_matrix", "two_sexes")
def test_one_patch(situation):
    limits = {
        key: value for key, value in situation.limits.items() if key in ("ceiling", "crowding")
    }
    situation = situation.but(limits=limits)
    in_a_patch = situation.with_fields(
        kind="metapopulation", patches=["only"], capacity=limits.get("ceiling")
    )
    assert_unchanged(situation, in_a_patch.but(limits=limits | {"ceiling": None}))


@for_kinds("matrix", "crowded_matrix", "two_sexes")
def test_one_season(situation):
    situation, fields = situation.with_fields(census="pre"), situation.population.fields
    season = {key: fields[key] for key in ("stages", "survival", "fertility")}
    in_a_season = situation.with_fields(
        kind="seasons", seasons=[{"name": "year", **season}], **dict.fromkeys((*season, "census"))
    )
    assert_unchanged(situation, in_a_season)


@for_kinds()
def test_a_threshold_of_0_means_that_none_is_left(situation):
    doomed = {"poaching": 0.45, "steps": 8}
    situation = situation.but(actions=[])
    report = situation.run("pva", threshold=0, **doomed)
    assert_same(report, situation.run("pva", threshold=1, **doomed))
