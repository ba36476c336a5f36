"""Reading and writing the parts of MATLAB's matrices, structs and cell arrays."""

from collections.abc import Sequence

import numpy as np

from ..arithmetic import positions, require_within, to_store
from ..language import Given
from ..values import (
    Cells,
    NotFollowedError,
    Value,
    cells_of,
    copied,
    filled,
    numbers_in,
    require,
    whole_number,
)


def read(whole: Value, bracket: str, arguments: Sequence[Given]) -> Value:
    indexes = [index for _, index in arguments]
    if not indexes:
        return whole
    if isinstance(whole, dict):
        require(bracket == "." and isinstance(indexes[0], str))
        return whole[str(indexes[0])]
    if isinstance(whole, list):
        require(bracket == "{" and whole_number(*indexes) > 0)
        return whole[whole_number(*indexes) - 1]
    array = numbers_in(whole)
    require(bracket == "(" and len(indexes) <= 2)
    if len(indexes) == 2:
        places = [positions(*pair) for pair in zip(indexes, array.shape, strict=True)]
        for own, length in zip(places, array.shape, strict=True):
            require_within(own, length)
        return Cells(array[np.ix_(*places)])
    places = positions(indexes[0], array.size)
    require_within(places, array.size)
    shape = _shape_of_part(array.shape, indexes[0], len(places))
    return Cells(array.ravel("F")[places].reshape(shape, order="F"))


def _shape_of_part(whole: tuple[int, ...], index: Value, count: int) -> tuple[int, ...]:
    """A single index gives its own shape, but a vector's part lies as the vector does."""
    if not isinstance(index, Cells):
        return count, 1
    shape = index.array.shape
    if 1 in shape and 1 in whole and whole != (1, 1):
        return (1, count) if whole[0] == 1 else (count, 1)
    if index.holds(bool):
        require(1 in shape or 1 not in whole)
        return (1, count) if shape[0] == 1 else (count, 1)
    return shape


def write(whole: Value, bracket: str, arguments: Sequence[Given], value: Value) -> Value:
    """`whole` is None where the assignment makes the variable. A matrix grows to hold the cells."""
    indexes = [index for _, index in arguments]
    if bracket == ".":
        require(isinstance(indexes[0], str) and (whole is None or isinstance(whole, dict)))
        fields = whole if isinstance(whole, dict) else {}
        fields[str(indexes[0])] = copied(value)
        return fields
    if bracket == "{":
        require(whole is None or isinstance(whole, list))
        items, place = whole if isinstance(whole, list) else [], whole_number(*indexes)
        require(1 <= place <= len(items) + 1)
        items[place - 1 : place] = [copied(value)]
        return items
    matrix = filled((0, 0), 0.0) if whole is None else whole
    if not isinstance(matrix, Cells) or not numbers_in(value).size:
        raise NotFollowedError
    cells = to_store(numbers_in(value), matrix.array)
    return (
        _by_row_and_column(matrix, indexes, cells)
        if len(indexes) == 2
        else _in_order(matrix, *indexes, cells=cells)
    )


def _by_row_and_column(matrix: Cells, indexes: Sequence[Value], cells: np.ndarray) -> Cells:
    lengths = matrix.array.shape
    if not any(lengths):  # A colon on an empty matrix takes its length from the value.
        is_whole = [isinstance(index, slice) for index in indexes]
        is_one_line = any(isinstance(one, Cells) and one.array.size == 1 for one in indexes)
        require(all(is_whole) or not any(is_whole) or (is_one_line and 1 in cells.shape))
        lengths = cells.shape if all(is_whole) else (cells.size, cells.size)
    rows, columns = (positions(*pair) for pair in zip(indexes, lengths, strict=True))
    shape = len(rows), len(columns)
    is_line = 1 in shape and 1 in cells.shape and cells.size == max(shape)
    if cells.size > 1 and cells.shape != shape and not is_line:
        raise NotFollowedError(
            f"puts {cells.shape[0]} by {cells.shape[1]} values into {shape[0]} by {shape[1]} cells"
        )
    matrix = _grown(matrix, max(rows) + 1, max(columns) + 1)
    matrix.array[np.ix_(rows, columns)] = cells if cells.size == 1 else cells.reshape(shape)
    return matrix


def _in_order(matrix: Cells, index: Value, *, cells: np.ndarray) -> Cells:
    places = positions(index, matrix.array.size)
    if cells.size not in (1, len(places)):
        raise NotFollowedError(f"gives {cells.size} values for {len(places)} cells")
    if (needed := max(places, default=0) + 1) > matrix.array.size:
        rows, columns = matrix.array.shape
        require(rows == 1 or columns == 1 or rows == columns == 0)
        matrix = _grown(matrix, needed, 1) if rows > 1 else _grown(matrix, 1, needed)
    where = np.unravel_index(np.array(places, int), matrix.array.shape, order="F")
    matrix.array[where] = cells.ravel("F")
    return matrix


def _grown(matrix: Cells, rows: int, columns: int) -> Cells:
    height, width = matrix.array.shape
    if rows <= height and columns <= width:
        return matrix
    require(not matrix.holds(bool))
    larger = filled((max(rows, height), max(columns, width)), 0.0)
    larger.array[:height, :width] = matrix.array
    return larger


def items(value: Value) -> list[Value]:
    """A loop takes the columns."""
    return [cells_of(column, (len(column), 1)) for column in numbers_in(value).T]
