"""A labelled row of fecundities above or below a matrix of survival and growth."""

import re

import numpy as np

from ...core.errors import InputError
from ...core.fields import Fields, freeze
from ...core.formulas.scope import Scope
from ...core.matrix.rounding import within_rounding
from ...core.report.notes import note, warning
from ...core.tables.headers import columns_for
from ..formats import numerals
from ..formats.grid import WORD, Grid, Row
from .amending import with_notes
from .words import key

_MOST_ROWS = 300
# A life table's mx counts offspring at birth, and the first row of a matrix those at the next
# census.
_AT_BIRTH = re.compile(r"[mb]\W*x?\W*|maternity", re.I)


def fecundity_row(grid: Grid) -> Row | None:
    """The one row that is a label such as `Fecundity` and then numbers."""
    if len(grid.rows) > _MOST_ROWS:
        return None
    rows = [
        row
        for row in grid.rows
        if row.has_numbers
        and row.kinds.count(WORD) == 1
        and row.kinds.lstrip().startswith(WORD)
        and any(columns_for(role, row.filled[:1]) for role in ("fertility", "mx"))
    ]
    return rows[0] if len(rows) == 1 else None


def with_fecundities(fields: Fields, row: Row, grid: Grid, *, is_turned: bool) -> Fields | None:
    """The matrix with the row as its offspring. None where the row does not fit it.

    A matrix that holds reproduction already stays as it is.
    """
    size, label = len(fields.get("matrix", ())), row.filled[0]
    cells = row.cells[row.cells.index(label) + 1 :]
    cells = cells[max(0, len(cells) - size) :] if not any(cells[:-size]) else cells
    if size < 2 or len(cells) != size:
        return None
    stages = [key(stage) for stage in fields.get("stages") or ()]
    headers = ([key(cell) for cell in other.cells[-size:]] for other in grid.rows)
    header = next((one for one in headers if sorted(one) == sorted(stages)), stages)
    cells = [cells[header.index(stage)] for stage in stages] or cells
    place = f"line {row.line}, {label}"
    values = [
        0 if not cell or cell in numerals.DASHES else grid.number(cell, place) for cell in cells
    ]
    try:
        matrix = Scope({}).matrix(freeze(fields["matrix"]), size, "matrix")
    except InputError:
        return None
    matrix = matrix.T if is_turned else matrix
    is_repeat = np.allclose(matrix[0, 1:], values[1:]) and any(values[1:])
    if is_repeat or not all(map(within_rounding, matrix.T)):
        text = f"The row {label} was left out, since the matrix holds reproduction already."
        return with_notes(fields, [note("left-out", text, warn=not is_repeat)])
    fertility = np.zeros((size, size))
    fertility[0] = values
    text = f"The row {label} was added to the matrix, as the offspring that enter its first stage."
    said = note("fecundity-row", text)
    if _AT_BIRTH.fullmatch(label):
        doubt = " If it counts them at birth, multiply it by the survival up to the next census."
        said = warning("fecundity-row", text + doubt)
    parts = {
        "survival": fields["matrix"],
        "fertility": (fertility.T if is_turned else fertility).tolist(),
    }
    return with_notes({k: v for k, v in fields.items() if k != "matrix"} | parts, [said])
