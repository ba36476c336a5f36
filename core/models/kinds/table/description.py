"""A table: its rows and levels, what looks wrong, the recipe, and what the recipe gives."""

from typing import Any

import numpy as np

from ....levels import in_level_order
from ....report.blocks import Table, View
from ....report.notes import warning
from ....report.report import Report
from ....report.words import counted
from ....tables.conditions import name_list
from ....tables.inspection import Finding, Profile
from ....tables.treatments import Treatments
from ...abilities import HasLifeCycle, HasMembers, HasSeries, offers
from ...bases.describing import describe_life_cycle, timing
from ...editable import HasRecipe
from ...members import Members
from ...views import closing_views

_MOST_MARKS = 2000


def describe_table(
    model: HasRecipe, treatments: Treatments, template: Any, matrices: HasMembers | None
) -> Report:
    """`matrices` is the same model, once it has a template."""
    columns, members = model.profiles, matrices.members if matrices else None
    found = model.suspects()
    steps = model.recipe()
    tables = {
        "rows": _rows(model, columns, found),
        "levels": _levels(model, columns, found),
        "recipe": Table.of(
            "Recipe: the steps from rows to matrices",
            range(1, len(steps) + 1),
            {"step": _texts([s.key for s in steps]), "text": _texts([s.text for s in steps])},
        ),
    }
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


def _texts(items: list[str]) -> np.ndarray:
    return np.array(items, dtype=object)


def _rows(model: HasRecipe, columns: dict[str, Profile], found: list[Finding]) -> Table:
    frame = model.frame
    data = np.empty(frame.shape, dtype=object)
    for j, profile in enumerate(columns.values()):
        cells = [
            value
            if profile.is_numeric and not np.isnan(value) and not level.endswith("%")
            else level
            for level, value in zip(profile.levels, profile.values.tolist(), strict=True)
        ]
        data[:, j] = np.array([*cells, None], dtype=object)[profile.codes]
    place = {name: j for j, name in enumerate(columns)}
    marks = {
        (i, place[finding.column]): ("!", finding.remark)
        for finding in found
        for i in finding.positions[:_MOST_MARKS].tolist()
    }
    return Table("Rows", frame.index.tolist(), tuple(columns), data, corner="row", marks=marks)


def _levels(model: HasRecipe, columns: dict[str, Profile], found: list[Finding]) -> Table:
    remarks = {
        (finding.column, finding.level): finding.remark for finding in found if finding.level
    }
    chosen = {*model.factors, *name_list(model.spec, "id")}
    rows = [
        (name, level, int(count), remarks.get((name, level), ""))
        for name, profile in columns.items()
        for level, count in zip(profile.levels, profile.counts, strict=True)
        if (profile.is_factor and name in model.columns)
        or name in chosen
        or (name, level) in remarks
    ]
    data = np.array(rows, dtype=object).reshape(len(rows), 4)
    marks = {(i, 1): ("!", row[3]) for i, row in enumerate(rows) if row[3]}
    index = [f"{name}={level}" for name, level, _, _ in rows]
    return Table(
        "Levels of the factors",
        index,
        ("column", "level", "rows", "remark"),
        data,
        marks=marks,
        shows_index=False,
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
    if not offers(model, HasLifeCycle):
        return (
            f"{text} No matrix yet: it needs {'' if model.factors else 'factors (F) and '}a "
            "template (M)."
        )
    return (
        f"{text} Each {unit} gives a matrix of "
        f"{counted(len(model.labels), 'stage')}. {timing(model)}"
    )
