"""The rows of a file, the levels of its factors, and its recipe, as tables."""

import math

import numpy as np

from ..report.blocks import Table
from ..tables.conditions import name_list
from ..tables.encounters.symbols import look_like_histories
from ..tables.inspection import Finding, Profile
from .rows import RowStudy

_MOST_MARKS = 2000


def row_tables(study: RowStudy) -> dict[str, Table]:
    steps, found = study.recipe(), study.suspects()
    return {
        "rows": _rows(study, study.profiles, found),
        "levels": _levels(study, study.profiles, found),
        "recipe": Table.of(
            "Recipe: the steps from rows to matrices",
            range(1, len(steps) + 1),
            {"step": _texts([s.key for s in steps]), "text": _texts([s.text for s in steps])},
        ),
    }


def _texts(items: list[str]) -> np.ndarray:
    return np.array(items, dtype=object)


def _rows(study: RowStudy, columns: dict[str, Profile], found: list[Finding]) -> Table:
    frame = study.frame
    data = np.empty(frame.shape, dtype=object)
    for j, profile in enumerate(columns.values()):
        is_numeric = profile.is_numeric and not look_like_histories(profile.levels, is_named=False)
        cells = [
            value if is_numeric and not math.isnan(value) and not level.endswith("%") else level
            for level, value in zip(profile.levels, profile.values.tolist(), strict=True)
        ]
        data[:, j] = np.array([*cells, None], dtype=object)[profile.codes]
    place = {name: j for j, name in enumerate(columns)}
    marks = {
        (i, place[finding.column]): ("!", finding.remark)
        for finding in found
        if finding.column in place
        for i in finding.positions[:_MOST_MARKS].tolist()
    }
    return Table("Rows", frame.index.tolist(), tuple(columns), data, corner="row", marks=marks)


def _levels(study: RowStudy, columns: dict[str, Profile], found: list[Finding]) -> Table:
    remarks = {
        (finding.column, finding.level): finding.remark for finding in found if finding.level
    }
    factors = (name for name, one in columns.items() if one.is_factor and name in study.columns)
    chosen = {*factors, *study.factors, *name_list(study.spec, "id")}
    rows = [
        (name, level, int(count), remarks.get((name, level), ""))
        for name, profile in columns.items()
        for level, count in zip(profile.levels, profile.counts, strict=True)
        if name in chosen or (name, level) in remarks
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
