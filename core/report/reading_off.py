"""A cursor on a line chart: where it can stand, what it reads there, and the curve it picks."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from .charts import LineChart

# With more curves than this in view, their baselines would be a cloud of dots.
_MOST_BASELINES = 3


def stops(chart: LineChart) -> Array:
    """The x of the main series; none unless the chart has one value at each x."""
    main = [one for one in chart.series if one.style not in ("faint", "dotted")]
    with np.errstate(invalid="ignore", over="ignore"):
        onward = all((np.diff(one.x) > 0).all() for one in chart.series)
    return main[0].x if main and onward and len(main[0].x) > 1 else np.empty(0)


def value_at(x: Array, y: Array, cursor: float) -> float:
    """The value at the nearest point; NaN beyond the ends."""
    if not len(x) or not x[0] <= cursor <= x[-1]:
        return np.nan
    return float(y[np.abs(x - cursor).argmin()])


def choices(chart: LineChart) -> list[int | None]:
    """What can be picked, in order: the positions of single curves, and None for them all."""
    curves = [k for k, one in enumerate(chart.series) if one.style == "line"]
    if len(curves) < 2:
        return [None]
    return [*curves, None] if chart.leads else [None, *curves]


def picking(chart: LineChart, position: int | None) -> LineChart:
    """The chart with one curve and its baseline in front, or with all. Behind it stands the lead,
    or else every other curve; the layers of a stack have no meaning apart from it, and go."""
    own = [one for one in chart.series if one.baseline_of is None]
    earlier = [one for one in chart.series if one.baseline_of is not None]
    if position is None:
        if len(earlier) > _MOST_BASELINES:
            earlier = earlier[: int(chart.leads)]
        several = len(choices(chart)) > 1
        return replace(chart, series=(*own, *earlier), picked="all" if several else "")
    chosen = chart.series[position]
    behind = own[:1] if chart.leads else [] if chart.stacked else own
    dimmed = [
        replace(one, style="faint", name=one.name if chart.leads else "")
        for one in behind
        if one is not chosen
    ]
    before = [one for one in earlier if one.baseline_of == chosen.name]
    return replace(
        chart,
        series=(chosen, *before, *dimmed),
        bands=() if position else chart.bands,
        stacked=False,
        keys="",
        picked=chosen.name,
    )
