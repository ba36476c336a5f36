"""A square of cells with its labels, and what the ways of finding one share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from ....core.errors import InputError, listed
from ....core.report.notes import Note, note
from ...formats.grid import NUMBER, Grid, Row
from ..words import is_result, is_start


class Mislabelled(InputError):
    """Plainly a matrix, but its labels do not fit."""


@dataclass
class Square:
    """`rows` hold the cells of the matrix alone, in the order of `labels`, which a bare matrix
    lacks. `labelling` says how its rows and columns are labelled. `name` tells it from others
    under the same header, and `start` is a column of starting numbers beside it. `fault` says
    where a line has too few or too many cells."""

    labels: list[str]
    rows: list[Row]
    labelling: Literal["alike", "automatic", "unlike", "numbered", "one side", "none"]
    header: Row | None = None
    corner: str = ""
    name: str = ""
    fault: str = ""
    start: list[Row] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    numbers: tuple[list[Sequence[float | str]], list[Note]] | None = None  # parsed when needed

    @property
    def first_line(self) -> int:
        return (self.header or self.rows[0]).line


def note_other_columns(
    grid: Grid, square: Square, header: Row, run: list[Row], extra: list[int]
) -> None:
    for j in extra:
        if is_start(header.cells[j]) and not square.start:
            square.start = [row.part([j]) for row in run]
            square.notes.append(note("start", f"'{header.cells[j]}' gave the starting numbers."))
            extra = [other for other in extra if other != j]
    numeric = [j for j in extra if any(row.kinds[j : j + 1] == NUMBER for row in run)]
    if extra:
        text = f"Columns that are not stages were left out: {listed(map(header.cell, extra))}."
        doubted = any(not is_result(header.cells[j]) for j in numeric)
        square.notes.append(note("left-out", text, warn=doubted))


def cut_short(grid: Grid, rows: list[Row], last: int) -> str:
    """A line that stops before the matrix's last column lacks cells, which are not just blank."""
    edge = grid.columns[min(last, len(grid.columns) - 1)] + max(0, last + 1 - len(grid.columns))
    for row in rows:
        written = len(row.cells) if grid.is_spaced else grid.written.get(row.line, edge + 1)
        if (missing := (last if grid.is_spaced else edge) + 1 - written) > 0:
            return uneven(grid, row, len(rows) - missing, len(rows))
    return ""


def uneven(grid: Grid, row: Row, count: int, size: int) -> str:
    text = f"line {row.line} has {count} values, but a square matrix of {size} stages needs {size}."
    return f"{text} {grid.overrun_advice if count > size else 'Check that line.'}"
