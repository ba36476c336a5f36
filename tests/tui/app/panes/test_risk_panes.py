import json
import re
from pathlib import Path

import pytest
from driving import assert_snapshot, asynchronous, using
from popterm.data.sessions.files import load_session
from samples import FILES


@asynchronous
async def test_plans_stand_side_by_side_and_are_saved():
    async with using("example:rhino") as user:
        await user.go("pva")
        await user.press("e", "400", "enter", "p", "open", "enter")
        await user.press("e", "cull=2", "enter", "p", "enter")
        risks = user.pane.table.to_pandas()["risk"]
        assert list(risks.index) == ["open", "cull=2"] and risks["open"] < 0.1 < risks["cull=2"]
        assert re.search(r"1 open [\d.]+ +2 cull=2 [\d.]+", user.screen)
        await user.press("ctrl+s", "plans", "enter")
        assert load_session("plans.json") == user.workspace.session
    async with using("plans.json") as user:
        await user.go("pva", "Plans")
        assert user.pane.table.to_pandas()["risk"].equals(risks)
        await user.press("P", "back open", "enter")
        assert user.report.options["cull"] == 0


@asynchronous
async def test_escape_cancels_and_the_session_lives():
    async with using("example:rhino") as user:
        await user.go("pva")
        await user.press("e", "10000000", "enter", "escape")
        assert "Cancelled" in user.screen
        await user.press("u")
        assert "in 10,000 runs" in user.screen


@asynchronous
async def test_patches_and_links_are_edited():
    async with using("example:seven-patches") as user:
        await user.press("a", "isle", "enter", "right", "enter", "1.5", "enter")
        assert "λ 1.5000" in user.screen
        await user.press("v", "right", "enter", "0.9", "enter", "enter", "2", "enter")
        assert user.workspace.model.value("dispersal[1,2]") == 0.9
        assert "more than everyone leaves isle" in user.screen.lower()


@asynchronous
async def test_trend_snapshot():
    Path("herd.csv").write_text("year,count\n2001,120\n2002,110\n2005,118\n2006,96\n2010,90\n")
    async with using("herd.csv") as user:
        await user.go("trend")
        assert_snapshot("trend", user.screen)


@pytest.mark.parametrize(
    ("source", "pane"), [("rhino", "pva"), ("mice", "growth"), ("nurse-plants", "simulate")]
)
@asynchronous
async def test_seeded_snapshots(source, pane, monkeypatch):
    monkeypatch.setattr("random.SystemRandom.randrange", lambda *_: 1)
    async with using(f"example:{source}") as user:
        await user.press(":", pane.replace("simulate", "space") + " pane", "enter")
        assert_snapshot(f"{source}-{pane}", user.screen)


@asynchronous
async def test_warnings_stay_in_view_and_notes_wait_behind_i():
    async with using("[0 2; 0.25 0.5]") as user:
        await user.go("pva", "Red List")
        assert "! Each stage starts with 10" in user.screen and "pre-breeding" not in user.screen
        assert "i Notes (" in user.screen
        await user.press("i")
        assert "Note: Assumed: a pre-breeding census" in user.screen


@asynchronous
async def test_the_model_pane_shows_and_switches_the_census_and_the_step():
    async with using("example:chipmunk") as user:
        assert "just before breeding (assumed), every year" in user.screen.replace("\n", "")
        await user.press("C", "Y", "2 months", "enter")
        assert "just after breeding, every 2 months" in user.screen.replace("\n", "")
        assert "▲18% every 2 months" in user.screen
        await user.press("c", "y")
        assert user.app.clipboard.endswith("--census post --time-unit '2 months'")
        await user.press("ctrl+s", "s", "enter")
        assert load_session("s.json") == user.workspace.session


@asynchronous
async def test_an_earlier_versions_session_says_so_on_opening():
    async with using(str(FILES / "session-v1.json")) as user:
        assert "simulated results may differ" in user.screen.replace("\n", "")


@asynchronous
async def test_several_options_on_one_line():
    async with using("example:rhino") as user:
        await user.press("7", "e", "runs=20 demographic=no steps=3, cv=0", "enter")
        expected = {"runs": 20, "demographic": False, "steps": 3, "cv": 0}
        assert dict(user.workspace.entry.options["pva"]) == expected


@asynchronous
async def test_one_key_changes_the_model_of_a_series_for_every_pane_and_is_saved(command):
    async with using("example:plover") as user:
        await user.go("trend")
        assert "observation-error (key f)" in " ".join(user.screen.split())
        await user.press("f")
        assert "true number" in user.screen and user.report.values["tau2"] > 0
        assert "--model observation-error" in user.pane.command_line()
        await user.go("pva")
        risk = user.report.values["extinction_probability"]
        await user.press("S", "ctrl+u", "plover.json", "enter")
    printed = command("pva", "plover.json", "--json")[1]
    assert json.loads(printed)["values"]["extinction_probability"] == risk < 0.1


@asynchronous
async def test_the_meaning_of_a_zero_is_picked_in_the_trend_pane():
    Path("n.csv").write_text("year,count\n2001,40\n2002,31\n2003,0\n2004,9\n")
    async with using("n.csv") as user:
        await user.go("trend")
        assert "key z" in user.screen
        await user.press("z", "enter")
        await user.go("project")
        assert "From 9 individuals" in user.screen
