"""Run the app on the terminal."""

import os
import sys
from collections.abc import Callable

from ...core.errors import InputError
from .application import Popterm
from .escape_key import keep_escape_apart
from .state import Workspace


def launch(begin: Callable[[Workspace], None]) -> None:
    """`begin` opens what the command line names, before the screen is taken."""
    app = Popterm(begin)
    _take_terminal()
    keep_escape_apart()
    app.run(mouse=False)
    if app.fault:
        raise app.fault
    if app.return_code:
        raise SystemExit(app.return_code)


def _take_terminal() -> None:
    """Where a model came through a pipe, the keys must come from the terminal itself."""
    on_windows = sys.platform == "win32"
    screen = sys.stdout if on_windows else sys.stderr  # where Textual draws
    try:
        if not sys.stdin.isatty():
            os.dup2(os.open("CONIN$" if on_windows else "/dev/tty", os.O_RDWR), 0)
        usable = screen.isatty() and os.environ.get("TERM") != "dumb"
    except OSError:
        usable = False
    if not usable:
        raise InputError(
            "the app needs a terminal (over SSH, use ssh -t). To print a result instead, name an "
            "analysis: popterm eigen SOURCE"
        )
