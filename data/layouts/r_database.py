"""R objects as models: matrices, lists of them, data frames, COMPADRE and COMADRE."""

import gc
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...core import limits
from ...core.arrays import Array
from ...core.errors import InputError, listed, unknown
from ...core.fields import Fields
from ...core.models.kinds.database.model import Records
from ..formats import r_values as r
from ..formats.grid import cell_text, grid_of
from ..formats.r_serial import LIST, S4, RObject, read_r
from ..source_options import Reading
from .choosing import grid_fields
from .several import joined_fields

# The names that R's packages give to the parts of a matrix.
_PARTS = {"survival": ("matU", "T", "U"), "fertility": ("matF", "F"), "clonal": ("matC", "C")}
_MOST_MEMBERS = 20_000


def r_fields(
    content: bytes, reading: Reading, guesses: dict[str, str], on_progress: Callable[[float], None]
) -> Fields:
    collecting = gc.isenabled()
    gc.disable()  # a million small objects would set off the collector again and again
    try:
        return _chosen_fields(read_r(content, on_progress), reading, guesses)
    except InputError:
        raise
    except (ValueError, TypeError, IndexError, KeyError, AttributeError, OverflowError):
        raise InputError(
            "it is damaged: the parts of an R object in it do not fit together."
        ) from None
    finally:
        if collecting:
            gc.enable()


def _chosen_fields(objects: dict[str, Any], reading: Reading, guesses: dict[str, str]) -> Fields:
    usable = {name: value for name, value in objects.items() if _is_usable(value)}
    if reading.sheet:
        if reading.sheet not in usable:
            raise unknown("object (--sheet)", reading.sheet, usable)
        usable = {reading.sheet: usable[reading.sheet]}
    if not usable:
        raise InputError("it holds no matrix, list of matrices or data frame.")
    guesses["sheet"] = listed(usable)
    if len(usable) > 1:
        shapes = {np.shape(r.numbers(value)) for value in usable.values()}  # pyright: ignore[reportArgumentType, reportCallIssue]
        if len(shapes) > 1 or len(shape := shapes.pop()) != 2 or shape[0] != shape[1]:
            raise InputError(
                f"it holds several objects: {listed(usable)}. Choose one with --sheet NAME."
            )
        return joined_fields({name: _matrix(value) for name, value in usable.items()})
    value = next(iter(usable.values()))
    if database := _database(value):
        return {"kind": "database", "records": database}
    array = r.numbers(value)
    if "data.frame" in r.classes(value) or (
        array is not None and array.ndim == 2 and len(set(array.shape)) > 1
    ):
        return _tabular(value, array, reading, guesses)
    found = dict(_matrices(value, ""))
    if not found:
        raise InputError("its list holds no square matrix.")
    return joined_fields(found)


def _is_usable(value: Any) -> bool:
    if not isinstance(value, RObject):
        return False
    array = r.numbers(value)
    if array is not None:
        return array.ndim in (2, 3)
    known = {"data.frame", "CompadreDB", "CompadreMat"} & set(r.classes(value))
    return bool(known) or (value.type == LIST and any(map(_is_usable, value.data)))


def _tabular(
    value: RObject, array: Array | None, reading: Reading, guesses: dict[str, str]
) -> Fields:
    if array is None:
        columns, names = r.data_frame(value), r.texts(value.attributes.get("row.names"))
    else:
        header = r.dimnames(value, 1) or [f"V{j + 1}" for j in range(array.shape[1])]
        columns, names = (
            dict(zip(map(str, header), array.T.tolist(), strict=True)),
            r.dimnames(value, 0),
        )
    columns = {"": names, **columns} if names else columns
    limits.at_most(max(map(len, columns.values()), default=0), limits.ROWS, "rows")
    rows = (
        ["NA" if cell is None else cell_text(cell) for cell in row]
        for row in zip(*columns.values(), strict=True)
    )
    return grid_fields(grid_of(enumerate([list(columns), *rows]), reading), reading, guesses)


def _matrix(value: RObject, array: Array | None = None) -> Fields:
    cells = r.numbers(value) if array is None else array
    assert cells is not None
    limits.at_most(len(cells), limits.STAGES, "stages")
    for row, column in np.argwhere(np.isnan(cells)).tolist():
        raise InputError(f"a[{row + 1},{column + 1}] is missing (NA). Fill it in.")
    rows, columns = r.dimnames(value, 0), r.dimnames(value, 1)
    if rows and set(rows) == set(columns) and len(set(rows)) == len(rows):
        cells = cells[:, [columns.index(name) for name in rows]]
    names = rows or columns
    return {
        "stages": names if all(names) and len(set(names)) == len(cells) else None,
        "matrix": cells.tolist(),
    }


def _is_square(value: Any) -> bool:
    array = r.numbers(value)
    return array is not None and array.ndim == 2 and array.shape[0] == array.shape[1]


def _matrices(value: Any, path: str) -> Iterator[tuple[str, Fields]]:
    """The square matrices in an object, named by the lists that they are in."""
    array, items = r.numbers(value), r.members(value)
    parts = {
        part: items[n] for part, names in _PARTS.items() for n in names if _is_square(items.get(n))
    }
    if array is not None and array.ndim == 3 and array.shape[0] == array.shape[1]:
        limits.at_most(array.shape[2], _MOST_MEMBERS, "matrices")
        for k, name in enumerate(r.dimnames(value, 2) or range(1, array.shape[2] + 1)):
            yield f"{path}/{name}".strip("/"), _matrix(value, array[:, :, k])
    elif _is_square(value):
        yield path, _matrix(value)
    elif {"survival", "fertility"} <= set(parts):
        split = {part: _matrix(item) for part, item in parts.items()}
        stages = _stage_names(items.get("matrixClass")) or split["survival"]["stages"]
        yield path, {"stages": stages, **{part: fields["matrix"] for part, fields in split.items()}}
    elif isinstance(value, RObject) and value.type == LIST:
        limits.at_most(len(items), _MOST_MEMBERS, "matrices")
        for name, item in items.items():
            yield from _matrices(item, f"{path}/{name}".strip("/"))


def _stage_names(stage_table: Any) -> list[str]:
    """The authors' names, numbered where they are missing or repeated."""
    names = [
        str(name or "").strip()
        for name in r.column(r.members(stage_table).get("MatrixClassAuthor")) or ()
    ]
    distinct = all(names) and len(set(names)) == len(names)
    return names if distinct else [f"{k} {name}".strip() for k, name in enumerate(names, 1)]


def _database(value: RObject) -> Records | None:
    """The list layout has `metadata`, `matrixClass` and `mat` side by side. The S4 layout has one
    data frame, whose column `mat` holds each matrix with its stages."""
    slots = r.members(value)
    frame = slots.get("metadata") or (slots.get("data") if value.type == S4 else value)
    matrices = slots.get("mat") or r.members(frame).get("mat")
    if not matrices or matrices.type != LIST or "data.frame" not in r.classes(frame):
        return None
    entries = [r.members(entry) for entry in matrices.data]
    stage_tables = (
        slots["matrixClass"].data
        if "matrixClass" in slots
        else [e.get("matrixClass") for e in entries]
    )
    metadata = r.data_frame(frame)
    if any(len(column) != len(entries) for column in (*metadata.values(), stage_tables)):
        raise InputError("the database is damaged: its matrices and its metadata differ in number.")

    def parts(entry: dict[str, Any]) -> Array:
        """A, U, F and C; NaN for one that is absent or has another size."""
        arrays = [r.numbers(entry.get(name)) for name in ("matA", "matU", "matF", "matC")]
        size = len(arrays[0]) if arrays[0] is not None and arrays[0].ndim == 2 else 0
        shape = (max(size, 1),) * 2
        return np.array(
            [a if a is not None and a.shape == shape else np.full(shape, np.nan) for a in arrays],
            dtype=float,
        )

    def stages(position: int) -> list[str]:
        try:
            return _stage_names(stage_tables[position])
        except (ValueError, TypeError, IndexError, AttributeError):
            return []

    return Records(tuple(map(parts, entries)), metadata, stages)
