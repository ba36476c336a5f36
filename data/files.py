"""Reading whole files, with errors that a user can act on."""

import os
import sys
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from ..core import limits
from ..core.errors import InputError, listed


def read_bytes(path: str | Path) -> bytes:
    """A file's content, or standard input's for `-`."""
    too_large = f"it is larger than the limit of {limits.FILE_BYTES // 1_000_000} MB."
    try:
        if str(path) == "-":
            content = _bounded(sys.stdin.buffer) if sys.stdin else b""
        else:
            with open(os.path.expanduser(path), "rb") as file:
                if os.fstat(file.fileno()).st_size > limits.FILE_BYTES:
                    raise InputError(too_large)
                content = _bounded(file)
    except FileNotFoundError:
        raise InputError(f"there is no such file.{_similar(Path(path))}") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"it cannot be read: {reason(error)}.") from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(too_large)
    return content


def _bounded(stream: BinaryIO) -> bytes:
    """Up to just past the limit, since a pipe or a device may never end."""
    chunks = iter(lambda: stream.read(1_000_000), b"")
    return b"".join(islice(chunks, limits.FILE_BYTES // 1_000_000 + 1))


def _similar(path: Path) -> str:
    from difflib import get_close_matches

    from .examples.__init__ import EXAMPLES

    if str(path) in EXAMPLES:
        return f" For the bundled example, write example:{path}."
    try:
        near = get_close_matches(path.name, os.listdir(path.parent), n=2, cutoff=0.8)
    except OSError:
        near = []
    return f" Did you mean {listed(near)}?" if near else " Check its name and folder."


def reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()


def require_not_a_source(path: str, sources: Iterable[str]) -> None:
    """A result must not replace the data that it came from."""
    existing = filter(os.path.exists, map(os.path.expanduser, sources))
    target = os.path.expanduser(path)
    if os.path.isfile(target) and any(os.path.samefile(target, source) for source in existing):
        raise InputError(f"{path} is the file that this work was read from. Choose another name.")
