"""Records as the columns and rows of a table."""

import re
from collections.abc import Collection
from typing import Any

from ...core.arrays import Cells
from ...core.errors import InputError
from ...core.fields import Fields
from ...core.report.durations import unit_in
from ...core.report.notes import Note, note
from ...core.report.words import exact, words_in
from ...core.tables.conditions import made_columns, plain
from ...core.tables.headers import DATE_HEADERS, columns_for, naming_advice
from ..formats.dates import day_numbers, iso_dates
from ..formats.grid import WORD
from ..formats.numerals import is_missing, is_number, readings
from ..source_options import Reading
from .block import Block
from .cell_spreads import with_spread_columns
from .layout import Clue, Found, Layout
from .records import Records

RATE_ROLES = ("name", "mean", "sd", "se")


def weigh_table(block: Block) -> list[Clue]:
    if not (records := block.records):
        return []
    if records.header_line is None:
        return [Clue(-1, "it has no header")]
    clues = [Clue(0, "it has a header")] if len(records.header) > 1 or not block.squares else []
    if any(records.share(j, WORD) > 0.9 for j in range(1, min(len(records.header), 50))):
        clues.append(Clue(2, "it has columns of words"))
    return clues


def read_table(block: Block) -> list[Found]:
    if not block.records:
        raise InputError("a table needs a header with rows beneath it.")
    records = with_spread_columns(block.records.sound(), block.survey)
    fields = table_fields(records, block.survey.reading)
    spreads = {j: role for role, j in records.chosen.items() if role in RATE_ROLES}
    if spreads:  # a table of rates finds these by their headers
        names = (
            f"{name}.2" if plain(name) in spreads.values() else name for name in records.header
        )
        fields["columns"] = [spreads.get(j, name) for j, name in enumerate(names)]
    return [Found("", with_early_steps(fields, records, block))]


def with_early_steps(fields: Fields, records: Records, block: Block) -> Fields:
    """A model cannot exist without the steps that make the columns of its roles."""
    changes = block.survey.changes
    if not any(records.names[j] in made_columns(changes.rate) for j in records.chosen.values()):
        return fields
    block.survey.applied = changes
    steps = {"recode": changes.recode, "where": changes.where, "rates": changes.rate}
    order = {"id": changes.id, "time_column": changes.time_column}
    return {key: value for key, value in (steps | order).items() if value} | fields


def read_rates(block: Block) -> list[Found]:
    if not block.survey.changes.matrix:
        raise InputError("a table of rates needs --matrix, such as '[0 F; Sj Sa]', of their names.")
    return read_table(block)


def _flags(block: Block) -> str:
    records = block.records
    advice = naming_advice(records.header, len(records.rows)) if records else ""
    return f"--layout table. {advice}".rstrip(". ")


def table_fields(records: Records, reading: Reading) -> Fields:
    notes = list(records.notes)
    columns = [_typed_column(records, j, reading, notes) for j in range(len(records.header))]
    lines = [row.line for row in records.rows]
    in_a_run = lines == list(range(lines[0], lines[0] + len(lines)))
    return {
        "kind": "table",
        "columns": records.header,
        "row_numbers": lines[0] if in_a_run else lines,
        "rows": Cells(zip(*columns, strict=True)),
        "notes": notes,
        **{
            f"{role}_column": records.names[j]
            for role, j in records.chosen.items()
            if role in ("time", "count")
        },
    }


def _typed_column(records: Records, column: int, reading: Reading, notes: list[Note]) -> list[Any]:
    """Numbers where a column is mostly numbers, ISO dates where it is dates, else the text."""
    cells, grid = records.cells(column), records.grid
    first_row = dict(zip(reversed(cells), reversed(records.rows), strict=True))
    present = [cell for cell in first_row if cell and not is_missing(cell)]
    converted: dict[str, Any] = dict(iso_dates(present, reading.date_order))
    converted = converted or _dates_from_numbers(records, column, present, notes)
    numeric = [cell for cell in present if is_number(cell)]
    codes = any(re.fullmatch(r"0[0-9]+|[0-9]{16,}", cell) for cell in numeric)
    if not converted and not codes and 2 * len(numeric) >= len(present):
        labels = column == 0 and grid.decimal == "." and grid.separator == ","
        for cell in numeric:
            if labels and readings(cell)[0] is None and "." not in "".join(numeric):
                continue  # such as the age class "3,4"
            value = grid.number(cell, records.place(first_row[cell], column))
            converted[cell] = f"{exact(round(100 * value, 12))}%" if cell.endswith("%") else value
    return [converted.get(cell, cell) for cell in cells]


def _dates_from_numbers(
    records: Records, column: int, cells: Collection[str], notes: list[Note]
) -> dict[str, str]:
    """Day numbers as dates, where the header says dates, or says times without a unit."""
    name = records.header[column]
    words = [word.casefold() for word in words_in(name)]
    says_date = bool(set(words) & set(DATE_HEADERS))
    is_only_time = column == 0 and not columns_for("time", records.header)
    says_time = column == records.role("time") or (words == ["data"] and is_only_time)
    if not (says_date or (says_time and not unit_in(name))):
        return {}
    dates, counted = day_numbers(cells, records.grid.decimal or ".")
    if dates:
        span = f"{min(dates.values())[:10]} to {max(dates.values())[:10]}"
        text = f"The numbers in {name} were read as {counted}: {span}."
        notes.append(note("dates", text, warn=not says_date))
    return dates


TABLE = Layout(
    "table", weigh_table, read_table, ("time", "count", *RATE_ROLES), keeps_rows=True, flags=_flags
)
RATES = Layout("rates", lambda _: [], read_rates, RATE_ROLES, keeps_rows=True)
