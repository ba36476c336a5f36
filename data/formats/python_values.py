"""Data frames and arrays as the variables that an R file would give, to be read in the same way."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.errors import InputError, listed
from ...core.tables.headers import columns_for, require_columns_as_sources
from .numerals import is_number
from .variables import Frame, Numeric, Typed, Variable

if TYPE_CHECKING:
    import pandas

_NO_TIMES = (
    "it is one list of numbers. For counts, give their times too, as in "
    'load({"year": years, "count": counts}). If its index holds them, give that a name.'
)


def variable_of(value: Any) -> Variable:
    """A mapping or a list of matrices is a set, and a mapping of columns is a table."""
    if type(value).__module__.startswith("pandas") and hasattr(value, "reset_index"):
        return _frame(value)
    if isinstance(value, Mapping):
        return _mapping({str(name): item for name, item in value.items()})
    if isinstance(value, np.ndarray):
        return _array(value)
    if not isinstance(value, list | tuple):
        raise InputError(
            f"a source cannot be of the type {type(value).__name__}. Give a path, a pandas data "
            "frame, a NumPy array or a list of rows."
        )
    if value and all(_rank(item) == 2 for item in value):
        return {str(number): variable_of(item) for number, item in enumerate(value, 1)}
    if any(isinstance(item, str) for item in value):
        raise InputError("a list must hold rows. Give several files apart, as in load(*paths).")
    if value and all(isinstance(item, Mapping) for item in value):
        return _frame(_data_frame(value))
    if len({len(item) if _rank(item) else None for item in value}) > 1:
        raise InputError("the rows differ in length. Give each a value for every column.")
    return _array(np.array(value, dtype=object))


def _rank(value: Any) -> int:
    if isinstance(value, list | tuple):
        return 1 + (_rank(value[0]) if value else 0)
    return getattr(value, "ndim", 0)


def _data_frame(data: Any) -> "pandas.DataFrame":
    import pandas

    try:
        return pandas.DataFrame(data)
    except ValueError:
        raise InputError("the columns must be lists of one length.") from None


def _mapping(items: dict[str, Any]) -> Variable:
    if isinstance(items.get("kind"), str) or (_rank(items.get("matrix")) == 2):
        return Typed(items)
    if any(_rank(item) == 2 for item in items.values()):
        return {name: variable_of(item) for name, item in items.items()}
    return _frame(_data_frame(items))


def _array(array: Any) -> Variable:
    """A stack of matrices runs along its first axis, as is usual in NumPy, unless only its last
    axis can be the one."""
    if array.dtype.names:
        return _frame(_data_frame(array))
    if array.ndim == 1 and array.size:
        raise InputError(_NO_TIMES)
    if array.size == 0 or array.ndim not in (2, 3):
        raise InputError(f"an array of the shape {array.shape} is no matrix, table or set.")
    cells = np.array(array.tolist(), dtype=object)  # a masked cell becomes None
    if cells.ndim == 3 and cells.shape[1] == cells.shape[2]:
        cells = np.moveaxis(cells, 0, -1)
    is_numeric = array.dtype.kind in "fiub" or all(
        cell is None or isinstance(cell, int | float | np.integer | np.floating)
        for cell in cells.flat
    )
    if is_numeric:
        return Numeric(cells.astype(float))
    if cells.ndim == 3:
        raise InputError("a stack of matrices must hold numbers alone.")
    return Frame({str(j): list(column) for j, column in enumerate(cells.T)}, has_header=False)


def _frame(frame: Any) -> Variable:
    """An index is a column, unless it only numbers the rows: it has no name, and holds whole
    numbers that are neither years nor the labels of the columns."""
    if frame.ndim == 1:
        frame = frame.to_frame("count" if frame.name is None else frame.name)
    if frame.empty:
        raise InputError("it is empty. It should hold a matrix or a table.")
    if frame.columns.nlevels > 1:
        raise InputError("its columns have several levels of names. Give each column one name.")
    header = [str(name) for name in frame.columns]
    if twice := [name for name, count in Counter(header).items() if count > 1]:
        raise InputError(f"several columns are called {listed(twice, 3)}. Rename them.")
    if frame.index.nlevels == 1 and sorted(map(str, frame.index)) == sorted(header):
        return _square(frame, header)
    columns = _index_columns(frame, header) | {n: frame.iloc[:, j] for j, n in enumerate(header)}
    if len(columns) == 1 < len(frame):
        raise InputError(_NO_TIMES)
    if all(map(is_number, columns)) and not all(map(_is_year, columns)):
        return _without_names(frame, header)
    if "0" in header and not is_number(header[0]) and "count" not in columns:
        # What groupby(...).size().reset_index() calls its counts.
        columns = {"count" if name == "0" else name: one for name, one in columns.items()}
    ordered = {
        name: list(map(str, column.dtype.categories))
        for name, column in columns.items()
        if getattr(column.dtype, "ordered", False)
    }
    cells = {
        name + " (days)" * (one.dtype.kind == "m"): _cells(one) for name, one in columns.items()
    }
    return Frame(cells, levels=ordered)


def _is_year(label: object) -> bool:
    return str(label).isdecimal() and 1700 <= int(str(label)) <= 2200


def _index_columns(frame: Any, header: list[str]) -> dict[str, Any]:
    index = frame.index
    if index.names == [None] and index.dtype.kind in "iu":
        is_counts = all(dtype.kind in "fiu" for dtype in frame.dtypes)
        is_timed = is_counts and not columns_for("time", header) and all(map(_is_year, index))
        return {"year": index} if is_timed else {}
    unnamed = ["time" if len(header) == 1 else ""] if index.nlevels == 1 else None
    names = unnamed or [f"level_{k}" for k in range(index.nlevels)]
    return {
        names[k] if name is None else str(name): index.get_level_values(k)
        for k, name in enumerate(index.names)
    }


def _without_names(frame: Any, header: list[str]) -> Variable:
    """Numbers as the names of columns may be a first row that pandas took for a header."""
    cells = _without_labels(frame)
    if list(frame.columns) == list(range(len(header))):
        return cells
    if len(frame) == len(header) and isinstance(cells, Numeric):
        return cells._replace(labels=((), header))
    raise InputError(
        f"its columns are called {listed(header, 4)}. If that is its first row, read the file "
        "again with header=None. Else give the columns names."
    )


def _square(frame: Any, header: list[str]) -> Variable:
    """A matrix with the same labels along both sides. Python's own 0, 1, 2 are no names."""
    require_columns_as_sources(frame.index.name, frame.columns.name)
    rows = list(map(str, frame.index))
    cells = _without_labels(frame)
    if rows == header == list(map(str, range(len(rows)))):
        return cells
    if isinstance(cells, Numeric):
        return cells._replace(labels=(rows, header))
    return Frame({name: _cells(frame.iloc[:, j]) for j, name in enumerate(header)}, rows)


def _without_labels(frame: Any) -> Variable:
    return _array(np.array([_cells(column) for _, column in frame.items()], dtype=object).T)


def _cells(column: Any) -> list[Any]:
    column = column / np.timedelta64(1, "D") if column.dtype.kind == "m" else column
    return [None if gap else cell for cell, gap in zip(column.tolist(), column.isna(), strict=True)]
