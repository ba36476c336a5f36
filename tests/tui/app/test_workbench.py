import threading
from pathlib import Path

import numpy as np
import pytest
from driving import assert_snapshot, asynchronous, using
from popterm.data.sessions import state
from popterm.data.sessions.files import load_session
from popterm.tui.app.jobs import Job


@asynchronous
async def test_open_edit_undo_save_and_reopen():
    Path("mice.csv").write_text(",young,old\nyoung,0,2\nold,0.25,0.5\n")
    async with using() as user:
        await user.press("o", "mic", "enter", "enter")
        assert "λ 1.0000 steady" in user.screen
        await user.press("enter", "0.75", "enter")
        assert "λ 1.5000" in user.screen
        await user.press("u")
        assert "λ 1.0000" in user.screen
        await user.press("U", "2", "e", "5", "enter", "ctrl+s", "enter")
        assert "mice.json " in user.screen
        saved = user.workspace.session
    Path("mice.csv").unlink()
    async with using() as user:
        await user.press("down", "down", "down", "enter")
        assert user.workspace.session == saved
        assert "in 5 years" in user.screen and "λ 1.5000" in user.screen


@asynchronous
async def test_a_nudge_reaches_every_pane_and_the_baseline_shows_it():
    async with using("[0 2; 0.25 0.5]") as user:
        await user.press("b", "3", ">", "+++++")
        assert user.matrix[1, 0] == 0.75
        assert "λ 1.5000 ▲50% · ▲0.5 from baseline" in user.screen
        await user.press("2")
        assert "··· baseline" in user.screen
        await user.press("-" * 9)
        assert user.matrix[1, 0] == 0
        assert "negative" in user.screen


@asynchronous
async def test_undo_covers_every_kind_of_edit():
    async with using("example:chipmunk") as user:
        sessions = [user.workspace.session.entries]
        for keys in (
            ["+"], ["f"], ["a", "teen", "enter"], ["r", "kit", "enter"], ["D"], ["b"],
            ["I", "1,2,3", "enter"], ["N", "Mine", "enter"], ["d", "enter"], ["W"],
            ["2", "e", "9", "enter"],
        ):  # fmt: skip
            await user.press(*keys)
            assert user.workspace.session.entries != sessions[-1]
            sessions.append(user.workspace.session.entries)
        for entries in sessions[-2::-1]:
            await user.press("u")
            assert user.workspace.session.entries == entries
        await user.press("U" * 20)
        assert user.workspace.session.entries == sessions[-1]


@asynchronous
async def test_a_matrix_from_nothing_typed_or_pasted():
    async with using() as user:
        await user.press("n", "0 2", "enter", "0.5 9", "backspace", "0", "enter", "enter")
        assert user.matrix.tolist() == [[0, 2], [0.5, 0]]
        await user.paste("\t[b]a\tb\r[b]a\t0\t3\rb\t0,5\t0\r")
        await user.press("enter")
        assert user.matrix.tolist() == [[0, 3], [0.5, 0]]
        assert "[b]a" in user.screen and "(2/2)" in user.screen
        await user.press("m", "enter")
        assert user.matrix[0, 1] == 2


@asynchronous
async def test_bad_input_keeps_the_dialog_and_what_was_typed():
    async with using("example:chipmunk") as user:
        await user.press("enter", "-0.4", "enter")
        assert "is negative" in user.screen and "> -0.4" in user.screen
        await user.press("home", "delete", "enter")
        assert 0.4 in user.matrix


@asynchronous
async def test_help_explanation_command_line_and_palette():
    async with using("example:chipmunk") as user:
        await user.press("?")
        assert "undo" in user.screen and "quit" in user.screen
        await user.press("escape", ":", "perturb", "enter", "down", "+", "i")
        assert "∂λ/∂aᵢⱼ" in user.screen
        await user.press("escape", "c", "y")
        assert user.app.clipboard == (
            "popterm perturb example:chipmunk --set 'a[2,1]=0.6766' --cell 2,1"
        )


@asynchronous
async def test_quitting_asks_only_when_there_is_work_to_lose():
    async with using("example:chipmunk") as user:
        await user.press("q")
        assert user.app.return_code == 0
    async with using("example:chipmunk") as user:
        await user.press("+", "q")
        assert "not saved" in user.screen
        await user.press("s", "work", "enter")
        assert user.app.return_code == 0
    assert load_session("work.json").entry.model.value("a[1,1]") == 0.51
    assert state.leftovers() == []


@asynchronous
async def test_a_file_changed_by_another_copy_is_not_overwritten_unasked():
    async with using("example:chipmunk") as user:
        await user.press("ctrl+s", "s", "enter", "+")
        Path("s.json").write_text("theirs")
        await user.press("ctrl+s")
        assert "changed by something else" in user.screen
        await user.press("n", "mine", "enter")
    assert Path("s.json").read_text() == "theirs"
    assert load_session("mine.json").entry.model.value("a[1,1]") == 0.51


@asynchronous
async def test_a_large_matrix_is_worked_on_in_the_background():
    np.savetxt("big.csv", np.full((100, 100), 0.02), delimiter=",")
    async with using("big.csv") as user:
        await user.press("end", "3")
        assert "λ 2.0000" in user.screen and "grows 100%" in user.screen


def test_a_stale_result_never_replaces_a_newer_one():
    class Threads:
        started, delivered = [], []
        in_background, in_foreground = started.append, delivered.append

    job = Job(Threads())
    job.request("old", lambda _: "old", slow=True)
    job.request("new", lambda _: "new", slow=False)
    worker = threading.Thread(target=Threads.started.pop())
    worker.start()
    worker.join()
    Threads.delivered.pop()()
    assert (job.result, job.busy) == ("new", False)


@pytest.mark.parametrize(
    ("source", "pane", "view"),
    [
        ("loggerhead", "show", "Matrix"),
        ("loggerhead", "show", "Life cycle"),
        ("invasive-plant", "project", "Numbers"),
        ("loggerhead", "eigen", "Structure"),
        ("barn-owl", "eigen", "Eigenvalues"),
        ("loggerhead", "perturb", "Elasticity"),
        ("chipmunk", "perturb", "Response"),
        ("loggerhead", "transient", "Trajectory"),
        ("shark", "show", "Schedules"),
        ("loggerhead", "life", "Summary"),
        ("shark", "sweep", "Map"),
        ("rotifers", "show", "Rows"),
        ("rotifers", "screen", "Table"),
        ("rotifer-clones", "ltre", "Copper"),
        ("mice", "ltre", "Contributions"),
        ("seven-patches", "show", "Map"),
        ("nurse-plants", "show", "Interactions"),
    ],
)
@asynchronous
async def test_snapshots(source, pane, view, monkeypatch):
    monkeypatch.setattr("random.SystemRandom.randrange", lambda *_: 1)
    async with using(f"example:{source}") as user:
        await user.go(pane, view)
        assert_snapshot(f"{source}-{pane}-{view.lower().replace(' ', '-')}", user.screen)


@asynchronous
async def test_start_screen_snapshot():
    async with using() as user:
        assert_snapshot("start", user.screen)
