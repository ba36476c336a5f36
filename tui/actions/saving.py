"""Saving the session, and not losing it on the way out."""

import os
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...core.errors import InputError
from ...data.sessions import state
from ...data.sessions.files import save_session
from ..dialogs.simple import Prompt, Question

if TYPE_CHECKING:
    from ..bench import Bench

Then = Callable[[], object]


def _stamp(path: str) -> object:
    try:
        status = os.stat(os.path.expanduser(path))
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def now_saved(bench: "Bench", path: str) -> None:
    bench.path, bench.file_stamp, bench.safe = path, _stamp(path), bench.session.entries
    state.remember(path)


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or "popterm"


def unless_kept(bench: "Bench", path: str, write: Then, rename: Then, why: str = "exists") -> None:
    """Write a file, but ask first where that would replace one."""
    if _stamp(path) is None:
        write()
        return
    answers = {"y": ("Replace it", write), "n": ("Choose another name", rename)}
    bench.host.ask(Question("Replace the file?", f"{path} {why}.", answers))


def _write(bench: "Bench", path: str, then: Then | None) -> None:
    save_session(bench.session, path)
    now_saved(bench, path)
    bench.say(f"Saved {path}.")
    if then:
        then()


def save(bench: "Bench", then: Then | None = None) -> None:
    path = bench.path
    if path is None:
        save_as(bench, then)
    elif _stamp(path) == bench.file_stamp:
        _write(bench, path, then)
    else:
        why = "was changed by something else since you opened or saved it"
        unless_kept(
            bench, path, lambda: _write(bench, path, then), lambda: save_as(bench, then), why
        )


def save_as(bench: "Bench", then: Then | None = None) -> None:
    def submit(path: str) -> None:
        if not os.path.basename(path):
            raise InputError("type a file name, such as turtles.json.")
        path += "" if path.lower().endswith(".json") else ".json"
        unless_kept(bench, path, lambda: _write(bench, path, then), lambda: save_as(bench, then))

    default = bench.path or f"{file_stem(bench.model.name)}.json"
    advice = "A session holds every open model with its data and options."
    bench.host.ask(Prompt("Save the session as", default, submit, advice))


def once_safe(bench: "Bench", then: Then) -> None:
    """Go on once the user has saved the unsaved work or let it go."""
    if not bench.unsaved:
        then()
        return
    answers = {"s": ("Save", lambda: save(bench, then)), "d": ("Don't save", then)}
    bench.host.ask(
        Question(
            "Unsaved changes", "This session has changes that are not saved.", answers, enter="s"
        )
    )


def leave(bench: "Bench") -> None:
    def go() -> None:
        bench.safe = bench.session.entries
        bench.autosave.want(None)
        bench.host.leave()

    if any(job.busy for job in bench.exports):
        answers = {"y": ("Quit without it", lambda: once_safe(bench, go))}
        bench.host.ask(Question("Still exporting", "A file is not yet written.", answers))
    else:
        once_safe(bench, go)
