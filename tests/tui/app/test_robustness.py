import os
import random
from pathlib import Path

import pytest
from driving import asynchronous, using
from kernels import census, saved
from popterm.core.analyses import eigen
from popterm.data.examples import EXAMPLES
from popterm.data.sessions.files import load_session, save_session
from popterm.data.templates import TEMPLATES, template_text
from popterm.tui.app.dialogs.base import Dialog
from popterm.tui.render import glyphs
from popterm.tui.render.text import line_width

# No / or ~, so that a random file name stays in the test's own folder.
KEYS = [
    *"vVeLicbuUodmnNWsSaArDftIXYZwOMFCBpPRxyTQEzHHgJ#+-<>?:.,[] =*0123456789",
    "up",
    "down",
    "left",
    "right",
]
KEYS += ["v", "tab", "down", "right", "pagedown", "end", "home", "backspace", "enter", "enter"] * 4


def source_for(name):
    """The examples, and a file of each kind that they leave out."""
    if name == "fitted":
        return saved(census(150), "plants.csv"), {"layout": "ipm"}
    if name in TEMPLATES:
        Path("model.toml").write_text(template_text(name), encoding="utf-8")
    return "model.toml" if name in TEMPLATES else f"example:{name}", {}


@pytest.mark.parametrize("name", [*EXAMPLES, "life-table", "collection", "ipm", "fitted"])
@asynchronous
async def test_random_keys_never_crash_and_the_session_survives(name):
    source, options = source_for(name)
    rng = random.Random(f"{name}{os.environ.get('FUZZ', '')}")
    async with using(source, **options) as user:
        for _ in range(200):
            in_dialog = isinstance(user.app.screen, Dialog)
            key = rng.choice(
                ["enter", "escape", "escape"] if in_dialog and rng.random() < 0.4 else KEYS
            )
            await user.send(key)
        user.workspace.stop_work()
        assert user.app.is_running
        save_session(user.workspace.session, "fuzzed.json")
        assert load_session("fuzzed.json") == user.workspace.session


@pytest.mark.parametrize("name", ["shark", "rotifers", "seven-patches", "two-species"])
@asynchronous
async def test_every_view_fits_a_small_ascii_terminal_and_a_large_one(name):
    glyphs.mode.ascii = True
    with_a_result = []
    async with using(f"example:{name}", size=(140, 40)) as user:
        for analysis in user.workspace.offered():
            if analysis.name == "sweep" and name != "shark":
                continue
            await user.pilot.resize_terminal(60, 16)
            await user.go(analysis.name)
            with_a_result += [analysis.name] * bool(user.pane.views())
            for view in user.pane.views():
                screen = user.screen
                assert screen.isascii() and "?" not in screen.replace("? Help", ""), screen
                assert view.title[:8].replace("×", "x") in screen or len(user.pane.views()) == 1
                assert screen.rstrip().endswith("q Quit") and len(screen.splitlines()) == 16
                assert all(line_width(line) <= 116 for line in user.pane.lines(116, 36))
                await user.press("v")
        await user.go(with_a_result[-1])
        for key in "?ieox":
            await user.press(key)
            assert user.screen.isascii() and "Esc" in user.screen
            await user.press("escape")


@asynchronous
async def test_a_fault_in_a_pane_is_shown_and_the_session_lives(monkeypatch):
    monkeypatch.delenv("POPTERM_DEBUG")
    monkeypatch.setattr(eigen, "summary", lambda _: 1 / 0)
    monkeypatch.setattr("popterm.tui.render.blocks.line_chart", lambda *_: [][0])
    async with using("example:chipmunk") as user:
        for pane in "32":
            await user.press(pane)
            assert "Something went wrong" in user.screen
        await user.press("1", "+", "s", "kept", "enter")
    assert load_session("kept.json").entry.model.value("a[1,1]") == 0.51
