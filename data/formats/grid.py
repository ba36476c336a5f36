"""A grid of cells as text: what every format becomes, and every layout reads."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

from ...core import limits
from ...core.errors import InputError, located, quoted
from ...core.fields import int_if_whole
from ...core.report.words import exact
from ...core.tables.conditions import level_text
from ...core.tables.headers import columns_for
from ..source_options import Reading
from . import numerals
from .ranges import Range, column_letters
from .spreads import as_mean, holds_spreads

# The kinds of cell. A gap stands where a number would: NA, a dash, a spreadsheet's error.
NUMBER, GAP, WORD, BLANK = "#", "?", "w", " "
UNCOMPUTED = "#formula never computed"
_ERROR = re.compile(r"#[A-Z/_0]+[!?]|Err:\d+")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T].*)?")
_TYPED = re.compile(r"(\[+|(matrix|rbind|cbind)\(c\() ?([-\d.eE/]+|NA|NaN)[ ,;]+[-\d.N]")
_LONG_ROW = 40
_SEARCHED_ROWS = 200


class Row(NamedTuple):
    """A row's line in the file, its cells up to the last filled one, and the kind of each."""

    line: int
    cells: tuple[str, ...]
    kinds: str

    @classmethod
    def of(cls, line: int, cells: Iterable[str]) -> Self:
        cells = tuple(cells)
        if len(cells) > _LONG_ROW and numerals.are_plain(cells[1:]):
            kinds = _kind(cells[0]) + NUMBER * (len(cells) - 1)
        else:
            kinds = "".join(map(_kind, cells)).rstrip()
        return cls(line, cells[: len(kinds)], kinds)

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def has_numbers(self) -> bool:
        return NUMBER in self.kinds

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    def where(self, kinds: str) -> set[int]:
        """The positions of the cells of these kinds."""
        return {j for j, kind in enumerate(self.kinds) if kind in kinds}

    def part(self, positions: Sequence[int]) -> "Row":
        if isinstance(positions, range):
            span = slice(positions.start, positions.stop)
            kinds = self.kinds[span].rstrip()
            return Row(self.line, self.cells[span][: len(kinds)], kinds)
        return Row.of(self.line, map(self.cell, positions))


@lru_cache(maxsize=200_000)
def _kind(cell: str) -> str:
    if not cell:
        return BLANK
    if numerals.is_number(cell) or numerals.is_fraction(cell) or _DATE.fullmatch(cell):
        return NUMBER
    if is_typed_matrix(cell):
        return NUMBER
    is_gap = cell in numerals.DASHES or numerals.is_missing(cell) or is_fault(cell)
    return GAP if is_gap else WORD


def is_typed_matrix(cell: str) -> bool:
    return bool(_TYPED.match(cell))


def is_fault(cell: str) -> bool:
    """Whether a cell is a spreadsheet's formula without a value."""
    return cell == UNCOMPUTED or bool(_ERROR.fullmatch(cell))


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything. `columns` says where each of their cells stands in the file.

    `decimal` is None where the file does not show its decimal mark. Of a text file, `comments`
    holds the comment lines, and `written` how many cells each line has, with its blank ones. Where
    it `has_spreads`, some cells are the means of pairs such as `0.4 (0.05)`.
    """

    rows: tuple[Row, ...]
    columns: Sequence[int]
    decimal: str | None = "."
    separator: str = ""
    name: str = ""
    comments: Mapping[int, str] = field(default_factory=dict)
    written: Mapping[int, int] = field(default_factory=dict)
    has_spreads: bool = False

    @property
    def is_spaced(self) -> bool:
        """Where spaces part the cells, none is blank, and a label may take up several."""
        return self.separator == " "

    @property
    def has_addresses(self) -> bool:
        """Whether its user sees lettered columns: not so in spaced text or a data frame."""
        return bool(self.separator.strip(" ") or self.name)

    @property
    def overrun_advice(self) -> str:
        """For a line with too many cells."""
        marks = " If its commas are decimal marks, save the file with semicolons between cells."
        return "Check that line." + (marks if self.separator == "," else "")

    @cached_property
    def number_count(self) -> int:
        return sum(row.kinds.count(NUMBER) for row in self.rows)

    def part(self, rows: Iterable[Row], positions: Sequence[int] | None = None) -> "Grid":
        """Some rows, with only the cells at these positions."""
        if positions is None or len(positions) == len(self.columns):
            return replace(self, rows=tuple(rows))
        if positions and list(positions) == list(span := range(positions[0], positions[-1] + 1)):
            positions = span
        parts = (row.part(positions) for row in rows)
        columns = [self.columns[j] for j in positions]
        return replace(self, rows=tuple(row for row in parts if row.cells), columns=columns)

    def within(self, cells: Range) -> "Grid":
        rows = (row for row in self.rows if cells.top <= row.line <= cells.bottom)
        inside = [j for j, column in enumerate(self.columns) if cells.left <= column <= cells.right]
        return self.part(rows, inside)

    def extent(self, rows: Sequence[Row] | None = None) -> Range:
        """The smallest range around these rows, or around all."""
        rows = self.rows if rows is None else rows
        left = min(len(row.kinds) - len(row.kinds.lstrip()) for row in rows)
        right = min(max(len(row.kinds) for row in rows), len(self.columns)) - 1
        lines = [row.line for row in rows]
        return Range(min(lines), self.columns[left], max(lines), self.columns[right])

    def address(self, line: int, position: int) -> str:
        return f"{column_letters(self.columns[min(position, len(self.columns) - 1)])}{line}"

    def number(self, cell: str, place: str) -> float:
        with located(place):
            value = numerals.number(cell, self.decimal)
            if value is not None:
                return int_if_whole(value)
            if cell == UNCOMPUTED or cell.startswith("="):
                raise InputError(
                    "it holds a formula that was never computed. Open the file in a spreadsheet, "
                    "recalculate, and save it."
                )
            if is_fault(cell):
                raise InputError(f"its formula gives {cell}. Mend it in the spreadsheet.")
            if not cell or numerals.is_missing(cell):
                raise InputError(f"the value is missing ({cell or 'blank'}). Fill it in.")
            raise InputError(f"{quoted(cell)} is not a number. Correct it.")


def cell_text(value: object) -> str:
    """A typed cell, of a workbook or a data frame, as text that can be read in only one way."""
    if isinstance(value, float):
        text = exact(value) if value == value else "NA"
        return text + "0" if numerals.is_ambiguous(text) else text
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    return level_text(value)


def grid_of(
    lines: Iterable[tuple[int, Sequence[str]]],
    reading: Reading,
    separator: str = "",
    name: str = "",
) -> Grid:
    """A grid from numbered rows of cells, without the spaces around each."""
    every = (Row.of(line, map(str.strip, cells)) for line, cells in lines)
    rows = tuple(row for row in every if row.cells)
    limits.at_most(len(rows), limits.ROWS, "rows")
    words = (
        row.cells[j] for row in rows[:_SEARCHED_ROWS] if WORD in row.kinds for j in row.where(WORD)
    )
    if has_spreads := holds_spreads(words):
        rows = tuple(Row.of(row.line, map(as_mean, row.cells)) for row in rows)
    numeric = [row.cells for row in rows if row.has_numbers and len(row.cells) > 1]
    headers = (row.cells for row in rows[:12] if not row.has_numbers)
    counts = {j for cells in headers for j in columns_for("count", cells[:100])}
    cells = numeric or [row.cells for row in rows]
    mark = reading.decimal or numerals.decimal_mark(cells, separator, counts)
    width = max((len(row.cells) for row in rows), default=0)
    return Grid(rows, range(width), mark, separator, name, has_spreads=has_spreads)
