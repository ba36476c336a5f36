"""What a newcomer does with the app alone, key by key."""

from pathlib import Path

import numpy as np
import pytest
from driving import asynchronous, using
from popterm.core import InputError, eigen, ltre, pva
from popterm.data import load
from popterm.data.examples import EXAMPLES
from popterm.data.lessons import load_lesson
from popterm.data.sessions.files import load_session
from popterm.tui.app.pane_keys import PANE_NUMBERS
from popterm.tui.app.typed_numbers import single_number
from popterm.tui.render.blocks import warning_lines
from popterm.tui.render.text import plain_text
from pytest import approx


def lines_of(user):
    return user.app.main_screen.view.lines


@pytest.mark.parametrize("name", ["loggerhead", "beetle", "mice", "rhino", "malthus", "gentian"])
@asynchronous
async def test_a_number_leads_to_its_own_pane_or_says_what_that_needs(name):
    async with using(f"example:{name}", size=(80, 24)) as user:
        top = " ".join(user.screen.splitlines()[:2])
        assert all(one.title_for(user.workspace.model) in top for one in user.workspace.offered())
        for pane in ("eigen", "life", "ltre", "show"):
            await user.press(PANE_NUMBERS[pane])
            assert user.pane.name == pane or "Press n to start" in " ".join(user.screen.split())


@asynchronous
async def test_a_matrix_is_typed_into_an_empty_grid_and_compared_with_a_second():
    async with using() as user:
        await user.press("n", "enter", "egg, adult", "enter")
        await user.press("0", "tab", "1,8", "enter", "35%", "tab", "7/10", "enter", "escape")
        assert user.matrix == approx(np.array([[0, 1.8], [0.35, 0.7]]))
        await user.press("9")
        assert "Press n to type it in" in " ".join(user.screen.replace("▌", "").split())
        await user.press("n", "enter", "enter", "0 1.8 0.2 0.7 ", "escape", "9")
        expected = ltre(load("[0 1.8; 0.35 0.7]", "[0 1.8; 0.2 0.7]")).tables["contributions"]
        assert user.report.tables["contributions"].data == approx(expected.data)
        assert "egg → adult" in user.screen
        await user.press("x", "a report on this", "enter", "enter", "ctrl+s", "s", "enter")
        assert "egg becoming adult" in next(Path().glob("*-report.*")).read_text("utf-8")
        assert load_session("s.json") == user.workspace.session


@asynchronous
async def test_an_ltre_of_one_model_is_against_its_pinned_baseline():
    async with using("[0 1.8; 0.35 0.7]") as user:
        await user.press("b", "9")
        assert "still the same" in user.screen
        await user.press("1", ".2", "enter", "escape", "9")
        assert user.report.tables["fit"]["lambda"] == approx(
            [eigen([[0, 1.8], [s, 0.7]]).values["lambda"] for s in (0.35, 0.2)]
        )


@asynchronous
async def test_a_refused_value_stays_typed_and_a_letter_between_cells_is_a_command():
    async with using("[0 1.8; 0.35 0.7]") as user:
        await user.press("=", "1 +", "enter")
        assert "formula is faulty" in user.screen and user.matrix[1, 0] == 0.35
        await user.press("backspace", "/4", "enter", "u")
        assert user.matrix[1, 0] == 0.35 and "Undone" in user.screen
        await user.press("U", "3")
        assert user.matrix[1, 0] == 0.25 and user.pane.name == "eigen"


@asynchronous
async def test_a_life_table_is_typed_into_a_grid():
    async with using() as user:
        await user.press("n", "life", "enter", "2", "enter", "enter")
        await user.press(
            *(key for text in ("0.5", "0.25", "0", "1", "2") for key in (text, "enter"))
        )
        assert user.workspace.model.growth() == approx(1)


@asynchronous
async def test_the_greatest_yield_of_a_logistic_stock_is_a_quarter_of_r_k():
    async with using() as user:
        await user.press("n", "logistic", "enter")
        assert "carrying capacity" in user.screen and "M Max yield" in user.screen
        await user.press("M")
        assert user.report.values["yield"] == approx(0.5 * 1000 / 4, rel=1e-4)
        assert "The maximum sustainable yield is 125" in user.screen


@asynchronous
async def test_patches_and_stages_are_added_by_key():
    async with using("example:island-chain") as user:
        before = user.workspace.model
        await user.press("a", "Reef", "enter", "v", "v", "a", "subadult", "enter")
        model = user.workspace.model
        assert model.patch_names[1] == "Reef" and model.stage_names == (
            "young",
            "subadult",
            "adult",
        )
        assert model.growth() == approx(before.growth())
        assert model.spec["actions"][0]["patch"] == "Near"


@asynchronous
async def test_capacity_has_a_column_before_any_is_given():
    async with using("example:seven-patches") as user:
        await user.press("right", "right", "enter", "40", "enter")
        capacity = user.report.tables["patches"]["capacity"]
        assert capacity[0] == 40 and np.isinf(capacity[1:]).all()


@asynchronous
async def test_a_form_shows_what_it_will_use_and_offers_choices_and_ticks():
    async with using("example:loggerhead") as user:
        await user.press("7", "e")
        assert "19.6 (parents' age)" in user.screen and "  -  " not in user.screen
        await user.press("runs=", "1,000 ", "counted=", " ", "left", " ", "density=")
        assert "(●) none" in user.screen
        await user.press(" ", "left", "threshold=", " ", "cv=", "-", "enter")
        assert dict(user.workspace.entry.options["pva"]) == {"runs": 1000, "counted": "eggs,mature"}


@asynchronous
async def test_every_plan_shows_with_its_risk_as_a_percentage():
    async with using("example:rhino") as user:
        await user.press("7", "e", "runs=200", "enter")
        for cull in range(4):
            await user.press("e", f"cull={cull}", "enter", "p", f"plan {cull}", "enter")
        rows = [line for line in user.screen.splitlines() if line.startswith(" plan ")]
        assert [row.count("%") for row in rows[1:]] == [3] * 4
        await user.press("P")
        assert "▸ go back to" in user.screen


@asynchronous
async def test_only_the_answer_is_bold_and_the_bars_span_the_screen():
    async with using("example:loggerhead") as user:
        for key in "12346":
            await user.press(key)
            lines = lines_of(user)
            bold = [line for line in lines if any("bold" in style for _, style in line)]
            assert bold and all(plain_text(line).startswith(" ▌") for line in bold)
            for bar in (lines[0], lines[-1]):
                assert len(plain_text(bar)) == 80 and all("bar" in style for _, style in bar)


@asynchronous
async def test_a_wide_model_takes_half_the_screen_at_most():
    async with using(str(np.full((14, 14), 0.05).tolist()), size=(200, 40)) as user:
        await user.press("3")
        assert user.screen.splitlines()[5].index("│") <= 100


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_parameter_of_an_example_has_its_meaning(name):
    model = load(f"example:{name}")
    assert [one for one in model.spec.get("parameters", ()) if not model.about(one)] == []


def test_meanings_stand_beside_names_in_readings_tables_and_charts(command):
    assert "eating of eggs by adults (cea)" in command("equilibrium", "example:beetle")[1].replace(
        "\n", " "
    )
    assert "fishing mortality" in command("perturb", "example:shark", "--view", "parameters")[1]
    assert (
        "as seeds per plant (seeds)"
        in command("eigen", "example:annual-plant", "--vary", "seeds=1:9:9")[1]
    )


def test_the_quantiles_of_whole_animals_are_whole():
    table = pva(load("example:rhino"), runs=10, steps=9, seed=1).tables["abundance"]
    assert (table.data[:, 2:] % 1 == 0).all()


@pytest.mark.parametrize("most", [1, 2, 3])
def test_a_warning_is_cut_only_between_sentences(most):
    warnings = ["The first is a short one. " + "It then goes on. " * 9, "The second is here."]
    text = " ".join(plain_text(line).strip() for line in warning_lines(warnings, 60, most))
    assert "…" not in text and text.endswith(".") and "Press i for" in text


@pytest.mark.parametrize(
    ("typed", "number"),
    [("0,35", "0.35"), ("35 %", "0.35"), ("2,5%", "0.025"), ("min(1,2)", "min(1,2)")],
)
def test_one_number_may_have_a_decimal_comma_or_be_a_percentage(typed, number):
    assert single_number(typed) == number


def test_thousands_are_told_from_decimals_only_where_the_number_is_whole():
    assert single_number("1,200", is_whole=True) == "1200"
    with pytest.raises(InputError, match=r"1200 or 1\.200"):
        single_number("1,200")


@pytest.mark.parametrize("typed", ["2/3", "0,667", "66.7%", "1 - 1/3"])
def test_a_lesson_takes_a_fraction(typed):
    step = next(one for one in load_lesson("growth").steps if one.answer.get("value") == "lambda")
    assert step.accepts(typed, 2 / 3) and not step.accepts(typed, 0.5)


@asynchronous
async def test_a_report_says_what_each_plan_changes():
    async with using("example:loggerhead") as user:
        await user.press("7", "e", "runs=50", "enter", "p", "enter", "1", "0.8", "enter", "escape")
        await user.press("7", "H", "number=", "200", "enter", "p", "help", "enter")
        await user.press("x", "a report on this", "enter", "md", "enter")
        report = next(Path().glob("*-report.md")).read_text("utf-8").replace("\\", "")
        assert "eggs becoming small (a[2,1]) is 0.8 instead of 0.6747" in report
        assert "adds the action 'release' (number 200)" in report
        assert report.index("The risk is") < report.index("PVA of the plan 'help'")


@asynchronous
async def test_the_form_of_a_census_without_parents_opens_on_that_row():
    rows = "1,1,adult 2,1,young 1,2,adult 2,2,adult 3,2,young 1,3,adult 3,3,adult 4,3,young"
    Path("c.csv").write_text("\n".join(["plant,year,stage", *rows.split()]))
    async with using("c.csv") as user:
        await user.press("C")
        assert "▸ parents" in user.screen


def test_a_risk_over_draws_states_one_interval():
    reading = pva(load("example:gentian"), runs=40, steps=20, draws=20, seed=1).reading
    assert reading.count("% to ") <= 1 and reading.index("95% interval") < reading.index("Red List")


@asynchronous
async def test_the_first_plan_brings_the_unchanged_model_to_compare_with():
    async with using("example:loggerhead") as user:
        await user.press("7", "e", "runs=200", "enter", "H", "down", "200", "enter")
        assert any("only while the releases go on" in one for one in user.report.warnings)
        await user.press("p", "enter")
        assert [plan.name for plan in user.workspace.entry.plans] == ["as it is", "plan 1"]
        await user.press("P", "enter")
        assert not user.workspace.model.management.actions


@asynchronous
async def test_a_census_offers_its_last_numbers_and_names_the_key_to_its_interval():
    async with using("example:gentian") as user:
        user.workspace.edit_model(user.workspace.model.updated(initial=None), "cleared")
        await user.press("7", "e", "runs=200", "enter", "I", "enter")
        assert user.workspace.model.initial.sum() > 100
        assert "E Intervals" in user.screen
        assert " to " not in user.report.reading.partition("within")[0]


@asynchronous
async def test_pva_asks_what_trend_was_asked():
    async with using("example:plover") as user:
        await user.press("gd", "e", "threshold=77", "enter", "7")
        assert user.report.options["threshold"] == 77
