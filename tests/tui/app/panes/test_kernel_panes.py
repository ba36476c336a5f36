import numpy as np
import pytest
from driving import assert_snapshot, asynchronous, using
from kernels import census, saved
from popterm.data.sessions.files import load_session


@asynchronous
async def test_a_nudge_moves_the_rate_on_its_chart():
    async with using("example:soay-sheep") as user:
        assert_snapshot("soay-sheep-survival", user.screen)
        before = user.report.tables["rates"].column("survival")
        await user.press("+")
        assert (user.report.tables["rates"].column("survival") > before).all()


@pytest.mark.parametrize("pane", ["eigen", "perturb", "life", "project", "transient"])
@asynchronous
async def test_panes_speak_of_size(pane):
    async with using("example:soay-sheep") as user:
        await user.go(pane)
        for _ in user.report.views:
            assert "stage" not in user.screen
            await user.press("v")


@asynchronous
async def test_from_field_data_to_an_elasticity_by_keys():
    rows = census()
    saved(rows.assign(size=np.exp(rows["size"]), size_next=np.exp(rows["size_next"])), "plants.csv")
    async with using("plants.csv", layout="ipm") as user:
        await user.press("v")
        assert "binned data" in user.screen and "key z in Fit" in " ".join(user.screen.split())
        await user.press("z", "Q")
        assert "survival_2" in user.screen and "log size" in user.screen
        await user.press("Q", "C", "by=year", "enter", "c")
        assert "log_size=yes" in user.screen
        await user.press("escape", "u")
        await user.go("perturb")
        assert "The elasticity is" in user.screen
        await user.press("ctrl+s", "fit", "enter")
        assert load_session("fit.json") == user.workspace.session
