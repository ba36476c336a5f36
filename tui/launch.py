"""Open the app on what the command line names."""

import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from ..core.errors import InputError
from .actions import opening
from .app import Popterm
from .bench import Bench


def launch(sources: Sequence[str], options: Mapping[str, Any]) -> None:
    def begin(bench: Bench) -> None:
        if sources:
            opening.open_sources(bench, sources, options)
        elif options:
            raise InputError(f"--{next(iter(options))} needs a source. See: popterm --help")

    app = Popterm(begin)
    _take_terminal()
    app.run(mouse=False)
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
