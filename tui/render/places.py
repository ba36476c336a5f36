"""Things on a plane, true to its proportions: patches with their links, or plants."""

import numpy as np

from ...core.arrays import Array
from ...core.report.charts import Places
from ...core.report.words import brief
from .axes import BLANK, Canvas
from .palette import series_style
from .raster import Curve, rasterize
from .text import Line, Span, cells, clean, clipped, flowed, heading, merged, side_by_side

# A terminal's cell is about twice as tall as it is wide.
_CELL = 2
_GLYPHS = "●○◆x+*#@%&=~"
_SHADES = "░▒▓█"
_LEGEND = 24


def places(chart: Places, width: int, height: int) -> list[Line]:
    glyphs = chart.glyphs or _GLYPHS
    looks = [(glyphs[k % len(glyphs)], series_style(k)) for k in range(len(chart.layers))]
    legend: list[Line] = [
        [look, (" " + clean(layer.name), "")]
        for look, layer in zip(looks, chart.layers, strict=True)
        if layer.name
    ]
    left, right, bottom, top = _extent(chart)
    aspect = float(np.clip(_CELL * (right - left) / (top - bottom), 0.01, 1000))
    label_room = max((cells(clean(name)) + 1 for name, _, _ in chart.names), default=0)
    beside = width - 2 - _LEGEND >= (height - 3) * aspect + label_room
    head = clipped(flowed([*heading(chart.title), *([] if beside else legend)], width), 3, width)
    room = (
        width - 2 - min(label_room, width // 4),
        height - len(head) - 2 - bool(chart.size and not beside),
    )
    rows = int(min(room[1], max(2, round(room[0] / aspect))))
    columns = int(min(room[0], max(2, round(rows * aspect))))
    if rows < 2 or columns < 2:
        return head[:height]
    canvas = [[BLANK] * (columns + min(label_room, width // 4)) for _ in range(rows)]

    def spot(x: Array, y: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            across, up = (
                (x / 2 - left / 2) / (right / 2 - left / 2),
                (y / 2 - bottom / 2) / (top / 2 - bottom / 2),
            )
            known = np.isfinite(across) & np.isfinite(up)
            row, column = (
                ((1 - up[known]) * rows).clip(0, rows - 1),
                (across[known] * columns).clip(0, columns - 1),
            )
        return row.astype(int), column.astype(int)

    ends = [spot(*link) for link in chart.links]
    paths = [Curve(column / (columns - 1), 1 - row / (rows - 1), True) for row, column in ends]
    for row, column, character, _ in rasterize(paths, columns, rows):
        canvas[row][column] = (character, "dim")
    counts = np.zeros((len(chart.layers), rows, columns), dtype=int)
    for layer, count in zip(chart.layers, counts, strict=True):
        np.add.at(count, spot(layer.x, layer.y), 1)
    key = _draw(canvas, counts, looks, shaded=chart.size is not None)
    for name, x, y in chart.names:
        for row, column in zip(*spot(np.array([x]), np.array([y])), strict=True):
            _label(canvas[row], column + 1, clean(name))
    inner = len(canvas[0])
    note = (
        f" {brief(right - left, 3)} by {brief(top - bottom, 3)} " if chart.size is not None else ""
    )
    scale = clean(note) if len(note) <= inner else ""
    frame = [
        [("┌" + "─" * inner + "┐", "dim")],
        *([("│", "dim"), *merged(row), ("│", "dim")] for row in canvas),
        [("└" + scale.center(inner, "─") + "┘", "dim")],
    ]
    if beside:
        return head + side_by_side(frame, [*legend, *key][: len(frame)], inner + 4)
    return [*head[:-1], [*head[-1], ("  ", ""), *key[0]], *frame] if key and head else head + frame


def _extent(chart: Places) -> tuple[float, float, float, float]:
    if chart.size:
        return 0, chart.size[0], 0, chart.size[1]
    ends = []
    for axis in ("x", "y"):
        values = np.concatenate([[], *(getattr(layer, axis) for layer in chart.layers)])
        values = values[np.isfinite(values)].clip(-1e300, 1e300)
        ends.append((float(values.min()), float(values.max())) if len(values) else (0, 1))
    least = max(1e-9, *(max(high - low, 1e-6 * abs(high)) / 8 for low, high in ends))
    (left, right), (bottom, top) = ((low - least / 2, high + least / 2) for low, high in ends)
    return left, right, bottom, top


def _draw(canvas: Canvas, counts: Array, looks: list[Span], shaded: bool) -> list[Line]:
    """A cell shows its rarest layer. Where the plane is crowded, a cell with several shows how
    many instead, unless one of them is rare. Returns the key to the shades."""
    totals, sizes = counts.sum(axis=0), counts.sum(axis=(1, 2))
    crowded = shaded and totals.sum() > 2 * totals.size
    steps = np.ceil(np.arange(1, 4) * max(4, np.percentile(totals, 98)) / 4).astype(int)
    for row, column in np.argwhere(totals).tolist():
        here, total = counts[:, row, column], totals[row, column]
        rarest = np.where(here > 0, sizes, sizes.max() + 1).argmin()
        canvas[row][column] = looks[rarest]
        if crowded and total > 1 and sizes[rarest] > totals.size / 8:
            canvas[row][column] = (_SHADES[np.searchsorted(steps, total)], looks[here.argmax()][1])
    key = " ".join(
        f"{shade}{start}+" for shade, start in zip(_SHADES, (2, *(steps + 1)), strict=True)
    )
    return [[(key, "dim")]] if crowded else []


def _label(row: list[Span], start: int, name: str) -> None:
    """As much of the name as fits before the next thing drawn."""
    for column, character in enumerate(name, start):
        if column >= len(row) or row[column][1] not in ("", "dim") or cells(character) != 1:
            return
        row[column] = (character, "")
