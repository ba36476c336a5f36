"""A table: its rows and levels, what looks wrong, the recipe, and what the recipe gives."""

from typing import Any

import numpy as np

from ....levels import in_level_order
from ....report.blocks import Table, View
from ....report.notes import warning
from ....report.report import Report
from ....report.words import counted
from ....tables.headers import columns_for
from ....tables.treatments import Treatments
from ...abilities import HasLifeCycle, HasMembers, HasSeries, offers
from ...bases.describing import describe_life_cycle, timing
from ...bases.describing_rows import row_tables
from ...editable import HasRecipe
from ...members import Members
from ...views import closing_views


def describe_table(
    model: HasRecipe, treatments: Treatments, template: Any, matrices: HasMembers | None
) -> Report:
    """`matrices` is the same model, once it has a template."""
    members = matrices.members if matrices else None
    found = model.suspects()
    tables = row_tables(model, found)
    views = [View("Rows", (tables["rows"],)), View("Levels", (tables["levels"],))]
    views.append(View("Recipe", (tables["recipe"],)))
    notes = [finding.note(model.frame) for finding in found]
    if model.factors or members:
        tables["treatments"] = _treatments(model, treatments, members)
        views.append(View("Treatments", (tables["treatments"],)))
    if members:
        cells = np.array(
            [[e if isinstance(e, str) else float(e) for e in row] for row in template],
            dtype=object,
        )
        written = Table.between("Template", model.labels, cells, edits=("a[{i},{j}]",))
        views.append(View("Template", (written, tables["treatments"])))
        problems = zip(members.names, members.problems, strict=True)
        unusable = [warning("unusable-matrix", f"{name}: {why}.") for name, why in problems if why]
        notes = unusable[:5] + notes
        if matrices and not any(members.problems):
            tables = {**describe_life_cycle(matrices).tables, **tables}
    suspected = [one for one in model.notes if one.kind == "case"]
    views += closing_views(model)
    return Report(
        _reading(model, treatments, len(found) + len(suspected)),
        model.parameters,
        tables,
        tuple(views),
        (*suspected, *notes),
    )


def _treatments(model: HasRecipe, groups: Treatments, members: Members | None) -> Table:
    columns = {"rows": np.array([len(rows) for rows in groups.rows])}
    if members:
        columns |= dict(zip(members.rate_names, members.rates.T, strict=True))
        columns["lambda"] = members.template.growth(members.rates)
    order = in_level_order(groups.levels) or list(range(len(groups.names)))
    return Table.of(
        "Mean rates of each treatment",
        [groups.names[k] for k in order],
        {name: column[order] for name, column in columns.items()},
        corner="/".join(model.factors),
    )


def _reading(model: HasRecipe, groups: Treatments, doubts: int) -> str:
    kept, total = len(model.frame), len(model.spec["rows"])
    text = counted(total, "row") if kept == total else f"{kept:,} of {counted(total, 'row')}"
    text += f" in {counted(len(groups.names), 'treatment')}" if model.factors else ""
    text += f"; {counted(doubts, 'thing')} to check." if doubts else "."
    unit = "treatment" if model.factors else "row"
    if offers(model, HasSeries):
        return (
            f"{text} A series of counts ({model.series_in_words}): Trend gives its growth and risk."
        )
    if columns_for("size_next", model.columns) and not model.labels:
        return f"{text} These are sizes at two censuses: --layout ipm fits a kernel to them."
    if not offers(model, HasLifeCycle):
        return (
            f"{text} No matrix yet: it needs {'' if model.factors else 'factors (F) and '}a "
            "template (M)."
        )
    return (
        f"{text} Each {unit} gives a matrix of "
        f"{counted(len(model.labels), 'stage')}. {timing(model)}"
    )
