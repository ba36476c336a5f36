"""The real process, where the disk, the terminal or the pipe lets it down."""

import os
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from popterm.data import load
from popterm.data.sessions.files import load_session, save_session
from popterm.data.sessions.session import Entry, Session
from terminal import POPTERM, Terminal


@pytest.fixture
def saved():
    save_session(Session((Entry(load("example:loggerhead")),)), "s.json")
    return Path("s.json").read_bytes()


def small_disk():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (600, 600))


NO_CACHE = {"PYTHONDONTWRITEBYTECODE": "1"}


def test_a_full_disk_loses_neither_the_file_nor_the_session(saved):
    with Terminal("s.json", preexec_fn=small_disk, env=NO_CACHE) as terminal:
        terminal.until("λ 0.9450")
        terminal.send("\r1\r")
        terminal.until("Autosave failed")
        terminal.send("\x13")
        terminal.until("s.json could not be written")
        assert "λ 0.9650" in terminal.text
    assert Path("s.json").read_bytes() == saved


def test_a_kill_in_the_middle_of_a_save_leaves_the_old_file(saved):
    """With its default action, the signal for an oversized file kills the process mid-write."""
    script = (
        "import signal as s; s.signal(s.SIGXFSZ, s.SIG_DFL); from popterm.tui.entry import main; "
        "main()"
    )
    with Terminal(
        "-c", script, "s.json", program=sys.executable, preexec_fn=small_disk, env=NO_CACHE
    ) as terminal:
        terminal.until("λ 0.9450")
        terminal.send("\x13")
        terminal.status()
        assert terminal.child.signalstatus == signal.SIGXFSZ
    assert Path("s.json").read_bytes() == saved
    assert [path.stat().st_size for path in Path().glob(".s.json.*.part")] == [600]


def test_a_read_only_home_and_a_dropped_line_lose_nothing(tmp_path):
    Path("home").write_text("a file, so that not even root can write beneath it")
    env = {"HOME": str(tmp_path / "home"), "XDG_STATE_HOME": "", "TMPDIR": str(tmp_path)}
    with Terminal("example:loggerhead", env=env) as terminal:
        terminal.until("λ 0.9450")
        terminal.send("\r1\r")
        terminal.until("λ 0.9650")
        terminal.child.ptyproc.fileobj.close()
        os.waitpid(terminal.child.pid, 0)
        terminal.child.ptyproc.terminated = True
    with Terminal(env=env) as terminal:
        terminal.until("cut off with unsaved work")
        terminal.send("r\x13mine\r")
        terminal.until("Saved mine.json")
    assert load_session("mine.json").entry.model.value("a[2,1]") == 1


def test_an_idle_app_sends_nothing_and_copy_uses_osc_52():
    with Terminal("example:chipmunk") as terminal:
        terminal.until("λ 1.1827")
        terminal.send("y\r")
        terminal.until("Enter: OK")
        while terminal.read(0.7):
            pass
        assert terminal.read(1.5) == b""
        assert b"\x1b]52;c;" in terminal.received


@pytest.mark.parametrize(
    "env", [{"LANG": "C"}, {"LANG": ""}, {"LC_ALL": "POSIX"}, {"LANG": "de_DE.ISO-8859-1"}]
)
def test_a_locale_without_utf8_gets_ascii(env):
    with Terminal("example:chipmunk", env=env | {"TERM": "xterm"}) as terminal:
        terminal.until("lambda 1.1827")
        terminal.send("2?")
        terminal.until("Everywhere")
        assert terminal.received.isascii() and b"38;5;" not in terminal.received


def test_no_color():
    with Terminal("example:chipmunk", env={"NO_COLOR": "1"}) as terminal:
        terminal.until("λ 1.1827")
        terminal.until("Help")  # the footer, which ends the frame
        cells = [cell for row in terminal.screen.buffer.values() for cell in row.values()]
        assert {(cell.fg, cell.bg) for cell in cells} == {("default", "default")}
        assert any(cell.reverse for cell in cells)


def test_a_closed_pipe_is_quiet():
    line = f"{POPTERM} project example:chipmunk --steps 3000 --full | head -1"
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("Chipmunk: project\n", "")


def test_progress_shows_on_a_terminal_and_ctrl_c_gives_130():
    with Terminal("pva", "example:rhino", "--runs", "1e7") as terminal:
        terminal.until("....]")
        terminal.send("\x03")
        assert terminal.status() == 130
        assert b"Traceback" not in terminal.received


@pytest.mark.parametrize("shell", ["bash", "zsh"])
def test_shells_complete_commands_examples_flags_and_choices(shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    bare = ["--norc", "--noprofile"] if shell == "bash" else ["-f"]
    with Terminal(*bare, program=shell, size=(150, 24), env={"HOME": os.getcwd()}) as terminal:
        terminal.send(f'eval "$({POPTERM} completion {shell})"; echo $((6*7))ready\n')
        terminal.until("42ready")
        terminal.send("popterm lt\texample:mi\t--des\tfa\t")
        terminal.until("popterm ltre example:mice --design factorial")
        Path("eggs.csv").touch()
        terminal.send("\x15popterm pva example:rh\t--density=r\t-o e\t")
        terminal.until("popterm pva example:rhino --density=ricker -o eggs.csv")


def test_a_fault_that_ends_the_app_keeps_the_work_and_shows_no_traceback():
    script = (
        "import sys; from popterm.tui import entry; from popterm.tui.app import chrome;"
        "real = chrome.top_lines;"
        "chrome.top_lines = lambda state, *rest: 1 / 0 if state.unsaved else real(state, *rest);"
        "sys.exit(entry.main())"
    )
    words = "-c", script, "example:chipmunk"
    with Terminal(*words, program=sys.executable, env={"POPTERM_DEBUG": ""}) as terminal:
        terminal.until("λ 1.1827")
        terminal.send("+")
        assert terminal.status() == 1
        assert b"something went wrong" in terminal.received
        assert b"Traceback" not in terminal.received
    with Terminal() as terminal:
        terminal.until("cut off with unsaved work")
