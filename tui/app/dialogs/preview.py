"""How a file was understood, with each guess open to change."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ....core.errors import InputError
from ....core.monitor import Monitor
from ....core.options import declared
from ....core.report.report import Report
from ....core.report.words import opening, with_article
from ....data.formats.ranges import Range
from ....data.source_options import SOURCE_OPTIONS, Reading
from ....data.sources import Loaded
from ....data.survey import Survey
from ...render.blocks import block_lines
from ...render.sheet import sheet_lines
from ...render.text import Line, clipped, wrap
from ..jobs import Job, Threads
from ..wording import in_keys
from .form import Form

Given = dict[str, Any]
# The keys that move an edge of the range: the edge, and which way.
_EDGES = {
    "{": ("top", -1),
    "}": ("top", 1),
    "-": ("bottom", -1),
    "+": ("bottom", 1),
    "[": ("left", -1),
    "]": ("left", 1),
    "<": ("right", -1),
    ">": ("right", 1),
}
# The changes that a file may need before it can be opened at all.
_CHANGES = ("rate", "where", "pick", "set", "fertility", "time_unit", "classes", "stages", "dead")
_HINT = "Enter: open   Up, Down: a guess   Space or type: overrule it   Esc: cancel"
_RANGE_HINT = "Enter: open  Space: next block  Edges: {} top  -+ bottom  [] left  <> right"


class Outcome(NamedTuple):
    """A model with its description, or else why there is none; and what was found on the way."""

    loaded: Loaded | None
    report: Report
    fault: str
    survey: Survey | None


class Preview(Form):
    """`read` loads the source under some options. A `slow` one is read in the background."""

    def __init__(
        self,
        threads: Threads,
        title: str,
        read: Callable[[Given, Monitor, list[Survey]], Loaded],
        accept: Callable[[Loaded, Given], object],
        slow: bool,
    ) -> None:
        options = declared(Reading) | {name: SOURCE_OPTIONS[name] for name in _CHANGES}
        super().__init__(title, options, {}, dict, self._open)
        self.read, self.accept, self.slow = read, accept, slow
        self.job: Job[Outcome] = Job(threads, self._arrived)
        self._survey: Survey | None = None
        self._confirmed, self._is_new = False, True
        self.hint = _HINT

    def in_words(self, text: str) -> str:
        loaded = self.job.result and self.job.result.loaded
        return in_keys(text, loaded.model if loaded else None, rows=self.names)

    def _request(self) -> None:
        given = self._values()

        def work(monitor: Monitor) -> Outcome:
            surveys: list[Survey] = []
            try:
                loaded = self.read(given, monitor, surveys)
            except InputError as fault:
                return Outcome(None, Report(""), str(fault), next(iter(surveys), None))
            report = Report("") if loaded.model.kind == "database" else loaded.model.describe()
            return Outcome(loaded, report.noting(loaded.model.notes), "", surveys[0])

        self.job.request(given, work, self.slow)

    def on_mount(self) -> None:
        self._request()

    def on_unmount(self) -> None:
        self.job.cancel()

    def _arrived(self) -> None:
        outcome = self.job.result
        if outcome and outcome.survey and outcome.survey.sheet:
            self._survey = outcome.survey
        if self._is_new and self._survey and len(self._survey.blocks) > 1 and not self._values():
            self.position = self.names.index("range")
        asked = re.findall(r"--([a-z-]+)", outcome.fault) if outcome and self._is_new else []
        rows = [name for flag in asked if (name := flag.replace("-", "_")) in self.names]
        if rows and not self._values() and not self.position:
            self.position = self.names.index(rows[0])
        self._is_new = False
        if outcome and (loaded := outcome.loaded):
            self.defaults = lambda: loaded.guesses
            if self._confirmed or loaded.model.kind == "database":
                self.finish(lambda: self.accept(loaded, self._values()))
        self._confirmed = False

    def _open(self, given: Given) -> None:
        self._request()
        self._confirmed, self.finished = True, False
        if not self.job.busy:
            self._arrived()

    @property
    def _on_the_sheet(self) -> Survey | None:
        return self._survey if self._in_hand == "range" else None

    def _choices(self, name: str) -> tuple[str, ...]:
        survey = self._on_the_sheet
        return tuple(map(str, survey.blocks)) if survey else super()._choices(name)

    def press(self, key: str) -> bool:
        survey = self._on_the_sheet
        if not (survey and survey.sheet and key in _EDGES):
            return super().press(key)
        whole, (edge, step) = survey.sheet.extent(), _EDGES[key]
        now = Range.parse(self.text) if self.text else next(iter(survey.taken or survey.blocks))
        now = now._replace(bottom=min(now.bottom, whole.bottom), right=min(now.right, whole.right))
        moved = now._replace(**{edge: getattr(now, edge) + step})
        if 0 < moved.top <= moved.bottom and 0 <= moved.left <= moved.right:
            self.put(str(moved))
            self.texts["range"], self._typing = self.text, False
        return True

    def redraw(self) -> None:
        self.hint = _RANGE_HINT if self._on_the_sheet else _HINT
        super().redraw()

    def above(self, width: int, height: int) -> list[Line]:
        if not self.finished:
            self._request()
        on_the_sheet = self._on_the_sheet
        rows = min(len(self.names), 3 if on_the_sheet else max(2, height // 3))
        advice = [] if on_the_sheet else self.advice_lines(width)
        room = height - rows - 1 - (0 if on_the_sheet else max(2, len(advice)))
        shown = clipped(self._understood(width, room), room, width)
        return [
            *shown,
            *[[]] * (min(room, 12) - len(shown)),
            [(f" {self.position + 1} of {len(self.names)} ──".rjust(width, "─"), "dim")],
            *self.rows_in_view(width, rows),
            *advice,
        ]

    def _understood(self, width: int, height: int) -> list[Line]:
        if self.job.busy:
            return [[(f"Reading… {self.job.progress[0]:.0%}", "dim")]]
        outcome, survey = self.job.result, self._on_the_sheet
        spare = height
        if survey and survey.sheet:
            whole = survey.sheet.extent()
            spare = max(3, height - min(whole.bottom - whole.top + 2, 8))
        if outcome is None or outcome.loaded is None:
            fault = wrap(self.in_words(outcome.fault if outcome else self.job.error), width, "warn")
            top, notes = clipped(fault, spare, width), []
        else:
            top, notes = _summary(
                outcome.loaded,
                outcome.report,
                width,
                min(spare - 1, 4 if survey else 3),
                self.in_words,
            )
        room = height - len(top) - len(notes)
        if survey and survey.sheet:
            return [*top, *sheet_lines(survey.sheet, survey.taken, width, max(3, room)), *notes]
        if not (outcome and outcome.report.views):
            return top
        first = outcome.report.views[0].blocks[0]
        return [*top, *block_lines(first, width, min(room, 12 - len(notes))), *notes]


def _summary(
    loaded: Loaded, report: Report, width: int, most: int, worded: Callable[[str], str]
) -> tuple[list[Line], list[Line]]:
    """A line on the model, and at `most` so many of its notes."""
    growth = loaded.model.growth()
    rate = "" if growth is None else f", λ {growth:.4f}"
    top = wrap(
        f"{opening(with_article(loaded.model.kind))} model{rate}. {report.reading}", width, "bold"
    )
    said = "  ".join((*(f"! {text}" for text in report.warnings), *report.routine_notes))
    notes = wrap(worded(said), width, "warn" if report.warnings else "dim") if said else []
    return clipped(top, 1, width), clipped(notes, most, width)
