import shlex
from pathlib import Path

from driving import asynchronous, using
from pytest import approx


@asynchronous
async def test_parameters_are_added_used_nudged_and_deleted():
    async with using("[0 2; 0.25 0.5]") as user:
        await user.go("show", "Parameters")
        await user.press("a", "s = 0.25", "enter")
        await user.go("show", "Matrix")
        await user.press("enter", "2 * z", "enter")
        assert "unknown name 'z'" in user.screen
        await user.press("backspace", "s", "enter")
        await user.go("show", "Parameters")
        await user.press("+")
        assert user.matrix[1, 0] == 0.52
        await user.press("D")
        assert "still used by a[2,1]" in user.screen


@asynchronous
async def test_the_shark_maps_cursor_and_break_even(command):
    async with using("example:shark") as user:
        await user.go("sweep")
        assert "o λ = 1" in user.screen
        assert "At F = 0.4, Lcap = 100" in user.screen
        await user.press("right", "right")
        assert "At F = 0.45, Lcap = 100" in user.screen
        await user.press("enter")
        assert user.workspace.model.parameters["F"] == 0.45
        await user.press("Z", "yield", "enter")
        assert "At F = 0.45, Lcap = 100: yield_per_recruit" in user.screen
        await user.press("u", "Y", "enter", "w")
        await user.press("enter", "c", "y")
        assert user.workspace.model.growth() == approx(1)
    assert "λ = 1 at F = 0.3600" in command(*shlex.split(user.app.clipboard)[1:])[1]


@asynchronous
async def test_a_sweep_from_pick_lists_can_be_cancelled():
    async with using("example:loggerhead") as user:
        await user.go("sweep")
        await user.press("X", "a[7,7]", "enter", "0.5:1:6", "enter")
        assert user.report.tables["sweep"].columns[0] == "a[7,7]"
        await user.press(
            "Z", "R0", "enter", "X", "a[7,7]", "enter", "0:1:200000", "enter", "escape"
        )
        assert "Cancelled" in user.screen


@asynchronous
async def test_the_census_of_a_life_table_switches():
    Path("t.csv").write_text("age,lx,mx\n0,1,0\n1,0.5,1\n2,0.25,2\n")
    async with using("t.csv") as user:
        await user.press("C")
        assert user.matrix.tolist() == [[0.5, 1], [0.5, 0]]
