"""A projection matrix: a square of numbers, with or without labels."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core import limits
from ...core.arrays import Array, Numbers
from ...core.errors import InputError, listed
from ...core.fields import Fields
from ...core.matrix.rounding import within_rounding
from ...core.models.life_cycle import guess_reproduction
from ...core.report.notes import Note, note, warning
from ...core.tables.headers import names_no_stage
from ..formats import numerals
from ..formats.grid import BLANK, NUMBER, WORD, Grid, Row
from .block import Block
from .cell_spreads import SPELT_OUT, spread_kind, spreads_in
from .layout import Clue, Found, Layout
from .member_names import MemberName
from .records import counts_up
from .square.square import Mislabelled, Square
from .words import says_from, says_to

_STAGE_CORNER = re.compile(r"stage|class|age|estad|stad|etapa", re.I)
_DIRECTED_CORNER = re.compile(r"^$|from|\bto\b|year$", re.I)
_STAGE = re.compile(
    r"size|class|stage|seed|juv|adult|recruit|small|medium|large|larva|veget|flower|\d ?[cm]m", re.I
)
_FAR_ABOVE_ONE = 2


def weigh(block: Block) -> list[Clue]:
    changes = block.survey.changes
    if changes.rate or changes.recode:
        return []
    if not block.squares:
        is_plain = isinstance(block.fault, Mislabelled)
        return [Clue(4, "its rows and columns share labels")] if is_plain else []
    square = block.squares[0]
    clues = [Clue(2, "its numbers are square"), *_label_clues(square)]
    if square.labelling == "alike":
        return clues
    flipped = block.survey.reading.transpose
    labelled = square.labelling != "none"
    if not flipped and counts_up([row.cell(0) for row in square.rows], 2 if labelled else 3):
        clues.append(Clue(-4, "its first column counts up"))
    worded = (all(row.kinds[j : j + 1] == WORD for row in square.rows) for j in range(8))
    if any(worded):
        clues.append(Clue(-8, "a column holds words"))
    try:
        matrix = _array(_numbers(block.grid, square)[0])
    except InputError:
        return clues
    return clues + _shape_clues(matrix.T if flipped else matrix, square)


def _label_clues(square: Square) -> list[Clue]:
    if square.labelling == "alike":
        return [Clue(8, "its rows and columns are labelled alike")]
    clues = []
    if square.labelling == "automatic":
        clues.append(Clue(2, "its labels are a program's"))
    if square.labelling == "unlike":
        clues.append(Clue(-2, "its header is unlike its row labels"))
    is_directed = _DIRECTED_CORNER.search(square.corner) and not names_no_stage(square.corner)
    if square.labelling in ("unlike", "numbered") and not is_directed:
        weight = -1 if _STAGE_CORNER.search(square.corner) else -6
        clues.append(Clue(weight, f"its first column is headed '{square.corner}'"))
    header = square.header.cells[-len(square.rows) :] if square.header else ()
    if square.labelling == "one side" and 2 * sum(
        map(bool, map(_STAGE.search, square.labels))
    ) > len(square.labels):
        clues.append(Clue(2, "its labels name stages"))
    if rates := [
        label for label in dict.fromkeys((*header, *square.labels)) if names_no_stage(label)
    ]:
        clues.append(Clue(-4 * len(rates), f"{listed(rates, 3)} would be no name for a stage"))
    return clues


def _shape_clues(matrix: Array, square: Square) -> list[Clue]:
    if (matrix < 0).any():
        return [Clue(-2, "it has negative numbers")]
    has_blanks = any(BLANK in row.kinds or len(row.kinds) < len(matrix) for row in square.rows)
    is_hollow = not np.triu(matrix, 1).any() or not any(row.cell(0) for row in square.rows)
    if has_blanks and square.labelling == "none" and is_hollow:
        return [Clue(-4, "its blank cells may hide further rows and columns")]
    if is_sound(matrix):
        return [Clue(2, "its survival is possible")]
    staying_or_growing = (np.tril(one)[1:].max(initial=0) for one in (matrix, matrix.T))
    # Clones and two sexes give such numbers too, but tables are seldom large, square and sparse.
    is_sparse = len(matrix) > 3 and (matrix == 0).mean() > 0.3
    if min(staying_or_growing) >= _FAR_ABOVE_ONE and not is_sparse:
        return [Clue(-2, "survival would be far above 1")]
    return []


def is_sound(matrix: Array) -> bool:
    """Whether survival is possible, with the first row as reproduction."""
    survival = np.where(guess_reproduction(matrix), 0, matrix)
    return bool((matrix >= 0).all()) and all(map(within_rounding, survival.T))


def _flags(block: Block) -> str:
    """With --transpose, or with a caution, where its survival is not possible as it stands."""
    try:
        matrix = _array(_numbers(block.grid, block.squares[0])[0])
    except (InputError, IndexError):
        return "--layout matrix"
    if is_sound(matrix):
        return "--layout matrix"
    if is_sound(matrix.T):
        return "--layout matrix --transpose"
    return "--layout matrix, with --fertility for its offspring below the first row"


def read(block: Block) -> list[Found]:
    if not block.squares:
        raise block.fault
    found = []
    for square in block.squares:
        rows, notes = _numbers(block.grid, square)
        fields: Fields = {"stages": square.labels or None, "matrix": rows}
        fields["notes"] = [*notes, *square.notes, *_direction_notes(block, square, rows)]
        if square.start:
            fields["initial"] = starting_numbers(block.grid, square.start)
        title = block.title_above(square.rows[0].line if block.lent else square.first_line)
        corner = "" if _STAGE_CORNER.search(square.corner) else square.corner
        name = square.name or title or ("" if says_to(corner) else corner)
        spreads = spreads_in(square.rows) if block.grid.has_spreads else None
        if spreads and block.survey.reading.layout != "set" and (kind := spread_kind(block.survey)):
            # A title such as "Mean (SD)" would name the means as spreads too.
            while MemberName.of(name).spread:
                name = MemberName.of(name).stem
            cells = _parsed(block.grid, replace(square, rows=spreads))[0]
            spread = {"stages": fields["stages"], "matrix": cells}
            found += [
                Found(name or "mean", fields),
                Found(f"{name} {SPELT_OUT[kind]}".strip(), spread),
            ]
        else:
            found.append(Found(name, fields))
    return found


def starting_numbers(grid: Grid, rows: list[Row]) -> list[float]:
    return [grid.number(row.cell(0) or "0", f"line {row.line}, start") for row in rows]


def _direction_notes(block: Block, square: Square, rows: list[Sequence[float | str]]) -> list[Note]:
    """A warning where captions say that the rows are 'from', and the numbers allow it."""
    above = [row for row in block.grid.rows if row.line < square.first_line][-1:]
    heads = square.header.cells[-1:] if square.header else ()
    captions = [square.corner] if re.fullmatch(r"from(\W+to)?", square.corner, re.I) else []
    captions += [square.corner] if says_from(square.corner) else []
    captions += [
        row.filled[0] for row in above if says_to(" ".join(row.filled)) and not row.cell(0)
    ]
    captions += [head for head in heads if re.match(r"to[\W_]", head, re.I)]
    if not captions or block.survey.reading.transpose or not is_sound(_array(rows).T):
        return []
    text = (
        f"A label says '{captions[0]}', but columns were taken as 'from'. If rows are, use "
        "--transpose."
    )
    return [warning("transposed", text)]


def _array(rows: list[Sequence[float | str]]) -> Array:
    """With the fractions worked out."""
    return np.array([r.array if isinstance(r, Numbers) else list(map(_value, r)) for r in rows])


def _value(cell: float | str) -> float:
    if not isinstance(cell, str):
        return cell
    top, bottom = (numerals.readings(part)[0] for part in cell.split("/"))
    return top / bottom if top and bottom else 0


def _numbers(grid: Grid, square: Square) -> tuple[list[Sequence[float | str]], list[Note]]:
    if square.numbers is None:
        square.numbers = _parsed(grid, square)
    return square.numbers


def _parsed(grid: Grid, square: Square) -> tuple[list[Sequence[float | str]], list[Note]]:
    if square.fault:
        raise InputError(square.fault)
    size = len(square.rows)
    limits.at_most(size, limits.STAGES, "stages")
    columns = square.labels or [str(j + 1) for j in range(size)]
    rows, zeros, known = [], 0, {}
    for row in square.rows:
        is_full = row.kinds == NUMBER * size
        if is_full and (plain := numerals.plain_numbers(row.cells, grid.decimal)):
            rows.append(plain)
            continue
        values: list[float | str] = []
        for column, cell in zip(columns, (*row.cells, *[""] * size), strict=False):
            if not cell or cell in numerals.DASHES:
                zeros += 1
                known[cell] = 0
            elif numerals.is_fraction(cell):
                known[cell] = cell
            elif cell not in known:
                known[cell] = grid.number(cell, f"line {row.line}, column {column}")
            values.append(known[cell])
        rows.append(values)
    blanks = note("blank", f"Blank or dashed cells were read as zero: {zeros} of them.")
    return rows, [blanks] if zeros else []


LAYOUT = Layout("matrix", weigh, read, flags=_flags)
