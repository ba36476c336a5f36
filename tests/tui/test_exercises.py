"""What a newcomer types, and what they should then see."""

from pathlib import Path

from driving import asynchronous, using
from popterm.core import eigen, run
from popterm.data import load

CENSUSES = "Site,Plot,Day,N\n" + "".join(
    f"{site},{plot},{day},{10 - day}\n" for site in "ABC" for plot in "xy" for day in (1, 2)
)


def test_a_sweep_brackets_its_crossing_and_does_not_guess():
    reading = eigen([[0, 2], [0.25, 0.5]], vary="a[2,1]=0.1,0.2,0.9").reading
    assert reading.endswith("It passes 1 between a[2,1] = 0.2 and 0.9.")


def test_a_simulations_usual_range_has_the_present_value_in_its_middle():
    model = load("example:rhino").updated(pva={"runs": 5, "steps": 2})
    assert run("sweep", model).tables["sweep"].column("birth")[[0, 4, 8]].tolist() == [
        0,
        0.14,
        0.28,
    ]


@asynchronous
async def test_several_options_on_one_line():
    async with using("example:rhino") as user:
        await user.press("3", "e", "runs=20 demographic=no steps=3, cv=0", "enter")
        expected = {"runs": 20, "demographic": False, "steps": 3, "cv": 0}
        assert dict(user.workspace.entry.options["pva"]) == expected


@asynchronous
async def test_filters_factors_and_rates_can_be_typed_and_changed():
    Path("t.csv").write_text(CENSUSES)
    async with using("t.csv", layout="table") as user:
        await user.press("f", "Site=A,B", "enter", "f", "Site", "enter", "C", "enter")
        assert user.workspace.model.spec["where"] == ("Site=C",)
        await user.press("u", "F", "Nope", "enter")
        assert "Nothing matches that" in user.screen
        await user.press("escape", "F", "Site,Plot", "enter")
        assert list(user.workspace.model.factors) == ["Site", "Plot"]
        await user.press("a", "S=next(N)/N", "enter", "enter", "Site", "enter")
        assert "Site, Plot would tell them apart" in user.screen.replace(" and ", ", ")


@asynchronous
async def test_the_map_at_a_typed_time():
    async with using("example:malthus") as user:
        await user.press("2", "enter", "1.25", "enter")
        assert "Time 1.25" in user.screen


@asynchronous
async def test_a_report_on_one_model_holds_only_the_panes_seen_with_it():
    async with using("example:barn-owl") as user:
        await user.press("5", "o", "example:chipmunk", "enter", "3")
        await user.press("x", "report on this", "enter", "md", "enter")
    text = Path("chipmunk-report.md").read_text()
    assert "### Eigen" in text and "### Transient" not in text and "owl" not in text


def test_a_long_values_target_is_readable_in_the_legend(command):
    words = "pva", "example:rhino", "--runs", "5", "--steps", "2", "--vary", "cull=0,1"
    assert "target 0.1" in command(*words)[1]
