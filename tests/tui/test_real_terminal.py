import os
import signal

import pytest
from popterm.data.sessions import state
from terminal import POPTERM, Terminal


def autosaves():
    return list(state.state_folder().glob("autosave-*.json"))


def test_the_installed_command_opens_edits_and_quits():
    with Terminal("example:loggerhead") as terminal:
        terminal.until("λ 0.9450")
        terminal.send("\r1\r3")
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
