"""Opening files, examples, typed matrices, sessions and autosaved work."""

import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ...core.errors import InputError
from ...core.models.abilities import HasRecords, growth_of, offers
from ...core.models.model import Model
from ...core.report.words import brief, counted
from ...data.examples import EXAMPLES
from ...data.sessions import state
from ...data.sessions.command_line import option_words
from ...data.sessions.files import is_session_file, load_session
from ...data.sessions.session import Entry, History, Origin, Session
from ...data.source_options import SOURCE_OPTIONS
from ...data.sources import Loaded, load_sources, load_text
from ..dialogs.files import FilePick
from ..dialogs.menu import Item
from ..dialogs.preview import Preview
from ..dialogs.simple import Question
from . import learning, saving

if TYPE_CHECKING:
    from ..bench import Bench

_QUICK_BYTES = 30_000


def start_items(bench: "Bench") -> list[Item]:
    return [
        Item("Open…", "a matrix, a table, a model file or a saved session", partial(browse, bench)),
        Item("New…", "type or paste a matrix", partial(new, bench)),
        Item(
            "Lessons…",
            "short guided exercises, beside the live panes",
            partial(learning.choose, bench),
        ),
        *_shortcuts(bench),
    ]


def _shortcuts(bench: "Bench") -> list[Item]:
    recent = [
        Item(
            os.path.basename(path),
            f"recent: {os.path.dirname(path)}",
            partial(open_one, bench, path),
        )
        for path in state.recent_files()
    ]
    examples = [
        Item(f"example:{name}", text, partial(open_one, bench, f"example:{name}"))
        for name, text in EXAMPLES.items()
    ]
    return recent + examples


def browse(bench: "Bench") -> None:
    bench.host.ask(FilePick("Open", _shortcuts(bench), partial(open_one, bench)))


def open_one(bench: "Bench", source: str) -> None:
    if source == "-":
        raise InputError("standard input is the keyboard now. Press n to type or paste.")
    if (
        not os.path.isfile(path := os.path.expanduser(source))
        or is_session_file(source)
        or path.endswith(".toml")
    ):
        open_sources(bench, [source], {})
        return

    def take(loaded: Loaded, given: dict[str, Any]) -> None:
        accept(bench, loaded, [source], given)

    slow = os.path.getsize(path) > _QUICK_BYTES
    bench.host.ask(Preview(bench, source, partial(load_sources, [source]), take, slow))


def paste(bench: "Bench", text: str) -> None:
    def take(loaded: Loaded, given: dict[str, Any]) -> None:
        accept(bench, loaded, [], {})

    slow = len(text) > _QUICK_BYTES
    bench.host.ask(
        Preview(bench, "Pasted text", lambda given, _: load_text(text, given), take, slow)
    )


def browse_database(bench: "Bench") -> None:
    from ..dialogs.browser import Browser

    if bench.catalogue:
        bench.host.ask(Browser(bench.catalogue))


def _open_database(
    bench: "Bench", database: Any, sources: Sequence[str], options: Mapping[str, Any]
) -> None:
    """The database stays out of the session, which takes only what is opened from it."""
    from ..dialogs.browser import Catalogue

    def take(model: Model, number: str) -> None:
        picked = {**options, "pick": number}
        accept(bench, Loaded(model, model, {}), sources if number else [], picked if number else {})
        bench.say(f"Opened {bench.model.name}. / goes back to {database.name}.")

    bench.catalogue = Catalogue(bench, database, take)
    browse_database(bench)


def open_sources(bench: "Bench", sources: Sequence[str], options: Mapping[str, Any]) -> None:
    if len(sources) == 1 and not options and is_session_file(sources[0]):
        session = load_session(sources[0])
        saving.once_safe(bench, partial(_open_session, bench, session, sources[0]))
    else:
        accept(bench, load_sources(sources, options), sources, options)


def accept(
    bench: "Bench", loaded: Loaded, sources: Sequence[str], options: Mapping[str, Any]
) -> None:
    for source in filter(os.path.isfile, sources):
        state.remember(source)
    if offers(loaded.model, HasRecords):
        _open_database(bench, loaded.model, sources, options)
        return
    repeatable = bool(sources) and "-" not in sources
    words = (*sources, *option_words(SOURCE_OPTIONS, options))
    bench.add(Entry(loaded.model, origin=Origin(words, loaded.model) if repeatable else None))


def _open_session(bench: "Bench", session: Session, path: str) -> None:
    bench.history, bench.target, bench.steps = History(session), "", {}
    saving.now_saved(bench, path)
    bench.say(" ".join((f"Opened {path}.", *session.version_notes(simulated=True))))


def understood(text: str) -> tuple[str, str]:
    """How typed text reads so far, and the style to say it in."""
    if not text.strip() or len(text) > 20_000:
        return "", ""
    try:
        model = load_text(text, {}).model
    except InputError as error:
        return f"So far: {error}", "warn"
    growth = growth_of(model)
    parts = f", {counted(len(model.labels), 'stage')}" if model.labels else ""
    return f"A {model.kind} model{parts}" + (f", λ = {brief(growth, 5)}" if growth else ""), "up"


def new(bench: "Bench") -> None:
    from ..dialogs.editor import Editor

    def submit(text: str) -> None:
        accept(bench, load_text(text, {}), [], {})

    advice = (
        "Type a row a line (0 2, then 0.25 0.5), or paste from a spreadsheet, R or NumPy. "
        "Columns are 'from'. A first line may name the stages. For births and deaths, patches or "
        "plants, open an example instead, and change it."
    )
    bench.host.ask(Editor("New model", "", advice, understood, submit))


def offer_leftovers(bench: "Bench", rest: list[state.Leftover] | None = None) -> None:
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
        merged = bench.session
        named = {entry.model.name for entry in session.entries}
        if not bench.unsaved and bench.path is None:
            merged = Session(tuple(e for e in merged.entries if e.model.name not in named))
        elif not bench.unsaved and all(e.model.name in named for e in merged.entries):
            merged = Session()
        active = len(merged.entries) + session.active
        for entry in session.entries:
            merged = merged.opening(entry)
        bench.history = History(
            replace(merged, active=active, pane=session.pane, seen=session.seen)
        )
        restored = "Restored the unsaved work. Ctrl+S saves it."
        bench.say(" ".join((restored, *session.version_notes(simulated=True))))
        bench.autosave.want(bench.session)
        bench.autosave.flush()
        leftover.discard()

    def discard() -> None:
        leftover.discard()
        offer_leftovers(bench, rest)

    names = ", ".join(entry.model.name for entry in session.entries)
    when = time.strftime("%d %b %Y, %H:%M", time.localtime(leftover.time))
    answers = {"r": ("Restore it", restore), "d": ("Delete it", discard)}
    text = f"popterm was cut off with unsaved work ({when}): {names}."
    bench.host.ask(
        Question("Unsaved work", text, answers, escape="keep it for next time", enter="r")
    )
