"""Tell which layout a grid has, and turn it into the fields of a model."""

import re
from typing import Any

from ...core.errors import InputError, located
from ...core.models import build_model
from ..source_options import Reading
from .grid import Grid
from .life_tables import is_life_table, is_stage_table, life_table_fields, stage_table_fields
from .matrices import Found, NotAMatrix, find_matrices
from .numerals import is_number
from .records import Records, records_of
from .tables import table_fields

Fields = dict[str, Any]
_TALLEST_STACK = 20_000


def grid_fields(grid: Grid, reading: Reading, guesses: dict[str, str]) -> Fields:
    records = records_of(grid, reading.column)
    records = records if records and records.rows else None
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
    if layout == "table":
        return table_fields(records, reading)
    return {"life-table": life_table_fields, "stage-table": stage_table_fields}[layout](records)


def _by_header(records: Records) -> str | None:
    """The layout that the header and the columns settle; None where it may be a matrix."""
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
        ("With no header, the columns were taken as year and count.",),
        {},
    )


def matrix_fields(found: list[Found]) -> Fields:
    """One matrix, or a set of several."""
    each = [{"stages": one.labels or None, "matrix": one.rows, "notes": one.notes} for one in found]
    if len(found) == 1:
        return each[0]
    from ...core.models.matrix_set import set_of

    names = [one.title or f"matrix {k}" for k, one in enumerate(found, 1)]
    models = []
    for name, fields in zip(names, each, strict=True):
        with located(name):
            models.append(build_model(fields))
    return set_of(names, models)
