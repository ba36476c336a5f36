"""Records as the columns and rows of a table."""

import re
from typing import Any

from ...core.arrays import Cells
from ...core.report.words import exact
from ..formats.dates import iso_dates
from ..formats.numerals import is_missing, is_number
from ..source_options import Reading
from .records import Records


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
