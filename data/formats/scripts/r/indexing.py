"""Reading and writing the parts of R's vectors, matrices and lists."""

import math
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
    require,
    whole_number,
    whole_numbers,
)


class Columns(dict[str, Value]):
    """A data frame, which differs from a list in keeping its columns equally long."""


def as_cells(value: Value) -> Cells:
    """NULL is a vector of nothing."""
    if value is None:
        return cells_of([])
    if not isinstance(value, Cells):
        raise NotFollowedError
    return value


def is_true(flag: Value) -> bool:
    if isinstance(flag, Cells) and flag.array.size > 1:
        raise NotFollowedError(
            "gives a whole matrix or vector where TRUE or FALSE is needed. If T or F is meant as "
            "that, spell it out"
        )
    return flag is not None and bool(whole_number(flag))


def recycled(cells: np.ndarray, count: int) -> np.ndarray:
    """`count` cells from fewer that go into it evenly, in the order of columns."""
    if not cells.size or count % cells.size:
        raise NotFollowedError(f"gives {cells.size} values for {count} cells")
    return np.tile(cells.ravel("F"), count // cells.size)


def read(whole: Value, bracket: str, arguments: Sequence[Given]) -> Value:
    indexes = [value for keyword, value in arguments if not keyword]
    options = {keyword: value for keyword, value in arguments if keyword}
    require(options.keys() <= {"drop"})
    if isinstance(whole, dict):
        require(bracket != "[")
        return whole[_key(whole, *indexes)]
    whole = as_cells(whole)
    require(bracket != ".")
    if len(indexes) == 1 and not (isinstance(indexes[0], slice) and whole.array.ndim == 2):
        places = _in_order(whole, indexes[0])
        require_within(places, whole.array.size)
        part = cells_of(whole.array.ravel("F")[places])
        if whole.array.ndim == 1 and whole.labels and bracket == "[":
            part.labels[0] = [whole.labels[0][place] for place in places]
        return part
    places = _on_each_axis(whole, indexes)
    labels = {axis: [own[k] for k in places[axis]] for axis, own in whole.labels.items()}
    part = Cells(whole.array[np.ix_(*places)], labels)
    if 1 in part.array.shape and ("drop" not in options or is_true(options["drop"])):
        kept = int(part.array.shape[0] == 1)
        has_names = kept in labels and part.array.size > 1
        return Cells(part.array.ravel(), {0: labels[kept]} if has_names else {})
    return part


def write(whole: Value, bracket: str, arguments: Sequence[Given], value: Value) -> Value:
    require(value is not None and not any(keyword for keyword, _ in arguments))
    indexes = [index for _, index in arguments]
    if isinstance(whole, dict):
        require(bracket != "[")
        if isinstance(whole, Columns):
            length = as_cells(next(iter(whole.values()))).array.size
            require(as_cells(value).array.ndim == 1)
            value = cells_of(recycled(as_cells(value).array, length))
        whole[_key(whole, *indexes)] = copied(value)
        return whole
    whole = as_cells(whole)
    require(bracket != ".")
    cells = to_store(as_cells(value).array, whole.array)
    if len(indexes) == 2:
        rows, columns = _on_each_axis(whole, indexes)
        shape = len(rows), len(columns)
        whole.array[np.ix_(rows, columns)] = recycled(cells, math.prod(shape)).reshape(
            shape, order="F"
        )
        return whole
    places = _in_order(whole, *indexes)
    if whole.array.ndim == 1 and max(places, default=-1) >= whole.array.size and not whole.labels:
        longer = filled((max(places) + 1,), math.nan)
        longer.array[: whole.array.size] = whole.array
        whole = longer
    require_within(places, whole.array.size)
    where = np.unravel_index(np.array(places, int), whole.array.shape, order="F")
    whole.array[where] = recycled(cells, len(places))
    return whole


def _key(items: dict[str, Value], index: Value) -> str:
    """An item without a name goes by its position, from 1."""
    (cell,) = as_cells(index).array
    if isinstance(cell, str):
        require(not cell.isdigit())
        return cell
    place = whole_number(index)
    require(1 <= place <= len(items) + 1)
    return [*items, str(place)][place - 1]


def _in_order(whole: Cells, index: Value) -> list[int]:
    """A single index counts down the columns, unless it is a matrix of rows and columns."""
    is_table = isinstance(index, Cells) and index.array.ndim == 2 and not index.holds(bool)
    if is_table and whole.array.ndim == 2 and as_cells(index).array.shape[1] == 2:
        pairs = [cells_of(column) for column in as_cells(index).array.T]
        require(all(min(whole_numbers(one)) > 0 for one in pairs))
        rows, columns = _on_each_axis(whole, pairs)
        return [row + len(whole.array) * column for row, column in zip(rows, columns, strict=True)]
    names = whole.labels.get(0, []) if whole.array.ndim == 1 else []
    return _places(index, whole.array.size, names)


def _on_each_axis(whole: Cells, indexes: Sequence[Value]) -> list[list[int]]:
    require(whole.array.ndim == len(indexes) == 2)
    places = []
    for axis, (index, length) in enumerate(zip(indexes, whole.array.shape, strict=True)):
        places.append(_places(index, length, whole.labels.get(axis, [])))
        require_within(places[-1], length)
    return places


def _places(index: Value, length: int, names: list[str]) -> list[int]:
    """Texts pick by name, and negative numbers leave places out."""
    if not isinstance(index, Cells) or index.holds(bool):
        return positions(index, length)
    if index.holds(str):
        require(all(index.array.flat))
        return [names.index(name) for name in index.array.ravel("F")]
    numbers = whole_numbers(index)
    if numbers and max(numbers) < 0:
        left_out = set(numbers)
        return [place for place in range(length) if -1 - place not in left_out]
    return positions(index, length)
