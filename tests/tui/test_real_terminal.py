import os
import signal
from functools import reduce
from pathlib import Path

import pytest
from kernels import census, saved
from popterm.data import load
from popterm.data.sessions import state
from popterm.data.sessions.files import load_session, save_session
from popterm.data.sessions.session import Entry, Session
from popterm.data.templates import TEMPLATES, template_text
from terminal import POPTERM, Terminal


def autosaves():
    return list(state.state_folder().glob("autosave-*.json"))


def test_the_installed_command_opens_edits_and_quits():
    with Terminal("example:loggerhead") as terminal:
        terminal.until("λ 0.9450")
        terminal.send("\r1\r\x1b3")
        terminal.until("λ = 0.96496")
        terminal.send("qd")
        assert terminal.status() == 0
    assert autosaves() == []


def test_the_app_takes_a_model_from_a_pipe():
    with Terminal("-c", f"echo '[0 2; 0.5 0]' | {POPTERM} -", program="/bin/sh") as terminal:
        terminal.until("λ 1.0000")
        terminal.send("3")
        terminal.until("cyclic")


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGKILL])
def test_work_is_offered_back_after_a_cut(number):
    with Terminal("example:loggerhead") as terminal:
        terminal.until("λ 0.9450")
        terminal.send("\r1\r")
        terminal.until("λ 0.9650")
        if number == signal.SIGKILL:
            terminal.until(autosaves)
        os.kill(terminal.child.pid, number)
        terminal.status()
    with Terminal() as terminal:
        terminal.until("cut off with unsaved work")
        terminal.send("ru")
        terminal.until("Nothing to undo")
        assert "λ 0.9650" in terminal.text


@pytest.mark.parametrize("after", ["\r", "3", "[", "O", "\x1b[B"], ids=repr)
def test_escape_cancels_an_edit_when_a_key_follows_at_once(after):
    with Terminal("example:loggerhead") as terminal:
        terminal.until("λ 0.9450")
        terminal.send("\r0.9")
        terminal.until("> 0.9")
        terminal.send("\x1b" + after)
        terminal.until(lambda: "> 0.9" not in terminal.text)
        terminal.send("\x1bu")
        terminal.until("Undone: opened")


def test_escape_then_d_at_the_quit_question_keeps_the_work():
    with Terminal("example:loggerhead") as terminal:
        terminal.until("λ 0.9450")
        terminal.send("\r1\rq")
        terminal.until("Don't save")
        terminal.until(autosaves)
        terminal.send("\x1bd")
        terminal.until("Name of the scenario")
        assert autosaves()


def test_an_arrow_that_arrives_in_pieces_is_still_an_arrow():
    with Terminal("example:loggerhead", env={"ESCDELAY": "30000"}) as terminal:
        terminal.until("λ 0.9450")
        for piece in "\x1b[B":
            terminal.send(piece)
            terminal.read(0.05)
        terminal.until("a[3,1]")


def test_ctrl_z_suspends_and_fg_comes_back():
    with Terminal("--norc", "--noprofile", program="bash") as terminal:
        terminal.send(f"{POPTERM} example:loggerhead\n")
        terminal.until("λ 0.9450")
        terminal.send("\r1\r\x1a")
        terminal.until("Stopped")
        assert autosaves()
        terminal.screen.reset()
        terminal.send("fg\n")
        terminal.until("λ 0.9650")
        terminal.send("u")
        terminal.until("λ 0.9450")


def test_a_session_with_every_kind_comes_back_whole_after_a_kill():
    for kind in TEMPLATES:
        Path(f"{kind}.toml").write_text(template_text(kind), encoding="utf-8")
    models = [load(f"{kind}.toml") for kind in TEMPLATES]
    models += [load(saved(census(100), "plants.csv"), layout="ipm"), load("example:island-chain")]
    save_session(reduce(Session.opening, map(Entry, models), Session()), "all.json")
    with Terminal("all.json") as terminal:
        terminal.until("Island chain")
        terminal.send("Nkept\r")
        terminal.until(autosaves)
        os.kill(terminal.child.pid, signal.SIGKILL)
        terminal.status()
    with Terminal() as terminal:
        terminal.until("cut off with unsaved work")
        terminal.send("rSback\r")
        terminal.until(Path("back.json").exists)
    models[-1] = models[-1].updated(name="kept")
    assert [entry.model for entry in load_session("back.json").entries] == models
