from pathlib import Path

from driving import assert_snapshot, asynchronous, using
from popterm.data.sessions.files import load_session
from pytest import approx


@asynchronous
async def test_survivors_alone_give_the_table_and_both_curves():
    Path("skulls.csv").write_text("age,nx\n0,200\n1,80\n2,60\n3,20\n")
    async with using("skulls.csv") as user:
        await user.press("6")
        assert_snapshot("skulls-life-table", user.screen)
        await user.press("v")
        assert "Survivorship lx (log scale)" in user.screen
        await user.press("v")
        assert "Mortality qx" in user.screen
        await user.press("3")
        assert "Eigen needs" in user.screen


@asynchronous
async def test_stages_are_merged_by_keys_and_saved():
    async with using("example:loggerhead") as user:
        growth = user.workspace.model.growth()
        await user.press("G", "down", " ", "down", " ", "enter", "young", "enter")
        assert user.workspace.model.labels[:3] == ("eggs", "young", "subadult")
        await user.go("perturb", "Vital rates")
        assert "shrinkage" in user.screen
        await user.press("s", "work", "enter")
    assert load_session("work.json").entry.model.growth() == approx(growth)
