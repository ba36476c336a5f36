"""Tell which layout a grid has, and turn it into the fields of a model."""

import re
from dataclasses import replace

from ...core.errors import InputError, listed, located
from ...core.fields import Fields
from ...core.models.building import build_model
from ...core.report.notes import Note, note, warning
from ..formats.grid import Grid, Row
from ..formats.numerals import is_number
from ..source_options import Reading
from .life_table import is_life_table, life_table_fields
from .matrix import Found, NotAMatrix, find_matrices, key
from .records import Records, records_of
from .stage_table import is_stage_table, stage_table_fields
from .table import table_fields
from .transitions import transition_columns, transition_matrices

_TALLEST_STACK = 20_000


def grid_fields(grid: Grid, reading: Reading, guesses: dict[str, str]) -> Fields:
    records = records_of(grid, reading.column)
    records = records if records and records.rows else None
    if reading.layout in (None, "matrix") and records and (inner := _around_labels(grid, records)):
        guesses["layout"] = "matrix"
        fields = matrix_fields(find_matrices(inner[0]))
        return fields | {"notes": [*fields["notes"], *inner[1]]}
    layout = reading.layout or (records and _by_header(records))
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
    records = records.sound()
    if layout == "transitions":
        return matrix_fields(transition_matrices(records))
    if layout == "table":
        return table_fields(records, reading)
    return {"life-table": life_table_fields, "stage-table": stage_table_fields}[layout](records)


def _by_header(records: Records) -> str | None:
    """The layout that the header and the columns settle; None where it may be a matrix."""
    if transition_columns(records):
        return "transitions"
    if is_stage_table(records):
        return "stage-table"
    if is_life_table(records):
        return "life-table"
    if {"time", "count"} & set(records.chosen) or None not in (
        records.role("time"),
        records.role("count"),
    ):
        return "table"
    cells = sum(
        bool(re.fullmatch(r"a[_.\[]?\d+[_.,]?\d+\]?", name, re.I)) for name in records.header
    )
    tall = len(records.rows) > _TALLEST_STACK
    sample = records.rows[:200]
    worded = [
        sum(bool(row.cells[j]) and not is_number(row.cells[j]) for row in sample)
        > 0.9 * len(sample)
        for j in range(min(len(records.header), 50))
    ]
    labels = set(records.cells(0)[:200]) & set(records.header)
    return "table" if cells >= 4 or tall or (any(worded[1:]) and not labels) else None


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


def matrix_fields(found: list[Found]) -> Fields:
    each: dict[str, Fields] = {}
    for number, one in enumerate(found, 1):
        name = (
            one.title
            if one.title and one.title not in each
            else f"{one.title or 'matrix'} {number}"
        )
        each[name] = {"stages": one.labels or None, "matrix": one.rows, "notes": one.notes}
    return joined_fields(each)


def joined_fields(each: dict[str, Fields]) -> Fields:
    """One model's fields as they are, or those of a set of several."""
    if len(each) == 1:
        return next(iter(each.values()))
    from ...core.models.kinds.matrix_set.joining import set_of

    models = []
    for name, fields in each.items():
        with located(name):
            models.append(build_model(fields))
    return set_of(list(each), models)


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
