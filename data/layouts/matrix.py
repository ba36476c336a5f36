"""Find the square matrices in a grid, with their labels and titles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from ...core import limits
from ...core.errors import InputError, listed
from ...core.report.notes import Note, note, warning
from ...core.tables.conditions import plain
from ..formats.grid import Grid, Row
from ..formats.numerals import DASHES, is_missing, is_number

_FRACTION = re.compile(r"[0-9.]+/[0-9.]+")
_CORNER = re.compile(r"^$|stage|class|age|from|\bto\b", re.I)
_AUTOMATIC = re.compile(r"\[,?\d+,?\]|[VX]\d+|Var\d+|x?\w+_\d+")


class NotAMatrix(InputError):
    """The grid may still be a table."""


@dataclass
class Found:
    """`labels` is empty for a bare matrix; `lines` are the lines of the file that it took up."""

    title: str
    labels: list[str]
    rows: list[list[float | str]]
    lines: set[int]
    notes: list[Note] = field(default_factory=list)
    tabular: bool = False


def key(label: str) -> str:
    """A label without what R, case or spacing may have changed in it."""
    return re.sub(r"^x(?=\d)", "", plain(label) or label)


def find_matrices(grid: Grid, lenient: bool = False) -> list[Found]:
    """Every matrix in the grid. Raises where a block of numbers is not square, or, unless
    `lenient`, where its rows and columns are plainly about different things."""
    rows = [row for row in grid.rows if row.cells]
    found = _matched(grid, rows) or _unmatched(grid, rows)
    if not lenient and any(matrix.tabular for matrix in found):
        raise NotAMatrix(
            "rows and columns name different things. If it is a matrix, use --layout matrix."
        )
    taken = {line for matrix in found for line in matrix.lines}
    by_line = {row.line: n for n, row in enumerate(rows)}
    for matrix in found:
        above = by_line[min(matrix.lines)] - 1
        if above >= 0 and rows[above].line not in taken:
            matrix.title = " ".join(rows[above].filled)
            taken.add(rows[above].line)
    left = [row for row in rows if row.line not in taken and sum(map(is_number, row.cells)) > 1]
    if found and left:
        lines = listed(row.line for row in left)
        text = f"Numbers outside the matrix were left out, on line {lines}."
        found[0].notes.append(warning("left-out", text))
    return found


def _matched(grid: Grid, rows: list[Row]) -> list[Found]:
    """Matrices whose header names the same stages as the first column beneath it."""
    found, at = [], 0
    while at < len(rows):
        header = rows[at].cells
        for corner in (1, 0):
            labels = header[corner:]
            if grid.separator == " ":
                labels = _spaced_labels(labels, rows[at + 1 : at + 1 + len(labels)])
            body = rows[at + 1 : at + 1 + len(labels)]
            if grid.separator == " ":
                body = [_with_joined_label(row, len(labels)) for row in body]
            if _is_labelled(header[0] if corner else "", labels, body):
                found.append(_labelled(grid, rows[at], labels, body))
                at += len(body)
                break
        at += 1
    return found


def _spaced_labels(words: Sequence[str], below: list[Row]) -> Sequence[str]:
    """Where spaces part the cells, a header's words regrouped into the labels of the rows."""
    for size in range(2, min(len(words), len(below) + 1)):
        labels = [" ".join(row.cells[:-size]) for row in below[:size]]
        if all(labels) and " ".join(labels) == " ".join(words):
            return labels
    return words


def _with_joined_label(row: Row, size: int) -> Row:
    if len(row.cells) <= size + 1 or is_number(row.cells[0]):
        return row
    return Row(row.line, (" ".join(row.cells[:-size]), *row.cells[-size:]))


def _is_labelled(corner: str, labels: Sequence[str], body: list[Row]) -> bool:
    if not labels or len(body) != len(labels) or is_number(corner) or not all(labels):
        return False
    if key(body[0].cells[0]) not in map(key, labels):
        return False
    if all(map(is_number, labels)) and max(len(row.cells) for row in body) != len(labels) + 1:
        return False
    return sorted(map(key, labels)) == sorted(key(row.cells[0]) for row in body)


def _labelled(grid: Grid, header: Row, labels: Sequence[str], body: list[Row]) -> Found:
    names = [row.cells[0] for row in body]
    same = str if sorted(labels) == sorted(names) else key
    if len(set(map(same, labels))) < len(labels):
        twice = next(name for name in labels if list(map(same, labels)).count(same(name)) > 1)
        raise InputError(f"line {header.line} names the stage '{twice}' twice. Rename one.")
    columns = {same(label): j for j, label in enumerate(labels)}
    matrix = _numbers(grid, [Row(row.line, row.cells[1:]) for row in body], labels)
    matrix.rows = [[row[columns[same(name)]] for name in names] for row in matrix.rows]
    matrix.labels = [] if names[0] == "[1,]" else names
    matrix.lines.add(header.line)
    corner = header.cells[0] if len(header.cells) > len(labels) else ""
    if re.fullmatch(r"from(\W+to)?", corner, re.I):
        text = (
            f"The corner says '{corner}', but columns were taken as 'from'. If rows are, use "
            "--transpose."
        )
        matrix.notes.append(warning("transposed", text))
    return matrix


def _is_value(cell: str) -> bool:
    return (
        not cell
        or is_number(cell)
        or cell in DASHES
        or is_missing(cell)
        or bool(_FRACTION.fullmatch(cell))
    )


def _is_data(row: Row) -> bool:
    """Mostly numbers after an optional label. A mistyped number must not make it a title."""
    cells = row.cells if _is_value(row.cells[0]) else row.cells[1:]
    values = sum(bool(cell) and _is_value(cell) for cell in cells)
    words = sum(not _is_value(cell) for cell in cells)
    return (
        values > 0
        and values >= words + (words > 1)
        and (len(cells) > 1 or len(cells) < len(row.cells) or all(map(is_number, cells)))
    )


def _unmatched(grid: Grid, rows: list[Row]) -> list[Found]:
    """Matrices with no labels, with labels on one side, or with different ones on each."""
    if grid.separator == " ":
        rows = _with_joined_labels(rows)
    found, above = [], None
    for is_data, group in groupby(rows, _is_data):
        run = list(group)
        if is_data:
            run = _without_captions(run)
            if len(run) == 1 and len(rows) > 2 and len(run[0].filled) < 4:
                above = None  # a title or a note that happens to hold a number
                continue
            pieces = _at_gaps(run)
            if not all(len(piece) == _width(piece) > 1 for piece in pieces):
                pieces = [run]
            found += [
                _block(grid, above if piece is pieces[0] else None, piece) for piece in pieces
            ]
        above = run[-1]
    return found


def _with_joined_labels(rows: list[Row]) -> list[Row]:
    """A label of several words as one cell, where all rows then have one width."""
    size = sum(len(row.cells) > 2 and all(map(_is_value, row.cells[-2:])) for row in rows)
    return [
        _with_joined_label(row, size)
        if size > 1 and all(map(_is_value, row.cells[-size:]))
        else row
        for row in rows
    ]


def _without_captions(run: list[Row]) -> list[Row]:
    """Drop a first or last row such as 'Table, 2024' that is unlike the rest."""
    if len(run) > 2 and len(run[0].cells) == 1 and len(run) - 1 == _width(run):
        return run[1:]  # a year as the title
    for end in (0, -1):
        rest = run[1:] if end == 0 else run[:-1]
        if len(rest) > 1 and not _is_value(run[end].cells[0]):
            unlabelled = all(_is_value(row.cells[0]) for row in rest)
            width = len(run[end].cells)
            if width < min(len(row.cells) for row in rest) and unlabelled:
                run = rest
    return run


def _at_gaps(run: list[Row]) -> list[list[Row]]:
    pieces = groupby(enumerate(run), lambda pair: pair[1].line - pair[0])
    return [[row for _, row in piece] for _, piece in pieces]


def _width(rows: list[Row]) -> int:
    return max(len(row.cells) for row in rows)


def _is_count(cells: Sequence[str]) -> bool:
    """Whether the cells run 0, 1, 2... or 1, 2, 3..., as automatic labels do."""
    return any(list(cells) == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _block(grid: Grid, header: Row | None, body: list[Row]) -> Found:
    notes = []
    if len(body) == _width(body) + 1 and _is_count(body[0].cells):
        header, body = body[0], body[1:]
        notes.append(note("header", f"Line {header.line} was taken as the numbers of the columns."))
    firsts = [row.cells[0] for row in body]
    named = not any(map(_is_value, firsts)) and (len(body) > 1 or _width(body) > 1)
    numbered = _width(body) == len(body) + 1 and _is_count(firsts) and header is not None
    if named or numbered:
        body = [Row(row.line, row.cells[1:]) for row in body]
    size = len(body)
    if _width(body) != size:
        raise NotAMatrix(
            f"the matrix on lines {body[0].line} to {body[-1].line} is not square: it has {size} "
            f"rows and {_width(body)} columns. Give each stage one row and one column."
        )
    columns = list(header.cells[-size:]) if header else []
    fits = header is not None and size <= len(header.cells) <= size + (named or numbered)
    if not (fits and all(columns)) or (header and body[0].line - header.line > 2):
        header, columns = None, []
    if named and len(set(map(key, columns)) & set(map(key, firsts))) > 0:
        odd = [label for label in columns if key(label) not in map(key, firsts)]
        if any(key(c) != key(r) and c not in odd for c, r in zip(columns, firsts, strict=True)):
            raise InputError(
                f"the columns name {listed(odd)}, which no row does. Label rows and columns alike."
            )
    choices = [firsts] if named else []
    choices += [columns] if columns and not _is_count(columns) else []
    labels = next((c for c in choices if not all(map(_AUTOMATIC.fullmatch, c))), [])
    labels = labels or next((c for c in choices if "_" in c[0]), [])
    matrix = _numbers(grid, body, labels or [str(j + 1) for j in range(size)])
    matrix.labels = labels
    matrix.notes += notes
    if len(choices) == 2 and not any(all(map(_AUTOMATIC.fullmatch, c)) for c in choices):
        apart = not set(map(key, columns)) & set(map(key, firsts))
        corner = header.cells[0] if header and len(header.cells) > size else ""
        matrix.tabular = apart and not _CORNER.search(corner)
        if apart:
            text = "Rows and columns have different labels; their order was taken to match."
            matrix.notes.append(warning("labels", text))
    matrix.lines |= {header.line} if header else set()
    return matrix


def _numbers(grid: Grid, body: list[Row], columns: Sequence[str]) -> Found:
    size = len(columns)
    limits.at_most(size, limits.STAGES, "stages")
    rows, zeros, known = [], 0, {}
    for row in body:
        if len(row.cells) > size or (
            len(row.cells) < size and (grid.separator == " " or row.line in grid.short)
        ):
            raise InputError(
                f"line {row.line} has {len(row.cells)} values, but a square matrix of {size} "
                f"stages needs {size}. Check that line, and --separator and --decimal."
            )
        values = []
        for column, cell in zip(columns, (*row.cells, *[""] * size), strict=False):
            if not cell or cell in DASHES:
                zeros += 1
                values.append(0)
                continue
            if _FRACTION.fullmatch(cell):
                known[cell] = cell
            if cell not in known:
                known[cell] = grid.number(cell, f"line {row.line}, column {column}")
            values.append(known[cell])
        rows.append(values)
    blanks = note("blank", f"Blank or dashed cells were read as zero: {zeros} of them.")
    notes = [blanks] if zeros else []
    return Found("", [], rows, {row.line for row in body}, notes)
