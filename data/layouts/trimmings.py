"""What stands under a table's header and is no record: units, results and notes."""

import re
from collections.abc import Sequence

from ...core.models.pooled import pooled_by_name
from ...core.report.durations import unit_named
from ...core.report.notes import Note, note
from ...core.tables.headers import cell_columns, columns_for
from ..formats import numerals
from ..formats.grid import GAP, NUMBER, WORD, Grid, Row
from .left_out import left_out, number_cells
from .words import is_result


def without_trimmings(
    grid: Grid, body: list[Row], header: tuple[str, ...]
) -> tuple[tuple[str, ...], list[Row], list[Note]]:
    """Drop a row of units, repeats of the header, and results and notes at the end. A unit of
    time joins its header, since it decides the length of a step."""
    notes, results = [], []
    holds_matrices = cell_columns(header) is not None  # their mean is a matrix too
    body = [row for row in body if row.cells != header]
    numeric = [row.has_numbers for row in body[:2]]
    if (
        numeric == [False, True]
        and _is_units(*body[:2])
        and not _has_only_levels(body[0], body[1:])
    ):
        second = body.pop(0)
        if _known(second.cells) > max(1, _known(header)):
            header = tuple(second.cell(j) or name for j, name in enumerate(header))
        else:
            header = tuple(_with_unit(name, second.cell(j)) for j, name in enumerate(header))
            notes.append(note("left-out", f"Line {second.line} was taken as units or a title."))
    while len(body) > 1 and len(header) > 1:
        last = body[-1]
        apart = last.line > body[-2].line + 1 and len(last.filled) < len(header)
        if not apart and _has_only_levels(last, body[:-1]):
            break
        if not last.has_numbers and (len(last.filled) == 1 or apart):
            body.pop()
        elif _is_result(grid, body) and not (holds_matrices and pooled_by_name(last.filled[:3])):
            results.append(body.pop())
        else:
            break
    return header, body, notes + left_out(grid, number_cells(results), "as totals or results")


def _has_only_levels(row: Row, others: list[Row]) -> bool:
    """Whether a row has words, and other rows have each of them too. It is then a record, however
    many of its cells are blank."""
    words = {row.cells[j] for j in row.where(WORD)}
    if not words or any(map(is_result, words)):
        return False
    for other in others:
        words.difference_update(other.cells)
        if not words:
            return True
    return False


def _is_units(row: Row, first_record: Row) -> bool:
    """Whether a row without numbers is units or a title, and no record that lacks its values."""
    if any(map(numerals.is_missing, row.cells)):
        return False
    return len(row.filled) == 1 or bool(row.where(WORD + GAP) & first_record.where(NUMBER))


def _known(header: Sequence[str]) -> int:
    """How many roles a header fills, where it may be the second of two rows."""
    roles = ("age", "lx", "alive", "mx", "stage", "survival", "time", "count")
    words = [cell for cell in header if len(cell) > 1]
    return len({j for role in roles for j in columns_for(role, words)[:1]})


def _with_unit(name: str, cell: str) -> str:
    unit = cell.strip("()[] ").removeprefix("per ").removeprefix("in ").lstrip("/")
    return f"{name} ({unit})" if unit_named(unit) and "(" not in name else name


def _is_result(grid: Grid, body: list[Row]) -> bool:
    """Whether the last row holds a total or a result, and is no record."""
    *rest, last = body[-40:]
    labels = [j for j in last.where(WORD) if not any(j in row.where(WORD) for row in rest[:5])]
    if is_result(last.filled[0]):
        is_level = any(row.cells[:1] == last.cells[:1] for row in body[:-1]) and last.cell(0)
        return not is_level
    is_sparse = len(last.filled) < min(len(row.filled) for row in rest[:5])
    if labels and is_sparse:
        return len(rest) > 1 and GAP not in last.kinds and not re.search(r"\d", last.filled[0])
    return not last.cell(0) and all(row.cell(0) for row in rest) and sums_up(grid, body)


def sums_up(grid: Grid, body: list[Row]) -> bool:
    """Whether each number in the last row is the sum or the mean of its column."""
    *rest, last = body

    def value(cell: str) -> float:
        return numerals.number(cell, grid.decimal or ".") or 0

    totals = {j: sum(value(row.cell(j)) for row in rest) for j in last.where(NUMBER)}
    return all(
        any(
            abs(value(last.cells[j]) - one) <= 0.006 * abs(one)
            for one in (total, total / len(rest))
        )
        for j, total in totals.items()
    )
