"""Tell which layout a grid has, and turn it into the fields of a model."""

import re
from dataclasses import replace

from ...core.errors import InputError, listed
from ...core.fields import Fields
from ...core.report.notes import Note, note, warning
from ..formats.grid import Grid, Row
from ..formats.numerals import is_number
from ..source_options import Reading
from . import life_table, stage_table, table, transitions
from .matrix import NotAMatrix, find_matrices, key
from .records import Records, records_of
from .several import matrix_fields

# The first to claim a grid has it. Where none does, it is a matrix if it can be, else a table.
LAYOUTS = (transitions.LAYOUT, stage_table.LAYOUT, life_table.LAYOUT, table.LAYOUT)


def grid_fields(grid: Grid, reading: Reading, guesses: dict[str, str]) -> Fields:
    records = records_of(grid, reading.column)
    records = records if records and records.rows else None
    if reading.layout in (None, "matrix") and records and (inner := _around_labels(grid, records)):
        guesses["layout"] = "matrix"
        fields = matrix_fields(find_matrices(inner[0]))
        return fields | {"notes": [*fields["notes"], *inner[1]]}
    layout = reading.layout or next(
        (one.name for one in LAYOUTS if records and one.claims(records)), None
    )
    if layout in (None, "matrix"):
        try:
            found = find_matrices(grid, lenient=bool(layout))
            if not found:
                raise NotAMatrix("no matrix of numbers was found. Check --separator and --decimal.")
        except NotAMatrix:
            records = records or _unheaded_series(grid)
            if layout or records is None or len(records.header) < 2:
                raise
            layout = "table"
        else:
            guesses["layout"] = "matrix"
            return matrix_fields(found)
    if records is None:
        raise InputError(f"a {layout} needs a header with rows beneath it. Check --separator.")
    guesses["layout"] = layout
    return next(one for one in LAYOUTS if one.name == layout).fields(records.sound(), reading)


def _unheaded_series(grid: Grid) -> Records | None:
    """Two columns of numbers, the first of which are rising years."""
    rows = tuple(row for row in grid.rows if row.cells)
    if len(rows) < 3 or not all(
        len(row.cells) == 2 and re.fullmatch(r"[12]\d{3}", row.cells[0]) for row in rows
    ):
        return None
    return Records(
        grid,
        ("year", "count"),
        rows,
        (note("header", "With no header, the columns were taken as year and count."),),
        {},
    )


def _around_labels(grid: Grid, records: Records) -> tuple[Grid, list[Note]] | None:
    """A labelled matrix with more columns than its own, or with its labels not in the first: the
    grid of just the matrix, and a note."""
    header = [key(name) for name in records.header]
    if not 1 < len(records.rows) < len(header) <= len(records.rows) + 10:
        return None
    for j in range(len(header)):
        labels = set(map(key, records.cells(j)))
        own = [k for k, name in enumerate(header) if name in labels and k != j]
        if len(labels) == len(own) == len(records.rows) and (j or len(own) < len(header) - 1):
            if all(map(is_number, records.cells(j))):
                continue
            names = Row(records.rows[0].line - 1, ("", *(records.header[k] for k in own)))
            rows = (Row(row.line, tuple(row.cells[k] for k in (j, *own))) for row in records.rows)
            extra = [name for k, name in enumerate(records.header) if k not in (j, *own)]
            left_out = f"Columns that are not stages were left out: {listed(extra)}."
            notes = [warning("left-out", left_out)] if extra else []
            return replace(grid, rows=(names, *rows)), [*notes, *records.notes]
    return None
