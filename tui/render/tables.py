"""Tables: a window with a cursor for the app, and the whole for a command.

Only the visible cells are formatted, so a table's size does not slow the screen.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.report.blocks import Table
from ...core.report.printing import cell_words, is_number, printed_rows
from ...core.report.words import percent
from .text import Line, Span, cells, clean, fit, heading, line_width, window
from .values import change, value_text

_SHADES = " ░▒▓█"
_SAMPLED_ROWS = 40
_LEAST_MEANING, _WIDEST_BESIDE_MEANINGS = 12, 20


@dataclass
class Cursor:
    """The cell in hand, and the first row and column in view."""

    row: int = 0
    column: int = 0
    top: int = 0
    left: int = 0
    # What has been typed into the cell so far.
    typed: str | None = None


def label_text(label: Any) -> str:
    return value_text(label, 7)


class _Cells:
    """Formats the cells of one table."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.peak = 0.0
        if table.shaded:
            counted = np.isfinite(table.data)
            for cell in table.marks:
                counted[cell] = False
            sizes = np.abs(table.data[counted])
            self.peak = float(sizes.max(initial=0))
        earlier = table.baseline
        self.rows = _positions(earlier.index) if earlier else {}
        self.columns = _positions(earlier.columns) if earlier else {}
        self.any_marks = table.shaded or bool(table.marks)
        self.arrows_only = False
        self.typed: tuple[tuple[int, int], str] | None = None

    def spans(self, i: int, j: int) -> Line:
        table = self.table
        value = table.data[i, j]
        text, style = self._text(value)
        if table.columns[j] in table.as_percent and is_number(value) and value == value:
            text = percent(value)
        if self.typed and self.typed[0] == (i, j):
            text = clean(self.typed[1][-10:])
        line = [(text, style)]
        if table.shaded and (i, j) in table.marks:
            line = [(text, "dim"), (" ", "")]
        elif table.shaded:
            size = abs(value) / self.peak if self.peak and np.isfinite(value) else 0
            line.append((_SHADES[int(np.ceil(size * 4 - 0.04))], "accent"))
        elif self.any_marks:
            sign = table.marks.get((i, j), (" ", ""))[0]
            line.append((sign, "warn" if sign == "!" else "accent"))
        if table.baseline:
            moved, direction = self.change(i, j)
            moved = moved.strip() if self.any_marks or self.arrows_only else moved
            line.append((moved[:1].ljust(1) if self.arrows_only else moved, direction))
        return line

    def change(self, i: int, j: int) -> Span:
        table = self.table
        row, column = self.rows.get(table.index[i]), self.columns.get(table.columns[j])
        if table.baseline is None or row is None or column is None:
            return ("", "")
        return change(table.data[i, j], table.baseline.data[row, column])

    def _text(self, value: Any) -> tuple[str, str]:
        text = cell_words(value, self.table.square or self.table.shaded)
        if isinstance(value, str):
            return clean(text), ""
        if text in ("-", "·"):
            return text, "dim"
        if self.table.shaded and abs(value) < 10 and self.peak >= 0.01:
            if abs(value) >= 0.0005:
                return f"{value:.3f}", ""
            return "<.001" if value > 0 else "0.000", "dim"
        return clean(text), ""


def _positions(labels: Sequence[Any] | Array) -> dict[Any, int]:
    return {label: k for k, label in enumerate(labels)} if len(labels) < 20_000 else {}


@dataclass
class _Column:
    header: str
    cells: dict[int, Line]
    needed: int
    is_text: bool

    @classmethod
    def of(cls, formats: _Cells, j: int, rows: Sequence[int], most: int) -> "_Column":
        table = formats.table
        spans = {i: formats.spans(i, j) for i in rows}
        is_text = table.data.dtype == object and not any(is_number(table.data[i, j]) for i in rows)
        needed = min(max(map(line_width, spans.values()), default=1), most)
        header = label_text(table.columns[j]) + (" " if formats.any_marks and not is_text else "")
        return cls(header, spans, needed, is_text)

    def width(self, header_room: int) -> int:
        return max(self.needed, min(cells(self.header), header_room))

    def cell(self, i: int, width: int, selected: bool) -> Line:
        spans = self.cells[i]
        extra = line_width(spans[1:])
        text = fit(spans[0][0], max(1, width - extra), right=not self.is_text)
        return [(text, "reverse" if selected else spans[0][1]), *spans[1:]]


def _index_width(table: Table, rows: Sequence[int], width: int) -> int:
    if not table.shows_index:
        return 0
    labels = [label_text(table.index[i]) for i in rows]
    return min(max(map(cells, [clean(table.corner), *labels])), max(9, width * 9 // 20))


def _lines(
    table: Table,
    rows: Sequence[int],
    columns: dict[int, _Column],
    index_width: int,
    header_room: int,
    at: tuple[int, int] | None,
) -> list[Line]:
    head: Line = [(fit(clean(table.corner), index_width), "dim")]
    for j, column in columns.items():
        name = fit(
            column.header
            if cells(column.header) <= column.width(header_room)
            else column.header.rstrip(),
            column.width(header_room),
            right=not column.is_text,
        )
        head += [
            (" " * (1 + column.is_text), ""),
            (name, "accent" if at and at[1] == j else "dim"),
        ]
    lines = [head]
    for i in rows:
        label = fit(label_text(table.index[i]), index_width)
        line: Line = [(label, "accent" if at and at[0] == i else "dim")]
        for j, column in columns.items():
            line += [
                (" " * (1 + column.is_text), ""),
                *column.cell(i, column.width(header_room), at == (i, j)),
            ]
        lines.append(line)
    return lines


def _with_meanings(lines: list[Line], table: Table, rows: Sequence[int], width: int) -> list[Line]:
    """The words for each row after its cells, where there is room for a few."""
    room = width - line_width(lines[0]) - 2
    if not table.meanings or room < _LEAST_MEANING:
        return lines
    words = ["meaning", *(table.meanings.get(str(table.index[i]), "") for i in rows)]
    return [
        [*line, ("  " + fit(clean(text), room).rstrip(), "dim")]
        for line, text in zip(lines, words, strict=True)
    ]


def _fitting(
    formats: _Cells, first: int, rows: Sequence[int], room: int
) -> tuple[dict[int, _Column], int]:
    """The columns from `first` on that fit, and the room for headers. The headers of a matrix
    repeat its row labels, so they may be cut short to show more columns."""
    table = formats.table
    least = 6 if table.square else min(26, room - 2)
    columns: dict[int, _Column] = {}

    def used(header_room: int) -> int:
        return sum(c.width(header_room) + 1 + c.is_text for c in columns.values())

    widest = min(table.widest, _WIDEST_BESIDE_MEANINGS) if table.meanings else table.widest
    for j in range(first, len(table.columns)):
        most = max(4, min(widest, room - 10 if room > 50 else room - 2))
        columns[j] = _Column.of(formats, j, rows, most)
        if used(least) > room and j > first:
            del columns[j]
            break
    header_room = next((size for size in range(26, least, -1) if used(size) <= room), least)
    spare = min(2, (room - used(header_room)) // max(1, len(columns)))
    for column in columns.values():
        column.needed = column.width(header_room) + max(0, spare) * (not column.is_text)
    return columns, header_room


def table_window(table: Table, width: int, height: int, cursor: Cursor | None) -> list[Line]:
    """As much of the table as fits, scrolled to show the cursor."""
    count, formats = len(table.index), _Cells(table)
    if not count or not table.columns:
        return [*heading(table.title), [("(none)", "dim")]]
    place = cursor or Cursor()
    place.row, place.column = min(place.row, count - 1), min(place.column, len(table.columns) - 1)
    formats.typed = None if place.typed is None else ((place.row, place.column), place.typed)
    size = max(1, height - 2)
    place.top = window(place.row, place.top, size, count)
    rows = range(place.top, min(count, place.top + size))
    sample = sorted({*rows, *range(count if count <= _SAMPLED_ROWS else 0)})
    index_width = _index_width(table, sample, width)
    place.left = max(min(place.left, place.column), place.column - width // 3)
    if table.baseline:
        fitting = _fitting(formats, 0, sample, width - index_width)[0]
        formats.arrows_only = len(fitting) < len(table.columns)
    if len(table.columns) <= 8:
        place.left = 0
    while True:
        columns, header_room = _fitting(formats, place.left, sample, width - index_width)
        if place.column in columns:
            break
        place.left += max(1, place.column - max(columns) - 1)
    shown = []
    if len(rows) < count:
        shown.append(f"rows {rows[0] + 1:,}-{rows[-1] + 1:,} of {count:,}")
    if len(columns) < len(table.columns):
        shown.append(f"columns {min(columns) + 1}-{max(columns) + 1} of {len(table.columns)}")
    title = [(clean(table.title), "title"), ("   " + ", ".join(shown), "dim")]
    if formats.arrows_only and cursor and (moved := formats.change(place.row, place.column))[0]:
        title += [("  this cell from the baseline:", "dim"), moved]
    at = (place.row, place.column) if cursor else None
    lines = _lines(table, rows, columns, index_width, header_room, at)
    return [title, *_with_meanings(lines, table, rows, width)]


def whole_table(table: Table, width: int, most_rows: int | None) -> list[Line]:
    """Every column, in as many bands as the width needs, and the first and last rows."""
    count, formats = len(table.index), _Cells(table)
    rows = printed_rows(count, most_rows)
    skipped = count - len(rows)
    index_width = _index_width(table, rows, width)
    lines, first = heading(table.title), 0
    while first < len(table.columns) and rows:
        if most_rows and first >= most_rows:
            rest = len(table.columns) - first
            return [*lines, [(f"({rest:,} more columns: --full prints them)", "dim")]]
        columns, header_room = _fitting(formats, first, rows, width - index_width)
        band = _lines(table, rows, columns, index_width, header_room, None)
        band = _with_meanings(band, table, rows, width)
        if skipped:
            band.insert(-5, [(f"({skipped:,} more rows: --full prints them)", "dim")])
        lines += [[], *band] if first else band
        first += len(columns)
    return lines
