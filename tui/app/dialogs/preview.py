"""How a file was understood, with each guess open to change."""

from collections.abc import Callable
from typing import Any

from ....core.models.abilities import HasRecords, offers
from ....core.monitor import Monitor
from ....core.options import declared
from ....core.report.report import Report
from ....data.source_options import Reading
from ....data.sources import Loaded
from ...render.blocks import block_lines
from ...render.text import Line, clipped, wrap
from ..jobs import Job, Threads
from .form import Form

Given = dict[str, Any]


class Preview(Form):
    """`read` loads the source under some options. A `slow` one is read in the background."""

    hint = "Enter: open   Up, Down: a guess   Space or type: overrule it   Esc: cancel"

    def __init__(
        self,
        threads: Threads,
        title: str,
        read: Callable[[Given, Monitor], Loaded],
        accept: Callable[[Loaded, Given], object],
        slow: bool,
    ) -> None:
        super().__init__(title, declared(Reading), {}, {}, self._open)
        self.read, self.accept, self.slow = read, accept, slow
        self.job: Job[tuple[Loaded, Report]] = Job(threads, self._arrived)
        self._confirmed = False

    def _request(self) -> None:
        given = self._values()

        def work(monitor: Monitor) -> tuple[Loaded, Report]:
            loaded = self.read(given, monitor)
            report = Report("") if offers(loaded.model, HasRecords) else loaded.model.describe()
            return loaded, report.noting(loaded.model.notes)

        self.job.request(given, work, self.slow)

    def on_mount(self) -> None:
        self._request()

    def on_unmount(self) -> None:
        self.job.cancel()

    def _arrived(self) -> None:
        result = self.job.result
        self.defaults = result[0].guesses if result else self.defaults
        if result and (self._confirmed or offers(result[0].model, HasRecords)):
            self.finish(lambda: self.accept(result[0], self._values()))
        self._confirmed = False

    def _open(self, given: Given) -> None:
        self._request()
        self._confirmed, self.finished = True, False
        if not self.job.busy:
            self._arrived()

    def above(self, width: int, height: int) -> list[Line]:
        if not self.finished:
            self._request()
        rows = min(len(self.names), max(2, height // 3))
        room = height - rows - 3
        shown = clipped(self._understood(width, room), room, width)
        form = super().above(width, rows + 3)
        return [
            *shown,
            *[[]] * (min(room, 12) - len(shown)),
            [("─" * width, "dim")],
            *form[:-3],
            *filter(None, form[-2:]),
        ]

    def _understood(self, width: int, height: int) -> list[Line]:
        if self.job.busy:
            return [[(f"Reading… {self.job.progress[0]:.0%}", "dim")]]
        if self.job.result is None:
            return wrap(self.job.error, width, "bold warn")
        loaded, report = self.job.result
        if not report.views:
            return []
        top = clipped(
            wrap(f"A {loaded.model.kind} model. {report.reading}", width, "bold"), 1, width
        )
        said = "  ".join((*(f"! {text}" for text in report.warnings), *report.routine_notes))
        style = "warn" if report.warnings else "dim"
        notes = clipped(wrap(said, width, style), 2, width) if said else []
        return [
            *top,
            *block_lines(report.views[0].blocks[0], width, min(height, 12) - 1 - len(notes)),
            *notes,
        ]
