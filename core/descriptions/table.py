"""A table: its rows and levels, what looks wrong, the recipe, and what the recipe gives."""

from typing import NamedTuple

import numpy as np

from ..formulas.scope import names_in
from ..models.table import TableModel
from ..options import as_text
from ..report.blocks import Table, View
from ..report.notes import warning
from ..report.report import Report
from ..report.words import counted
from ..tables.conditions import matching, name_list, recipe_texts
from ..tables.inspection import Finding, Profile, findings
from . import matrix
from .common import closing_views

_MOST_MARKS = 2000


class Step(NamedTuple):
    """`position` is the step's place in its list, or None for a key that holds one value."""

    key: str
    position: int | None
    text: str


def recipe(model: TableModel) -> list[Step]:
    def each(key: str) -> list[Step]:
        return [Step(key, k, text) for k, text in enumerate(recipe_texts(model.spec, key))]

    def one(key: str) -> list[Step]:
        text = (
            ",".join(name_list(model.spec, key))
            if key != "matrix"
            else as_text(model.spec.get(key))
        )
        return [Step(key, None, text)] * bool(text)

    return [
        *each("recode"),
        *each("where"),
        *one("id"),
        *one("time_column"),
        *each("rates"),
        *one("by"),
        *one("matrix"),
    ]


def profiles(model: TableModel) -> dict[str, Profile]:
    return {name: Profile.of(model.frame[name]) for name in model.frame.columns}


def suspects(model: TableModel, columns: dict[str, Profile]) -> list[Finding]:
    last, survival = model.derived[1], None
    if model.template:
        alone = [entry for row in model.template[1:] for entry in row if isinstance(entry, str)]
        names = (names_in(entry) for entry in alone)
        survival = {matching(used[0], list(columns)) or "" for used in names if len(used) == 1}
        survival = None if "reproduction" in model.spec else survival
    found = [
        finding
        for name, profile in columns.items()
        for finding in findings(name, profile, last & (name not in model.columns), survival)
    ]
    return sorted(found, key=lambda finding: not finding.level)


def describe(model: TableModel) -> Report:
    columns = profiles(model)
    found = suspects(model, columns)
    steps = recipe(model)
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
    if model.factors or model.template:
        tables["treatments"] = _treatments(model)
        views.append(View("Treatments", (tables["treatments"],)))
    if model.template:
        cells = np.array(
            [[e if isinstance(e, str) else float(e) for e in row] for row in model.template],
            dtype=object,
        )
        template = Table.between("Template", model.labels, cells, edits=("a[{i},{j}]",))
        views.append(View("Template", (template, tables["treatments"])))
        members = model.members
        problems = zip(members.names, members.problems, strict=True)
        unusable = [warning("unusable-matrix", f"{name}: {why}.") for name, why in problems if why]
        notes = unusable[:5] + notes
        if not any(members.problems):
            tables = {**matrix.describe(model).tables, **tables}
    suspected = [one for one in model.notes if one.kind == "case"]
    views += closing_views(model)
    return Report(
        _reading(model, len(found) + len(suspected)),
        model.parameters,
        tables,
        tuple(views),
        (*suspected, *notes),
    )


def _texts(items: list[str]) -> np.ndarray:
    return np.array(items, dtype=object)


def _rows(model: TableModel, columns: dict[str, Profile], found: list[Finding]) -> Table:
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


def _levels(model: TableModel, columns: dict[str, Profile], found: list[Finding]) -> Table:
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


def _treatments(model: TableModel) -> Table:
    groups = model.treatments
    columns = {"rows": np.array([len(rows) for rows in groups.rows])}
    if model.template:
        members = model.members
        columns |= dict(zip(members.rate_names, members.rates.T, strict=True))
        columns["lambda"] = members.template.growth(members.rates)
    return Table.of(
        "Mean rates of each treatment", groups.names, columns, corner="/".join(model.factors)
    )


def _reading(model: TableModel, doubts: int) -> str:
    kept, total = len(model.frame), len(model.spec["rows"])
    text = counted(total, "row") if kept == total else f"{kept:,} of {counted(total, 'row')}"
    text += f" in {counted(len(model.treatments.names), 'treatment')}" if model.factors else ""
    text += f"; {counted(doubts, 'thing')} to check." if doubts else "."
    if "series" in model.traits:
        return f"{text} A series of counts: Trend gives its growth and risk."
    if not model.template:
        return (
            f"{text} No matrix yet: it needs {'' if model.factors else 'factors (F) and '}a "
            "template (M)."
        )
    return (
        f"{text} Each {'treatment' if model.factors else 'row'} gives a matrix of "
        f"{counted(len(model.labels), 'stage')}. {matrix.timing(model)}"
    )
