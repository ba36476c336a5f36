"""Rows of values as plain text and as HTML, for `print` and for a notebook."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .words import brief

_CONTROL = "[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]"  # compiled at first use
PRINTED_ROWS = 30
_LAST_ROWS = 5
_WIDTH = 80


def printable(text: object) -> str:
    return re.sub(_CONTROL, "?", str(text))


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number) and not isinstance(value, bool)


def spoken_value(value: Any, digits: int = 4) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or is_number(value):
        return brief(None if value is None else float(value), digits)
    return str(value)


def cell_words(value: Any, zero_as_dot: bool) -> str:
    """A cell as every table has it: a dash where it is undefined, and in a matrix a dot for 0."""
    if value is None or (is_number(value) and value != value):
        return "-"
    return "·" if zero_as_dot and value == 0 else spoken_value(value)


def printed_rows(count: int, most: int | None = PRINTED_ROWS) -> list[int]:
    """The first and the last few, where there are too many."""
    if most is None or count <= most:
        return list(range(count))
    return [*range(most - _LAST_ROWS), *range(count - _LAST_ROWS, count)]


def aligned(rows: Sequence[Sequence[str]], skipped: int) -> list[str]:
    """A header and rows with their labels first, in as many bands of columns as the width needs."""
    rows = [[" ".join(printable(cell).split()) for cell in row] for row in rows]
    label_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    bands: list[list[int]] = []
    for j, width in enumerate(widths):
        if not bands or label_width + sum(widths[k] + 3 for k in bands[-1]) + width + 3 > _WIDTH:
            bands.append([])
        bands[-1].append(j)
    lines: list[str] = []
    for band in bands:
        own = [
            row[0].ljust(label_width) + "".join(row[j + 1].rjust(widths[j] + 3) for j in band)
            for row in rows
        ]
        if skipped:
            own.insert(-_LAST_ROWS, f"({skipped:,} more rows)")
        lines += ["", *own] if lines else own
    return lines


def html_table(title: str, rows: Sequence[Sequence[str]]) -> str:
    """A header and rows with their labels first. All text is escaped."""
    from html import escape

    head, *body = ([escape(printable(cell)) for cell in row] for row in rows)
    lines = ["".join(f"<th>{cell}</th>" for cell in head)]
    lines += [
        f"<th>{row[0]}</th>" + "".join(f"<td>{cell}</td>" for cell in row[1:]) for row in body
    ]
    caption = f"<caption>{escape(printable(title))}</caption>"
    return f"<table>{caption}\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"
