"""Saying how field records are read, for a census and for a fitted kernel alike."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np

from .....core.models.model import Model
from .....core.monitor import Monitor
from .....core.options import Option
from .....core.report.blocks import Table
from .....core.report.report import Report
from .....core.studies.accounting import MEANINGS
from .....core.studies.sightings import SightingStudy
from ....render.blocks import block_lines, warning_lines
from ....render.text import Line, clipped, wrap
from ...dialogs.form import Form
from ...jobs import Job
from ...state import Workspace
from ...wording import in_keys

# The rows of the form, each with its field and its help. A study has those whose fields it takes.
_ROWS = {
    "stage": ("stage_column", "the column of stages"),
    "fate": ("fate_column", "its stage at the next census"),
    "size": ("size_column", "the column of sizes"),
    "size_next": ("size_next_column", "the size at the next census"),
    "offspring": ("offspring_column", "each individual's young, fruits or seeds"),
    "count": ("count_column", "how many individuals a row stands for"),
    "id": ("id", "the columns that name an individual"),
    "time_column": ("time_column", "the census, if a row is one sighting"),
    "classes": ("classes", "from a size, as height:small=0,large=9"),
    "stages": ("stages", "the stages in order, with commas"),
    "dead": ("dead", "the word for death; NA for a blank"),
    "lost": ("lost", "the word for an unknown fate"),
    "newborn": ("newborn", "where true recruits are first seen"),
    "plot": ("plot_column", "plots that were not censused every time"),
    "fatal_breeding": ("fatal_breeding", "whether all that breed then die"),
    "survival": ("survival_column", "1 or 0: alive at the next census"),
    "alive": ("alive_column", "1 or 0: alive at this census"),
    "breeding": ("breeding_column", "1 or 0; else those with offspring bred"),
    "recruits": ("recruits", "the stage that offspring enter"),
    "parents": ("parents", "the stages that breed, if no column says"),
    "by": ("by", "an estimate for each of these, such as year"),
}
_QUICK_ROWS = 5_000


class RecordsForm(Form):
    """λ and the counts stand above the form, and follow it."""

    hint = "Up, Down: move   Space or type: change   Enter: apply   Esc: cancel"

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.model = workspace, workspace.model
        self.study = study = cast(SightingStudy, self.model.study)
        self.keys = {
            row: key for row, (key, _) in _ROWS.items() if key in (*study.steps, "fatal_breeding")
        }
        options = {
            row: Option("text", None, _ROWS[row][1], **self._choice(row)) for row in self.keys
        }
        values = {row: study.spec.get(key) for row, key in self.keys.items()}
        first = "parents" if any(one.kind == "no-parents" for one in self.model.notes) else ""
        super().__init__(
            "How the records are read", options, values, dict, self._apply, first=first
        )
        self._opened = dict(self.texts)
        self.job: Job[tuple[Model, Report]] = Job(workspace.host)

    def _choice(self, row: str) -> dict[str, Any]:
        if row in ("id", "by") or self.keys[row].endswith("_column"):
            return {"choices": tuple(self.study.frame.columns)}
        if row == "fatal_breeding":
            return {"choices": ("yes", "no")}
        if row == "newborn" and self.study.fits_survival:
            return {"metavar": "LOW:HIGH, in the file's unit of size"}
        return {"choices": self.model.labels if row in ("recruits", "parents", "newborn") else ()}

    def _changed(self, texts: Mapping[str, str]) -> Model:
        changed = {row: text for row, text in texts.items() if text != self._opened[row]}
        return self.model.updated(**{self.keys[row]: text or None for row, text in changed.items()})

    def _apply(self, _: object) -> None:
        self.workspace.edit_model(self._changed(self.texts), "changed how the records are read")

    def in_words(self, text: str) -> str:
        return in_keys(text, self.model, "show", self.names)

    def on_unmount(self) -> None:
        self.job.cancel()

    def above(self, width: int, height: int) -> list[Line]:
        texts = dict(self.texts)

        def work(_: Monitor) -> tuple[Model, Report]:
            model = self._changed(texts)
            return model, model.describe().noting(model.notes)

        self.job.request(texts, work, len(self.study.frame) > _QUICK_ROWS)
        advice = clipped(self.advice_lines(width), 2, width)
        rows = max(2, min(len(self.names), height - 14))
        room = height - rows - len(advice) - 1
        shown = clipped(self._counts(width, room), room, width)
        rule = f" {self.position + 1} of {len(self.names)} ──".rjust(width, "─")
        padding = [[]] * (min(room, 14) - len(shown))
        return [*shown, *padding, [(rule, "dim")], *self.rows_in_view(width, rows), *advice]

    def _counts(self, width: int, height: int) -> list[Line]:
        if self.job.busy:
            return [[("Counting…", "dim")]]
        if self.job.result is None:
            return wrap(self.in_words(self.job.error), width, "bold warn")
        model, report = self.job.result
        guessed = cast(SightingStudy, model.study).reading_fields
        self.defaults = lambda: {row: guessed.get(key, "") for row, key in self.keys.items()}
        growth = model.growth()
        rate = "" if growth is None else f"λ {growth:.4f}. "
        top = wrap(rate + self.in_words(report.reading), width, "bold")
        top = clipped(top, 1 if rate else 3, width)
        notes = warning_lines(list(map(self.in_words, report.warnings)), width, 2)
        table = report.tables.get("counts") or report.views[0].blocks[0]
        return [*top, *block_lines(table, width, height - len(top) - len(notes)), *notes]


def rows_of_class(rows: Table, model: Model, name: str) -> Table:
    """Those of the records that are in one class of the accounting."""
    study = cast(SightingStudy, model.study)
    assert study.records
    kept = np.flatnonzero(study.records.accounts == list(MEANINGS).index(name))
    place = dict(zip(kept.tolist(), range(len(kept)), strict=True))
    return replace(
        rows,
        title=f"Rows of the class '{name}': {len(kept):,}. Enter shows all again",
        index=np.asarray(rows.index)[kept].tolist(),
        data=rows.data[kept],
        marks={(place[i], j): mark for (i, j), mark in rows.marks.items() if i in place},
    )
