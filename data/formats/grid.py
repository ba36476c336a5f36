"""Text to a grid of cells: the one path for matrices and for tables of every kind."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from ...core import limits
from ...core.errors import InputError, located, quoted
from ...core.fields import int_if_whole
from ...core.report.words import exact
from ...core.tables.conditions import level_text
from ..source_options import Reading
from . import numerals
from .printouts import unwrapped

_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_SAMPLE = 60


class Row(NamedTuple):
    """The cells of a row up to its last filled one, and its line in the file."""

    line: int
    cells: tuple[str, ...]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Grid:
    """`decimal` is None where the file does not show its decimal mark. `short` holds the lines
    with fewer separators than most, whose last cells are missing and not just blank."""

    rows: tuple[Row, ...]
    decimal: str | None = "."
    separator: str = ""
    name: str = ""
    short: frozenset[int] = frozenset()

    @property
    def has_numbers(self) -> bool:
        return any(sum(map(numerals.is_number, row.cells)) > 1 for row in self.rows)

    def number(self, cell: str, place: str) -> float:
        with located(place):
            value = numerals.number(cell, self.decimal)
            if value is None and (not cell or numerals.is_missing(cell)):
                raise InputError(f"the value is missing ({cell or 'blank'}). Fill it in.")
            if value is None:
                raise InputError(f"{quoted(cell)} is not a number. Correct it.")
        return int_if_whole(value)


def cell_text(value: object) -> str:
    """A typed cell, of a workbook or a data frame, as text that can be read in only one way."""
    if isinstance(value, float):
        text = exact(value) if value == value else "NA"
        is_ambiguous = len(set(numerals.readings(text)) - {None}) > 1
        return text + "0" if is_ambiguous else text
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    return level_text(value)


def grid_of(
    lines: Iterable[tuple[int, Sequence[str]]],
    reading: Reading,
    separator: str = "",
    name: str = "",
) -> Grid:
    """A grid from numbered rows of cells, without spaces around cells or wholly empty columns."""
    rows = []
    for line, cells in lines:
        trimmed = [cell.strip() for cell in cells]
        while trimmed and not trimmed[-1]:
            trimmed.pop()
        rows.append(Row(line, tuple(trimmed)))
    limits.at_most(len(rows), limits.ROWS, "rows")
    # A title may stand in a column of its own, left of the table.
    body = [row for row in rows if len(row.filled) > 1] or rows
    unused = set(range(max((len(row.cells) for row in body), default=0)))
    for row in body:
        unused -= {j for j in unused if j < len(row.cells) and row.cells[j]}
        if not unused:
            break
    if unused:
        rows = [_without_columns(row, unused) for row in rows]
    cells = {cell for row in body for cell in row.cells if separator or not _is_typed(cell)}
    return Grid(
        tuple(rows), reading.decimal or numerals.decimal_mark(cells, separator), separator, name
    )


def _without_columns(row: Row, unused: set[int]) -> Row:
    return Row(row.line, tuple(c for j, c in enumerate(row.cells) if c or j not in unused))


def split_text(text: str, reading: Reading) -> Grid:
    limits.at_most(text.count("\n"), limits.ROWS, "rows")
    cells = max(map(text.count, ",;\t"))
    limits.at_most(cells, limits.TABLE_CELLS, "cells")
    first = text[: max(0, text.find("\n"))] or text
    limits.at_most(max(map(first.count, ",;\t")) - 1, limits.COLUMNS, "columns")
    lines = text.split("\n")
    if all(line.startswith("##") for line in lines if line.strip()):  # as knitr prints results
        lines = [line[2:] for line in lines]
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I)
    if declared:
        lines[0] = ""
    separator = _SEPARATORS.get((reading.separator or "").lower(), reading.separator)
    if separator is not None and (len(separator) != 1 or separator in '"\n\r'):
        raise InputError(
            f"--separator must be one character, tab or space, not {quoted(separator)}."
        )
    kept = ["" if _is_comment(line) else line for line in lines]
    separator = separator or (declared[1] if declared else _detect_separator(kept))
    if separator == " ":
        kept = unwrapped(kept)
    rows = _split(kept, separator)
    if separator == "|":
        rows = [(n, cells) for n, cells in rows if not re.fullmatch(r"[-:+ ]{3,}", "".join(cells))]
    if separator != " ":
        rows = _with_commented_header(rows, lines, separator)
    usual = Counter(len(cells) for _, cells in rows if len(cells) > 1).most_common(1)
    short = frozenset(line for line, cells in rows if usual and len(cells) < usual[0][0])
    return replace(grid_of(rows, reading, separator), short=short)


def _is_comment(line: str) -> bool:
    if line[:1].isalnum():
        return False
    return bool(re.match(r'\s*"?(#(?![0-9]+\s*[,;\t"]|[,;\t]|N/A|[A-Z/0]+[!?])|//|%\s|>+\s)', line))


def _with_commented_header(
    rows: list[tuple[int, list[str]]], lines: list[str], separator: str
) -> list[tuple[int, list[str]]]:
    """NumPy writes the header as a comment, just above rows that are all numbers."""
    line, cells = next(((line, cells) for line, cells in rows if any(cells)), (1, []))
    if line > 1 and lines[line - 2].startswith("#") and all(map(numerals.is_number, cells)):
        header = lines[line - 2].lstrip("# ").split(separator)
        if len(header) == len(cells) > 1 and not any(map(numerals.is_number, header)):
            return [(line - 1, header), *(row for row in rows if row[0] >= line)]
    return rows


def _split(lines: list[str], separator: str, strict: bool = True) -> list[tuple[int, list[str]]]:
    if separator == " ":
        lines = [line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, start = [], 1
    try:
        for cells in reader:
            if reader.line_num > start:
                if strict and reader.line_num == len(lines) and cells[-1].endswith("\n"):
                    raise csv.Error
                cells = [" ".join(cell.split()) for cell in cells]
            rows.append((start, cells))
            start = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(
                f"line {start} opens a quote that is not closed, or holds an overlong cell."
            ) from None
    return rows


def _detect_separator(lines: list[str]) -> str:
    """The separator that yields the most numbers, and then the most even rows."""
    sample = [line[:2000] for line in lines[: 50 * _SAMPLE] if line.strip()][:_SAMPLE]
    candidates = [mark for mark in "\t;,|" if any(mark in line for line in sample)]
    if sum("\t" in line.strip() for line in sample) <= len(sample) / 2:
        candidates.append(" ")

    def score(separator: str) -> tuple[int, int]:
        rows = [cells for _, cells in _split(sample, separator, strict=False) if len(cells) > 1]
        widths = Counter(map(len, rows))
        # Spaces also part the words of a title or a name, whose numbers are no evidence.
        if separator == " ":
            rows = [r for r in rows if not any(_is_joined(cell) for cell in r)]
            rows = [r for r in rows if numerals.is_number(r[-1]) or numerals.is_missing(r[-1])]
        numbers = sum(numerals.is_number(cell.strip()) for row in rows for cell in row)
        return numbers, max(widths.values(), default=0)

    return max(candidates, key=score)


def _is_joined(cell: str) -> bool:
    """Whether a cell holds another separator that is no decimal comma or R's row label."""
    return bool(re.search(r"[;|,]", cell)) and not re.fullmatch(
        r"[-+]?[\d.]+,\d+\S*|\[\d+,\]", cell
    )


def _is_typed(cell: str) -> bool:
    """In a workbook, a true number says nothing of how numbers stored as text are written."""
    return "," not in cell and numerals.readings(cell)[1] is None
