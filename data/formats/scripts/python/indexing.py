"""Reading and writing the parts of Python's lists, dictionaries and NumPy arrays.

They are real lists and real arrays, so a view or a second name shares them as it does in Python.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..language import Given
from ..terms import value_of, with_value
from ..values import (
    Cells,
    NotFollowedError,
    Value,
    cells_of,
    numbers_in,
    require,
    stacked,
    whole_numbers,
)


def scalar(cell: Any) -> Cells:
    return cells_of([cell], ())


def type_of(array: np.ndarray) -> type:
    """What NumPy would store these cells as: bool, int or float."""
    types = {type(value_of(cell)) for cell in array.flat}
    return float if float in types or not types else int if int in types else bool


def of_type(kind: type, array: np.ndarray) -> np.ndarray:
    """A copy in which every cell has that type. Nothing is rounded: that is refused."""
    for cell in array.flat if kind is not float else ():
        if value_of(cell) != kind(value_of(cell)):
            raise NotFollowedError(
                f"puts {value_of(cell):g} into an array of whole numbers, where NumPy cuts it to "
                f"{kind(value_of(cell))}. Make the array with dtype=float"
            )
    cells = (with_value(cell, kind(value_of(cell))) for cell in array.flat)
    return cells_of(cells, array.shape).array


def array_of(value: Value) -> np.ndarray:
    """An array as it is, or a new one from nested lists."""
    if isinstance(value, Cells):
        return numbers_in(value)
    array = numbers_in(stacked(value))
    return of_type(type_of(array), array)


def read(whole: Value, bracket: str, arguments: Sequence[Given]) -> Value:
    ((_, index),) = arguments
    if isinstance(whole, dict):
        return whole[key_of(index)]
    if isinstance(whole, list | tuple):
        return whole[_plain(index)]
    require(isinstance(whole, Cells) and whole.array.ndim)
    part = numbers_in(whole)[_plain(index)]
    if not isinstance(part, np.ndarray):
        return scalar(part)
    require(isinstance(whole, Cells) and not whole.is_numpy_matrix)
    return Cells(part)


def write(whole: Value, bracket: str, arguments: Sequence[Given], value: Value) -> Value:
    ((_, index),) = arguments
    if isinstance(whole, dict):
        whole[key_of(index)] = value
    elif isinstance(whole, list):
        require(not isinstance(index, slice) or isinstance(value, list | tuple))
        whole[_plain(index)] = value
    else:
        target = numbers_in(whole)
        require(target.ndim and target.size)
        cells = of_type(type_of(target.flat[:1]), array_of(value))
        is_one_cell = not isinstance(target[_plain(index)], np.ndarray)
        target[_plain(index)] = cells.item() if is_one_cell or not cells.ndim else cells
    return whole


def key_of(index: Value) -> str:
    """Keys are texts or whole numbers, and 1 is kept apart from "1" by refusing the second."""
    if isinstance(index, str):
        require(not index.lstrip("-").isdigit())
        return index
    require(numbers_in(index).ndim == 0)
    return str(whole_numbers(index)[0])


def _plain(index: Value) -> Any:
    """An index as NumPy itself takes it."""
    if isinstance(index, tuple):
        return tuple(map(_plain, index))
    if index is None or isinstance(index, slice):
        return index
    array = array_of(index)
    if type_of(array) is bool:
        require(array.ndim)
        return array.astype(bool)
    require(type_of(array) is int or not array.size)
    places = np.array(whole_numbers(Cells(array)), int).reshape(array.shape, order="F")
    return places if places.ndim else int(places)


def items(value: Value) -> list[Value]:
    if isinstance(value, list | tuple):
        return list(value)
    require(isinstance(value, Cells) and not value.is_numpy_matrix)
    return [Cells(one) if isinstance(one, np.ndarray) else scalar(one) for one in numbers_in(value)]
