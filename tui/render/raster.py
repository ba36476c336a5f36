"""Curves to character cells. The only module that imports plotext.

plotext aborts the whole process on a NaN or on a point far outside its limits, so only finite
points from 0 to 1 get through to it. Its figure is global, so threads take turns.
"""

import atexit
import re
import sys
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from threading import Lock, active_count
from typing import Any, NamedTuple, cast

import numpy as np

from ...core.arrays import Array
from .glyphs import mode

_TURN = Lock()
_FIRST_COLOUR = 16
_BRAILLE_DOTS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
_RUN = re.compile(r"\x1b\[(?:38;5;(\d+)|[\d;]*)m([^\x1b]*)")


class Curve(NamedTuple):
    """Coordinates from 0 to 1. A curve that is not `joined` is drawn as dots along its path."""

    x: Array
    y: Array
    joined: bool


def rasterize(
    curves: Sequence[Curve], width: int, height: int
) -> Iterator[tuple[int, int, str, int]]:
    """The row, column, character and curve number of each cell that a curve passes."""
    if width < 2 or height < 2 or not curves:
        return
    with _TURN:
        figure = _figure(width, height)
        figure.clear.data()
        for number, curve in enumerate(curves[:200]):
            plain = "*" if curve.joined else "."
            marker = _marker(plain if mode.ascii else "braille", number)
            for x, y in _pieces(curve, width, height):
                signal = figure.signal(x.tolist(), y.tolist(), marker=marker)
                figure.draw(signal.lines() if curve.joined else signal)
        picture = figure.build().string()
    for row, line in enumerate(picture.split("\n")[:height]):
        column = 0
        for colour, text in _RUN.findall("\x1b[0m" + line):
            for offset, character in enumerate(text if colour else ""):
                if character != " " and column + offset < width:
                    yield row, column + offset, character, int(colour) - _FIRST_COLOUR
            column += len(text)


def scattered(x: Array, y: Array, width: int, height: int) -> Iterator[tuple[int, int, str]]:
    """The row, column and braille character of each cell that holds some of the points."""
    with np.errstate(invalid="ignore"):
        inside = (np.abs(x - 0.5) <= 0.501) & (np.abs(y - 0.5) <= 0.501)
    across = np.rint(x[inside].clip(0, 1) * (2 * width - 1)).astype(int)
    down = np.rint((1 - y[inside].clip(0, 1)) * (4 * height - 1)).astype(int)
    cells = np.zeros((height, width), dtype=int)
    np.bitwise_or.at(cells, (down // 4, across // 2), _BRAILLE_DOTS[down % 4, across % 2])
    for row, column in np.argwhere(cells).tolist():
        yield row, column, "." if mode.ascii else chr(0x2800 + cells[row, column])


def _plotext() -> Any:
    """plotext loads Pillow if it can, for images that are never drawn here. That is a twentieth of
    a short command, so Pillow is hidden for the import, unless another thread might want it."""
    if hidden := "PIL" not in sys.modules and active_count() == 1:
        sys.modules["PIL"] = cast(Any, None)
    try:
        import plotext
    finally:
        if hidden:
            del sys.modules["PIL"]
    return plotext


@lru_cache(maxsize=1)
def _figure(width: int, height: int) -> Any:
    plotext = _plotext()
    plotext.terminal.limit(False, False)
    figure = plotext.figure
    # Markers that outlive plotext's own module print tracebacks as the interpreter ends.
    atexit.register(_marker.cache_clear)
    atexit.register(figure.clear.data)
    figure.clear()
    figure.plot_size(width, height)
    figure.axes(False)
    figure.canvas("default")
    for axis in "xy":
        figure.ruler(axis).lim(0, 1)
        figure.ruler(axis).frequency(0)
    return figure


@cache
def _marker(symbol: str, number: int) -> Any:
    plotext = _plotext()
    return plotext.marker(symbol, plotext.pixel(foreground=_FIRST_COLOUR + number))


def _pieces(curve: Curve, width: int, height: int) -> Iterator[tuple[Array, Array]]:
    """The unbroken stretches of a curve, with no more points than can be seen."""
    with np.errstate(invalid="ignore"):
        inside = (np.abs(curve.x - 0.5) <= 0.501) & (np.abs(curve.y - 0.5) <= 0.501)
    kept = np.flatnonzero(inside)
    breaks = [] if inside.all() else np.flatnonzero(np.diff(kept) > 1) + 1
    stretches = np.split(kept, breaks) if len(kept) else []
    for stretch in stretches[:: 1 + len(stretches) // (2 * width)]:
        x, y = _thinned(curve.x[stretch].clip(0, 1), curve.y[stretch].clip(0, 1), width)
        yield _corners(x, y, height) if curve.joined else _dots(x, y, width, height)


def _thinned(x: Array, y: Array, width: int) -> tuple[Array, Array]:
    """The ends, and the lowest and highest point in each half column."""
    per_bin = len(x) // (2 * width)
    if per_bin < 2:
        return x, y
    bins = y[: len(y) // per_bin * per_bin].reshape(-1, per_bin)
    starts = np.arange(len(bins)) * per_bin
    chosen = [[0, len(x) - 1], starts + bins.argmin(axis=1), starts + bins.argmax(axis=1)]
    order = np.sort(np.concatenate(chosen))
    return x[order], y[order]


def _corners(x: Array, y: Array, height: int) -> tuple[Array, Array]:
    """Drop the points that lie within a fifth of a dot of a straight line between others."""
    if len(x) < 4 or (x[1:] <= x[:-1]).any():
        return x, y
    keep = np.zeros(len(x), dtype=bool)
    keep[:: max(1, len(x) // 4)] = keep[-1] = True
    while True:
        error = np.abs(np.interp(x, x[keep], y[keep]) - y) * 4 * height
        if error.max() < 0.2:
            return x[keep], y[keep]
        worst = np.maximum.reduceat(error, np.flatnonzero(keep))[np.cumsum(keep) - 1]
        keep |= (error == worst) & (error >= 0.2)


def _dots(x: Array, y: Array, width: int, height: int) -> tuple[Array, Array]:
    along = np.append(0, np.cumsum(np.hypot(np.diff(x) * width, np.diff(y) * height * 2)))
    places = np.linspace(0, along[-1], min(int(along[-1] / 1.5) + 1, 3 * width))
    return np.interp(places, along, x), np.interp(places, along, y)
