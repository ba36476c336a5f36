"""One row of figures for each member of a set."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import unknown
from ..matrix.screening import FIGURES, screened
from ..models.base import Model
from ..models.listing import Listing
from ..monitor import Monitor
from ..report import Report, Table, View
from ..words import brief, counted
from .analysis import Analysis
from .curves import per_stage
from .options import option

EXPLANATION = {
    "": "A row per matrix, with the figures of the Eigen and Life panes; life expectancy is from "
    "the first stage. O sorts by the cursor's column. Enter opens the row as a model of its own, "
    "and M opens the mean of all.",
}


@dataclass(frozen=True)
class Options:
    sort: str | None = option(
        "text", None, "the column to sort by; with :down, largest first", metavar="COLUMN[:down]"
    )


def figure_columns(listing: Listing, monitor: Monitor) -> dict[str, Array]:
    figures, done = np.empty((len(listing.names), len(FIGURES))), 0
    for positions, matrices, survival, reproduction in listing.stacks:
        monitor.step(done / len(figures))
        figures[positions] = screened(matrices, survival, reproduction)
        done += len(positions)
    problems = np.array([problem or None for problem in listing.problems], dtype=object)
    return {**dict(zip(FIGURES, figures.T, strict=True)), "problem": problems}


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    listing = model.listing()
    columns = figure_columns(listing, monitor)
    order = sort_order(
        {"name": np.array(listing.names), **listing.details, **columns}, options.sort
    )
    wanted = (*listing.leading, (options.sort or "").removesuffix(":down"))
    columns |= {name: listing.details[name] for name in wanted if name in listing.details}
    names = [listing.names[k] for k in order.tolist()]
    table = Table.of("Matrices", names, {name: column[order] for name, column in columns.items()})
    growth = columns["lambda"][order]
    shown = _shown(table, listing.leading, any(listing.problems))
    few = len(names) <= 40
    chart = per_stage("λ", tuple(map(str, names[:40])), growth[:40])
    views = (
        View("Table", (shown,), beside=chart if few else None),
        *[View("Chart", (chart,))] * few,
    )
    lifeless = int((np.isnan(columns["R0"]) & np.isfinite(columns["lambda"])).sum())
    notes = [
        *[f"{counted(sum(map(bool, listing.problems)), 'matrix')} cannot be used: see 'problem'."]
        * any(listing.problems),
        *[
            f"No lifetime figures for {counted(lifeless, 'matrix')}: survival is unknown, or some "
            "individuals never die."
        ]
        * bool(lifeless),
        *listing.notes,
    ]
    return Report(
        _reading(names, growth), {"count": len(names)}, {"matrices": table}, views, tuple(notes)
    )


def sort_order(columns: dict[str, Array], sort: str | None) -> Array:
    """Undefined values go last, whichever way the rest run."""
    if sort is None:
        return np.arange(len(columns["name"]))
    name, down = sort.removesuffix(":down"), sort.endswith(":down")
    if name not in columns:
        raise unknown("column to sort by", name, columns)
    cells: list[Any] = columns[name].tolist()
    known = [k for k, cell in enumerate(cells) if cell is not None and cell == cell]
    known.sort(
        key=lambda k: (
            isinstance(cells[k], str),
            cells[k].casefold() if isinstance(cells[k], str) else cells[k],
        ),
        reverse=down,
    )
    return np.array([*known, *sorted(set(range(len(cells))) - set(known))], dtype=int)


def _shown(table: Table, leading: tuple[str, ...], problems: bool) -> Table:
    rest = (
        name for name in table.columns if name not in leading and (problems or name != "problem")
    )
    names = (*leading, *rest)
    return replace(
        table, columns=names, data=table.data[:, [table.columns.index(name) for name in names]]
    )


def _reading(names: list[Any], growth: Array) -> str:
    if np.isnan(growth).all():
        return f"None of the {counted(len(names), 'matrix')} has a growth rate."
    low, high = int(np.nanargmin(growth)), int(np.nanargmax(growth))
    if len(names) == 1:
        return f"One matrix, with λ = {brief(growth[0])}."
    return (
        f"λ runs from {brief(growth[low])} ({names[low]}) to {brief(growth[high])} "
        f"({names[high]}); {(growth > 1 + 1e-9).sum():,} of {len(names):,} grow."
    )


ANALYSIS = Analysis(
    "screen", "Screen", Options, compute, EXPLANATION, ("members",), "matrices", also=("life",)
)
