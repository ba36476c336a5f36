"""A matrix in each row of a table: typed inside a cell, or in columns a11, a12, ..."""

import re
import shlex
from dataclasses import replace
from itertools import permutations

import numpy as np

from ...core import limits
from ...core.arrays import Array
from ...core.errors import InputError, located
from ...core.fields import Fields, freeze
from ...core.formulas.scope import Scope
from ...core.formulas.typed_matrix import is_typed, typed_matrix
from ...core.matrix.rounding import within_rounding
from ...core.report.words import exact
from ...core.tables.headers import cell_columns
from ..formats.grid import WORD, Row, is_typed_matrix
from ..formats.numerals import is_missing
from .block import Block
from .layout import Clue, Found, Layout
from .member_names import MemberName
from .records import Records
from .table import table_fields

_PARTS = ("whole", "survival", "fertility", "clonal")
# Past this many stages, a column for each cell would be too many.
_MOST_SPREAD = 40


def _typed_columns(records: Records) -> list[int]:
    """Those that hold matrices. Beside one, a column of vectors is just another column."""
    if "matrix" in records.chosen:
        return [records.chosen["matrix"]]
    typed = {}
    for j in range(min(len(records.header), 200)):
        cells = (row.cell(j) for row in records.rows[:20])
        if first := next((one for one in cells if is_typed_matrix(one) and is_typed(one)), None):
            typed[j] = len(re.findall(r"[^\s,;\[\]()]+", re.sub(r"\w+ ?=.*|[a-z]+\(", "", first)))
    most = max(typed.values(), default=0)
    return [j for j, count in typed.items() if count == most or count**2 != most]


def weigh(block: Block) -> list[Clue]:
    if not (records := block.records):
        return []
    if _typed_columns(records):
        return [Clue(10, "its cells hold typed matrices")]
    return [Clue(10, "its columns name cells")] if cell_columns(records.header) else []


def read(block: Block) -> list[Found]:
    """A table where that can hold them, since it can be filtered and grouped."""
    assert block.records is not None
    records, reading = block.records.sound(), block.survey.reading
    if columns := _typed_columns(records):
        matrices = [[_typed(records, row, j) for j in columns] for row in records.rows]
        sizes = {len(one) for row in matrices for one in row if one is not None}
        if len(columns) > 1 or len(sizes) > 1 or max(sizes) > _MOST_SPREAD:
            return [Found("", _database(records, columns, matrices))]
        records = _spread(records, columns[0], [row[0] for row in matrices], sizes.pop())
    names = _row_names(records)
    if (
        reading.transpose
        or reading.layout == "parts"
        or (reading.layout != "set" and _have_roles(names))
    ):
        return _each_row(records, names)
    every = {"pooled": []} if reading.layout == "set" else {}
    return [Found("", table_fields(records, reading) | every)]


def _typed(records: Records, row: Row, column: int) -> Array | None:
    text = row.cell(column)
    if not text or is_missing(text):
        return None
    with located(records.place(row, column)):
        rows = typed_matrix(text)
        if len(rows) == 1 and (size := round(len(rows[0]) ** 0.5)) ** 2 == len(rows[0]):
            rows = [rows[0][k : k + size] for k in range(0, size * size, size)]  # as COMPADRE does
        limits.at_most(len(rows), limits.STAGES, "stages")
        gaps = np.array(
            [[isinstance(c, str) and is_missing(c) for c in row] for row in rows], object
        )
        known = [[0 if isinstance(c, str) and is_missing(c) else c for c in row] for row in rows]
        matrix = Scope({}).matrix(freeze(known), len(rows), "matrix")
    return np.where(gaps.astype(bool), np.nan, matrix)


def _spread(records: Records, column: int, matrices: list[Array | None], size: int) -> Records:
    """With a column for each cell, in place of the typed one."""
    kept = [j for j in range(len(records.header)) if j != column]
    cells = [f"a[{i + 1},{j + 1}]" for i in range(size) for j in range(size)]
    rows = []
    for row, matrix in zip(records.rows, matrices, strict=True):
        values = [np.nan] * size**2 if matrix is None else matrix.ravel().tolist()
        texts = ("NA" if value != value else f"{exact(value)}" for value in values)
        marked = (text.replace(".", records.grid.decimal or ".") for text in texts)
        rows.append(Row.of(row.line, (*map(row.cell, kept), *marked)))
    grid = replace(records.grid, decimal=records.grid.decimal or ".")
    header = (*(records.header[j] for j in kept), *cells)
    return replace(records, grid=grid, header=header, rows=tuple(rows))


def _database(records: Records, columns: list[int], matrices: list[list[Array | None]]) -> Fields:
    """For matrices of several sizes, or with a column for each part."""
    from ...core.models.kinds.database.model import Records as Matrices

    names = [records.header[j] for j in columns]
    parts = [MemberName.of(name).part for name in names] if len(names) > 1 else ["whole"]
    are_named = all(parts) and len(set(parts)) == len(parts)
    if not are_named or not ("whole" in parts or {*_PARTS[1:3]} <= set(parts)):
        parts = _parts_by_their_numbers(parts, matrices)
    if not parts:
        raise InputError(
            f"several columns hold matrices: {', '.join(names)}. If they are parts, head them U "
            "for survival, F for fertility, C for clonal growth and A for their sum. If one is "
            f"the whole matrix, choose it, as with --column {shlex.quote(f'matrix={names[0]}')}."
        )
    stacks = []
    for row, own in zip(records.rows, matrices, strict=True):
        given = {part: one for part, one in zip(parts, own, strict=True) if one is not None}
        if len(sizes := {len(one) for one in given.values()} or {1}) > 1:
            raise InputError(f"line {row.line} holds matrices of different sizes. Correct it.")
        blank = np.full((sizes.pop(),) * 2, np.nan)
        if given.keys() == {"whole", "survival"}:
            given["fertility"] = given["whole"] - given["survival"]
        split = [given.get(part, blank) for part in _PARTS[1:3]]
        split.append(given.get("clonal", np.zeros_like(blank)))
        stacks.append(np.array([given.get("whole", sum(split)), *split]))
    others = (j for j in range(len(records.header)) if j not in columns)
    metadata = {records.header[j]: records.cells(j) for j in others}
    return {"kind": "database", "records": Matrices(stacks, metadata, lambda _: [])}


def _parts_by_their_numbers(named: list[str], matrices: list[list[Array | None]]) -> list[str]:
    """The parts that some columns are, where `named` has those that their headers tell. Empty
    unless the numbers allow just one reading."""
    readings = (("whole", "survival"), ("survival", "fertility"), _PARTS[:3], _PARTS)
    orders = (order for one in readings if len(one) == len(named) for order in permutations(one))
    fitting = [
        parts
        for parts in orders
        if all(name in ("", part) for name, part in zip(named, parts, strict=True))
        and all(_are_parts(dict(zip(parts, own, strict=True))) for own in matrices)
    ]
    return list(fitting[0]) if len(fitting) == 1 else []


def _are_parts(given: dict[str, Array | None]) -> bool:
    """Offspring that are told by their numbers alone must enter the first stage."""
    parts = {part: one for part, one in given.items() if one is not None}
    if len(parts) < len(given) or len({one.shape for one in parts.values()}) > 1:
        return False
    survival = parts["survival"]
    if not all(map(within_rounding, survival.T)) or not survival[1:].any():
        return False
    if "whole" not in parts:
        return bool(parts["fertility"][0].any() and not parts["fertility"][1:].any())
    offspring = parts["whole"] - survival
    if "fertility" in parts:
        return np.allclose(offspring, parts["fertility"] + parts.get("clonal", 0), atol=0.011)
    return bool((offspring >= 0).all() and np.isclose(offspring[survival > 0], 0).mean() > 0.5)


def _row_names(records: Records) -> list[str]:
    template = cell_columns(records.header) or []
    cells = {name.strip("`") for row in template for name in row}
    others = [j for j, name in enumerate(records.header) if name not in cells]
    varying = [j for j in others if len(set(records.cells(j))) > 1]
    naming = [
        j
        for j in varying
        if records.share(j, WORD) or re.fullmatch(r"\d+", records.rows[0].cell(j))
    ]
    return ["/".join(row.cell(j) for j in naming) for row in records.rows]


def _have_roles(names: list[str]) -> bool:
    """Whether the rows are named as parts, or as means and their spreads."""
    read = [MemberName.of(name) for name in names[:2000]]
    parts = {name.part for name in read}
    has_spread = any(name.spread for name in read) and any(name.is_mean for name in read)
    return {"survival", "fertility"} <= parts or has_spread


def _each_row(records: Records, names: list[str]) -> list[Found]:
    template = cell_columns(records.header) or []
    columns = [
        [records.numbers(records.header.index(c.strip("`"))) for c in row] for row in template
    ]
    notes = list(records.notes)
    return [
        Found(name, {"matrix": [[cells[k] for cells in row] for row in columns], "notes": notes})
        for k, name in enumerate(names)
    ]


LAYOUT = Layout("matrix-rows", weigh, read, ("matrix",), keeps_rows=True)
