"""Records as the columns and rows of a table."""

import re
from typing import Any

from ...core.arrays import Cells
from ...core.report.words import exact
from ..formats.dates import iso_dates
from ..formats.numerals import is_missing, is_number
from ..source_options import Reading
from .layout import Layout
from .records import Records

_TALLEST_STACK = 20_000


def is_table(records: Records) -> bool:
    """Whether the records plainly cannot be a matrix."""
    if {"time", "count"} & set(records.chosen) or None not in (
        records.role("time"),
        records.role("count"),
    ):
        return True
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
    return cells >= 4 or tall or (any(worded[1:]) and not labels)


def typed_column(records: Records, column: int, reading: Reading) -> list[Any]:
    """Numbers where a column is mostly numbers, ISO dates where it is dates, else the text."""
    cells = records.cells(column)
    first_row = dict(zip(reversed(cells), reversed(records.rows), strict=True))
    present = [cell for cell in first_row if cell and not is_missing(cell)]
    converted: dict[str, Any] = dict(iso_dates(present, reading.date_order))
    numeric = [cell for cell in present if is_number(cell)]
    codes = any(re.fullmatch(r"0[0-9]+|[0-9]{16,}", cell) for cell in numeric)
    if not converted and not codes and 2 * len(numeric) >= len(present):
        for cell in numeric:
            value = records.grid.number(cell, records.place(first_row[cell], column))
            converted[cell] = f"{exact(round(100 * value, 12))}%" if cell.endswith("%") else value
    return [converted.get(cell, cell) for cell in cells]


def table_fields(records: Records, reading: Reading) -> dict[str, Any]:
    columns = [typed_column(records, j, reading) for j in range(len(records.header))]
    lines = [row.line for row in records.rows]
    return {
        "kind": "table",
        "columns": records.header,
        "row_numbers": lines[0] if lines[-1] - lines[0] == len(lines) - 1 else lines,
        "rows": Cells(zip(*columns, strict=True)),
        "notes": list(records.notes),
        **{
            f"{role}_column": records.header[j]
            for role, j in records.chosen.items()
            if role in ("time", "count")
        },
    }


LAYOUT = Layout("table", is_table, table_fields)
