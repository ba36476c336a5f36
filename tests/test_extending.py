"""A kind, a study, a layout and an analysis, each from one outside file and one entry."""

import json
import sys
from pathlib import Path

import pytest
from driving import asynchronous, using
from extending import biennial, harvest, leslie_rates, sowing
from popterm.core import InputError, catalogue, eigen, project, pva, run
from popterm.core.building import KINDS, STUDIES
from popterm.data import load, model_text
from popterm.data.layouts import choosing
from pytest import approx
from samples import read

THISTLE = 'kind = "biennial"\nsurvival = 0.25\nseedlings = 9\ninitial = [8, 0]\n'


@pytest.fixture
def thistle(monkeypatch):
    monkeypatch.setitem(KINDS, "biennial", biennial.BiennialModel)
    Path("thistle.toml").write_text(THISTLE)
    return "thistle.toml"


def test_a_new_kind_works_from_python(thistle):
    model = load(thistle)
    assert eigen(model).values["lambda"] == approx((0.25 * 9) ** 0.5)
    assert project(model, steps=2).tables["abundance"].data.tolist() == [[8, 0], [0, 2], [18, 0]]
    assert pva(model, runs=3, steps=2, demographic=False).values["final_mean"] == approx(18)
    assert eigen(model, vary="seedlings=4,16").tables["sweep"].column("lambda") == approx([1, 2])
    assert read(model_text(model), "thistle.toml") == model
    with pytest.raises(InputError, match="survival is out of range"):
        model.with_value("survival", 2)


@asynchronous
async def test_a_new_kind_opens_shows_projects_and_saves(thistle):
    async with using(thistle) as user:
        assert "flowering" in user.screen
        assert "λ 1.5000" in user.screen
        await user.go("project")
        assert user.report.values["final_total"] == approx(8 * 1.5**30)
        await user.press("ctrl+s", "enter")
    (saved,) = Path().glob("*.json")
    async with using(str(saved)) as user:
        assert user.pane.name == "project"
        assert user.workspace.model == load(thistle)


@asynchronous
async def test_a_new_study_gives_a_model_with_its_uncertainty_and_is_saved(monkeypatch):
    monkeypatch.setitem(STUDIES, "sowing", sowing.Sowing)
    Path("plots.toml").write_text('kind = "sowing"\nseedlings = [2, 0, 1, 5]\n')
    model = load("plots.toml")
    values = eigen(model).values
    assert (values["lambda"], values["lambda_se"]) == approx((2, (2 / 4) ** 0.5))
    assert read(model_text(model), "plots.toml") == model
    async with using("plots.toml") as user:
        assert "1 Sowing" in user.screen and "λ 2.0000" in user.screen


def test_a_new_layout_is_detected(monkeypatch):
    monkeypatch.setattr(choosing, "LAYOUTS", (leslie_rates.LAYOUT, *choosing.LAYOUTS))
    model = read("Px,Fx\n0.5,0\n0.25,1\n0,4\n")
    assert model.life_cycle.matrix.tolist() == [[0, 1, 4], [0.5, 0, 0], [0, 0.25, 0]]


@asynchronous
async def test_a_new_analysis_is_a_function_a_command_and_a_pane(monkeypatch, command):
    monkeypatch.setitem(sys.modules, "popterm.core.analyses.harvest", harvest)
    for listing in (catalogue.SINGLE_ANALYSES, catalogue.ANALYSES):
        monkeypatch.setitem(listing, "harvest", "a sustainable harvest")
    assert run("harvest", [[0, 8], [0.5, 0]]).values["share"] == approx(0.5)
    output = command("harvest", "[0 8; 0.5 0]", "--aim", "1.5", "--json")[1]
    assert json.loads(output)["values"]["share"] == approx(0.25)
    async with using("[0 8; 0.5 0]") as user:
        await user.go("harvest")
        assert "50% of every stage" in user.screen
