"""Matrices with no labels, with labels on one side, or with different ones on each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ....core.errors import InputError, listed
from ....core.report.notes import note, warning
from ....core.report.words import counted
from ...formats.grid import GAP, NUMBER, WORD, Grid, Row
from ..words import is_result, is_start, is_year, key
from .square import Mislabelled, Square, cut_short, note_other_columns

_AUTOMATIC = re.compile(r"\[,?\d+,?\]|[VX]\d+|Var\d+|x?\w+_\d+")


def _is_data(row: Row) -> bool:
    """Mostly numbers after an optional label. A mistyped number must not make it a title."""
    kinds = row.kinds.removeprefix(WORD)
    values, words = kinds.count(NUMBER) + kinds.count(GAP), kinds.count(WORD)
    is_title = len(row.cells) == 1 and (row.kinds == GAP or is_year(row.cells[0]))
    return values > 0 and values >= words + (words > 1) and not is_title


def labelled_otherwise(grid: Grid, rows: list[Row]) -> list[Square]:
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
    is_headed = header and len(header.filled) == _width(body)
    is_framed = len(body) == _width(body) > 2 and is_count([row.cells[0] for row in body])
    if (len(body) == _width(body) + 1 or is_framed) and is_count(body[0].cells) and not is_headed:
        header = Row.of(body[0].line, ("", *body[0].cells[1:])) if is_framed else body[0]
        body = body[1:]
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
        hint = ""
        if size == width + 1 > 2:
            hint = (
                " If its first row holds the fecundities, start that row with the word fecundity."
            )
        raise InputError(
            f"the matrix in {grid.extent(body)} is not square: it has {counted(size, 'row')} and "
            f"{counted(width, 'column')}. Give each stage one row and one column, or choose the "
            f"matrix's cells with --range.{hint}"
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
    square.fault = cut_short(grid, body, skip + size - 1)
    if header:
        note_other_columns(grid, square, header, body, extra)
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
