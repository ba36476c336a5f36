"""A series of counts: in two columns, across the sheet, or as bare counts with no times."""

import re
from itertools import pairwise

from ...core.errors import listed
from ...core.report.notes import note, warning
from ...core.report.words import counted
from ...core.tables.headers import columns_for
from ..formats import numerals
from ..formats.grid import NUMBER, WORD, Row
from .block import Block
from .layout import Clue, Found, Layout
from .records import Records, chosen_roles
from .table import read_table
from .words import is_year

_FEWEST_COUNTS = 3
# More rows than this under a header of years are more likely individuals than populations.
_MOST_SERIES = 30


def weigh(block: Block) -> list[Clue]:
    if _across(block):
        return [Clue(5, "times head its columns")]
    if _bare(block):
        return [Clue(3, "it is one run of counts")]
    if not (records := block.records):
        return []
    time, count = records.role("time"), records.role("count")
    if {"time", "count"} & set(records.chosen) or block.survey.reading.layout == "series":
        return [Clue(8, "its columns were named")]
    if time is not None and count is not None and records.share(count, NUMBER) > 0.5:
        return [Clue(5, "it has a column of times and one of counts")]
    is_timed = time == 0 or all(map(is_year, records.cells(0)))
    if len(records.header) == 2 < len(records.rows) and is_timed:
        return [Clue(5, "it has a column of times and one other")]
    return []


def read(block: Block) -> list[Found]:
    if reshaped := _across(block) or _bare(block):
        for row in (row for row in reshaped.rows if row.kinds.endswith(WORD)):
            block.grid.number(row.cells[-1], f"line {row.line}, {row.cells[-2]}")
        return read_table(Block(reshaped.grid, block.survey, given=reshaped))
    (found,) = read_table(block)
    if block.survey.reading.layout == "series" and (records := block.records):
        two = len(records.header) == 2
        for default, role in enumerate(("time", "count")):
            known = records.role(role) is not None or not two
            column = records.needed(role, f"the {role}") if known else default
            found.fields[f"{role}_column"] = records.names[column]
    return [found]


def _times_in(row: Row) -> range:
    """Where a row's times are: years in order either way, or any rising numbers after a word such
    as Day. Words may follow them, as Total does."""
    cells = [_as_year(cell) for cell in row.cells]
    is_timed = bool(columns_for("time", row.cells[:1])) and not any(map(is_year, cells))
    places = [j for j, cell in enumerate(cells) if is_year(cell) or (is_timed and cell.isdecimal())]
    span = range(places[0], places[-1] + 1) if places else range(0)
    times = [(len(cells[j]) * is_timed, cells[j]) for j in places]
    is_ordered = times in (sorted(set(times)), sorted(set(times), reverse=True))
    is_alone = row.where(NUMBER) <= {*span} and len(places) == len(span)
    return span if len(span) >= _FEWEST_COUNTS and is_ordered and is_alone else range(0)


def _as_year(cell: str) -> str:
    """R writes X2001 for 2001."""
    return re.sub(r"^[XY]_?(?=\d{4}$)", "", cell)


def _has_states(row: Row, start: int, end: int) -> bool:
    """Words such as `dead` belong to individuals. One such as `about 40` is a faulty count."""
    words = (row.cells[j] for j in row.where(WORD) if start <= j < end)
    return any(not re.search(r"(?<![^\W\d])\d|^inf$", word, re.I) for word in words)


def _across(block: Block) -> Records | None:
    """A row for each label and year, where the years run across the top."""
    rows, reading = block.grid.rows, block.survey.reading
    at = next((k for k, row in enumerate(rows[:12]) if _times_in(row)), None)
    if at is None or (block.records and block.records.is_turned):
        return None
    header, span = rows[at], _times_in(rows[at])
    years, labels = [_as_year(header.cells[j]) for j in span], list(header.cells[: span.start])
    body = [row for row in rows[at + 1 :] if row.has_numbers]
    if not labels and body and all(row.kinds[0] == WORD for row in body):
        labels = [""]  # R and spaced text leave the corner out.
    end, after = len(labels) + len(years), header.cells[span.stop :]
    are_individuals = len(body) > _MOST_SERIES or columns_for("id", labels)
    if not body or (are_individuals and reading.layout != "series"):
        return None
    if any(len(row.cells) > end + len(after) or _has_states(row, len(labels), end) for row in body):
        return None
    if block.grid.is_spaced and any(len(row.cells) < end for row in body):
        return None
    time = "year" if is_year(years[0]) else labels[0]
    is_taken = [
        not name or columns_for("time", [name]) or columns_for("count", [name]) for name in labels
    ]
    names = [
        f"series {j + 1}" if j and taken else "series" if taken else labels[j]
        for j, taken in enumerate(is_taken)
    ]
    long = (
        Row.of(row.line, (*map(row.cell, range(len(labels))), year, row.cell(len(labels) + k)))
        for row in body
        for k, year in enumerate(years)
    )
    text = "The times run across the sheet, so each cell became a row, with a time and a count."
    text += f" These columns were left out: {listed(after)}." if after else ""
    names = (*names, time, "count")
    chosen = chosen_roles(reading.column, names) if reading.layout == "series" else {}
    return Records(block.grid, names, tuple(long), (note("header", text),), chosen, header.line)


def _bare(block: Block) -> Records | None:
    """The sheet's only numbers, in one column or one row, as counts that are a step apart."""
    grid, survey, rows = block.grid, block.survey, block.number_rows
    is_alone = (
        survey.reading.range or not survey.sheet or survey.sheet.number_count == grid.number_count
    )
    if not rows or not is_alone or survey.reading.column or grid.number_count < _FEWEST_COUNTS:
        return None
    if len(rows) == 1:
        line, cells = rows[0].line, rows[0].cells[rows[0].kinds[0] == WORD :]
        counts = dict(enumerate(Row.of(line, [cell]) for cell in cells))
        if len(grid.rows) > 1 and len(grid.rows[0].cells) >= len(cells):
            return None  # a header over one record
    else:
        rows = [row for row in grid.rows if rows[0].line <= row.line <= rows[-1].line]
        if re.fullmatch(r"(?i)(remark|note|comment)s?", grid.rows[0].cell(1)):
            rows = [row.part([0]) for row in rows]
        gap = min(b.line - a.line for a, b in pairwise(rows))
        counts = {(row.line - rows[0].line) // gap: row for row in rows}
    if any(len(row.cells) > 1 or WORD in row.kinds for row in counts.values()):
        return None
    given = [row.cells[0] for row in counts.values() if row.has_numbers]
    values = [max(filter(None, numerals.readings(cell)), default=0) for cell in given]
    are_counts = min(values) >= 0 and 2 * sum(value > 1 for value in values) > len(values)
    if survey.reading.layout != "series" and (not are_counts or _times_in(Row.of(0, given))):
        return None
    notes = [note("header", "The counts have no times, so they were taken to be one step apart.")]
    if is_year(given[0]) and not any(0.5 < one / values[0] < 2 for one in values[1:]):
        text = (
            f"The first number, {given[0]}, was read as a count. If it is a year, delete it or "
            "leave it out with --range."
        )
        notes.append(warning("header", text))
    if missed := max(counts) + 1 - len(counts):
        text = (
            f"The counts have {counted(missed, 'blank line')} among them, and each was taken for a "
            "step without a count. If that is wrong, delete those lines."
        )
        notes.append(warning("gap", text))
    timed = tuple(Row.of(row.line, (str(step), row.cell(0))) for step, row in counts.items())
    return Records(grid, ("time", "count"), timed, tuple(notes), {}, rows[0].line)


LAYOUT = Layout("series", weigh, read, ("time", "count"), keeps_rows=True)
