"""One row of figures for each member of a set."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import unknown
from ..matrix.life_shape import SHAPE
from ..matrix.screening import FIGURES, screened
from ..matrix.stacks import is_usable
from ..models.life_cycle_model import LifeCycleModel
from ..models.listing import Listing
from ..models.model import Model
from ..monitor import Monitor
from ..options import option
from ..report.blocks import Table, View
from ..report.curves import per_stage
from ..report.notes import note, warning
from ..report.report import Report
from ..report.words import brief, counted
from .analysis import Analysis

_IN_YEARS = {
    "lambda": "lambda_yearly",
    "generation_time": "generation_years",
    "life_expectancy": "life_expectancy_years",
    "longevity": "longevity_years",
}

EXPLANATION = {
    "": "A row per matrix, with the figures of the Eigen and Life panes; life expectancy is from "
    "the first stage, or in a kernel or a census a recruit's. λ, generation_time, longevity and "
    "life_expectancy are per step; where steps differ, compare the columns in years. O sorts by "
    "the cursor's column. Enter opens the row as a model of its own, and M opens the mean of all.",
}


@dataclass(frozen=True)
class Options:
    sort: str | None = option(
        "text", None, "the column to sort by; with :down, largest first", metavar="COLUMN[:down]"
    )


def figure_columns(
    listing: Listing, monitor: Monitor, cohorts: Array | None = None
) -> dict[str, Array]:
    """A life begins in the first stage, unless `cohorts` has a row for each matrix."""
    stacks = list(listing.stacks)
    columns = screened(stacks, len(listing.names), cohorts, monitor.step)
    has_matrix, has_split = np.zeros((2, len(listing.names)), dtype=bool)
    for positions, _, survival, _ in stacks:
        has_matrix[positions], has_split[positions] = True, is_usable(survival)
    for row, table in listing.age_tables.items():
        own = table.figures(has_matrix=bool(has_matrix[row]))
        for name in own.keys() & columns.keys():
            columns[name][row] = own[name]
    columns["problem"] = np.array([problem or None for problem in listing.problems], dtype=object)
    years = np.array([step.years or np.nan for step in listing.steps])
    spans = {step: step.span(1) for step in set(listing.steps)}
    with np.errstate(over="ignore"):
        yearly = np.where(np.isnan(years), np.nan, columns["lambda"] ** (1 / years))
    return columns | {
        "step": np.array([spans[step] for step in listing.steps], dtype=object),
        "step_years": years,
        "lambda_yearly": np.where(np.isfinite(yearly), yearly, np.nan),
        "generation_years": columns["generation_time"] * years,
        "life_expectancy_years": columns["life_expectancy"] * years,
        "longevity_years": columns["longevity"] * years,
        "undefined": _reasons(columns, has_split | ~has_matrix, has_matrix),
    }


def _reasons(columns: dict[str, Array], has_split: Array, has_matrix: Array) -> Array:
    """Why a row lacks its lifetime figures, or its iteroparity."""
    lifeless, barren = np.isnan(columns["entropy"]), np.isnan(columns["iteroparity"])
    reasons = {
        "the matrix cannot be used": has_matrix & np.isnan(columns["lambda"]),
        "survival is not known apart from reproduction": ~has_split,
        "some individuals never die": lifeless,
        "the table has no fertility": np.isnan(columns["R0"]) & ~has_matrix,
        "this life leaves no offspring": barren,
    }
    first = np.argmax([*reasons.values(), np.ones(len(lifeless), dtype=bool)], axis=0)
    return np.array([*reasons, None], dtype=object)[first]


def compute(model: Model, options: Options, monitor: Monitor) -> Report:
    listing, cohorts = (model.choice or model).listing(), None
    if isinstance(model, LifeCycleModel) and (model.kernel or model.kind == "census"):
        cohorts = np.array([model.first_cohort(one) for one in model.life_cycles.values()])
    columns = figure_columns(listing, monitor, cohorts)
    order = sort_order(
        {"name": np.array(listing.names), **listing.details, **columns}, options.sort
    )
    if listing.order and options.sort is None:
        order = np.array(listing.order)
    wanted = (*listing.leading, (options.sort or "").removesuffix(":down"))
    details = {name: listing.details[name] for name in wanted if name in listing.details}
    first = (*(name for name in FIGURES if name not in SHAPE), "problem")
    last = (*SHAPE, "longevity_years", "undefined")
    others = (name for name in columns if name not in last)
    columns = {**details, **columns}
    columns = {name: columns[name] for name in (*first, *details, *others, *last)}
    names = [listing.names[k] for k in order.tolist()]
    table = Table.of("Matrices", names, {name: column[order] for name, column in columns.items()})
    unlike = len(set(columns["step"])) > 1
    growth, what = (
        columns["lambda_yearly" if unlike else "lambda"][order],
        "λ per year" if unlike else "λ",
    )
    shown = _shown(table, listing)
    few = len(names) <= 40
    chart = per_stage(what, tuple(map(str, names[:40])), growth[:40])
    views = (
        View("Table", (shown,), beside=chart if few else None),
        *([View("Chart", (chart,))] if few else []),
    )
    lifeless = int((np.isnan(columns["R0"]) & np.isfinite(columns["lambda"])).sum())
    notes = list(listing.notes)
    if unusable := sum(map(bool, listing.problems)):
        text = f"{counted(unusable, 'matrix')} cannot be used. The column 'problem' says why."
        notes.append(warning("unusable-matrix", text))
    if lifeless:
        text = (
            f"There are no lifetime figures for {counted(lifeless, 'matrix')}, because survival is "
            "unknown or some individuals never die. The column 'undefined' says which."
        )
        notes.append(note("undefined", text))
    if unlike and (better := _IN_YEARS.get(wanted[-1])):
        text = (
            f"{wanted[-1]} is measured in steps, and these matrices have steps of different "
            f"lengths. To compare them, sort by {better}."
        )
        notes.insert(0, warning("unlike-steps", text))
    reading = _reading(names, growth, what)
    if listing.age_tables and np.isnan(growth).all():
        reading = (
            f"Without fertility there is no growth rate. Life compares "
            f"{counted(len(names), 'life table')}."
        )
    return Report(reading, {"count": len(names)}, {"matrices": table}, views, tuple(notes))


def sort_order(columns: dict[str, Array], sort: str | None) -> Array:
    """Undefined values go last, whichever way the rest run."""
    if sort is None:
        return np.arange(len(columns["name"]))
    name, down = sort.removesuffix(":down"), sort.endswith(":down")
    if name not in columns:
        raise unknown("column to sort by", name, columns)
    cells: list[Any] = columns["step_years" if name == "step" else name].tolist()
    known = [k for k, cell in enumerate(cells) if cell is not None and cell == cell]
    known.sort(
        key=lambda k: (
            isinstance(cells[k], str),
            cells[k].casefold() if isinstance(cells[k], str) else cells[k],
        ),
        reverse=down,
    )
    return np.array([*known, *sorted(set(range(len(cells))) - set(known))], dtype=int)


def _shown(table: Table, listing: Listing) -> Table:
    """The figures in years are shown where steps differ, or are longer than a year."""
    first = (*listing.leading, "lambda", "step")
    hidden = {"step_years"} if any(listing.problems) else {"step_years", "problem"}
    hidden |= set() if any(table.column("undefined")) else {"undefined"}
    lengths = {step.years for step in listing.steps}
    if len(lengths) == 1 and (lengths.pop() or 1) <= 1:
        hidden |= set(_IN_YEARS.values())
    else:
        first += ("lambda_yearly", "R0", "generation_years", "life_expectancy_years")
    names = tuple(name for name in dict.fromkeys((*first, *table.columns)) if name not in hidden)
    return replace(
        table, columns=names, data=table.data[:, [table.columns.index(name) for name in names]]
    )


def _reading(names: list[Any], growth: Array, what: str) -> str:
    if np.isnan(growth).all():
        return f"None of the {counted(len(names), 'matrix')} has a growth rate."
    low, high = int(np.nanargmin(growth)), int(np.nanargmax(growth))
    if len(names) == 1:
        return f"One matrix, with λ = {brief(growth[0])}."
    return (
        f"{what} runs from {brief(growth[low])} ({names[low]}) to {brief(growth[high])} "
        f"({names[high]}); {(growth > 1 + 1e-9).sum():,} of {len(names):,} grow."
    )


ANALYSIS = Analysis(
    "screen",
    "Screen",
    Options,
    compute,
    EXPLANATION,
    ("listing",),
    "matrices",
    pane_needs="choice",
)
