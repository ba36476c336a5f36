"""What `show` says of encounter histories: their rows, their occasions, and any matrix."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...models.life_cycle_model import LifeCycleModel
from ...models.parts.describing import describe_life_cycle, timing
from ...models.views import closing_views
from ...report.blocks import Table, View
from ...report.report import Report
from ...report.words import counted
from ..describing import row_tables

if TYPE_CHECKING:
    from .study import RecaptureStudy


def describe_histories(study: RecaptureStudy) -> Report:
    model, tables = study.model, row_tables(study)
    views = [View(name.capitalize(), (tables[name],)) for name in ("rows", "levels", "recipe")]
    notes = tuple(one.note(study.frame) for one in study.suspects())
    if study.fault:
        reading = f"These rows give no encounter histories yet: {study.fault}"
        return Report(reading, model.parameters, tables, (*views, *closing_views(model)), notes)
    tables["occasions"], found = _occasions(study), study.encounters
    views.insert(0, View("Occasions", (tables["occasions"],)))
    seen_again = int(found.animals @ (found.last > found.first))
    reading = (
        f"Encounter histories of {counted(int(found.animals.sum()), 'animal')} at "
        f"{found.occasions} occasions, of which {seen_again:,} were seen again."
    )
    if not isinstance(model, LifeCycleModel):
        reading += " Recapture estimates their survival, and goes on to a matrix."
        return Report(reading, model.parameters, tables, (*views, *closing_views(model)), notes)
    matrix = describe_life_cycle(model)
    return Report(
        f"{reading} The matrix uses their estimates. {timing(model)}",
        matrix.values,
        {**matrix.tables, **tables},
        (*matrix.views[:2], *views, *matrix.views[2:]),
        (*matrix.notes, *notes),
    )


def _occasions(study: RecaptureStudy) -> Table:
    found = study.encounters
    caught = found.animals @ found.seen
    new = np.bincount(found.first, found.animals, found.occasions)
    columns = {
        "caught": caught,
        "new": new,
        "recaptured": caught - new,
        "released": found.animals @ found.released,
        "steps to next": np.array([*study.fits.lengths.tolist(), ""], dtype=object),
    }
    title = f"The animals at each occasion. A step is {study.step.span(1)}"
    return Table.of(title, found.labels, columns, corner="occasion")
