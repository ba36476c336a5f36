"""What popterm keeps between runs: autosaved work and the list of recent files."""

import json
import os
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ...core.errors import InputError
from ..writing import write_atomically
from .files import session_text
from .session import Session

MOST_RECENT = 8


def state_folder() -> Path | None:
    """A writable folder of the user's own; a private temporary one where home is read-only."""
    home = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    user = os.getuid() if sys.platform != "win32" else 0
    spare = Path(os.environ.get("TMPDIR") or os.environ.get("TEMP") or "/tmp") / f"popterm-{user}"
    for folder in (Path(home) / "popterm", spare):
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder.lstat().st_uid == user and os.access(folder, os.W_OK):
                return folder
    return None


def recent_files() -> list[str]:
    folder = state_folder()
    with suppress(OSError, ValueError, TypeError):
        paths = json.loads((folder / "recent.json").read_bytes()) if folder else []
        return [path for path in paths if isinstance(path, str) and os.path.isfile(path)]
    return []


def remember(path: str | Path) -> None:
    latest = os.path.abspath(os.path.expanduser(path))
    paths = [latest, *(other for other in recent_files() if other != latest)]
    if folder := state_folder():
        with suppress(InputError):  # the list is a convenience, not the user's work
            write_atomically(folder / "recent.json", json.dumps(paths[:MOST_RECENT]))


def _locked(path: Path) -> IO[bytes] | None:
    """The file, locked for as long as it stays open; None if another process holds it."""
    file = open(path, "ab")  # noqa: SIM115
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        file.close()
        return None
    except OSError:  # a file system without locks: offering too much beats losing work
        pass
    return file


@dataclass(frozen=True)
class Leftover:
    """Unsaved work from a run that has ended."""

    path: Path
    time: float

    def discard(self) -> None:
        for path in (self.path, self.path.with_suffix(".lock")):
            with suppress(OSError):
                path.unlink()


def leftovers() -> list[Leftover]:
    """Autosaves that no running copy holds, newest first."""
    folder, found = state_folder(), []
    for path in folder.glob("autosave-*.json") if folder else ():
        with suppress(OSError):
            if lock := _locked(path.with_suffix(".lock")):
                lock.close()
                found.append(Leftover(path, path.stat().st_mtime))
    return sorted(found, key=lambda leftover: -leftover.time)


class Autosave:
    """This run's own autosave. The system drops its lock when the process ends in any way."""

    def __init__(self) -> None:
        self._path: Path | None = None
        self._lock: IO[bytes] | None = None
        self._writing = threading.RLock()
        self._wanted: Session | None = None
        self._tried: Session | None = None
        self._written: Session | None = None

    def want(self, session: Session | None) -> None:
        """Say what `flush` should keep: a session, or None once there is nothing unsaved."""
        self._wanted = session

    @property
    def behind(self) -> bool:
        return self._wanted is not self._tried

    def flush(self) -> None:
        """Bring the file up to date. Any thread may call this."""
        with self._writing:
            session = self._tried = self._wanted
            if session is self._written:
                return
            if session is None:
                self._remove()
            else:
                write_atomically(self._claim(), session_text(session))
            self._written = session

    def _claim(self) -> Path:
        if self._path is None:
            folder = state_folder()
            if folder is None:
                raise InputError("no folder can be written to. Set XDG_STATE_HOME.")
            path = folder / f"autosave-{os.urandom(6).hex()}.json"
            try:
                self._lock = _locked(path.with_suffix(".lock"))
            except OSError as error:
                raise InputError(f"{folder} cannot be written to: {error.strerror}.") from None
            self._path = path
        return self._path

    def _remove(self) -> None:
        if self._path:
            Leftover(self._path, 0).discard()
        self.release()

    def release(self) -> None:
        """Let go of the file, so that the next run offers it."""
        if self._lock:
            self._lock.close()
        self._path = self._lock = None
