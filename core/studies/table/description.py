"""A table: its rows and levels, what looks wrong, the recipe, and what the recipe gives."""

from typing import TYPE_CHECKING

import numpy as np

from ...levels import in_level_order
from ...models.life_cycle_model import LifeCycleModel
from ...models.members import Members
from ...models.needs import meets
from ...models.parts.describing import describe_life_cycle, timing
from ...models.views import closing_views
from ...report.blocks import Table, View
from ...report.notes import warning
from ...report.report import Report
from ...report.words import counted
from ...tables.headers import columns_for
from ...tables.treatments import Treatments
from ..describing import row_tables
from ..rows import RowStudy

if TYPE_CHECKING:
    from .study import RateTable


def describe_table(study: "RateTable") -> Report:
    model, treatments, template = study.model, study.treatments, study.template
    members = model.ensemble.members if model.ensemble else None
    found, tables = study.suspects(), row_tables(study)
    views = [View("Rows", (tables["rows"],)), View("Levels", (tables["levels"],))]
    views.append(View("Recipe", (tables["recipe"],)))
    notes = [finding.note(study.frame) for finding in found]
    if study.factors or members:
        tables["treatments"] = _treatments(study, treatments, members)
        views.append(View("Treatments", (tables["treatments"],)))
    if members:
        cells = np.array(
            [[e if isinstance(e, str) else float(e) for e in row] for row in template], dtype=object
        )
        written = Table.between("Template", model.labels, cells, edits=("a[{i},{j}]",))
        views.append(View("Template", (written, tables["treatments"])))
        problems = zip(members.names, members.problems, strict=True)
        unusable = [warning("unusable-matrix", f"{name}: {why}.") for name, why in problems if why]
        notes = unusable[:5] + notes
        if isinstance(model, LifeCycleModel) and not any(members.problems):
            tables = {**describe_life_cycle(model).tables, **tables}
    if study.series_in_words and "model" in study.spec and study.series_fault:
        notes.append(warning("series-model", f"The series gives no model: {study.series_fault}"))
    suspected = [one for one in model.notes if one.kind == "case"]
    views += closing_views(model)
    return Report(
        _reading(study, treatments, len(found) + len(suspected)),
        model.parameters,
        tables,
        tuple(views),
        (*suspected, *notes),
    )


def _treatments(study: RowStudy, groups: Treatments, members: Members | None) -> Table:
    columns = {"rows": np.array([len(rows) for rows in groups.rows])}
    if members:
        columns |= dict(zip(members.rate_names, members.rates.T, strict=True))
        columns["lambda"] = members.template.growth(members.rates)
    order = in_level_order(groups.levels) or list(range(len(groups.names)))
    return Table.of(
        "Mean rates of each treatment",
        [groups.names[k] for k in order],
        {name: column[order] for name, column in columns.items()},
        corner="/".join(study.factors),
    )


def _reading(study: RowStudy, groups: Treatments, doubts: int) -> str:
    model = study.model
    kept, total = len(study.frame), len(model.spec["rows"])
    text = counted(total, "row") if kept == total else f"{kept:,} of {counted(total, 'row')}"
    text += f" in {counted(len(groups.names), 'treatment')}" if study.factors else ""
    text += f"; {counted(doubts, 'thing')} to check." if doubts else "."
    unit = "treatment" if study.factors else "row"
    if meets(model, "series"):
        return (
            f"{text} A series of counts ({study.series_in_words}): Trend gives its growth and "
            "risk, and PVA tries plans on it."
        )
    if columns_for("size_next", study.columns) and not model.labels:
        return f"{text} These are sizes at two censuses: --layout ipm fits a kernel to them."
    if not isinstance(model, LifeCycleModel):
        return (
            f"{text} No matrix yet: it needs {'' if study.factors else 'factors (F) and '}a "
            "template (M)."
        )
    return (
        f"{text} Each {unit} gives a matrix of "
        f"{counted(len(model.labels), 'stage')}. {timing(model)}"
    )
