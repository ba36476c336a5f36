import json
import shlex

from driving import assert_snapshot, asynchronous, using
from popterm.data.sessions.files import load_session
from pytest import approx


@asynchronous
async def test_enter_picks_a_model_and_the_others_stay_in_view():
    async with using("example:warbler") as user:
        await user.press("gc")
        assert_snapshot("recapture", user.screen)
        await user.go("recapture", "Models")
        await user.press("down", "enter")
        assert user.report.tables["estimates"].index == ["survival", "detection"]
        assert len(user.pane.table.index) == 4
        await user.press("e", "age", "enter")
        assert "survival.later" in user.report.tables["estimates"].index


@asynchronous
async def test_one_key_leads_to_a_matrix_that_is_saved_and_has_its_command(command):
    async with using("example:warbler") as user:
        await user.press("gc")
        mean = user.report.values["survival_mean"]
        await user.press("M", "enter")
        assert "Type the fertility" in user.screen
        await user.press("0,38", "enter")
        assert user.pane.name == "eigen" and user.report.values["lambda"] == approx(mean + 0.38)
        words, values = shlex.split(user.pane.command_line())[1:], user.report.values
        await user.press("S", "birds.json", "enter")
        assert load_session("birds.json").entry.model == user.workspace.model
    assert json.loads(command(*words, "--json")[1])["values"] == approx(values)


@asynchronous
async def test_later_maturity_adds_classes_and_a_design_without_its_name_drops_the_matrix():
    async with using("example:warbler", survival_by="constant") as user:
        await user.press("M", "1", "down", "down", "3", "enter")
        s, growth = user.workspace.model.value("survival"), user.report.values["lambda"]
        assert growth**3 - s * growth**2 == approx(s**2)
        await user.press("gc", "e", "age", "enter")
        assert "M makes a new matrix" in user.screen and not user.workspace.model.labels
