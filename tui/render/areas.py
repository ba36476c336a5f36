"""The filled parts of a line chart: bands, stacked layers and columns."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Array
from ...core.report.charts import Band
from .axes import Canvas, Scale
from .glyphs import mode
from .palette import BANDS
from .text import Span

_EIGHTHS = " ▁▂▃▄▅▆▇█"


def sampled(x: Array, y: Array, columns: int) -> Array:
    """A curve's height at each column; NaN beyond its ends and in its gaps."""
    known = np.isfinite(x)
    if not known.any():
        return np.full(columns, np.nan)
    order = np.argsort(x[known], kind="stable")
    with np.errstate(all="ignore"):
        heights = y[known][order].clip(-1, 2)
        return np.interp(np.linspace(0, 1, columns), x[known][order], heights, np.nan, np.nan)


def _edges(band: Band, canvas: Canvas, x: Scale, y: Scale) -> tuple[Array, Array]:
    """In rows above the middle of the lowest one, at each column."""
    low, high = (
        sampled(x.place(band.x), y.place(edge), len(canvas[0])) * (len(canvas) - 1)
        for edge in (band.low, band.high)
    )
    return low, high


def band_style(position: int, count: int) -> str:
    """The innermost band is the darkest."""
    return BANDS[position == count - 1]


def paint_bands(canvas: Canvas, bands: Sequence[Band], x: Scale, y: Scale) -> None:
    """Put the bands behind what is drawn already. An empty cell on an edge is painted by halves."""
    rows = len(canvas)
    middles = ((np.arange(2 * rows)[::-1, None] - 0.5) / 2).clip(1e-9, rows - 1 - 1e-9)
    tones = np.zeros((2 * rows, len(canvas[0])), dtype=int)
    for k, band in enumerate(bands, 1):
        low, high = _edges(band, canvas, x, y)
        # A band thinner than half a cell would show in blobs, each wider than the truth.
        tones[(middles >= low) & (middles <= high) & (high - low >= 0.5)] = k
    styles = ["", *(band_style(k, len(bands)) for k in range(len(bands)))]
    for row, column in np.argwhere(tones[::2] | tones[1::2]).tolist():
        upper, lower = tones[2 * row : 2 * row + 2, column].tolist()
        inner, outer = styles[max(upper, lower)], styles[min(upper, lower)]
        character, style = canvas[row][column]
        if character in " ┆" and upper != lower and not mode.ascii:
            canvas[row][column] = ("▀" if upper > lower else "▄", f"{inner}-half {outer}")
        else:
            canvas[row][column] = (character, f"{style} {inner}")


def fill_layer(canvas: Canvas, layer: Band, x: Scale, y: Scale, fill: Span, key: str) -> None:
    """One layer of a stack, with its key where it is thickest."""
    rows, (low, high) = len(canvas), _edges(layer, canvas, x, y)
    middles = np.arange(rows)[:, None].clip(0.25, rows - 1.25)
    inside = (middles >= low) & (middles <= high) & (high > low)
    for level, column in np.argwhere(inside).tolist():
        canvas[rows - 1 - level][column] = fill
    if key != fill[0] and inside.any():
        thickness = inside.sum(axis=0)
        thickest = np.flatnonzero(thickness == thickness.max())
        column = int(thickest[len(thickest) // 2])
        level = int(np.flatnonzero(inside[:, column]).mean())
        canvas[rows - 1 - level][column] = (key, f"reverse {fill[1]}")


def draw_columns(canvas: Canvas, xs: Array, ys: Array, style: str) -> None:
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
