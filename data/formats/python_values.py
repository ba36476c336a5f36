"""Data frames and arrays as the variables that an R file would give, to be read in the same way."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.errors import InputError, listed
from .variables import Frame, Numeric, Typed, Variable

if TYPE_CHECKING:
    import pandas

_NO_TIMES = (
    "it is one list of numbers. For counts, give their times too, as in "
    'load({"year": years, "count": counts}).'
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
    """An index is a column, unless it only numbers the rows: it has no name, and holds integers
    that are neither a series' times nor the labels of the columns."""
    import pandas

    if frame.ndim == 1:
        frame = frame.to_frame("count" if frame.name is None else frame.name)
    if frame.shape[1] == 1 < len(frame) and frame.index.names == [None]:
        if frame.index.equals(pandas.RangeIndex(len(frame))):
            raise InputError(_NO_TIMES)
        frame = frame.rename_axis("time")
    if frame.empty:
        raise InputError("it is empty. It should hold a matrix or a table.")
    if frame.columns.nlevels > 1:
        raise InputError("its columns have several levels of names. Give each column one name.")
    index, header = frame.index, [str(name) for name in frame.columns]
    if twice := [name for name, count in Counter(header).items() if count > 1]:
        raise InputError(f"several columns are called {listed(twice, 3)}. Rename them.")
    if index.nlevels == 1 and sorted(map(str, index)) == sorted(header):
        return _square(frame, header)
    columns = {name: frame.iloc[:, j] for j, name in enumerate(header)}
    if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
        levels = {
            ("" if index.nlevels == 1 else f"level_{k}") if name is None else str(name): k
            for k, name in enumerate(index.names)
        }
        columns = {
            name: index.get_level_values(k) for name, k in levels.items() if name not in columns
        } | columns
    elif frame.columns.equals(pandas.RangeIndex(len(header))):
        return _array(np.array([_cells(column) for column in columns.values()], dtype=object).T)
    ordered = {
        name: list(map(str, column.dtype.categories))
        for name, column in columns.items()
        if getattr(column.dtype, "ordered", False)
    }
    return Frame({name: _cells(column) for name, column in columns.items()}, levels=ordered)


def _square(frame: Any, header: list[str]) -> Variable:
    """A matrix with the same labels along both sides. Python's own 0, 1, 2 are no names."""
    rows = list(map(str, frame.index))
    columns = {name: _cells(frame.iloc[:, j]) for j, name in enumerate(header)}
    cells = _array(np.array(list(columns.values()), dtype=object).T)
    if rows == header == list(map(str, range(len(rows)))):
        return cells
    if isinstance(cells, Numeric):
        return cells._replace(labels=(rows, header))
    return Frame(columns, rows)


def _cells(column: Any) -> list[Any]:
    return [None if gap else cell for cell, gap in zip(column.tolist(), column.isna(), strict=True)]
