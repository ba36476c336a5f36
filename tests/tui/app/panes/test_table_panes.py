import json
import shlex
from pathlib import Path

from driving import asynchronous, using
from pytest import approx


def raw_counts():
    """Cold tanks keep half their adults and warm ones three quarters; rich food doubles births."""
    lines = ["Tank,Heat,Food,Day,Young,Adults"]
    for tank in range(24):
        heat, food = ("cold", "warm")[tank % 2], (10, 20)[tank // 2 % 2]
        kept = 8 if heat == "cold" else 12
        lines.append(f"{tank},{heat},{food},1,0,16")
        lines.append(f"{tank},{heat},{food},2,{food * 16 // 10},{kept}")
    lines[1] = lines[1].replace("cold,10", "Cold,100")
    return "\n".join(lines)


@asynchronous
async def test_from_raw_counts_to_the_factorial_chart_by_keys(command):
    Path("counts.csv").write_text(raw_counts())
    async with using() as user:
        await user.press("o", "counts", "enter", "enter")
        assert "2 things to check" in user.screen
        await user.press("r", "enter", "enter")
        await user.press("a", "survivors", "enter", "Adults", "enter", "enter", "Tank", "enter")
        assert "S = next(Adults) / Adults" in user.screen and "0.625" in user.screen
        await user.press(
            "enter", "a", "per head", "enter", "Young", "enter", "Adults", "enter", "enter"
        )
        await user.press("F", "Heat ", "Food ", "enter")
        await user.press("M", "enter", "enter", "F", "enter", "0.25", "enter", "S", "enter")
        await user.go("ltre")
        assert "Contributions to λ: Heat against the mean" in user.screen
        assert user.report.tables["fit"].to_pandas().loc["cold/20", "lambda"] == approx(1)
        await user.press("c", "y", "ctrl+s", "enter")
        before, line = user.report.to_dict(), user.app.clipboard
    assert json.loads(command(*shlex.split(line)[1:], "--json")[1]) == before
    assert Path("counts.csv").read_text() == raw_counts()
    Path("counts.csv").unlink()
    async with using("counts.json") as user:
        assert user.report.to_dict() == before


@asynchronous
async def test_steps_are_changed_deleted_and_undone():
    async with using("example:rotifers") as user:
        await user.press("f", "enter", "Pollution ", "Recovery ", "enter")
        assert "6 of 12 rows" in user.screen
        await user.go("show", "Recipe")
        await user.press("enter", ",Commercial", "enter")
        assert "9 of 12 rows" in user.screen
        await user.press("D")
        assert len(user.workspace.model.study.frame) == 12
        await user.press("u")
        assert len(user.workspace.model.study.frame) == 9


@asynchronous
async def test_screen_sorts_and_opens_a_member_or_the_mean():
    async with using("example:rotifers") as user:
        await user.go("screen")
        await user.press("+")
        assert "mean over the set" in user.screen
        await user.press("O", "O", "enter")
        assert "Rotifers: Commercial/low · " in user.screen.replace(" (2/2)", "")
        assert user.report.values["lambda"] == approx(2.2353301)
        await user.press("m", "enter", "gs", "M")
        assert user.workspace.model.name == "Rotifers: mean"


CENSUSES = "Site,Plot,Day,N\n" + "".join(
    f"{site},{plot},{day},{10 - day}\n" for site in "ABC" for plot in "xy" for day in (1, 2)
)


@asynchronous
async def test_filters_factors_and_rates_can_be_typed_and_changed():
    Path("t.csv").write_text(CENSUSES)
    async with using("t.csv", layout="table") as user:
        await user.press("f", "Site=A,B", "enter", "f", "Site", "enter", "C", "enter")
        assert user.workspace.model.spec["where"] == ("Site=C",)
        await user.press("u", "F", "Nope", "enter")
        assert "Nothing matches that" in user.screen
        await user.press("escape", "F", "Site,Plot", "enter")
        assert list(user.workspace.model.study.factors) == ["Site", "Plot"]
        await user.press("a", "S=next(N)/N", "enter", "enter", "Site", "enter")
        assert "Site, Plot would tell them apart" in user.screen.replace(" and ", ", ")
