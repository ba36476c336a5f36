"""What Windows and macOS do differently, as far as it can be tried by standing in for them."""

import ntpath
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest
from driving import asynchronous, using
from popterm.core.errors import InputError
from popterm.data.sessions import quoting
from popterm.tui.app import clipboard, launch
from popterm.tui.app.dialogs import files
from terminal import POPTERM


def test_a_command_is_quoted_for_powershell_and_cmd(monkeypatch):
    monkeypatch.setattr(quoting, "sys", SimpleNamespace(platform="win32"))
    words = ["popterm", "eigen", r"C:\My data\a.csv", "--set", "a[2,1]=1", "--pick", "it's $5"]
    assert quoting.shell_line(words) == (
        r"""popterm eigen "C:\My data\a.csv" --set "a[2,1]=1" --pick 'it''s $5'"""
    )
    piped = quoting.shell_line(["popterm", "eigen", "-"], "matrix = [[1]]\n")
    assert piped.endswith("\n@'\nmatrix = [[1]]\n'@ | popterm eigen -")


def test_keys_come_from_the_windows_console_after_a_pipe(monkeypatch):
    def refuse(path, _):
        opened.append(path)
        raise OSError

    opened, pipe = [], SimpleNamespace(isatty=lambda: False)
    monkeypatch.setattr(launch, "sys", SimpleNamespace(platform="win32", stdin=pipe, stdout=pipe))
    monkeypatch.setattr(launch, "os", SimpleNamespace(open=refuse, dup2=None, O_RDWR=2))
    with pytest.raises(InputError, match="needs a terminal"):
        launch._take_terminal()
    assert opened == ["CONIN$"]


@asynchronous
async def test_the_file_picker_parts_a_path_at_a_backslash(monkeypatch):
    def scandir(path):
        return os.scandir(path.replace("\\", "/"))

    Path("field").mkdir()
    Path("field/voles.csv").write_text("0,2\n0.25,0.5\n")
    monkeypatch.setattr(files, "os", SimpleNamespace(path=ntpath, scandir=scandir))
    async with using() as user:
        await user.press("o", "field\\vo", "tab")
        assert user.app.screen.text == "field\\voles.csv"


@asynchronous
async def test_a_dragged_path_opens_with_its_quotes():
    Path("my voles.csv").write_text("0,2\n0.25,0.5\n")
    async with using() as user:
        await user.press("o", '"my voles.csv"', "enter", "enter")
        assert user.workspace.model.name == "my voles"


def test_a_pipe_gets_utf8_whatever_the_code_page():
    Path("a.csv").write_text(",mláďě,♀\nmláďě,0,2\n♀,0.25,0.5\n", encoding="utf-8")
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    words = [POPTERM, "eigen", "a.csv", "--table", "stages"]
    rows = subprocess.run(words, env=env, capture_output=True).stdout.decode().splitlines()
    assert [row.split(",")[0] for row in rows[1:]] == ["mláďě", "♀"]


@pytest.mark.parametrize(
    ("platform", "program", "encoding"),
    [("darwin", "pbcopy", "utf-8"), ("win32", "clip", "utf-16")],
)
@asynchronous
async def test_copied_is_said_only_where_a_program_took_it(
    monkeypatch, tmp_path, platform, program, encoding
):
    Path(program).write_text(f"#!/bin/sh\ncat > {tmp_path}/held\n")
    os.chmod(program, 0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setattr(clipboard, "sys", SimpleNamespace(platform=platform))
    async with using("example:loggerhead") as user:
        await user.press("y")
        assert "If nothing pastes" in user.screen and not Path("held").exists()
        for name in ("SSH_TTY", "SSH_CONNECTION"):
            monkeypatch.delenv(name, raising=False)
        await user.press("y")
        assert "Copied." in user.screen
    assert "small\t0.6747" in Path("held").read_text(encoding)
