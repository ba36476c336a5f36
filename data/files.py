"""Reading and writing whole files, with errors that a user can act on."""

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
    too_large = f"it is past the limit of {limits.FILE_BYTES // 1_000_000} MB."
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

    from .examples import EXAMPLES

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
        raise InputError(f"{path} is the source of this work. Choose another name.")


def write_atomically(path: str | Path, content: str | bytes) -> None:
    """Replace a file whole or not at all: write beside it, flush to disk, then rename."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    partial = None
    try:
        target = Path(os.path.realpath(os.path.expanduser(path)))
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a pipe or a device must not be renamed over
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(13, "The file is read-only")
        partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
        with open(partial, "xb") as file:
            if target.exists():
                os.chmod(partial, target.stat().st_mode & 0o777)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except (OSError, ValueError) as error:
        if partial is not None and os.path.lexists(partial):
            os.unlink(partial)
        raise InputError(
            f"{path} could not be written: {reason(error)}. Nothing was replaced; choose "
            "another place."
        ) from None
