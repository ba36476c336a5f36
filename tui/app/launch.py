"""Run the app on the terminal."""

import os
import sys
from collections.abc import Callable

from ...core.errors import InputError
from .application import Popterm
from .state import Workspace


def launch(begin: Callable[[Workspace], None]) -> None:
    """`begin` opens what the command line names, before the screen is taken."""
    app = Popterm(begin)
    _take_terminal()
    app.run(mouse=False)
    if app.fault:
        raise app.fault
    if app.return_code:
        raise SystemExit(app.return_code)


def _take_terminal() -> None:
    """Where a model came through a pipe, the keys must come from the terminal itself."""
    try:
        if not sys.stdin.isatty():
            os.dup2(os.open("/dev/tty", os.O_RDWR), 0)
        usable = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    except OSError:
        usable = False
    if not usable:
        raise InputError(
            "the app needs a terminal (over SSH, use ssh -t). To print a result instead, name an "
            "analysis: popterm eigen SOURCE"
        )
