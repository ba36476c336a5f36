"""Horizontal bars from a zero line."""

import numpy as np

from ...core.arrays import Array
from ...core.report.charts import BarChart
from ...core.report.words import brief
from .palette import series_style
from .text import Line, Span, cells, clean, fit, heading, merged
from .values import change

_EIGHTHS = " ▏▎▍▌▋▊▉"


def bar_chart(chart: BarChart, width: int) -> list[Line]:
    count, factor = len(chart.labels), 100 if chart.as_percent else 1
    values = chart.values.astype(float)
    before = chart.baseline if chart.baseline is not None else np.full(count, np.nan)
    labels, groups = list(map(clean, chart.labels)), list(map(clean, chart.groups))
    texts = [_value_text(value, chart.as_percent) for value in values.tolist()]
    changes = [change(*pair, factor) for pair in zip(values.tolist(), before.tolist(), strict=True)]
    changes = [
        (text and text + (" pt" if chart.as_percent else ""), style) for text, style in changes
    ]
    beside = ["  " + clean(text) for text in chart.beside] or [""] * count
    ends = np.full((2, count), np.nan) if chart.intervals is None else chart.intervals
    if chart.intervals is not None:
        words = [
            f"  {_interval_text(low, high, chart.as_percent)}" for low, high in ends.T.tolist()
        ]
        beside = [fit(own, _widest(words)) + rest for own, rest in zip(words, beside, strict=True)]
    group_width = min(_widest(groups), width // 3) + bool(groups)
    label_width = min(_widest(labels), width * 2 // (5 if groups or any(beside) else 4))
    text_width, change_width = _widest(texts), _widest([text for text, _ in changes])
    taken = group_width + label_width + text_width + change_width + _widest(beside) + 3
    zero, unit, room = _scale(chart, np.concatenate([values, before, *ends]), max(2, width - taken))
    title = chart.title + ("   ╎ baseline" if change_width else "")
    lines = heading(title + ("   ├┤ 95%" if chart.intervals is not None else ""))
    positions = {label: k for k, label in enumerate(dict.fromkeys(labels))}
    for k in range(count):
        group = groups[k] if groups and (k == 0 or groups[k] != groups[k - 1]) else ""
        style = series_style(positions[labels[k]] if groups else 0)
        bar = _bar(_length(values[k], unit), zero, room, style)
        if np.isfinite(ends[:, k]).all():
            _add_whisker(bar, *(_column(_length(end, unit), zero, room) for end in ends[:, k]))
        length = _length(before[k], unit)
        if changes[k][0] and max(abs(length), abs(_length(values[k], unit))) >= 1:
            bar[_column(length, zero, room)] = ("╎", "")
        lines.append(
            [
                (fit(group, group_width), ""),
                (fit(labels[k], label_width) + " ", ""),
                *merged(bar),
                (" " + fit(texts[k], text_width, right=True), ""),
                (fit(changes[k][0], change_width), changes[k][1]),
                (beside[k], "dim"),
            ]
        )
    return lines


def _widest(texts: list[str]) -> int:
    return max(map(cells, texts), default=0)


def _value_text(value: float, as_percent: bool) -> str:
    if as_percent and np.isfinite(value):
        return f"{brief(100 * value, 3)}%" if not 0 < value < 1e-4 else "<0.01%"
    return brief(value, 3)


def _interval_text(low: float, high: float, as_percent: bool) -> str:
    if np.isnan(low) or np.isnan(high):
        return ""
    return f"[{_value_text(low, as_percent)}, {_value_text(high, as_percent)}]"


def _column(length: float, zero: int, room: int) -> int:
    return min(room, max(0, zero + int(length) + int(np.sign(length))))


def _add_whisker(bar: list[Span], low: int, high: int) -> None:
    """Over the bar it is drawn in reverse, so that the bar's length still shows."""
    for column in range(low, high + 1) if high > low else ():
        character, style = bar[column]
        mark = {low: "├", high: "┤"}.get(column, "┼" if character == "│" else "─")
        bar[column] = (mark, f"reverse {style}" if character in "█▉▊▋▌▐" else "")


def _scale(chart: BarChart, values: Array, room: int) -> tuple[int, float, int]:
    """The column of the zero line, and the value of one column."""
    finite = np.append(values[np.isfinite(values)], chart.span or 0).clip(-1e300, 1e300)
    low, high = min(0.0, float(finite.min())), max(0.0, float(finite.max()))
    unit = (high - low) / room
    if unit < 1e-305:
        return 0, 1.0, room
    return round(-low / unit), unit, room


def _length(value: float, unit: float) -> float:
    return float(np.clip(value, -1e300, 1e300)) / unit if np.isfinite(value) else 0.0


def _bar(length: float, zero: int, room: int, style: str) -> list[Span]:
    if length >= 0:
        whole, part = divmod(round(length * 8), 8)
        left, right = "", "█" * whole + _EIGHTHS[part].strip()
    else:
        whole, part = divmod(round(-length * 2), 2)
        left, right = "▐" * part + "█" * whole, ""
    before, after = left.rjust(zero)[len(left.rjust(zero)) - zero :], right.ljust(room - zero)
    return [
        *((c, style) for c in before),
        ("│", "dim"),
        *((c, style) for c in after[: room - zero]),
    ]
