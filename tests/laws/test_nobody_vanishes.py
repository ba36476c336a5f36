"""Every individual that is moved, harvested, released or struck is accounted for."""

import numpy as np
import pytest
from comparing import BY_CHANCE, error_of_the_mean
from popterm.core import project, pva
from populations import PATCHES, YOUNG_AND_OLD, Population
from pytest import approx
from situations import for_seeds, harvest, move, release


@pytest.fixture
def immortals(rng):
    """Nobody is born, dies, grows or leaves, so only what is done to them changes their numbers."""
    fields = {
        "kind": "metapopulation",
        "patches": PATCHES,
        "stages": YOUNG_AND_OLD,
        "survival": np.eye(3),
        "fertility": np.zeros((3, 3)),
        "initial": rng.integers(1, 40, (3, 3)) * [[1], [1], [0]],
    }
    return Population(fields, "", "", YOUNG_AND_OLD, PATCHES)


def final_numbers(report):
    return report.tables["abundance"].data[-1].reshape(3, 3)


@for_seeds
def test_the_change_is_those_released_less_those_harvested(immortals, rng):
    makers = (harvest, release, move, move, harvest, release)
    actions = [make(immortals, rng) | {"survival": None} for make in makers]
    model, start = {**immortals.fields, "actions": actions}, immortals.fields["initial"].sum()
    for report, end in (
        (project(model, steps=8), "final_total"),
        (pva(model, steps=8, runs=200, seed=1, cull=-1.5), "final_mean"),
    ):
        values = report.values
        assert values[end] == approx(start + values["released"] - values["harvested"])


@for_seeds
def test_a_release_reaches_every_patch_and_stage_that_it_names(immortals):
    action = {"do": "release", "number": 60, "stages": ["old", "young"]}
    report = project({**immortals.fields, "actions": [action]}, steps=1)
    assert final_numbers(report) - immortals.fields["initial"] == approx(
        np.tile([10, 0, 10], (3, 1))
    )


@for_seeds
def test_those_lost_on_the_way_are_as_many_as_survival_says(immortals):
    releasing = {"do": "release", "number": 50, "survival": 0.6, "patch": "west", "stages": "old"}
    moving = {"do": "move", "share": 1, "survival": 0.7, "patch": "north", "to": "east"}
    model, start = {**immortals.fields, "actions": [releasing, moving]}, immortals.fields["initial"]
    expected = start.sum() + 50 * 0.6 - 0.3 * start[0].sum()
    assert project(model, steps=1).values["final_total"] == approx(expected)
    report = pva(model, steps=1, runs=4000, seed=1)
    assert report.values["released"] == 50
    assert report.values["final_mean"] == approx(
        expected, abs=BY_CHANCE * error_of_the_mean(report)
    )
    variance = 50 * 0.6 * 0.4 + start[0].sum() * 0.7 * 0.3
    assert report.values["final_sd"] ** 2 == approx(variance, rel=0.12)


@for_seeds
@pytest.mark.parametrize("amount", [{"share": 0.9}, {"number": 500}])
def test_a_harvest_leaves_those_to_keep_in_every_patch(immortals, amount):
    action = {"do": "harvest", **amount, "stages": ["old"], "keep": 12}
    model, start = {**immortals.fields, "actions": [action]}, immortals.fields["initial"]
    expected = np.column_stack([start[:, :2], np.minimum(start[:, 2], 12)])
    assert final_numbers(project(model, steps=30)) == approx(expected)
    values = pva(model, steps=30, runs=50, seed=1).values
    assert (values["final_mean"], values["final_sd"]) == (expected.sum(), 0)


@for_seeds
@pytest.mark.parametrize("as_options", [False, True])
def test_a_local_catastrophe_takes_all_the_stages_of_its_own_patch(immortals, as_options):
    """Each patch is then whole or empty, with the chance of the catastrophe, whatever the
    others."""
    fields, start = immortals.fields, immortals.fields["initial"].sum(axis=1)
    settings = {"probability": 0.3, "survival": 0, "extent": "local"}
    options = {f"catastrophe_{key}": value for key, value in settings.items() if as_options}
    model = fields if as_options else {**fields, "catastrophes": [settings]}
    report = pva(model, steps=1, runs=5000, seed=1, **options)
    occupied = report.tables["patches"].column("final_occupied")
    assert occupied == approx([0.7, 0.7, 0], abs=0.035)
    assert report.tables["patches"].column("final_mean") == approx(occupied * start)
    assert report.values["extinction_probability"] == approx(0.3**2, abs=0.02)


@for_seeds
def test_a_catastrophe_strikes_only_its_own_stages_and_patches(immortals):
    flood = {"probability": 1, "survival": 0, "stages": ["young", "old"], "patch": "east"}
    model, expected = (
        {**immortals.fields, "catastrophes": [flood]},
        immortals.fields["initial"].copy(),
    )
    expected[1, [0, 2]] = 0
    assert final_numbers(project(model, steps=1)) == approx(expected)
    by_patch = pva(model, steps=1, runs=10, seed=1).tables["patches"].column("final_mean")
    assert by_patch == approx(expected.sum(axis=1))
