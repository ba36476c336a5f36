"""Line charts: curves, bands, stacked areas, columns and points."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ...core.report.charts import Band, LineChart, Series
from . import axes
from .axes import BLANK, Canvas, Scale
from .palette import series_style
from .raster import Curve, rasterize
from .text import Line, clean, clipped, fit, flowed, heading

KEYS = "123456789abcdefghijklmnopqrstuvwxyz"
_POINTS = {"baseline": ("○", "dim"), "cursor": ("+", "bold reverse")}
_BAND_FILLS = "░▒▓"
_STACK_FILLS = "█▒▓░"
_EIGHTHS = " ▁▂▃▄▅▆▇█"


def line_chart(chart: LineChart, width: int, height: int, log: bool) -> list[Line]:
    layers = _stack(chart) if chart.stacked else ()
    loose = tuple(s for s in chart.series if not (chart.stacked and s.style == "line"))
    if chart.stacked:
        loose = _cumulative(loose)
    looks = _looks(loose)
    title = chart.title + (" (log scale)" if log else "")
    legend = flowed([*heading(title), *_legend(chart, layers, loose, looks)], width)
    top = clipped(legend, max(1, min(3, (height + 2) // 5)), width)
    rows = height - len(top) - 2
    scales = _scales(replace(chart, series=loose, bands=(*chart.bands, *layers)), width, rows, log)
    if scales is None:
        return [*top, [("Nothing to draw: no value is defined on this scale.", "dim")]][:height]
    x, y = scales
    columns = width - axes.margin(y)
    if rows < 2 or columns < 4:
        return top[:height]
    canvas = [[BLANK] * columns for _ in range(rows)]
    for k, band in enumerate(chart.bands):
        _fill(canvas, band, x, y, (_BAND_FILLS[k % 3], "c6"))
    for k, layer in enumerate(layers):
        _fill(canvas, layer, x, y, (_STACK_FILLS[k % 4], series_style(k)), _key(chart, k))
    for _, level in chart.guides:
        if 0 <= (place := float(y.place(level))) <= 1.001:
            canvas[round((1 - place) * (rows - 1))] = [("╌", "warn")] * columns
    _draw(canvas, loose, looks, x, y)
    return top + axes.framed(canvas, x, y, chart.x_label)


def _key(chart: LineChart, layer: int) -> str:
    return chart.keys[layer : layer + 1] or KEYS[layer % len(KEYS)]


def _stack(chart: LineChart) -> tuple[Band, ...]:
    tops = _cumulative(tuple(series for series in chart.series if series.style == "line"))
    bottoms = [np.zeros_like(tops[0].y), *(series.y for series in tops[:-1])] if tops else []
    return tuple(Band(s.name, s.x, low, s.y) for s, low in zip(tops, bottoms, strict=True))


def _cumulative(series: tuple[Series, ...]) -> tuple[Series, ...]:
    """Each series on top of the earlier ones of the same style and origin."""
    totals: dict[tuple[str, bool, int], Array] = {}
    result = []
    for one in series:
        key = (one.style, one.name == "baseline", len(one.y))
        with np.errstate(all="ignore"):
            totals[key] = totals.get(key, 0) + one.y
        result.append(replace(one, y=totals[key]))
    return tuple(result)


def _looks(series: tuple[Series, ...]) -> list[tuple[str, str]]:
    """The key that tells each series apart without colour, and its style."""
    several = sum(one.style == "line" for one in series) > 1
    looks, lines, ghosts = [], 0, 0
    numbered = iter(KEYS * (1 + len(series) // len(KEYS)))
    for one in series:
        if one.style == "line":
            if several and one.name == "total":
                looks.append(("T", "bold"))
            else:
                looks.append((next(numbered) if several else "", series_style(lines)))
                lines += 1
        elif one.style == "dotted" and one.name == "baseline":
            styles = [
                style for (_, style), s in zip(looks, series, strict=False) if s.style == "line"
            ]
            looks.append(("", styles[ghosts] if several and ghosts < len(styles) else "c1"))
            ghosts += 1
        elif one.style == "points":
            looks.append(_POINTS.get(one.name, ("●", "c1")))
        else:
            looks.append(("", {"faint": "dim", "columns": "c0"}.get(one.style, "c1")))
    return looks


def _legend(
    chart: LineChart,
    layers: tuple[Band, ...],
    series: tuple[Series, ...],
    looks: list[tuple[str, str]],
) -> list[Line]:
    samples = {"line": "──", "dotted": "···", "faint": "··", "columns": "█"}
    entries = [
        (_key(chart, k) + _STACK_FILLS[k % 4], series_style(k), layer.name)
        for k, layer in enumerate(layers)
    ]
    entries += [
        (key or samples[one.style], style, one.name)
        for one, (key, style) in zip(series, looks, strict=True)
        if one.name != "cursor"
    ]
    entries += [(_BAND_FILLS[k % 3], "c6", band.name) for k, band in enumerate(chart.bands)]
    entries += [("╌╌", "warn", name) for name, _ in chart.guides]
    named = {(sample, name): style for sample, style, name in reversed(entries) if name}
    if len(named) < 2:
        return []
    return [
        [(sample, f"bold {style}"), (" " + fit(clean(name), 26).rstrip(), "")]
        for (sample, name), style in ((key, named[key]) for key in _in_order(entries))
    ]


def _in_order(entries: list[tuple[str, str, str]]) -> list[tuple[str, str]]:
    return list(dict.fromkeys((sample, name) for sample, _, name in entries if name))


def _scales(chart: LineChart, width: int, rows: int, log: bool) -> tuple[Scale, Scale] | None:
    pairs = [(one.x, one.y) for one in chart.series]
    pairs += [(band.x, edge) for band in chart.bands for edge in (band.low, band.high)]
    xs = np.concatenate([np.empty(0), *(x for x, _ in pairs)])
    ys = np.concatenate([np.empty(0), *(y for _, y in pairs)])
    usable = np.isfinite(xs) & np.isfinite(ys) & ((ys > 0) | (not log))
    if not usable.any():
        return None
    levels = [v for _, v in chart.guides if np.isfinite(v) and (v > 0 or not log)]
    floor = chart.from_zero or any(one.style == "columns" for one in chart.series)
    heights = np.concatenate([ys[usable], levels, [0.0] if floor and not log else []])
    x = axes.across(xs[np.isfinite(xs)], max(2, width // 11))
    return x, axes.upward(heights, max(rows, 2), log)


def _sampled(x: Array, y: Array, columns: int) -> Array:
    """A curve's height at each column; NaN beyond its ends and in its gaps."""
    known = np.isfinite(x)
    if not known.any():
        return np.full(columns, np.nan)
    order = np.argsort(x[known], kind="stable")
    with np.errstate(all="ignore"):
        heights = y[known][order].clip(-1, 2)
        return np.interp(np.linspace(0, 1, columns), x[known][order], heights, np.nan, np.nan)


def _fill(
    canvas: Canvas, band: Band, x: Scale, y: Scale, cell: tuple[str, str], key: str = ""
) -> None:
    rows, columns = len(canvas), len(canvas[0])
    low, high = (
        _sampled(x.place(band.x), y.place(edge), columns) * (rows - 1)
        for edge in (band.low, band.high)
    )
    levels = np.arange(rows)[:, None]
    if key:
        middles = levels.clip(0.25, rows - 1.25)
        inside = (middles >= low) & (middles <= high) & (high > low)
    else:
        inside = (levels >= np.round(low)) & (levels <= np.round(high))
    for level, column in np.argwhere(inside).tolist():
        canvas[rows - 1 - level][column] = cell
    if key and inside.any():
        thickness = inside.sum(axis=0)
        thickest = np.flatnonzero(thickness == thickness.max())
        column = int(thickest[len(thickest) // 2])
        level = int(np.flatnonzero(inside[:, column]).mean())
        canvas[rows - 1 - level][column] = (key, f"bold reverse {cell[1]}")


def _draw(
    canvas: Canvas, series: tuple[Series, ...], looks: list[tuple[str, str]], x: Scale, y: Scale
) -> None:
    rows, columns = len(canvas), len(canvas[0])
    placed = [
        (one.style, x.place(one.x), y.place(one.y), *look)
        for one, look in zip(series, looks, strict=True)
    ]
    for kind, xs, ys, _, style in placed:
        if kind == "columns":
            _columns(canvas, xs, ys, style)
    curves = [item for kind in ("faint", "dotted", "line") for item in placed if item[0] == kind]
    paths = [Curve(xs, ys, kind == "line") for kind, xs, ys, _, _ in curves]
    for row, column, character, number in rasterize(paths, columns, rows):
        canvas[row][column] = (character, curves[number][4])
    keyed = [item for item in placed if item[0] == "line" and item[3]]
    for k, (_, xs, ys, key, style) in enumerate(keyed):
        heights = _sampled(xs, ys, columns)
        for half in (0, 1):
            column = int((half + (k + 0.7) / (len(keyed) + 0.4)) / 2 * (columns - 1))
            _put(canvas, column / (columns - 1), heights[column], (key, f"bold {style}"))
    for kind, xs, ys, key, style in reversed(placed):
        if kind == "points":
            for spot in zip(xs[:5000], ys[:5000], strict=True):
                _put(canvas, *spot, (key, style))


def _put(canvas: Canvas, x: float, y: float, cell: tuple[str, str]) -> None:
    if -0.001 <= x <= 1.001 and -0.001 <= y <= 1.001:
        canvas[round((1 - y) * (len(canvas) - 1))][round(x * (len(canvas[0]) - 1))] = cell


def _columns(canvas: Canvas, xs: Array, ys: Array, style: str) -> None:
    """Each column of cells takes the height of the nearest point."""
    rows, columns = len(canvas), len(canvas[0])
    known = np.isfinite(xs)
    xs, ys = xs[known], np.nan_to_num(ys[known], posinf=0, neginf=0)
    heights = np.zeros(columns)
    if len(xs) > columns:
        np.maximum.at(heights, np.round(xs.clip(0, 1) * (columns - 1)).astype(int), ys)
    elif len(xs):
        heights = ys[np.abs(np.linspace(0, 1, columns)[:, None] - xs).argmin(axis=1)]
    for column, height in enumerate(heights.clip(0, 1).tolist()):
        eighths = (
            max(1, round((height * (rows - 1) + min(0.5, height * rows)) * 8)) if height else 0
        )
        for level in range(-(-eighths // 8)):
            canvas[rows - 1 - level][column] = (_EIGHTHS[min(8, eighths - 8 * level)], style)
