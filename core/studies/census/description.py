"""A census: its counts, the matrix that they give, its sizes, and its rows."""

from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array
from ...matrix import tallies
from ...models.life_cycle_model import LifeCycleModel
from ...models.parts.describing import describe_life_cycle, timing
from ...models.parts.ensemble import Ensemble
from ...models.parts.sampled import FEW
from ...models.views import closing_views
from ...report.blocks import Table, View
from ...report.charts import LineChart, Series
from ...report.report import Report
from ...report.words import brief, counted
from ...tables.census.classes import Classes
from ...tables.census.events import Roles
from ...tables.census.states import sizes_in
from ..accounting import accounting_in_words, accounting_table, accounting_view
from ..describing import row_tables
from ..rows import RowStudy
from .counting import Counted

_BINS = 60


if TYPE_CHECKING:
    from .study import CensusStudy


def describe_census(study: "CensusStudy") -> Report:
    model, roles, found, tables = study.model, study.roles, study.counted, row_tables(study)
    rows = [
        View(name.capitalize(), (table,), printed=name == "rows") for name, table in tables.items()
    ]
    sizes = [_sizes(study, roles.classes)] if roles.classes else []
    if not (found and isinstance(model, LifeCycleModel)):
        fault = model.lacks("matrix", "")
        views = (*rows[:1], *sizes, *rows[1:], *closing_views(model))
        return Report(f"No matrix yet: {fault}", model.parameters, tables, views)
    each, cycle = found.contributions.tallies, describe_life_cycle(model)
    assert study.records
    own = {
        "accounting": accounting_table(study.records),
        "counts": _counts(found.stages, each.sum(axis=0)),
    }
    views = [accounting_view(own["accounting"], study.agreement), View("Counts", (own["counts"],))]
    views += [*cycle.views[:1], *sizes]
    if model.ensemble:
        own["groups"] = _groups(found, model.ensemble)
        views.append(View("Groups", (own["groups"],)))
    rows[0] = View("Rows", rows[0].blocks, printed=False)
    transitions = round(tallies.fated(each).sum())
    grouping = f" in {counted(len(each), 'group')}" if study.factors else ""
    return Report(
        f"{accounting_in_words(study.records)} {counted(transitions, 'transition')}{grouping}, "
        f"from {_sources(roles)}. {timing(model)}",
        model.parameters | study.agreement.values,
        {**cycle.tables, **own, **tables},
        (*views, *rows, *cycle.views[1:]),
        cycle.notes,
    )


def _sources(roles: Roles) -> str:
    if roles.fate:
        return f"{roles.stage} to {roles.fate}" + (
            f", {roles.count} of each" if roles.count else ""
        )
    return f"the {roles.stage} of each {'/'.join(roles.ids) or 'row'} by {roles.time}"


def _counts(stages: tuple[str, ...], tally: Array) -> Table:
    """The rows of the unmeasured and the lost are there only where they hold anyone."""
    fated = tallies.fated(tally)
    rows = {"dead": tally[tallies.DEAD]}
    rows |= {"not measured": tally[tallies.UNMEASURED]} if tally[tallies.UNMEASURED].any() else {}
    rows |= {"total": fated}
    rows |= {"fate unknown": tally[tallies.LOST]} if tally[tallies.LOST].any() else {}
    rows |= {"offspring": tally[tallies.OFFSPRING]}
    if (tally[tallies.COUNTED] < tallies.starters(tally)).any():
        rows |= {"counted for": tally[tallies.COUNTED]}
    rows |= {"recruits": tally[tallies.RECRUITS]}
    index, data = (*stages, *rows), np.vstack([tally[: tallies.DEAD], *rows.values()])
    total = len(stages) + list(rows).index("total")
    marks = {
        (total, j): ("!", f"fewer than {FEW} individuals")
        for j in np.flatnonzero(fated < FEW).tolist()
    }
    title = "Fates of the individuals in each stage; their offspring; recruits into it"
    return Table(title, index, stages, data, corner="fate \\ stage", marks=marks)


def _groups(found: Counted, matrices: Ensemble) -> Table:
    each, members = found.contributions.tallies, matrices.members
    columns = {
        "lambda": members.template.growth(members.rates),
        "starters": tallies.fated(each).sum(axis=1),
        "fewest in a stage": tallies.fated(each).min(axis=1),
        "recruits": each[:, tallies.RECRUITS].sum(axis=1),
    }
    order = members.level_order
    names = [members.names[k] for k in order]
    ordered = {name: column[order] for name, column in columns.items()}
    return Table.of("Each group's matrix", names, ordered, corner="/".join(members.factors))


def _sizes(study: RowStudy, classes: Classes) -> View:
    """The bounds, which can be edited, on a histogram that leaves out the largest 1%."""
    sizes = sizes_in(study.frame, classes.column)
    sizes = sizes[np.isfinite(sizes)]
    seen = np.bincount(classes.of(sizes) + 1, minlength=len(classes.names) + 1)[1:]
    bounds = Table(
        f"Classes of {classes.column}: + and - move a bound",
        ("lower bound", "sightings"),
        classes.names,
        np.array([classes.bounds, seen], dtype=float),
        edits=("bound[{j}]",),
    )
    spanned = np.append(sizes, classes.bounds)
    low, high = spanned.min(), max(np.quantile(spanned, 0.99, method="higher"), classes.bounds[-1])
    is_whole = (sizes % 1 == 0).all() and high - low < 1e9
    width = np.ceil((high - low + 1) / _BINS) if is_whole else (high - low) / _BINS or 1.0
    counts = np.bincount(((sizes[sizes <= high] - low) / width).astype(int), minlength=2)
    middles = low + width * (np.arange(len(counts)) + 0.5)
    cut = f" (the largest 1% lie above {brief(high)})" if (sizes > high).any() else ""
    chart = LineChart(
        f"Rows by size{cut}",
        (Series("", middles, counts.astype(float), "columns"),),
        classes.column,
        uprights=tuple(zip(classes.names, classes.bounds, strict=True)),
    )
    return View("Sizes", (bounds, chart))
