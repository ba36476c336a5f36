"""Where the square matrices stand in a block, with their labels."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Literal

from ...core import limits
from ...core.errors import InputError, listed
from ...core.report.notes import Note, note, warning
from ..formats.grid import GAP, NUMBER, WORD, Grid, Row
from ..formats.numerals import is_number
from .left_out import left_out, number_cells
from .words import is_result, is_start, is_year, key

_AUTOMATIC = re.compile(r"\[,?\d+,?\]|[VX]\d+|Var\d+|x?\w+_\d+")
_DIRECTION = re.compile(r"^(from|to)[\W_]+|[\s_]*(\(t( ?\+ ?1)?\)|\bt( ?\+ ?1)?)$", re.I)
_MOST_TITLES = 12


class Mislabelled(InputError):
    """Plainly a matrix, but its labels do not fit."""


@dataclass
class Square:
    """`rows` hold the cells of the matrix alone, in the order of `labels`, which a bare matrix
    lacks. `labelling` says how its rows and columns are labelled. `name` tells it from others
    under the same header, and `start` is a column of starting numbers beside it. `fault` says
    where a line has too few or too many cells."""

    labels: list[str]
    rows: list[Row]
    labelling: Literal["alike", "automatic", "unlike", "numbered", "one side", "none"]
    header: Row | None = None
    corner: str = ""
    name: str = ""
    fault: str = ""
    start: list[Row] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    numbers: tuple[list[Sequence[float | str]], list[Note]] | None = None  # parsed when needed

    @property
    def first_line(self) -> int:
        return (self.header or self.rows[0]).line


def squares_in(grid: Grid) -> list[Square]:
    """Raises where the numbers are not square."""
    if len(grid.rows) > limits.STAGES + 50 and len(grid.columns) < 4:
        raise InputError("no matrix of numbers was found.")
    rows = _with_whole_labels(list(grid.rows)) if grid.is_spaced else list(grid.rows)
    found = _labelled_alike(grid, rows) or _unmatched(grid, rows)
    if not found:
        return []
    used = {row.line for square in found for row in (square.header, *square.rows) if row}
    titles = [row for row in rows if row.line < found[0].first_line]
    others = [row for row in rows if row.line not in used and row not in titles]
    doubted = [r for r in others if r.kinds.count(NUMBER) > 1 and not is_result(r.filled[0])]
    if not grid.is_spaced:
        titles = [row for row in titles if len(row.filled) > 1]
        found[0].notes += left_out(grid, number_cells(titles), "above the matrix")
    found[0].notes += left_out(grid, number_cells(others), "beside the matrix", warn=bool(doubted))
    return found


def _with_whole_labels(rows: list[Row]) -> list[Row]:
    """Where spaces part the cells, a label of several words as one cell, also in the header."""
    body = [row for row in rows if len(row.cells) > 2 and WORD not in row.kinds[-2:]]
    size = len(body)
    if size < 2 or any(WORD in row.kinds[-size:] for row in body):
        return rows
    joined = {
        row.line: Row.of(row.line, (" ".join(row.cells[:-size]), *row.cells[-size:]))
        for row in body
        if len(row.cells) > size + 1 and row.kinds[0] != NUMBER
    }
    labels = [joined.get(row.line, row).cells[0] for row in body]
    for row in rows[: rows.index(body[0])]:
        for corner in (0, 1):
            if " ".join(row.cells[corner:]) == " ".join(labels):
                joined[row.line] = Row.of(row.line, (*row.cells[:corner], *labels))
    return [joined.get(row.line, row) for row in rows]


def _undirected(label: str) -> str:
    return key(_DIRECTION.sub("", label) or label)


def _labelled_alike(grid: Grid, rows: list[Row]) -> list[Square]:
    """Matrices under a header that names the same stages as a column beneath it."""
    for at, header in enumerate(rows[: min(_MOST_TITLES, len(rows) - 1)]):
        if header.kinds.count(NUMBER) > 60 and header.cells[-1] != rows[-1].cells[0]:
            return []
        for below in (rows[at + 1 :], rows[at + 2 :]):  # the second passes over a row of units
            for column in sorted({0, *below[0].where(WORD)} if below else ())[:4]:
                tries = (_under(grid, header, below, column, s) for s in (str, key, _undirected))
                if found := max(tries, key=lambda squares: len(squares and squares[0].rows)):
                    return found
            if rows[at + 1].has_numbers:
                break
    return []


def _under(
    grid: Grid, header: Row, below: list[Row], column: int, same: Callable[[str], str]
) -> list[Square]:
    """The matrices whose row labels stand in `column`, and match the header's by `same`."""
    names = [same(cell) if cell and not is_result(cell) else "" for cell in header.cells]
    known, labels = set(names) - {""}, []
    for row in below:
        if (label := same(row.cell(column))) not in known:
            break
        known.remove(label)
        labels.append(label)
    size, stages = len(labels), set(labels)
    if size < 2 and (size, len(below), len(header.cells)) != (1, 1, 2):
        return []
    if column == 0 and names[0] in stages and names.count(names[0]) == 1:  # R leaves out the corner
        header, names = Row.of(header.line, ("", *header.cells)), ["", *names]
    own = [j for j, name in enumerate(names) if name in stages and j != column]
    if all(map(is_number, (row.cell(column) for row in below[:size]))):
        is_data = is_number(header.cell(0)) and not is_year(header.cell(0))
        is_wider = len(header.cells) > size + 1 and header.kinds[size + 1] == NUMBER
        is_narrow = max(len(row.cells) for row in below[:size]) <= size
        if column or is_data or is_wider or is_narrow:
            return []
    elif header.where(NUMBER) - {column, *own} or all(
        below[0].kinds[j : j + 1] == WORD for j in own
    ):
        return []
    if len(own) > size:
        twice = next(header.cells[j] for j in own if names.count(names[j]) > 1)
        raise Mislabelled(f"line {header.line} names the stage '{twice}' twice. Rename one.")
    if len(own) < size:
        return []
    runs = []
    while {same(row.cell(column)) for row in below[:size]} == stages:
        runs.append(below[:size])
        below = below[size:]
    extra = [j for j, cell in enumerate(header.cells) if cell and j != column and j not in own]
    strange = [j for j in extra if not (is_result(header.cells[j]) or is_start(header.cells[j]))]
    if strange and any(r.has_numbers and not is_result(r.filled[0]) for r in below[:1]):
        return []  # more rows and more columns: a larger matrix with a misspelt label, or a table
    place = {names[j]: j for j in own}
    squares = []
    for run in runs:
        order = [place[same(row.cell(column))] for row in run]
        squares.append(_square(grid, header, run, column, order, extra, len(runs) > 1))
    return squares


def _square(
    grid: Grid,
    header: Row,
    run: list[Row],
    column: int,
    order: list[int],
    extra: list[int],
    is_one_of_several: bool,
) -> Square:
    """`order` holds the positions of the matrix's columns, and `extra` those of the others."""
    size, width = len(run), max(len(header.cells), column + 1)
    long = (row for row in run if row.kinds[width : width + 1] == NUMBER)
    faults = (_uneven(grid, row, len(row.cells) - width + size, size) for row in long)
    labels = [row.cell(column) for row in run]
    span = range(order[0], order[0] + size)
    positions = span if order == list(span) else order
    rows = [row.part(positions) for row in run]
    square = Square([] if labels[0] == "[1,]" else labels, rows, "alike", header)
    square.corner = header.cell(column)
    square.fault = next(faults, "") or _cut_short(grid, run, max(order))
    others = sorted(set(range(width)) - {column, *extra, *order})
    if is_one_of_several:
        naming = [j for j in (*others, *extra) if len({row.cell(j) for row in run} - {""}) == 1]
        square.name = "/".join(max(row.cell(j) for row in run) for j in naming)
        extra, others = ([j for j in own if j not in naming] for own in (extra, others))
    _note_other_columns(grid, square, header, run, extra)
    unheaded = [(row.line, j) for row in run for j in others if row.kinds[j : j + 1] == NUMBER]
    square.notes += left_out(grid, [*unheaded, *number_cells(run, width)], "beside the matrix")
    return square


def _note_other_columns(
    grid: Grid, square: Square, header: Row, run: list[Row], extra: list[int]
) -> None:
    for j in extra:
        if is_start(header.cells[j]) and not square.start:
            square.start = [row.part([j]) for row in run]
            square.notes.append(note("start", f"'{header.cells[j]}' gave the starting numbers."))
            extra = [other for other in extra if other != j]
    numeric = [j for j in extra if any(row.kinds[j : j + 1] == NUMBER for row in run)]
    if extra:
        text = f"Columns that are not stages were left out: {listed(map(header.cell, extra))}."
        doubted = any(not is_result(header.cells[j]) for j in numeric)
        square.notes.append(note("left-out", text, warn=doubted))


def _cut_short(grid: Grid, rows: list[Row], last: int) -> str:
    """A line that stops before the matrix's last column lacks cells, which are not just blank."""
    edge = grid.columns[min(last, len(grid.columns) - 1)] + max(0, last + 1 - len(grid.columns))
    for row in rows:
        written = len(row.cells) if grid.is_spaced else grid.written.get(row.line, edge + 1)
        if (missing := (last if grid.is_spaced else edge) + 1 - written) > 0:
            return _uneven(grid, row, len(rows) - missing, len(rows))
    return ""


def _uneven(grid: Grid, row: Row, count: int, size: int) -> str:
    text = f"line {row.line} has {count} values, but a square matrix of {size} stages needs {size}."
    return f"{text} {grid.overrun_advice if count > size else 'Check that line.'}"


def _is_data(row: Row) -> bool:
    """Mostly numbers after an optional label. A mistyped number must not make it a title."""
    kinds = row.kinds.removeprefix(WORD)
    values, words = kinds.count(NUMBER) + kinds.count(GAP), kinds.count(WORD)
    is_title = len(row.cells) == 1 and (row.kinds == GAP or is_year(row.cells[0]))
    return values > 0 and values >= words + (words > 1) and not is_title


def _unmatched(grid: Grid, rows: list[Row]) -> list[Square]:
    """Matrices with no labels, with labels on one side, or with different ones on each."""
    found, above = [], []
    for is_data, group in groupby(rows, _is_data):
        run = list(group)
        if is_data:
            run = _without_captions(run)
            if len(run) == 1 and len(rows) > 2 and len(run[0].filled) < 4:
                continue  # a title or a note that happens to hold a number
            found.append(_unmatched_square(grid, above, run))
        above = [] if is_data else run
    return found


def _without_captions(run: list[Row]) -> list[Row]:
    """Drop first or last rows such as 'Table, 2024' and 'lambda, 1.2' that are unlike the rest."""
    while len(run) > 2 and is_result(run[-1].filled[0]):
        run = run[:-1]
    bare = [k for k, row in enumerate(run) if WORD not in row.kinds]
    core = run[bare[0] : bare[-1] + 1] if bare else []
    if len(core) > 1 and len(core) == _width(core):
        captions = (*run[: bare[0]], *run[bare[-1] + 1 :])
        if all(row.kinds.lstrip().startswith(WORD) for row in captions):
            return core
    return run


def _width(rows: list[Row]) -> int:
    return max(len(row.cells) for row in rows)


def is_count(cells: Sequence[str]) -> bool:
    """Whether the cells run 0, 1, 2... or 1, 2, 3..., as automatic labels do."""
    return any(all(cell == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))


def _unmatched_square(grid: Grid, above: list[Row], body: list[Row]) -> Square:
    notes, header = [], above[-1] if above else None
    if len(above) > 1 and header and not header.cells[0] and len(above[-2].filled) >= len(body):
        header = above[-2]  # over a row of units
    if len(body) == _width(body) + 1 and is_count(body[0].cells):
        header, body = body[0], body[1:]
        text = f"Line {header.line} was taken as the numbers of the columns."
        notes.append(note("header", text, warn=len(body) < 3))
    size, firsts = len(body), [row.cells[0] for row in body]
    named = all(row.kinds[0] == WORD for row in body) and (size > 1 or _width(body) > 1)
    numbered = _width(body) == size + 1 and is_count(firsts) and header is not None
    skip = 1 if named or numbered else 0
    width, extra = _width(body) - skip, []
    if header and width > size and len(header.cells) == width + skip:
        extra = list(range(skip + size, skip + width))
        if all(is_start(header.cells[j]) or is_result(header.cells[j]) for j in extra):
            width = size
    if width != size:
        raise InputError(
            f"the matrix on lines {body[0].line} to {body[-1].line} is not square: it has {size} "
            f"rows and {width} columns. Give each stage one row and one column, or choose "
            "the matrix's cells with --range."
        )
    heads = header.cells[: len(header.cells) - len(extra)] if header else ()
    columns = list(heads[-size:]) if size <= len(heads) <= size + skip else []
    if not (columns and all(columns)):
        header, columns = None, []
    rows = [row.part(range(skip, skip + size)) for row in body]
    square = replace(_labelled(firsts if named else [], columns, rows), header=header)
    if numbered and square.labelling == "one side":
        square.labelling = "numbered"
    square.corner = header.cell(0) if header and len(heads) > size else ""
    square.notes += notes
    square.fault = _cut_short(grid, body, skip + size - 1)
    if header:
        _note_other_columns(grid, square, header, body, extra)
    return square


def _labelled(firsts: list[str], columns: list[str], rows: list[Row]) -> Square:
    """With the labels of its rows, or else of its columns, where they are not automatic."""
    shared = set(map(key, columns)) & set(map(key, firsts))
    if shared and any(
        key(c) != key(r) and key(c) in shared for c, r in zip(columns, firsts, strict=True)
    ):
        odd = [label for label in columns if key(label) not in shared]
        raise Mislabelled(
            f"the columns name {listed(odd)}, which no row does. Label rows and columns alike."
        )
    sides = [side for side in (firsts, columns) if side and not is_count(side)]
    chosen = [side for side in sides if not all(map(_AUTOMATIC.fullmatch, side))]
    labels = next(iter(chosen), []) or next((side for side in sides if "_" in side[0]), [])
    if len(chosen) < 2:
        if len(chosen) < bool(firsts) + bool(columns):
            return Square(labels, rows, "automatic")
        return Square(labels, rows, "one side" if chosen else "none")
    if shared or all(map(_abbreviates, columns, firsts)):
        return Square(labels, rows, "alike")
    text = "Rows and columns have different labels; their order was taken to match."
    return Square(labels, rows, "unlike", notes=[warning("labels", text)])


def _abbreviates(one: str, other: str) -> bool:
    short, full = sorted((key(one), key(other)), key=len)
    return full.startswith(short)
