"""Scales with round ticks, and the frame around a canvas of cells."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.report.curves import are_shares
from ...core.report.words import brief
from .text import Line, Span, cells, clean, merged

Canvas = list[list[Span]]
BLANK: Span = (" ", "")
_HUGE = 1e300


@dataclass(frozen=True)
class Scale:
    """Maps values to 0..1. With `log`, the ends are logarithms; `ticks` are always values."""

    low: float
    high: float
    ticks: tuple[float, ...]
    log: bool = False
    names: tuple[str, ...] = ()

    def place(self, values: Array | float) -> Array:
        with np.errstate(all="ignore"):
            values = np.asarray(values, dtype=float)
            values = np.where(np.isfinite(values), values, np.nan)
            scaled = np.log10(values) if self.log else values.clip(-_HUGE, _HUGE)
            return (scaled - self.low) / (self.high - self.low)

    def labels(self) -> list[str]:
        if self.names:
            return list(self.names)
        for digits in range(4, 13):
            labels = [brief(tick, digits) for tick in self.ticks]
            if len(set(labels)) == len(labels):
                return labels
        return [brief(tick) for tick in self.ticks]


def round_step(span: float, most: int) -> float:
    """The least of 1, 2 or 5 times a power of ten that covers `span` in `most` steps."""
    rough = span / max(1, most)
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * k for k in (1, 2, 5, 10, 20) if power * k >= rough * (1 - 1e-9))


def _ends(values: Array) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    size = max(abs(low), abs(high))
    if high - low > 1e-9 * size and size > 1e-290:
        return low, high
    margin = size / 10 if size > 1e-290 else 1.0
    return (low - margin if low else 0.0), high + margin


def _multiples(low: float, high: float, step: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [k * step for k in range(first, last + 1)]


def across(values: Array, most_ticks: int) -> Scale:
    """A scale that just spans the values."""
    low, high = _ends(values.clip(-_HUGE, _HUGE))
    step = round_step(high - low, most_ticks)
    if step < 1 <= high - low and (values == np.round(values)).all():
        step = 1
    return Scale(low, high, tuple(_multiples(low, high, step)))


def upward(values: Array, rows: int, log: bool) -> Scale:
    """A scale whose ticks fall evenly on rows. For probabilities and shares it ends by 1."""
    low, high = _ends(np.log10(values) if log else values.clip(-_HUGE, _HUGE))
    top = math.inf
    if are_shares(values):
        top = 0.0 if log else 1.0
        low, high = (top - 1 if low >= top else low), min(high, top)
    if log:
        return Scale(low, high, _log_ticks(low, high, max(2, rows // 2)), log=True)
    for most in range(min(rows // 2 + 1, 8), 1, -1):
        step = round_step(high - low, most)
        bottom = math.floor(low / step + 1e-9) * step
        rows_per_step = math.floor((rows - 1) * step / (high - bottom) + 1e-9)
        span = step * (rows - 1) / rows_per_step if rows_per_step >= 2 else math.inf
        if (
            span <= 1.25 * (high - low)
            and high - bottom >= 2 * step
            and bottom + span <= top + 1e-9
        ):
            return Scale(bottom, bottom + span, tuple(_multiples(bottom, bottom + span, step)))
    step = round_step(high - low, max(3, min(rows // 2, 6)))
    return Scale(low, high, tuple(_multiples(low, high, step)))


def _log_ticks(low: float, high: float, most: int) -> tuple[float, ...]:
    if high - low < 1 and -300 < low < 300:
        ends = 10**low, 10**high
        return tuple(_multiples(*ends, round_step(ends[1] - ends[0], min(most, 4))))
    decades = range(math.floor(low), min(math.ceil(high), 308) + 1)
    if 3 * (high - low) <= most:
        ticks = [k * 10.0**power for power in decades for k in (1, 2, 5) if power > -320]
        return tuple(tick for tick in ticks if low - 1e-9 <= math.log10(tick) <= high + 1e-9)
    step = max(1, round(round_step(high - low, most)))
    return tuple(10.0**power for power in _multiples(max(low, -320), min(high, 308), step))


def margin(y: Scale) -> int:
    """The columns that the labels and the line of the upward axis take."""
    return max(map(len, y.labels()), default=0) + 1


def framed(canvas: Canvas, x: Scale, y: Scale, x_label: str) -> list[Line]:
    """The canvas with an axis on its left and two lines of axis beneath."""
    rows, width, left = len(canvas), len(canvas[0]), margin(y)
    names = {
        round((1 - float(y.place(tick))) * (rows - 1)): label
        for tick, label in zip(y.ticks, y.labels(), strict=True)
    }
    lines = [
        [(names.get(k, "").rjust(left - 1) + ("┤" if k in names else "│"), "dim"), *merged(row)]
        for k, row in enumerate(canvas)
    ]
    columns = [round(float(x.place(tick)) * (width - 1)) for tick in x.ticks]
    return lines + bottom_axis(columns, x.labels(), left, width, x_label)


def bottom_axis(
    columns: Sequence[int], labels: Sequence[str], left: int, width: int, name: str
) -> list[Line]:
    rule, text = ["─"] * width, ""
    for column, label in zip(columns, labels, strict=True):
        start = min(left + column - len(label) // 2, left + width - len(label))
        if 0 <= column < width and start >= len(text) + bool(text):
            rule[column] = "┬"
            text = text.ljust(start) + label
    name = f" {clean(name)} " if name else ""
    axis = "".join(rule)
    # The axis's name sits in the last gap between ticks that has room for it.
    gap = axis.rfind("─" * (cells(name) + 2)) + 1
    gap = gap or max(0, width - cells(name) - 1)
    if name and gap:
        axis = axis[:gap] + name + axis[gap + cells(name) :]
    return [[(" " * (left - 1) + "└" + axis, "dim")], [(text, "dim")]]
