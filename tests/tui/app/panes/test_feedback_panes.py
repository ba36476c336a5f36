from pathlib import Path

from driving import assert_snapshot, asynchronous, using
from popterm.data.sessions.files import load_session
from pytest import approx


@asynchronous
async def test_the_header_follows_the_long_run():
    async with using("example:beetle") as user:
        assert user.screen.splitlines()[0].endswith("equilibrium 425.8")
        await user.press("enter", "0.96", "enter", "1", "enter", "gq")
        assert user.screen.splitlines()[0].endswith("cycle of 3") and "every 6 weeks" in user.screen
        await user.press("e", "steps=500", "enter", "ctrl+s", "s", "enter")
        assert load_session("s.json") == user.workspace.session


@asynchronous
async def test_the_sweep_is_a_bifurcation_diagram():
    async with using("example:beetle") as user:
        await user.press("gw")
        assert_snapshot("beetle-bifurcation", user.screen)


@asynchronous
async def test_a_set_becomes_seasons_that_are_marked_and_edited():
    Path("two.csv").write_text("wet\n0,2\n0.25,0.5\n\ndry\n0,1.9\n0.2,0.45\n")
    async with using("two.csv") as user:
        await user.press("J")
        assert user.matrix[1, 1] == approx(0.2 * 2 + 0.45 * 0.5)
        await user.press("gf")
        assert "are reproduction" in " ".join(user.screen.split())
        await user.press("gm", "right", "f", "v", "right", "f", "enter", "3", "enter", "gf")
        assert user.matrix[0, 1] == approx(1.5) and user.report.values["R0"] > 1
