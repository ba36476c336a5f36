"""The clipboard of the computer that popterm runs on, where the user sits at it."""

import os
import shutil
import subprocess
import sys

# Without a program to confirm it, popterm can only ask the terminal, which does not answer.
UNCONFIRMED = (
    "Asked your terminal to copy it. If nothing pastes, it cannot: x exports instead. "
    "In tmux: set -g set-clipboard on"
)


def _program() -> tuple[list[str], str] | None:
    """A command that takes the text, and the encoding that it wants."""
    if os.environ.get("SSH_CONNECTION") or os.environ.get("SSH_TTY"):
        return None
    if sys.platform == "win32":
        return ["clip"], "utf-16"
    if sys.platform == "darwin":
        return ["pbcopy"], "utf-8"
    if os.environ.get("WAYLAND_DISPLAY") and shutil.which("wl-copy"):
        return ["wl-copy"], "utf-8"
    if os.environ.get("DISPLAY"):
        return ["xclip", "-selection", "clipboard"], "utf-8"
    return None


def copied_locally(text: str) -> bool:
    program = _program()
    if program is None:
        return False
    command, encoding = program
    try:
        subprocess.run(
            command,
            input=text.encode(encoding, "replace"),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "LC_CTYPE": "UTF-8"},  # pbcopy takes its encoding from this
            timeout=2,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return False
    return True
