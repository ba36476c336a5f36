"""Line charts: curves, bands, stacked areas, columns and points."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ...core.report.charts import Band, LineChart, Mark, Series
from . import axes
from .areas import draw_columns, fill_layer, paint_bands, sampled
from .axes import BLANK, Canvas, Scale
from .legend import Look, legend, looks_of
from .raster import Curve, rasterize, scattered
from .text import Line, cells, clean, clipped


def line_chart(chart: LineChart, width: int, height: int, log: bool, colour: bool) -> list[Line]:
    """A band is a background in `colour`, and its two edges without."""
    looks = looks_of(chart, colour)
    title = chart.title + (" (log scale)" if log else "")
    most = max(1, min(3, (height + 2) // 5)) + (chart.cursor is not None)
    top = clipped(legend(chart, looks, title, width, colour), most, width)
    rows = height - len(top) - 2 - bool(chart.marks)
    series = _cumulative(chart.series) if chart.stacked else chart.series
    scales = _scales(replace(chart, series=series), width, rows, log)
    if scales is None:
        return [*top, [("Nothing to draw: no value is defined on this scale.", "dim")]][:height]
    x, y = scales
    columns = width - axes.margin(y)
    if rows < 2 or columns < 4:
        return top[:height]
    canvas = [[BLANK] * columns for _ in range(rows)]
    drawn, floor = [], 0
    for one, look in zip(series, looks, strict=True):
        if look.fill:
            layer = Band(one.name, one.x, np.zeros_like(one.y) + floor, one.y)
            fill_layer(canvas, layer, x, y, (look.fill, look.style), look.key)
            floor = one.y
        else:
            drawn.append((one, look))
    for _, level in chart.guides:
        if 0 <= (place := float(y.place(level))) <= 1.001:
            canvas[round((1 - place) * (rows - 1))] = [("╌", "warn")] * columns
    if chart.cursor is not None:
        for height_share in np.linspace(0, 1, rows).tolist():
            _put(canvas, float(x.place(chart.cursor)), height_share, ("┆", "dim"))
    _draw(canvas, drawn if colour else [*_band_edges(chart), *drawn], x, y)
    for name, place in chart.uprights:
        _upright(canvas, float(x.place(place)), clean(name))
    if colour:
        paint_bands(canvas, chart.bands, x, y)
    framed = axes.framed(canvas, x, y, chart.x_label)
    if chart.marks:
        framed.append([(" " * (width - columns), ""), *_marks_row(chart.marks, x, columns)])
    return top + framed


def _marks_row(marks: tuple[Mark, ...], x: Scale, columns: int) -> Line:
    """Where unlike events share a column, it has a diamond."""
    row = [" "] * columns
    for mark in marks:
        places = x.place(mark.x)
        for column in np.unique(np.rint(places[(places >= 0) & (places <= 1)] * (columns - 1))):
            row[int(column)] = mark.sign if row[int(column)] == " " else "◆"
    return [("".join(row), "accent")]


def _band_edges(chart: LineChart) -> list[tuple[Series, Look]]:
    return [
        (Series("", band.x, edge, "faint"), Look("", "dim"))
        for band in chart.bands
        for edge in (band.low, band.high)
    ]


def _cumulative(series: tuple[Series, ...]) -> tuple[Series, ...]:
    """Each series on top of the earlier ones of the same style and origin."""
    totals: dict[tuple[str, bool, int], Array] = {}
    result = []
    for one in series:
        key = (one.style, one.baseline_of is None, len(one.y))
        with np.errstate(all="ignore"):
            totals[key] = totals.get(key, 0) + one.y
        result.append(replace(one, y=totals[key]))
    return tuple(result)


def _scales(chart: LineChart, width: int, rows: int, log: bool) -> tuple[Scale, Scale] | None:
    pairs = [(one.x, one.y) for one in chart.series]
    pairs += [(band.x, edge) for band in chart.bands for edge in (band.low, band.high)]
    xs = np.concatenate([np.empty(0), *(x for x, _ in pairs)])
    ys = np.concatenate([np.empty(0), *(y for _, y in pairs)])
    usable = np.isfinite(xs) & np.isfinite(ys) & ((ys > 0) | (not log))
    if not usable.any():
        return None
    levels = [v for _, v in chart.guides if np.isfinite(v) and (v > 0 or not log)]
    floor = chart.from_zero or chart.stacked or any(one.style == "columns" for one in chart.series)
    heights = np.concatenate([ys[usable], levels, [0.0] if floor and not log else []])
    xs = np.append(xs, [place for _, place in chart.uprights])
    x = axes.across(xs[np.isfinite(xs)], max(2, width // 11))
    return x, axes.upward(heights, max(rows, 2), log)


def _draw(canvas: Canvas, drawn: list[tuple[Series, Look]], x: Scale, y: Scale) -> None:
    rows, columns = len(canvas), len(canvas[0])
    placed = [
        (one.style, x.place(one.x), y.place(one.y), look.key, look.style) for one, look in drawn
    ]
    for kind, xs, ys, _, style in placed:
        if kind == "columns":
            draw_columns(canvas, xs, ys, style)
    curves = [item for kind in ("faint", "dotted", "line") for item in placed if item[0] == kind]
    paths = [Curve(xs, ys, kind == "line") for kind, xs, ys, _, _ in curves]
    for row, column, character, number in rasterize(paths, columns, rows):
        canvas[row][column] = (character, curves[number][4])
    for kind, xs, ys, _, style in placed:
        for row, column, character in scattered(xs, ys, columns, rows) if kind == "dots" else ():
            canvas[row][column] = (character, style)
    keyed = [item for item in curves if item[3]]
    for k, (_, xs, ys, key, style) in enumerate(keyed):
        heights = sampled(xs, ys, columns)
        for half in (0, 1):
            column = int((half + (k + 0.7) / (len(keyed) + 0.4)) / 2 * (columns - 1))
            _put(canvas, column / (columns - 1), heights[column], (key, f"{style}"))
    for kind, xs, ys, key, style in reversed(placed):
        if kind == "points":
            for spot in zip(xs[:5000], ys[:5000], strict=True):
                _put(canvas, *spot, (key, style))


def _upright(canvas: Canvas, x: float, name: str) -> None:
    """A line from top to bottom, with as much of its name as there is room for on its right."""
    if not 0 <= x <= 1:
        return
    column = round(x * (len(canvas[0]) - 1))
    for row in canvas:
        row[column] = ("┃", "warn")
    narrow = (character for character in name if cells(character) == 1)
    for place, character in zip(range(column + 1, len(canvas[0])), narrow, strict=False):
        canvas[0][place] = (character, "warn")


def _put(canvas: Canvas, x: float, y: float, cell: tuple[str, str]) -> None:
    if -0.001 <= x <= 1.001 and -0.001 <= y <= 1.001:
        canvas[round((1 - y) * (len(canvas) - 1))][round(x * (len(canvas[0]) - 1))] = cell
