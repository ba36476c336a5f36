"""A projection matrix as a grid, a diagram and equations."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...formulas.scope import drivers_in
from ...report.blocks import Prose, Table, View
from ...report.charts import Diagram
from ...report.notes import Note, warning
from ...report.report import Report
from ...report.words import brief
from ..addresses import cell_name
from ..life_cycle import CENSUS_IN_WORDS, LifeCycle
from ..views import closing_views
from .spreads import spread_view

if TYPE_CHECKING:
    from ..life_cycle_model import LifeCycleModel


MOST_TERMS = 14


def describe_life_cycle(model: LifeCycleModel, *, by_age: bool = False) -> Report:
    cycle = model.life_cycle
    marks, warnings = _marks(cycle)
    matrix = Table.between("Matrix", cycle.stages, cycle.matrix, edits=("a[{i},{j}]",), marks=marks)
    tables = {"matrix": matrix}
    for name, part in cycle.parts._asdict().items():
        if name != "clonal" or part.any():
            known = part if cycle.split_known else np.full_like(part, np.nan)
            tables[name] = Table.between(name.capitalize(), cycle.stages, known)
    surviving = cycle.parts.survival.sum(axis=0)
    columns = {"initial": cycle.start()[0]}
    if cycle.split_known:
        columns |= {"survival": surviving, "offspring": cycle.reproduction.sum(axis=0)}
    tables["stages"] = Table.of(
        "Starting numbers, and each stage's totals",
        cycle.stages,
        columns,
        corner="stage",
        edits=("initial[{i}]", "", ""),
        marks={(j, 1): ("!", "survival passes 1") for j in cycle.excess_survival},
    )
    legend = "* reproduction" + ("   ! warning" if cycle.excess_survival or warnings else "")
    views = (
        View("Matrix", (replace(matrix, title=f"Matrix   {legend}"),), beside=diagram(cycle)),
        View("Start", (tables["stages"],)),
        View("Life cycle", (diagram(cycle),)),
        View("Equations", (Prose("Equations", equations(cycle, _formulas(model))),)),
        *spread_view(model),
        *closing_views(model),
    )
    if model.drivers and model.parameter_entries:  # the matrix is only that of the start
        views = tuple(sorted(views, key=lambda view: view.title != "Parameters"))
    return Report(
        f"{cycle.structure(by_age)} {timing(model)}",
        model.parameters,
        tables,
        views,
        (*cycle.notes, *warnings, *cycle.split_notes()),
    )


def timing(model: LifeCycleModel) -> str:
    """When the census is, and how often."""
    stated = model.stated_census
    when = CENSUS_IN_WORDS[stated or "pre"] + ("" if stated else " (assumed)")
    return f"Counted {when}, every {model.step_length}."


def diagram(cycle: LifeCycle) -> Diagram:
    return Diagram("Life cycle", cycle.stages, cycle.parts.survival, cycle.reproduction)


def _marks(cycle: LifeCycle) -> tuple[dict[tuple[int, int], tuple[str, str]], list[Note]]:
    """A sign for each cell that is reproduction or has a warning, and the warnings' notes."""
    rows, columns = (axis.tolist() for axis in np.nonzero(cycle.reproduction))
    marks: dict[tuple[int, int], tuple[str, str]] = dict.fromkeys(
        zip(rows, columns, strict=True), ("*", "")
    )
    for j, total in cycle.excess_survival.items():
        remark = f"survival from {cycle.stages[j]} sums to {brief(total, 6)}"
        marks |= {
            (i, j): ("!", remark) for i in np.flatnonzero(cycle.parts.survival[:, j]).tolist()
        }
    warnings = []
    if len(cycle.stages) > 1 and cycle.matrix.any():
        arrivals = (cycle.matrix > 0).sum(axis=1) - (cycle.matrix.diagonal() > 0)
        for i in np.flatnonzero(arrivals == 0).tolist()[:20]:
            remark = f"nothing enters {cycle.stages[i]} from another stage"
            marks.setdefault((i, i - 1 if i else len(arrivals) - 1), ("!", remark))
            warnings.append(warning("unreachable-stage", f"Row {i + 1} of the matrix: {remark}."))
    return marks, warnings


def _formulas(model: LifeCycleModel) -> dict[tuple[int, int], str]:
    """The cells that are written as formulas of numbers or time."""
    size = len(model.labels)
    if not (model.drivers and model.numeric and size <= MOST_TERMS):
        return {}
    entries = {cell: model.names.entry(cell_name(*cell)) for cell in np.ndindex(size, size)}
    parameters = model.parameter_entries
    return {(i, j): f"({text})" for (i, j), text in entries.items() if drivers_in(text, parameters)}


def equations(cycle: LifeCycle, formulas: dict[tuple[int, int], str]) -> tuple[str, ...]:
    lines = []
    for i, (stage, row) in enumerate(zip(cycle.stages, cycle.matrix, strict=True)):
        sources = sorted({*np.flatnonzero(row).tolist(), *(j for k, j in formulas if k == i)})
        terms = [
            f"{formulas.get((i, j)) or brief(row[j], 6)} × {cycle.stages[j]}(t)"
            for j in sources[:MOST_TERMS]
        ]
        if len(sources) > MOST_TERMS:
            terms.append(f"{len(sources) - MOST_TERMS} more terms")
        lines.append(f"{stage}(t+1) = {' + '.join(terms) or 0}")
    return tuple(lines)
