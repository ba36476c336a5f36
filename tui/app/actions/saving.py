"""Saving the session, and not losing it on the way out."""

import os
import re
from collections.abc import Callable

from ....core.errors import InputError
from ....data.sessions import state
from ....data.sessions.files import save_session
from ..dialogs.simple import Prompt, Question
from ..state import Workspace

Then = Callable[[], object]


def _stamp(path: str) -> object:
    try:
        status = os.stat(os.path.expanduser(path))
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def now_saved(workspace: Workspace, path: str) -> None:
    workspace.path, workspace.file_stamp, workspace.safe = (
        path,
        _stamp(path),
        workspace.session.entries,
    )
    state.remember(path)


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or "popterm"


def unless_kept(
    workspace: Workspace, path: str, write: Then, rename: Then, why: str = "exists"
) -> None:
    """Write a file, but ask first where that would replace one."""
    if _stamp(path) is None:
        write()
        return
    answers = {"y": ("Replace it", write), "n": ("Choose another name", rename)}
    workspace.host.ask(Question("Replace the file?", f"{path} {why}.", answers))


def _write(workspace: Workspace, path: str, then: Then | None) -> None:
    save_session(workspace.session, path)
    now_saved(workspace, path)
    workspace.say(f"Saved {path}.")
    if then:
        then()


def save(workspace: Workspace, then: Then | None = None) -> None:
    path = workspace.path
    if path is None:
        save_as(workspace, then)
    elif _stamp(path) == workspace.file_stamp:
        _write(workspace, path, then)
    else:
        why = "was changed by something else since you opened or saved it"
        unless_kept(
            workspace,
            path,
            lambda: _write(workspace, path, then),
            lambda: save_as(workspace, then),
            why,
        )


def save_as(workspace: Workspace, then: Then | None = None) -> None:
    def submit(path: str) -> None:
        if not os.path.basename(path):
            raise InputError("type a file name, such as turtles.json.")
        path += "" if path.lower().endswith(".json") else ".json"
        unless_kept(
            workspace, path, lambda: _write(workspace, path, then), lambda: save_as(workspace, then)
        )

    default = workspace.path or f"{file_stem(workspace.model.name)}.json"
    advice = "A session holds every open model with its data and options."
    workspace.host.ask(Prompt("Save the session as", default, submit, advice))


def once_safe(workspace: Workspace, then: Then) -> None:
    """Go on once the user has saved the unsaved work or let it go."""
    if not workspace.unsaved:
        then()
        return
    answers = {"s": ("Save", lambda: save(workspace, then)), "d": ("Don't save", then)}
    workspace.host.ask(
        Question(
            "Unsaved changes", "This session has changes that are not saved.", answers, enter="s"
        )
    )


def stop_exports(workspace: Workspace) -> None:
    for job in workspace.exports:
        job.cancel()
    workspace.say("Stopped the export.")


def leave(workspace: Workspace) -> None:
    def go() -> None:
        workspace.safe = workspace.session.entries
        workspace.autosave.want(None)
        workspace.host.leave()

    if any(job.busy for job in workspace.exports):
        answers = {"y": ("Quit without it", lambda: once_safe(workspace, go))}
        workspace.host.ask(Question("Still exporting", "A file is not yet written.", answers))
    else:
        once_safe(workspace, go)
