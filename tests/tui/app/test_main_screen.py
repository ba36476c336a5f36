"""The chart cursor, the wide screen, the jump key, forms and templates."""

import re
import threading
from pathlib import Path

import numpy as np
import pytest
from driving import assert_snapshot, asynchronous, using
from popterm.core.building import KINDS, STUDIES
from popterm.core.catalogue import ANALYSES
from popterm.core.report.charts import LineChart
from popterm.data import load
from popterm.data.examples import example_text
from popterm.data.export import session_report
from popterm.data.templates import TEMPLATES
from popterm.tui.app.pane_keys import pane_letters
from popterm.tui.app.wording import in_keys

WIDE = (140, 40)
ROOT = Path(__file__).parents[3]


def words(user):
    return " ".join(user.screen.replace("│", " ").split())


@asynchronous
async def test_project_leads_with_the_total_and_the_cursor_picks_a_stage():
    Path("m.toml").write_text(
        'stages = ["young", "adult"]\nmatrix = [[0, 2], [0.5, 0]]\ninitial = [8, 1]\n'
    )
    async with using("m.toml") as user:
        await user.press("b", "enter", "0.25", "enter", "escape", "2", "home", "right")
        assert "year 1 ── total 4 ··· baseline 6" in words(user)
        assert "adult" not in words(user).partition("+/-")[0]
        await user.press("down", "down")
        assert "year 1 ── adult 2 ··· baseline 4" in words(user)
        await user.press("down")
        assert "↑↓ all" in words(user) and "1 young 2" in words(user)


@pytest.mark.parametrize("example", ["loggerhead", "seven-patches", "nurse-plants"])
@asynchronous
async def test_every_chart_over_time_has_a_cursor_that_moves(example):
    async with using(f"example:{example}") as user:
        checked = 0
        for analysis in user.workspace.offered()[:-1]:
            await user.go(analysis.name)
            for view in user.pane.views():
                charts = [block for block in view.blocks if isinstance(block, LineChart)]
                if charts and charts[0].x_label.startswith(("year", "time", "age")):
                    await user.go(analysis.name, view.title)
                    before = re.search(r"◀▶ \D+[\d.]+", user.screen)[0]
                    await user.press("left")
                    assert re.search(r"◀▶ \D+[\d.]+", user.screen)[0] != before
                    checked += 1
        assert checked >= 5


@asynchronous
async def test_the_space_chart_leaves_the_shades_to_the_map():
    async with using("example:nurse-plants") as user:
        await user.press("ga")
        rows = [row.split("│", 2)[2] for row in user.screen.splitlines() if row.startswith(" │")]
        assert "pppp" in "".join(rows) and not set("░▒▓█") & set("".join(rows))


@asynchronous
async def test_the_model_is_edited_beside_a_result():
    async with using("example:loggerhead", size=(120, 30)) as user:
        await user.press("b", "2", "\\", "enter", "1", "enter", "escape", "up")
        assert user.pane.name == "project" and user.matrix[1, 0] == 1
        assert "to 32.2 in 100 years" in user.screen and "to \\ from" in user.screen
        assert_snapshot("wide-project", user.screen)
        await user.press("\\", "left")
        assert "year 99" in user.screen and user.workspace.target == "a[2,1]"
        await user.press("|")
        assert "to \\ from" not in user.screen
        await user.press("|", "4", "right", "+")
        assert user.matrix[1, 1] == pytest.approx(0.747) and "0.747" in user.screen


@asynchronous
async def test_on_a_narrow_screen_the_same_key_goes_to_the_model_and_back():
    async with using("example:loggerhead") as user:
        await user.press("6", "\\")
        assert user.pane.name == "show"
        await user.press("\\")
        assert user.pane.name == "life"


@pytest.mark.parametrize(
    ("example", "pane"), [("loggerhead", "show"), ("rotifers", "ltre"), ("mice", "ltre")]
)
@asynchronous
async def test_a_large_screen_is_filled_with_the_next_views(example, pane):
    async with using(f"example:{example}", size=WIDE) as user:
        await user.go(pane)
        assert sum(bool(row.strip(" │")) for row in user.screen.splitlines()) >= 32
        assert_snapshot(f"wide-{example}-{pane}", user.screen)


@pytest.mark.parametrize("example", ["rhino", "loggerhead", "rotifers", "seven-patches"])
@asynchronous
async def test_one_letter_reaches_a_pane_for_every_kind(example):
    async with using(f"example:{example}") as user:
        await user.press("gp")
        assert user.pane.name == "project"
        await user.press("ga")
        assert "needs a spatial community" in words(user)
        await user.press("v")
        assert user.pane.name == "pva"


def test_every_pane_has_a_letter_of_its_own():
    assert [analysis.name for analysis in pane_letters().values()] == list(ANALYSES)


@asynchronous
async def test_the_pva_form_shows_every_row_and_the_whole_help():
    async with using("example:mice") as user:
        await user.press("gv", "e", "seed=1")
        form = user.app.screen
        assert_snapshot("pva-form", user.screen[user.screen.index("╭") :])
        for _ in form.names:
            await user.press("down")
            assert form.options[form.names[form.position]].help in words(user)
            box = user.screen[user.screen.index("╭") :]
            assert "…" not in box and all(name.replace("_", "-") in box for name in form.names)


@pytest.mark.parametrize(
    ("text", "pane", "worded"),
    [
        ("Give --cv, or [variation].", "pva", "Give cv (key e), or [variation]."),
        ("--steps 100 covers it.", "life", "steps=100 (key e in Project) covers it."),
        ("--noise bounded avoids both.", "pva", "noise=bounded (key e) avoids both."),
        ("--no-demographic leaves it out", "pva", "demographic=no (key e) leaves it out"),
        ("(change with --time-unit).", "pva", "(change with time-unit, key Y in Model)."),
        ("site a--b and --mine", "pva", "site a--b and --mine"),
    ],
)
def test_a_flag_becomes_a_key(text, pane, worded):
    assert in_keys(text, load("example:loggerhead"), pane) == worded


def test_every_flag_in_a_message_has_a_key():
    sources = [path for top in ("core", "data") for path in (ROOT / top).rglob("*.py")]
    texts = (path.read_text(encoding="utf-8") for path in sources)
    flags = {flag for text in texts for flag in re.findall(r"(?<![\w-])--[a-z][a-z-]+", text)}
    only_for_commands = {"--table", "--view", "--no-"}
    assert {flag for flag in flags if "key" not in in_keys(flag, None).lower()} == only_for_commands


@asynchronous
async def test_warnings_notes_and_the_preview_name_no_flag():
    Path("two.csv").write_text("0,2,,0,1\n0.25,0.5,,0.5,0.5\n\n1,2,3\n4,5,6\n7,8,9\n")
    async with using("example:rhino") as user:
        for keys in (["gv"], ["i"], ["escape", "o", "two.csv", "enter"]):
            await user.press(*keys)
            assert not re.search(r"--[a-z]", user.screen)


def test_every_kind_has_a_template():
    assert set(TEMPLATES) == set(KINDS | STUDIES)


@pytest.mark.parametrize("kind", [one for one in TEMPLATES if one not in ("matrix", "life-table")])
@asynchronous
async def test_n_starts_any_kind_that_has_no_grid(kind):
    async with using() as user:
        await user.press("n", kind, "enter", "enter")
        assert user.workspace.model.kind == kind and not user.report.warnings
        await user.press("2")
        assert user.report


@asynchronous
async def test_unlike_models_open_side_by_side():
    for name in ("rhino", "loggerhead"):
        Path(f"{name}.toml").write_text(example_text(name), encoding="utf-8")
    async with using("rhino.toml", "loggerhead.toml", size=WIDE) as user:
        assert [entry.model.kind for entry in user.workspace.session.entries] == ["count", "matrix"]
        assert "▸ White rhino" in user.screen and "Loggerhead turtle" in user.screen
        await user.press("m", "enter")
        assert np.shape(user.matrix) == (7, 7)


@asynchronous
async def test_escape_stops_a_report(monkeypatch):
    def held(*arguments):
        released.wait(60)
        return real(*arguments)

    released, real = threading.Event(), session_report.session_sections
    monkeypatch.setattr(session_report, "session_sections", held)
    async with using("example:chipmunk") as user:
        await user.press("x", "a report", "enter")
        await user.send("enter")
        while "Esc stops it" not in user.screen:
            await user.pilot.pause(0)
        await user.send("escape")
        released.set()
        await user.settle()
        assert "Stopped the export" in user.screen
    assert not list(Path().glob("*.html"))
