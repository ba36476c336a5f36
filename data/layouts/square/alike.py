"""Matrices whose rows and columns are labelled alike, wherever they stand in a block."""

import re
from collections.abc import Callable

from ...formats.grid import NUMBER, WORD, Grid, Row
from ...formats.numerals import is_number
from ..left_out import left_out, number_cells
from ..words import is_result, is_start, is_year, key
from .square import Mislabelled, Square, cut_short, note_other_columns, uneven

_DIRECTION = re.compile(r"^(from|to)[\W_]+|[\s_]*(\(t( ?\+ ?1)?\)|\bt( ?\+ ?1)?)$", re.I)
_MOST_TITLES = 12


def _undirected(label: str) -> str:
    return key(_DIRECTION.sub("", label) or label)


def labelled_alike(grid: Grid, rows: list[Row]) -> list[Square]:
    """Matrices under a header that names the same stages as a column beneath it."""
    for at, header in enumerate(rows[: min(_MOST_TITLES, len(rows) - 1)]):
        if header.kinds.count(NUMBER) > 60 and header.cells[-1] != rows[-1].cells[0]:
            return []
        for below in (rows[at + 1 :], rows[at + 2 :]):  # the second passes over a row of units
            for column in sorted({0, *below[0].where(WORD)} if below else ())[:4]:
                if found := _best_match(grid, header, below, column):
                    return found
            if rows[at + 1].has_numbers:
                break
    return []


def _best_match(grid: Grid, header: Row, below: list[Row], column: int) -> list[Square]:
    """Labels are compared more loosely only where that matches more of them."""
    best: list[Square] = []
    for same in (str, key, _undirected):
        try:
            found = _under(grid, header, below, column, same)
        except Mislabelled:
            if not best:
                raise
            continue
        if found and (not best or len(found[0].rows) > len(best[0].rows)):
            best = found
    return best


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
    if {names[j] for j in own} != stages:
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
    faults = (uneven(grid, row, len(row.cells) - width + size, size) for row in long)
    labels = [row.cell(column) for row in run]
    span = range(order[0], order[0] + size)
    positions = span if order == list(span) else order
    rows = [row.part(positions) for row in run]
    square = Square([] if labels[0] == "[1,]" else labels, rows, "alike", header)
    square.corner = header.cell(column)
    square.fault = next(faults, "") or cut_short(grid, run, max(order))
    others = sorted(set(range(width)) - {column, *extra, *order})
    if is_one_of_several:
        naming = [j for j in (*others, *extra) if len({row.cell(j) for row in run} - {""}) == 1]
        square.name = "/".join(max(row.cell(j) for row in run) for j in naming)
        extra, others = ([j for j in own if j not in naming] for own in (extra, others))
    note_other_columns(grid, square, header, run, extra)
    unheaded = [(row.line, j) for row in run for j in others if row.kinds[j : j + 1] == NUMBER]
    square.notes += left_out(grid, [*unheaded, *number_cells(run, width)], "beside the matrix")
    return square
