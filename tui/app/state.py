"""The state of the running app: the session, its history, and where the user is in it."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

from ...core.analyses.analysis import Analysis
from ...core.directory import analysis_named
from ...core.errors import InputError
from ...core.formulas.scope import NUMBERS
from ...core.models.model import Model
from ...core.models.needs import drivers_of, required_of
from ...data.sessions.session import Entry, History, Session
from ...data.sessions.state import Autosave
from ..render.text import Line
from .command import Command
from .dialogs.base import Dialog
from .headline import Headline, headline_of
from .jobs import Job, Threads
from .pane_keys import panes_in_order
from .wording import in_keys

if TYPE_CHECKING:  # the browser is loaded only once a database is opened
    from .dialogs.browser import Catalogue

# Up to about this many cells, an analysis is quick enough to run between two key presses.
QUICK_SIZE = 900


class Host(Threads, Protocol):
    """What the workspace needs of the app."""

    def ask(self, dialog: Dialog) -> None: ...

    def copy_to_clipboard(self, text: str) -> None: ...

    def leave(self) -> None: ...

    def suspend_to_shell(self) -> None: ...

    def later(self, seconds: float, work: Callable[[], None]) -> None: ...


class Guide(Protocol):
    """A lesson under way, shown beside the panes."""

    job: Job[Any]

    def commands(self) -> list[Command]: ...

    def lines(self, width: int, most: int) -> list[Line]: ...


class Workspace:
    """`target` names the number in hand, and `steps` holds each number's nudge. `openings` counts
    the models that were opened, since each begins at every pane's first view. A new, empty
    grid `awaits_numbers` until its pane starts taking them."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self.history = History(Session())
        self.autosave = Autosave()
        self.path: str | None = None
        self.file_stamp: object = None
        self.safe: tuple[Entry, ...] = ()
        self.message = ("", "")
        self.target = ""
        self.steps: dict[str, float] = {}
        self.openings = 0
        self.awaits_numbers = False
        self.catalogue: Catalogue | None = None
        self.course: Guide | None = None
        self.exports: list[Job[str]] = []
        self.growth: Job[Headline] = Job(host)

    @property
    def session(self) -> Session:
        return self.history.now

    @property
    def entry(self) -> Entry:
        return self.session.entry

    @property
    def model(self) -> Model:
        return self.session.entry.model

    @property
    def numbers(self) -> Model:
        """The model in view, for a change to one of its numbers."""
        return required_of(self.model, Model, "numbers that can be changed")

    @property
    def unsaved(self) -> bool:
        """Whether closing now would lose something that no file holds."""
        return bool(self.session.entries) and self.session.entries != self.safe

    def say(self, text: str, style: str = "") -> None:
        self.message = (text, style)

    def worded(self, text: str) -> str:
        """With keys in place of flags."""
        return in_keys(text, self.model if self.session.entries else None, self.session.pane)

    def edit(self, session: Session, description: str) -> None:
        """Make a change that undo can take back."""
        if session.entries != self.session.entries:
            self.history = self.history.doing(session, description)
            self.say(description[:1].upper() + description[1:] + ".")

    def add(self, entry: Entry) -> None:
        """Open one more model. One that can be read again is not yet unsaved work."""
        nothing_to_lose = entry.origin and not self.unsaved and self.path is None
        session = self.session.opening(entry)
        self.edit(session, f"opened {session.entry.model.name}")
        self.look(pane="show")
        self.target, self.steps = "", {}
        self.openings += 1
        if nothing_to_lose:
            self.safe = self.session.entries

    def edit_model(self, model: Model, description: str) -> None:
        self.edit(self.session.with_model(model), description)

    def edit_entry(self, entry: Entry, description: str) -> None:
        self.edit(self.session.with_entry(entry), description)

    def look(self, **where: object) -> None:
        self.history = self.history.looking(replace(self.session, **where))

    def offered(self) -> list[Analysis]:
        """The panes that the model in view has. LTRE is always among them, and says what it
        needs."""
        panes = panes_in_order() if self.session.entries else []
        return [one for one in panes if one.name == "ltre" or one.fits(self.model)]

    def is_slow(self, *models: Model) -> bool:
        return any(model.size > QUICK_SIZE or NUMBERS in drivers_of(model) for model in models)

    def nudged(self) -> tuple[str, float, float] | None:
        """The name, value and step of what + and - change: the last number under a cursor."""
        if not (self.session.entries and (model := self.model).numeric):
            return None
        for name in (self.target, None):
            try:
                name = model.names.first_number() if name is None else name
                value = model.value(name)
            except InputError:
                continue
            self.target = name
            return name, value, self.steps.setdefault(name, _step_for(name, value))
        return None

    def stop_work(self) -> None:
        for job in (*self.exports, *([self.course.job] if self.course else [])):
            job.cancel()

    def follow(self, pane: str) -> None:
        """Note the pane in view, which may fix the baseline, and bring λ and the autosave up to
        date with the session."""
        if self.session.entries and (at := (self.entry.seed, pane)) not in self.session.seen:
            self.look(seen=(*self.session.seen, at))
        if self.session.entries and not self.entry.calibrated:
            with suppress(InputError):  # the pane says what is wrong with its options
                if self.entry.calibrates(analysis_named(pane)):
                    self.look(entries=self.session.with_entry(self.entry.recalibrated()).entries)
        self.autosave.want(self.session if self.unsaved else None)
        if self.session.entries:
            entry = self.entry
            models = (entry.model, *([entry.baseline.model] if entry.baseline else []))
            slow = self.is_slow(*models) or entry.draws > 0
            asked = models, entry.model.baseline, entry.draws, entry.options.get("equilibrium")
            self.growth.request(asked, partial(headline_of, entry), slow)


def _step_for(name: str, value: float) -> float:
    """One in the second significant digit; whole individuals, and whole bounds of classes."""
    usable = value and math.isfinite(value)
    step = 10.0 ** max(-300, math.floor(math.log10(abs(value))) - 1) if usable else 0.01
    is_whole = "initial" in name or (name.startswith("bound[") and value % 1 == 0)
    return max(step, 1.0) if is_whole else step
