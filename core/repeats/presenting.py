"""A sweep as a report: a curve for one varied name, and a map for two."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..errors import listed
from ..matrix.intervals import chance_of_more, interval
from ..report.blocks import Table, View
from ..report.charts import Band, Chart, LineChart, MapChart, Series
from ..report.report import Report
from ..report.words import brief, opening, percent, spoken_category
from .ranges import Axis, Subject, Target, chosen_target
from .vary import Outcome

# Up to this many rows, a table reads better than a map, and a curve is too coarse to read between
# its points.
_FEW = 16


def sweep_report(
    subject: Subject, axes: Sequence[Axis], outcome: Outcome, target: Target | None, what: str = ""
) -> Report:
    """`what` is how to speak of the target, where its name does not say enough."""
    numeric = {name: column for name, column in outcome.values.items() if column.dtype != object}
    asked, target = target, chosen_target(target, numeric)
    heights, judged_from = numeric[target.name], numeric.get("judged_from", np.empty(0)).tolist()
    what = what or subject.spoken(target.name, outcome.points, judged_from)
    columns = {**outcome.points, target.name: heights, **outcome.values}
    ends, beating = None, ""
    if target.name in outcome.draws:
        draws = outcome.draws[target.name]
        # Less is better only of a risk.
        merits = -draws if target.name == "extinction_probability" else draws
        chances = np.array([np.nan, *(chance_of_more(own, merits[0]) for own in merits[1:])])
        ends = np.where(outcome.impossible, np.nan, interval(draws.T))
        leading = {
            f"{target.name}_low": ends[0],
            f"{target.name}_high": ends[1],
            "beats_first": chances,
        }
        columns = {**outcome.points, target.name: heights, **leading, **outcome.values}
        if len(chances) > 1 and np.isfinite(chances[-1]):
            word = "higher" if merits is draws else "lower"
            beating = (
                f" The result for the last value is {word} than for the first in "
                f"{percent(chances[-1])} of the draws."
            )
    rows = np.flatnonzero(outcome.impossible).tolist()
    marks = dict.fromkeys(((row, len(axes)) for row in rows), ("!", "a survival passes 1"))
    heights = np.where(outcome.impossible, np.nan, heights)
    table = Table.of("Sweep", range(1, len(heights) + 1), columns, marks=marks)
    views = [View("Table", (_in_spoken_words(table),))]
    now = [subject.current(axis.name) for axis in axes]
    if chart := _chart(axes, heights, target, now, what, ends):
        view = View("Map" if isinstance(chart, MapChart) else "Curve", (chart,))
        views.insert(len(axes) == 2 and len(heights) <= _FEW, view)
    if len(axes) == 2 and max(len(axis.values) for axis in axes) <= _FEW:
        across, up = axes
        crossed = Table(
            f"{what}, by {across.name} (rows) and {up.name} (columns)",
            across.values,
            up.values.tolist(),
            heights.reshape(len(across.values), -1),
            corner=across.name,
        )
        views.insert(0 if len(heights) <= _FEW else 1, View("Grid", (crossed,)))
    named = what if rows else opening(what, subject.model.parameters)
    reading = _reading(outcome.points, heights, target, named, bool(rows)) + beating
    if outcome.diagram:
        leads = asked is None or asked.name == next(iter(numeric))
        reading = outcome.diagram[0] if leads else reading
        views.insert(0 if leads else len(views), outcome.diagram[1])
    return Report(
        reading,
        tables={"sweep": table},
        views=tuple(views),
        notes=tuple(outcome.notes),
    )


def _in_spoken_words(table: Table) -> Table:
    if table.data.dtype != object:
        return table
    return replace(table, data=np.vectorize(spoken_category, otypes=[object])(table.data))


def _chart(
    axes: Sequence[Axis],
    heights: Array,
    target: Target,
    now: list[float],
    what: str,
    ends: Array | None,
) -> Chart | None:
    if len(axes) == 2:
        across, up = axes
        return MapChart(
            what,
            across.values,
            up.values,
            heights.reshape(len(across.values), -1).T,
            across.name,
            up.name,
            target.level,
            (now[0], now[1]),
        )
    if len(axes) > 2:
        return None
    (name, x), order = axes[0], np.argsort(axes[0].values)
    series = [Series(what, x[order], heights[order])]
    trusted = len(x) > _FEW or np.isclose(x, now[0]).any()
    if trusted and x.min() <= now[0] <= x.max() < np.inf:
        height = np.interp(now[:1], x[order], heights[order])
        series.append(Series("now", np.array(now[:1]), height, "points"))
    guides = () if target.level is None else ((f"target {brief(target.level)}", target.level),)
    bands = () if ends is None else (Band("95% interval", x[order], *ends[:, order]),)
    return LineChart(f"{what} as {name} changes", tuple(series), name, bands, guides)


def _reading(
    points: dict[str, Array], heights: Array, target: Target, what: str, partly_impossible: bool
) -> str:
    known = np.isfinite(heights)
    if not known.any():
        return (
            "Every value in this range makes a survival exceed 1, or gives no result."
            if partly_impossible
            else f"{what} is undefined throughout."
        )
    what = f"Where no survival exceeds 1, {what}" if partly_impossible else what
    low, high = heights[known].min(), heights[known].max()
    best = int(np.where(known, heights, -np.inf).argmax())
    where = ", ".join(f"{name} = {brief(column[best])}" for name, column in points.items())
    text = f"{what} runs from {brief(low)} to {brief(high)} (highest at {where})."
    is_flat = high - low <= 1e-12 * abs(high) and known.all() and len(heights) > 1
    if is_flat and high not in (0, 1):  # a risk may only have run into its bound
        return f"{what} is {brief(high)} throughout: {listed(points)} makes no difference to it."
    if target.level is None:
        return text
    level, gaps = brief(target.level), heights - target.level
    if not low <= target.level <= high:
        return f"{text} It stays {'below' if high < target.level else 'above'} {level}."
    crossings = np.flatnonzero(np.sign(gaps[:-1]) * np.sign(gaps[1:]) <= 0)
    if len(points) > 1 or not len(crossings):
        return f"{text} It is {level} or more in {percent((gaps[known] >= 0).mean())} of the cases."
    (name, x), k = next(iter(points.items())), crossings[0]
    if gaps[k] and gaps[k + 1]:
        later = [f"{brief(x.item(j))} and {brief(x.item(j + 1))}" for j in crossings[1:] if gaps[j]]
        again = f", and again between {listed(later, 2)}" if later else ""
        return (
            f"{text} It passes {level} between {name} = {brief(x.item(k))} and "
            f"{brief(x.item(k + 1))}{again}."
        )
    return f"{text} It is {level} at {name} = {brief(x.item(k + bool(gaps[k])))}."
