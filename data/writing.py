"""Replacing a file whole or not at all, and keeping whose it is."""

import glob
import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

from ..core.errors import InputError
from .files import reason

_LONGEST_WRITE_SECONDS = 600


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
    folder = target.parent if beside else _temporary_folder()
    # A name may have 255 bytes, and a character takes up to four.
    stem = f".{target.name[:50]}."
    draft, is_the_only_copy = folder / f"{stem}{os.urandom(4).hex()}.part", False
    try:
        _write_draft(draft, data, 0o600 if exists else 0o666)
        if not exists or (beside and _stands_in(draft, target)):
            os.replace(draft, target)
        else:
            _make_room(target, data)
            is_the_only_copy = True
            _write_over(target, data)
            is_the_only_copy = False
    except OSError as error:
        if not is_the_only_copy:
            raise
        raise InputError(
            f"{target} was only partly written: {reason(error)}. All of it is in {draft}."
        ) from None
    finally:
        with suppress(OSError):
            if not is_the_only_copy:
                draft.unlink(missing_ok=True)
    if beside:
        _remove_old_drafts(folder, stem)


def _remove_old_drafts(folder: Path, stem: str) -> None:
    """Those that a killed process left. A recent one may still be in the making."""
    with suppress(OSError):
        for draft in folder.glob(f"{glob.escape(stem)}{'[0-9a-f]' * 8}.part"):
            if time.time() - draft.stat().st_mtime > _LONGEST_WRITE_SECONDS:
                draft.unlink()


def _temporary_folder() -> Path:
    from tempfile import gettempdir

    return Path(gettempdir())


def _write_draft(draft: Path, data: bytes, mode: int) -> None:
    with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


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
    except BaseException:
        os.truncate(target, size)
        raise


def _write_over(target: Path, data: bytes) -> None:
    with open(target, "r+b") as file:
        file.write(data)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())
