import pytest
from driving import assert_snapshot, asynchronous, using
from popterm.data.sessions.files import load_session


@asynchronous
async def test_actions_are_added_changed_and_deleted_by_keys():
    async with using("example:island-chain") as user:
        await user.go("project")
        assert "▲ release" in user.screen
        await user.press("H", "move share=0.5 patch=Near to=Far first=2032 every=2", "enter")
        assert_snapshot("island-chain-actions", user.screen)
        await user.press("+")
        assert user.workspace.model.management.actions[1].fields["share"] == pytest.approx(0.51)
        await user.press("enter", "to=Nowhere", "enter")
        assert "unknown patch 'Nowhere'" in user.screen
        await user.press("escape", "enter", "to=Outer", "enter", "up", "D")
        assert [one.words for one in user.workspace.model.management.actions] == [
            "move from Near to Outer"
        ]
        await user.press("u", "c")
        assert "--action" in user.screen


@asynchronous
async def test_plans_show_what_they_cost_and_are_saved():
    async with using("example:island-chain") as user:
        await user.go("pva")
        await user.press("e", "200", "enter", "p", "few", "enter")
        await user.press(
            "H", "release number=20 patch=Far last=2032", "enter", "p", "more", "enter"
        )
        plans = user.pane.table.to_pandas()
        assert (
            plans["released"].tolist() == [40, 80] and plans["risk"]["more"] < plans["risk"]["few"]
        )
        await user.press("ctrl+s", "plans", "enter")
        assert load_session("plans.json") == user.workspace.session


@asynchronous
async def test_every_number_of_a_staged_patch_is_edited_in_its_view():
    async with using("example:island-chain") as user:
        await user.go("show", "Start")
        await user.press("down", "right", "enter", "12", "enter")
        await user.go("show", "Matrix")
        await user.press("down", "right", "enter", "0.5", "enter")
        spec = user.workspace.model.spec
        assert spec["initial"][1] == (0, 12) and spec["survival"][1][1] == 0.5
        await user.press("left")
        assert "young becoming adult" in user.screen
