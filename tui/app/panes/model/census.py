"""Cutting a census's sizes into classes."""

from functools import partial
from typing import cast

import numpy as np

from .....core.errors import InputError
from .....core.fields import as_entry, assignment, inserted, replaced, without
from .....core.report.words import brief
from .....core.studies.census.study import CensusStudy
from .....core.tables.census.classes import Classes
from ...command import Command
from ...dialogs.menu import Item
from ...dialogs.simple import Pick, Prompt
from ...state import Workspace
from ..report.pane import ReportPane
from .recipes import column_in_words


def commands(pane: ReportPane, title: str) -> list[Command]:
    workspace, study = pane.workspace, cast(CensusStudy, pane.workspace.model.study)
    own = [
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
