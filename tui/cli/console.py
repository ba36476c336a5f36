"""Standard output and standard error, for the commands."""

import io
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ...core.errors import InputError
from ...core.monitor import Monitor
from ...data.files import reason

if TYPE_CHECKING:  # JSON is printed without these
    from ..render.text import Line

_BAR = 30


def prepare_output() -> None:
    """A pipe or a file gets UTF-8, since a code page would turn names into question marks."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    elif sys.platform == "win32":
        os.system("")  # as a side effect, the older console starts to read escape codes


def write(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    try:
        sys.stdout.write(text.encode(encoding, "replace").decode(encoding))
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(f"the output could not be written: {reason(error)}.") from None


def is_styled() -> bool:
    plain = os.environ.get("TERM") == "dumb" or os.environ.get("NO_COLOR")
    return sys.stdout.isatty() and not plain


def print_lines(lines: Iterable["Line"]) -> None:
    from ..render.palette import printable

    styled = is_styled()
    write("".join(printable(line, styled) + "\n" for line in lines))


def complain(message: str) -> None:
    from ..render.palette import printable
    from ..render.text import clean

    lines = (printable([(clean(line), "")], False) for line in f"popterm: {message}".split("\n"))
    print(*lines, sep="\n", file=sys.stderr)


def terminal_width() -> int:
    try:
        width = int(os.environ.get("COLUMNS") or os.get_terminal_size(sys.stdout.fileno()).columns)
    except (OSError, ValueError):
        return 80
    return min(max(width or 80, 40), 160)


@contextmanager
def progress_bar() -> Iterator[Monitor]:
    """A bar on standard error, if that is a terminal and the work takes a while."""
    due, drawn = time.monotonic() + 0.3, False

    def draw(fraction: float, message: str) -> None:
        nonlocal due, drawn
        if time.monotonic() >= due or (message and not drawn):
            due, drawn = time.monotonic() + 0.1, True
            bar = ("#" * round(fraction * _BAR)).ljust(_BAR, ".")
            print(f"\r\x1b[K[{bar}] {fraction:4.0%} {message}", end="", file=sys.stderr, flush=True)

    try:
        yield Monitor(draw if sys.stderr.isatty() else None)
    finally:
        if drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
