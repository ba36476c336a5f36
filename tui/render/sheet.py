"""A sheet of cells, with the ranges that were taken outlined."""

from collections.abc import Sequence

from ...data.formats.grid import NUMBER, Grid, Row
from ...data.formats.ranges import Range, column_letters
from .text import Line, cells, clean, fit

_WIDEST = 11


def sheet_lines(sheet: Grid, taken: Sequence[Range], width: int, height: int) -> list[Line]:
    """Scrolled to the first range. Bars at its sides mark each, as well as the style."""
    whole = sheet.extent()
    focus = taken[0] if taken else whole
    top = max(whole.top, min(focus.top - 1, whole.bottom - height + 2))
    numbers = range(top, min(whole.bottom + 1, top + height - 1))
    by_line = {row.line: row for row in sheet.rows if row.line in numbers}
    rows = [by_line.get(number, Row(number, (), "")) for number in numbers]
    margin = len(str(numbers[-1]))
    widths = _widths(rows, whole.left, whole.right, width - margin - 1)
    if min(focus.right, focus.left + 3, whole.right) not in widths:
        widths = _widths(rows, max(whole.left, focus.left - 1), whole.right, width - margin - 1)
    heads = "".join(f" {column_letters(j).center(size)}" for j, size in widths.items())
    more = " …" if whole.right not in widths else ""
    lines: list[Line] = [[(" " * margin + heads + more, "dim")]]
    for row in rows:
        line: Line = [(str(row.line).rjust(margin), "dim")]
        before = None
        for j, size in widths.items():
            own = next((one for one in taken if one.holds(row.line, j)), None)
            text = fit(clean(row.cell(j)), size, right=row.kinds[j : j + 1] == NUMBER)
            line += [("│" if own != before else " ", "accent"), (text, "reverse" if own else "")]
            before = own
        lines.append([*line, ("│" if before else "", "accent")])
    return lines


def _widths(rows: list[Row], first: int, last: int, room: int) -> dict[int, int]:
    """Of as many columns as fit. A title is cut short, so that it does not widen its column."""
    widths = {}
    for j in range(first, last + 1):
        own = [cells(row.cell(j)) for row in rows if len(row.filled) > 1]
        titles = [min(cells(row.cell(j)), 8) for row in rows]
        size = min(_WIDEST, max(2, *own, *titles))
        if (room := room - size - 1) < 2:
            break
        widths[j] = size
    return widths
