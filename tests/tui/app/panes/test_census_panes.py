import re
from pathlib import Path

import censuses
import numpy as np
from driving import asynchronous, using
from popterm.data.sessions.files import load_session
from pytest import approx


@asynchronous
async def test_from_a_raw_census_to_lambda_with_its_interval(command):
    rows = censuses.plant_histories(np.random.default_rng(1), 200, 2)
    sightings = [
        (tag, 2020 + year, *own[2 * year : 2 * year + 2])
        for tag, *own in rows
        for year in range(2)
        if own[2 * year]
    ]
    Path("plants.csv").write_text(censuses.as_csv("tag,year,leaves,pods", sightings))
    async with using() as user:
        await user.press("o", "plants.csv", "enter", "layout=census", "enter")
        assert "No matrix yet" in user.screen and "key z" in user.screen
        await user.press("z", "leaves", "enter")
        assert user.pane.view.title == "Sizes" and "┃medium" in user.screen
        await user.press("enter", "5", "enter", "escape", "left")
        before = user.screen.splitlines()[0]
        await user.press("-")
        assert user.screen.splitlines()[0] != before
        await user.press("right", "enter", "10", "enter", "E")
        assert user.workspace.model.study.classes.bounds == (1, 4, 10)
        found = re.search(r"λ ([\d.]+) \[([\d.]+), ([\d.]+)\]", user.screen)
        estimate, low, high = map(float, found.groups())
        assert low < censuses.GROWTH < high and low < estimate < high < low + 0.15
        await user.go("eigen")
        assert "├" in user.screen and "95% interval of λ" in user.screen
        await user.press("c", "y", "ctrl+s", "s", "enter")
        assert "--classes" in user.app.clipboard and "--draws 1000 --seed" in user.app.clipboard
        assert load_session("s.json") == user.workspace.session
        reading = user.report.reading
        await user.press("u")
        assert "[" not in user.screen.splitlines()[0]
    assert reading[:60] in " ".join(command("eigen", "s.json")[1].split())


@asynchronous
async def test_the_counts_follow_the_form():
    Path("c.csv").write_text("stage,fate,n\nb,b,6\nb,lost,4\na,b,5\na,lost,15\n")
    async with using("c.csv") as user:
        await user.press("C", "dead=lost", "down")
        assert re.search(r"dead +4 +15", user.screen)
        await user.press("stages=a,b", "enter")
        assert user.matrix == approx(np.array([[0, 0], [0.25, 0.6]]))


@asynchronous
async def test_classes_are_split_joined_and_renamed():
    async with using("example:gentian") as user:
        await user.go("show", "Sizes")
        await user.press("right", "D", "a", "huge=18", "enter", "r", "big", "enter")
        assert user.workspace.model.spec["classes"] == "leaves:small=1,big=10,huge=18"


@asynchronous
async def test_a_model_without_uncertainty_says_which_keys_give_some():
    async with using("example:chipmunk") as user:
        await user.press("E")
        assert "Spread view" in user.screen and "key Z" in " ".join(user.screen.split())
        await user.go("show", "Spread")
        await user.press("right", "right", "right", "enter", "0.05", "enter", "E")
        assert user.workspace.model.spec["uncertainty"]["a[1,1]"]["se"] == 0.05
        assert re.search(r"λ [\d.]+ \[", user.screen)
        await user.press("u", "u", "Z", "50", "enter", "#", "300", "enter", "3")
        assert user.report.options["draws"] == 300


@asynchronous
async def test_plans_meet_the_same_draws():
    async with using("example:gentian") as user:
        await user.press("#", "200", "enter", "g", "v", "e", "runs=100", "enter", "p", "enter")
        await user.press("e", "cull=2", "enter", "p", "enter")
        plans = user.pane.table.to_pandas()
        assert "shared draws" in user.screen and plans["beats first"].iloc[1] < 0.2
        assert plans["95% low"].iloc[0] < plans["risk"].iloc[0] < plans["risk"].iloc[1]
