"""Single values, and their change from a baseline."""

import math
from typing import Any

from ...core.report.blocks import Figures
from ...core.report.printing import is_number, spoken_value
from ...core.report.words import brief
from .text import Line, Span, cells, clean, fit, heading, line_width, sized


def value_text(value: Any, digits: int = 4) -> str:
    return clean(spoken_value(value, digits))


def change(value: Any, before: Any, scale: float = 1) -> Span:
    """An arrow and the size of a change; nothing where there is none."""
    if not (is_number(value) and is_number(before)):
        return ("", "")
    difference = (float(value) - float(before)) * scale
    if not math.isfinite(difference) or math.isclose(value, before, rel_tol=1e-9, abs_tol=1e-14):
        return ("", "")
    arrow, style = ("▲", "up") if difference > 0 else ("▼", "down")
    return (f" {arrow}{brief(abs(difference), 2)}", style)


def figure_lines(figures: Figures, width: int) -> list[Line]:
    """Labels and values in as many columns as fit."""
    label_width = min(max((cells(clean(label)) for label in figures.items), default=0), width // 2)
    items: list[Line] = []
    for label, value in figures.items.items():
        item = [(fit(clean(label), label_width) + "  ", "dim"), (value_text(value, 5), "")]
        before = figures.baseline.get(label, value) if figures.baseline else value
        if is_number(value) and is_number(before):
            item.append(change(value, before))
        elif before != value:
            item.append((f" (was {value_text(before)})", "dim"))
        items.append(item)
    step = max(map(line_width, items), default=0) + 3
    rows = -(-len(items) // max(1, (width + 3) // step))
    lines = [[span for item in items[k::rows] for span in sized(item, step)] for k in range(rows)]
    return heading(figures.title) + [line[:-1] for line in lines]
