"""A value over two axes: shades for its size, and a contour where it crosses a level."""

import math
from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ...core.report.charts import MapChart
from ...core.report.words import brief
from . import axes
from .text import Line, Span, clean, clipped, flowed, heading

_SHADES = " ·:░▒▓█"


def map_chart(chart: MapChart, width: int, height: int) -> list[Line]:
    chart = chart if chart.now else _pooled(chart, width - 5, height - 3)
    finite = chart.z[np.isfinite(chart.z)].clip(-1e300, 1e300)
    if not finite.size:
        return [*heading(chart.title), [("Nothing to draw: no value is defined.", "dim")]][:height]
    breaks = _breaks(float(finite.min()), float(finite.max()), chart.level)
    shades = [_SHADES[k] for k in np.round(np.linspace(0, 6, len(breaks) + 1)).astype(int)]
    top = clipped(flowed(_legend(chart, breaks, shades), width), 2, width)
    rows = height - len(top) - 2
    (xs, x), (ys, y) = _axis(chart.x, width // 11), _axis(chart.y, rows // 2)
    columns = width - axes.margin(y)
    if rows < 2 or columns < 4:
        return top[:height]
    across, up = x.place(xs), 1 - y.place(ys)
    z = chart.z[np.ix_(_nearest(up, rows), _nearest(across, columns))]
    levels = np.searchsorted(breaks, z, side="right")
    below = z < (chart.level if chart.level is not None else -np.inf)
    canvas = [
        [
            ("?", "dim")
            if not np.isfinite(z[i, j])
            else (shades[levels[i, j]], "c1" if below[i, j] else "c0")
            for j in range(columns)
        ]
        for i in range(rows)
    ]
    for i, j in np.argwhere(_contour(below, np.isfinite(z) & ~below)).tolist():
        canvas[i][j] = ("o", "")

    def put(right: float, down: float, cell: Span) -> None:
        if 0 <= right <= 1 and 0 <= down <= 1:
            canvas[round(down * (rows - 1))][round(right * (columns - 1))] = cell

    if chart.now and xs is chart.x and ys is chart.y:
        put(float(x.place(chart.now[0])), 1 - float(y.place(chart.now[1])), ("◆", ""))
    if chart.cursor:
        put(across[chart.cursor[0]], up[chart.cursor[1]], ("+", "reverse"))
    return top + axes.framed(canvas, x, y, chart.x_label)


def _pooled(chart: MapChart, columns: int, rows: int) -> MapChart:
    """The mean of the values that share a cell, since single ones would miss a narrow ridge."""

    def means(values: Array, count: int) -> Array:
        firsts = np.unique(np.linspace(0, len(values), max(2, count), endpoint=False).astype(int))
        return (np.add.reduceat(values, firsts).T / np.diff(firsts, append=len(values))).T

    z = means(means(chart.z, rows).T, columns).T
    return replace(chart, x=means(chart.x, columns), y=means(chart.y, rows), z=z)


def _axis(values: Array, most_ticks: int) -> tuple[Array, axes.Scale]:
    """Where each value stands. With an infinite one among them, they are spaced evenly."""
    if np.isfinite(values).all():
        return values, axes.across(values, max(2, most_ticks))
    places = np.arange(len(values), dtype=float)
    names = tuple(brief(value) for value in values.tolist())
    return places, axes.Scale(0, max(1, len(values) - 1), tuple(places.tolist()), names=names)


def _nearest(places: Array, count: int) -> Array:
    order = np.argsort(places)
    middles = (places[order][1:] + places[order][:-1]) / 2
    return order[np.searchsorted(middles, np.linspace(0, 1, count))]


def _breaks(low: float, high: float, level: float | None) -> list[float]:
    """Round values between the shades; the level is one of them where it is met."""
    if high - low <= max(1e-9 * abs(high), 1e-290):
        return []
    origin = level if level is not None and low < level < high else 0
    for most in (7, 5):
        step = axes.round_step(high - low, most)
        first, last = math.floor((low - origin) / step) + 1, math.ceil((high - origin) / step)
        if last - first < len(_SHADES):
            return [origin + k * step for k in range(first, last)]
    return []


def _contour(below: Array, above: Array) -> Array:
    """The cells at or above the level that have a neighbour below it."""
    padded = np.pad(below, 1)
    return above & (padded[:-2, 1:-1] | padded[2:, 1:-1] | padded[1:-1, :-2] | padded[1:-1, 2:])


def _legend(chart: MapChart, breaks: list[float], shades: list[str]) -> list[Line]:
    level = chart.level if chart.level is not None else -math.inf
    scale: Line = []
    for shade, upper in zip(shades, [*breaks, None], strict=True):
        style = "c1" if upper is not None and upper <= level else "c0"
        scale += [("[  ]" if shade == " " else shade * 2, "dim" if shade == " " else style)]
        scale += [(f" {brief(upper)} ", "")] if upper is not None else []
    items = [*heading(f"{chart.title}, by {chart.y_label} (up) and {chart.x_label}"), scale]
    if chart.level is not None:
        items.append([("o", ""), (clean(f" {chart.title} = {brief(chart.level)}"), "")])
    return [*items, [("◆", ""), (" now", "")]] if chart.now else items
