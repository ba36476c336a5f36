"""A labelled row of fecundities above or below a matrix of survival and growth."""

import re
from collections.abc import Sequence

import numpy as np

from ...core.arrays import Array
from ...core.fields import Fields, freeze
from ...core.formulas.scope import Scope
from ...core.report.notes import note, warning
from ...core.tables.headers import columns_for
from ..formats import numerals
from ..formats.grid import WORD, Grid, Row
from ..formats.spreads import spread_of
from ..survey import Survey
from .amending import with_notes
from .cell_spreads import SPELT_OUT, spread_kind
from .layout import Found
from .words import key

_MOST_ROWS = 300
# A column that sums to more than this is no slip in the survival.
_FAR_ABOVE_ONE = 1.25
# A life table's mx counts offspring at birth, and a matrix those at the next census.
_AT_BIRTH = re.compile(r"[mb]\W*x?\W*|maternity", re.I)


def fecundity_rows(grid: Grid) -> list[Row]:
    """The rows that are a label such as `Fecundity` and then numbers."""
    return [
        row
        for row in (grid.rows if len(grid.rows) <= _MOST_ROWS else ())
        if row.has_numbers
        and row.kinds.count(WORD) == 1
        and row.kinds.lstrip().startswith(WORD)
        and any(columns_for(role, row.filled[:1]) for role in ("fertility", "mx"))
    ]


def with_fecundities(
    found: Sequence[Found], rows: Sequence[Row], grid: Grid, survey: Survey
) -> list[Found] | None:
    """Each matrix with its row as its offspring, in the order of the sheet. None where the rows do
    not fit the matrices one for one."""
    spelt = SPELT_OUT.get(spread_kind(survey))
    spreads = {
        k - 1: one for k, one in enumerate(found) if spelt and k and one.title.endswith(spelt)
    }
    means = [k for k in range(len(found)) if k - 1 not in spreads]
    cells = [
        _cells_by_stage(row, found[k].fields, grid) for row, k in zip(rows, means, strict=False)
    ]
    if len(means) != len(rows) or not all(cells):
        return None
    result = []
    for row, own, k in zip(rows, cells, means, strict=True):
        title, fields = found[k]
        place = f"line {row.line}, {row.filled[0]}"
        values = [_number(cell, grid, place) for cell in own]
        fields, entered = _with_offspring(fields, values, row.filled[0], survey)
        spread = spreads.get(k)
        if spelt and entered is not None and any(map(spread_of, own)):
            sizes = [_number(spread_of(cell), grid, place) for cell in own]
            earlier = _array(spread.fields) if spread else 0
            both = np.hypot(earlier, _in_row(sizes, entered, survey)).tolist()
            name = spread.title if spread else f"{title} {spelt}".strip()
            spread = Found(name, {"stages": fields.get("stages"), "matrix": both})
        result += [Found(title, fields), *([spread] if spread else [])]
    return result


def _cells_by_stage(row: Row, fields: Fields, grid: Grid) -> list[str]:
    """The row's cells in the order of the matrix's stages. Empty where they do not fit it."""
    size = len(fields.get("matrix", ()))
    cells = row.cells[row.cells.index(row.filled[0]) + 1 :]
    cells = cells[max(0, len(cells) - size) :] if not any(cells[:-size]) else cells
    if size < 2 or len(cells) != size:
        return []
    stages = [key(stage) for stage in fields.get("stages") or ()]
    nearest = sorted(grid.rows, key=lambda other: abs(other.line - row.line))
    headers = ([key(cell) for cell in other.cells[-size:]] for other in nearest)
    header = next((one for one in headers if sorted(one) == sorted(stages)), stages)
    return [cells[header.index(stage)] for stage in stages] or list(cells)


def _number(cell: str, grid: Grid, place: str) -> float:
    return 0 if not cell or cell in numerals.DASHES else grid.number(cell, place)


def _array(fields: Fields) -> Array:
    return Scope({}).matrix(freeze(fields["matrix"]), len(fields["matrix"]), "matrix")


def _in_row(values: list[float], row: int, survey: Survey) -> Array:
    """A matrix of these alone, which lies as the file's own does until --transpose is applied."""
    matrix = np.zeros((len(values),) * 2)
    matrix[row] = values
    return matrix.T if survey.reading.transpose else matrix


def _with_offspring(
    fields: Fields, values: list[float], label: str, survey: Survey
) -> tuple[Fields, int | None]:
    """The fields, and the stage that the offspring enter: the first, unless survivors enter that
    and just one other gets none. A matrix that holds reproduction already stays as it is."""
    matrix = _array(fields).T if survey.reading.transpose else _array(fields)
    is_repeat = np.allclose(matrix[0, 1:], values[1:]) and any(values[1:])
    if is_repeat or (matrix[:, matrix[0] > 0].sum(axis=0) > _FAR_ABOVE_ONE).any():
        text = (
            f"The row {label} was left out, since the first row of the matrix seems to hold the "
            "offspring already."
        )
        return with_notes(fields, [note("left-out", text, warn=not is_repeat)]), None
    unentered = np.flatnonzero(~(matrix * (1 - np.eye(len(matrix)))).any(axis=1))
    entered = int(unentered[0]) if len(unentered) == 1 else 0
    stage = fields["stages"][entered] if fields.get("stages") else f"stage {entered + 1}"
    text = f"The row {label} was added to the matrix, as the offspring that enter {stage}."
    said = note("fecundity-row", text)
    if _AT_BIRTH.fullmatch(label):
        doubt = " If it counts them at birth, multiply it by the survival up to the next census."
        said = warning("fecundity-row", text + doubt)
    parts = {"survival": fields["matrix"], "fertility": _in_row(values, entered, survey).tolist()}
    return with_notes({k: v for k, v in fields.items() if k != "matrix"} | parts, [said]), entered
