"""Notes that name the numbers that a reading does not use."""

from collections.abc import Iterable

from ...core.errors import listed
from ...core.report.notes import Note, note
from ..formats.grid import NUMBER, Grid, Row
from ..formats.ranges import Range

Cell = tuple[int, int]


def number_cells(rows: Iterable[Row], first: int = 0) -> list[Cell]:
    """The line and position of each number, from a position on."""
    return [
        (row.line, j)
        for row in rows
        if NUMBER in row.kinds[first:]
        for j in sorted(row.where(NUMBER))
        if j >= first
    ]


def left_out(grid: Grid, cells: list[Cell], why: str, *, warn: bool = False) -> list[Note]:
    """A note with a range for each run of lines; none where there are no cells."""
    if not cells:
        return []
    if not grid.has_addresses:
        lines = listed(sorted({line for line, _ in cells}))
        return [note("left-out", f"Left out {why}: line {lines}.", warn=warn)]
    ranges: list[Range] = []
    for line, position in sorted(cells):
        column = grid.columns[min(position, len(grid.columns) - 1)]
        if ranges and line <= ranges[-1].bottom + 1:
            top, left, _, right = ranges.pop()
            ranges.append(Range(top, min(left, column), line, max(right, column)))
        else:
            ranges.append(Range(line, column, line, column))
    return [note("left-out", f"Left out {why}: {listed(ranges)}.", warn=warn)]
