"""Saying how a census is read, and cutting its sizes into classes."""

from collections.abc import Mapping
from functools import partial
from typing import cast

import numpy as np

from .....core.errors import InputError
from .....core.fields import as_entry, assignment, inserted, replaced, without
from .....core.models.model import Model
from .....core.monitor import Monitor
from .....core.options import Option
from .....core.report.report import Report
from .....core.report.words import brief
from .....core.studies.census.study import CensusStudy
from .....core.studies.rows import rows_of
from .....core.tables.census.classes import Classes
from ....render.blocks import block_lines, warning_lines
from ....render.text import Line, clipped, wrap
from ...command import Command
from ...dialogs.form import Form
from ...dialogs.menu import Item
from ...dialogs.simple import Pick, Prompt
from ...jobs import Job
from ...state import Workspace
from ...wording import in_keys
from ..report.pane import ReportPane
from .recipes import column_in_words

# The rows of the form, each with its field and its help. The first six name columns.
_ROWS = {
    "stage": ("stage_column", "the column of stages"),
    "fate": ("fate_column", "its stage at the next census"),
    "offspring": ("offspring_column", "each individual's young, or its fruits"),
    "count": ("count_column", "how many individuals a row stands for"),
    "id": ("id", "the columns that name an individual"),
    "time_column": ("time_column", "the census, if a row is one sighting"),
    "classes": ("classes", "from a size, as height:small=0,large=9"),
    "stages": ("stages", "the stages in order, with commas"),
    "dead": ("dead", "the word for death; NA for a blank"),
    "recruits": ("recruits", "the stage that offspring enter"),
    "parents": ("parents", "the stages that breed, if no column says"),
    "by": ("by", "a matrix for each of these, such as year"),
}
_COLUMN_ROWS = (*tuple(_ROWS)[:6], "by")
_QUICK_ROWS = 20_000


class CensusForm(Form):
    """The counts stand above the form, and follow it."""

    hint = "Up, Down: move   Space or type: change   Enter: apply   Esc: cancel"

    def __init__(self, workspace: Workspace, study: CensusStudy) -> None:
        self.workspace, self.model = workspace, study.model
        choices = dict.fromkeys(_COLUMN_ROWS, tuple(study.frame.columns))
        choices |= dict.fromkeys(("recruits", "parents"), study.stages)
        options = {
            row: Option("text", None, help, choices=choices.get(row, ()))
            for row, (_, help) in _ROWS.items()
        }
        values = {row: study.spec.get(key) for row, (key, _) in _ROWS.items()}
        super().__init__("How the census is read", options, values, {}, self._apply)
        self._opened = dict(self.texts)
        self.job: Job[tuple[Model, Report]] = Job(workspace.host)

    def _changed(self, texts: Mapping[str, str]) -> Model:
        changed = {row: text for row, text in texts.items() if text != self._opened[row]}
        return self.model.updated(**{_ROWS[row][0]: text or None for row, text in changed.items()})

    def _apply(self, _: object) -> None:
        self.workspace.edit_model(self._changed(self.texts), "changed how the census is read")

    def in_words(self, text: str) -> str:
        return in_keys(text, self.model, "show", self.names)

    def on_unmount(self) -> None:
        self.job.cancel()

    def above(self, width: int, height: int) -> list[Line]:
        texts = dict(self.texts)

        def work(_: Monitor) -> tuple[Model, Report]:
            model = self._changed(texts)
            return model, model.describe().noting(model.notes)

        self.job.request(texts, work, len(rows_of(self.model).frame) > _QUICK_ROWS)
        advice = clipped(self.advice_lines(width), 1, width)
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
        guessed = cast(CensusStudy, model.study).reading_fields
        self.defaults = {row: guessed[key] for row, (key, _) in _ROWS.items()}
        growth = model.growth()
        rate = "" if growth is None else f"λ {growth:.4f}. "
        top = wrap(rate + self.in_words(report.reading), width, "bold")
        top = clipped(top, 1 if rate else 3, width)
        notes = warning_lines(list(map(self.in_words, report.warnings)), width, 2)
        room = height - len(top) - len(notes)
        return [*top, *block_lines(report.views[0].blocks[0], width, room), *notes]


def commands(pane: ReportPane, title: str) -> list[Command]:
    workspace, study = pane.workspace, cast(CensusStudy, pane.workspace.model.study)

    def read() -> None:
        workspace.host.ask(CensusForm(workspace, study))

    own = [
        Command(("C",), "columns, stages, death and recruits", read, "Columns"),
        Command(("z",), "stages from a size", partial(_pick_size, pane, study), "Sizes"),
    ]
    if title != "Sizes" or study.classes is None:
        return own
    at = workspace, study, study.classes, min(pane.cursor.column, len(study.classes.names) - 1)
    return [
        Command(("a",), "split this class", partial(_split, *at), "Split"),
        Command(("D",), "join this class to the one below", partial(_join, *at), "Join"),
        Command(("r",), "rename this class", partial(_rename, *at), "Rename"),
        *own,
    ]


def _pick_size(pane: ReportPane, study: CensusStudy) -> None:
    def store(column: str) -> None:
        profile = study.profiles[column]
        classes = Classes.by_thirds(column, np.append(profile.values, np.nan)[profile.codes])
        pane.workspace.edit_model(study.with_classes(classes), f"made stages from {column}")
        pane.view_title = "Sizes"
        pane.cursors["Sizes"].column = min(1, len(classes.names) - 1)

    taken = {study.reading_fields[key] for key in ("id", "time_column")}
    numeric = sorted((n for n, p in study.profiles.items() if p.is_numeric), key=taken.__contains__)
    if not numeric:
        raise InputError("no column holds numbers, so there is no size to make stages from.")
    items = [
        Item(name, column_in_words(study.model, name), partial(store, name)) for name in numeric
    ]
    pane.workspace.host.ask(Pick("Which column is the size?", items))


def _split(workspace: Workspace, study: CensusStudy, classes: Classes, at: int) -> None:
    def submit(text: str) -> None:
        name, bound = assignment(text, "large = 40")
        names = inserted(classes.names, at + 1, name)
        bounds = inserted(classes.bounds, at + 1, study.model.number(as_entry(bound), name))
        split = classes._replace(names=names, bounds=bounds)
        workspace.edit_model(study.with_classes(split), f"added the class {name}")

    low = classes.bounds[at]
    high = classes.bounds[at + 1] if at + 1 < len(classes.bounds) else low + 2 * (abs(low) or 1)
    default = f"{classes.names[at]} 2 = {brief((low + high) / 2, 3)}"
    workspace.host.ask(Prompt("New class = its lower bound", default, submit))


def _join(workspace: Workspace, study: CensusStudy, classes: Classes, at: int) -> None:
    if at == 0:
        raise InputError(f"{classes.names[0]} is the first class. Move to the one above it.")
    joined = classes._replace(names=without(classes.names, at), bounds=without(classes.bounds, at))
    words = f"joined {classes.names[at]} to {classes.names[at - 1]}"
    workspace.edit_model(study.with_classes(joined), words)


def _rename(workspace: Workspace, study: CensusStudy, classes: Classes, at: int) -> None:
    def submit(name: str) -> None:
        renamed = classes._replace(names=replaced(classes.names, [at], name))
        workspace.edit_model(study.with_classes(renamed), f"renamed a class to {name}")

    workspace.host.ask(Prompt(f"New name for {classes.names[at]}", classes.names[at], submit))
