"""Opening files, examples, typed matrices, sessions and autosaved work."""

import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ....core.errors import InputError
from ....core.models.model import Model
from ....data.examples.__init__ import EXAMPLES
from ....data.sessions import state
from ....data.sessions.command_line import option_words
from ....data.sessions.files import is_session_file, load_session
from ....data.sessions.session import Entry, History, Origin, Session
from ....data.source_options import SOURCE_OPTIONS
from ....data.sources import Loaded, load_sources, load_text, load_together_or_apart
from ..dialogs.files import FilePick
from ..dialogs.menu import Item
from ..dialogs.preview import Preview
from ..dialogs.simple import Question
from ..state import Workspace
from . import learning, saving, starting

_QUICK_BYTES = 30_000


def start_items(workspace: Workspace) -> list[Item]:
    return [
        Item(
            "Open…",
            "a matrix, a table, a model file or a saved session",
            partial(browse, workspace),
        ),
        Item(
            "New…",
            "type in a matrix or a life table, or start logistic growth",
            partial(starting.new, workspace),
        ),
        Item(
            "Lessons…",
            "short guided exercises, beside the live panes",
            partial(learning.choose, workspace),
        ),
        *_shortcuts(workspace),
    ]


def _shortcuts(workspace: Workspace) -> list[Item]:
    recent = [
        Item(
            os.path.basename(path),
            f"recent: {os.path.dirname(path)}",
            partial(open_one, workspace, path),
        )
        for path in state.recent_files()
    ]
    examples = [
        Item(f"example:{name}", text, partial(open_one, workspace, f"example:{name}"))
        for name, text in EXAMPLES.items()
    ]
    return recent + examples


def browse(workspace: Workspace) -> None:
    workspace.host.ask(FilePick("Open", _shortcuts(workspace), partial(open_one, workspace)))


def open_one(workspace: Workspace, source: str) -> None:
    if source == "-":
        raise InputError("standard input is the keyboard now. Press n to type or paste.")
    if (
        not os.path.isfile(path := os.path.expanduser(source))
        or is_session_file(source)
        or path.endswith(".toml")
    ):
        open_sources(workspace, [source], {})
        return

    def take(loaded: Loaded, given: dict[str, Any]) -> None:
        accept(workspace, loaded, [source], given)

    slow = os.path.getsize(path) > _QUICK_BYTES
    workspace.host.ask(Preview(workspace.host, source, partial(load_sources, [source]), take, slow))


def open_again(workspace: Workspace) -> None:
    """The preview of the file that the model came from, where it can be read in another way."""
    words = workspace.entry.origin.words if workspace.entry.origin else ()
    if not (words and os.path.isfile(os.path.expanduser(words[0]))):
        raise InputError("this model did not come from a file that is still there. o opens one.")
    open_one(workspace, words[0])


def paste(workspace: Workspace, text: str) -> None:
    def take(loaded: Loaded, given: dict[str, Any]) -> None:
        accept(workspace, loaded, [], {})

    slow = len(text) > _QUICK_BYTES
    workspace.host.ask(
        Preview(
            workspace.host,
            "Pasted text",
            lambda given, _, seen: load_text(text, given, seen),
            take,
            slow,
        )
    )


def browse_database(workspace: Workspace) -> None:
    from ..dialogs.browser import Browser

    if workspace.catalogue:
        workspace.host.ask(Browser(workspace.catalogue))


def _open_database(
    workspace: Workspace, database: Any, sources: Sequence[str], options: Mapping[str, Any]
) -> None:
    """The database stays out of the session, which takes only what is opened from it."""
    from ..dialogs.browser import Catalogue

    def take(model: Model, number: str) -> None:
        picked = {**options, "pick": number}
        accept(
            workspace, Loaded(model, model, {}), sources if number else [], picked if number else {}
        )
        workspace.say(f"Opened {workspace.model.name}. / goes back to {database.name}.")

    workspace.catalogue = Catalogue(workspace.host, database, take)
    browse_database(workspace)


def open_sources(workspace: Workspace, sources: Sequence[str], options: Mapping[str, Any]) -> None:
    if len(sources) == 1 and not options and is_session_file(sources[0]):
        session = load_session(sources[0])
        saving.once_safe(workspace, partial(_open_session, workspace, session, sources[0]))
        return
    models, why_apart = load_together_or_apart(sources, options)
    for own, loaded in models:
        accept(workspace, loaded, own, options)
    if why_apart:
        workspace.look(active=max(0, len(workspace.session.entries) - len(models)))
        workspace.say(f"Opened each on its own, and m switches between them. {why_apart}")


def accept(
    workspace: Workspace, loaded: Loaded, sources: Sequence[str], options: Mapping[str, Any]
) -> None:
    for source in filter(os.path.isfile, sources):
        state.remember(source)
    if loaded.model.kind == "database":
        _open_database(workspace, loaded.model, sources, options)
        return
    repeatable = bool(sources) and "-" not in sources
    words = (*sources, *option_words(SOURCE_OPTIONS, options))
    origin = Origin(words, loaded.model) if repeatable else None
    workspace.add(Entry(loaded.model, origin=origin, calibrated=_was_changed(loaded.model)))


def _was_changed(model: Model) -> bool:
    """Whether --set changed its rates, so that it has the source as its baseline, as in a
    command."""
    if model.baseline == model:
        return False
    from ....core.analyses.baseline import rates_differ  # kept out of start-up

    return rates_differ(model, model.baseline)


def _open_session(workspace: Workspace, session: Session, path: str) -> None:
    workspace.history, workspace.target, workspace.steps = History(session), "", {}
    saving.now_saved(workspace, path)
    workspace.say(" ".join((f"Opened {path}.", *session.version_notes(simulated=True))))


def offer_leftovers(workspace: Workspace, rest: list[state.Leftover] | None = None) -> None:
    """Offer back the work of runs that were cut off, newest first."""
    rest = state.leftovers() if rest is None else rest
    while rest:
        leftover, *rest = rest
        try:
            session = load_session(leftover.path)
        except InputError:
            continue  # it may be a newer version's: leave it for that one
        break
    else:
        return

    def restore() -> None:
        merged = workspace.session
        named = {entry.model.name for entry in session.entries}
        if not workspace.unsaved and workspace.path is None:
            merged = Session(tuple(e for e in merged.entries if e.model.name not in named))
        elif not workspace.unsaved and all(e.model.name in named for e in merged.entries):
            merged = Session()
        active = len(merged.entries) + session.active
        for entry in session.entries:
            merged = merged.opening(entry)
        workspace.history = History(
            replace(merged, active=active, pane=session.pane, seen=session.seen)
        )
        restored = "Restored the unsaved work. Ctrl+S saves it."
        workspace.say(" ".join((restored, *session.version_notes(simulated=True))))
        workspace.autosave.want(workspace.session)
        workspace.autosave.flush()
        leftover.discard()

    def discard() -> None:
        leftover.discard()
        offer_leftovers(workspace, rest)

    names = ", ".join(entry.model.name for entry in session.entries)
    when = time.strftime("%d %b %Y, %H:%M", time.localtime(leftover.time))
    answers = {"r": ("Restore it", restore), "d": ("Delete it", discard)}
    text = f"popterm was cut off with unsaved work ({when}): {names}."
    workspace.host.ask(
        Question("Unsaved work", text, answers, escape="keep it for next time", enter="r")
    )
