"""Replacing a file whole or not at all, and keeping whose it is."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from ..core.errors import InputError
from .files import reason


def write_atomically(path: str | Path, content: str | bytes) -> None:
    """Write beside the file, flush to disk, then rename. Where a new file could not stand in for
    the old one, with its owner, group and links, the old one is written over instead."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    try:
        target = Path(os.path.realpath(os.path.expanduser(path)))
        if not target.exists() or target.is_file():
            _replace(target, data)
        else:
            target.write_bytes(data)  # a pipe or a device must not be renamed over
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} could not be written: {reason(error)}. Nothing was replaced; choose "
            "another place."
        ) from None


def _replace(target: Path, data: bytes) -> None:
    exists = target.exists()
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(13, "The file is read-only")
    beside = not exists or os.access(target.parent, os.W_OK)
    draft = _draft(target, target.parent if beside else _temporary_folder(), data)
    try:
        if not exists or (beside and _stands_in(draft, target)):
            os.replace(draft, target)
            return
        _make_room(target, data)
    except OSError:
        draft.unlink(missing_ok=True)
        raise
    try:
        _write_over(target, data)
    except OSError as error:
        raise InputError(
            f"{target} was only partly written: {reason(error)}. All of it is in {draft}."
        ) from None
    draft.unlink(missing_ok=True)


def _temporary_folder() -> Path:
    from tempfile import gettempdir

    return Path(gettempdir())


def _draft(target: Path, folder: Path, data: bytes) -> Path:
    """A name may have 255 bytes, and a character takes up to four."""
    draft = folder / f".{target.name[:50]}.{os.urandom(4).hex()}.part"
    mode = 0o600 if target.exists() else 0o666
    with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        try:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        except OSError:
            with suppress(OSError):
                file.close()
            draft.unlink()
            raise
    return draft


def _stands_in(draft: Path, target: Path) -> bool:
    """Give the draft the target's owner, group, permissions and access lists, if that can be."""
    old, new = target.stat(), draft.stat()
    if old.st_nlink > 1:
        return False
    try:
        if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            os.chown(draft, old.st_uid, old.st_gid)
        shutil.copystat(target, draft)
        os.utime(draft)
    except OSError:
        return False
    return True


def _make_room(target: Path, data: bytes) -> None:
    """Grow the file first, so that a full disk shows while the old content is still whole."""
    size = target.stat().st_size
    try:
        with open(target, "ab") as file:
            file.write(b" " * (len(data) - size))
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        os.truncate(target, size)
        raise


def _write_over(target: Path, data: bytes) -> None:
    with open(target, "r+b") as file:
        file.write(data)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())
