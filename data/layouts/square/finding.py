"""The squares in a block, and notes on the numbers around them."""

from ...formats.grid import NUMBER, WORD, Grid, Row
from ..left_out import left_out, number_cells
from ..words import is_result
from .alike import labelled_alike
from .otherwise import labelled_otherwise
from .square import Square

_TALLEST_STACK = 20_000


def squares_in(grid: Grid) -> list[Square]:
    """Raises where the numbers are not square."""
    if len(grid.rows) > _TALLEST_STACK:
        return []
    rows = _with_whole_labels(list(grid.rows)) if grid.is_spaced else list(grid.rows)
    found = labelled_alike(grid, rows) or labelled_otherwise(grid, rows)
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
