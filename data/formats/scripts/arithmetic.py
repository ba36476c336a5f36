"""The operations on arrays that the three languages share. Each checks the shapes itself first."""

import math
import operator
from collections.abc import Callable, Iterable
from functools import partial, reduce
from itertools import accumulate

import numpy as np

from .terms import Number, Term, calculate, fixed, value_of
from .values import (
    Cells,
    NotFollowedError,
    Value,
    cells_of,
    filled,
    numbers_in,
    require,
    require_room,
    whole_numbers,
)

OF_ONE_NUMBER = ("exp", "log", "log10", "sqrt", "abs")
COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_MOST_PRODUCTS = 200_000


def cell_by_cell(operation: str, *arrays: np.ndarray) -> np.ndarray:
    """Arithmetic or a comparison, with NumPy's broadcasting."""
    require_room(*np.broadcast_shapes(*(array.shape for array in arrays)))
    if operation in COMPARISONS and max(array.size for array in arrays) > 1:
        # In `age >= maturity`, the one named number decides which cells are meant.
        arrays = tuple(map(_fixed_if_one_number, arrays))
    apply = partial(_compared if operation in COMPARISONS else _calculated, operation)
    return np.asarray(np.frompyfunc(apply, len(arrays), 1)(*arrays), object)


def _fixed_if_one_number(array: np.ndarray) -> np.ndarray:
    is_one = len({id(cell) for cell in array.flat}) == 1
    return np.full(array.shape, fixed(array.flat[0]), object) if is_one else array


def _calculated(operation: str, *cells: Number) -> Number:
    # NumPy's truth values do not add up as R's and MATLAB's do.
    require(not all(isinstance(cell, bool) for cell in cells))
    return calculate(operation, *(int(cell) if isinstance(cell, bool) else cell for cell in cells))


def _compared(operation: str, left: Number, right: Number) -> bool:
    if isinstance(left, Term) or isinstance(right, Term):
        raise NotFollowedError("has a condition on named numbers, which is not followed")
    require(not math.isnan(left) and not math.isnan(right))
    return COMPARISONS[operation](left, right)


def missing(value: Value) -> Cells:
    array = numbers_in(value)
    return cells_of((math.isnan(value_of(one)) for one in array.flat), array.shape)


def total(operation: str, numbers: Iterable[Number]) -> Number:
    """The sum, product, minimum or maximum of at least one number."""
    return reduce(partial(_calculated, operation), _no_truth_values(numbers))


def running(operation: str, numbers: Iterable[Number]) -> list[Number]:
    return list(accumulate(_no_truth_values(numbers), partial(_calculated, operation)))


def _no_truth_values(numbers: Iterable[Number]) -> list[Number]:
    numbers = list(numbers)
    require(not any(isinstance(number, bool) for number in numbers))
    return numbers


def mean(numbers: Iterable[Number]) -> Number:
    numbers = list(numbers)
    return calculate("/", total("+", numbers), len(numbers))


def along(axis: int, array: np.ndarray, summary: Callable[[Iterable[Number]], Number]) -> Cells:
    """A summary of each column, for axis 0, or of each row."""
    require(array.ndim == 2 and axis in (0, 1))
    return cells_of(summary(line) for line in (array.T if axis == 0 else array))


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The product of two matrices."""
    require(left.ndim == right.ndim == 2 and left.shape[1] == right.shape[0])
    require(left.size * right.shape[1] <= _MOST_PRODUCTS)
    sums = (total("+", cell_by_cell("*", row, column)) for row in left for column in right.T)
    return cells_of(sums, (len(left), right.shape[1])).array


def steps(first: Number, last: Number, by: Number) -> list[Number]:
    """first, first + by, and so on up to last. A step that just misses it by rounding counts."""
    span = (fixed(last) - fixed(first)) / fixed(by)
    require_room(span)
    require(abs(span - round(span)) < 1e-12 or abs(span - round(span)) > 1e-6)
    count = math.floor(span + 1e-10) + 1
    return [value_of(first) + k * value_of(by) for k in range(count)]


def on_diagonal(cells: np.ndarray, offset: int, zero: float) -> Cells:
    """A square matrix with these cells on a diagonal: above the main one for an offset over 0."""
    size, places = cells.size + abs(offset), np.arange(cells.size)
    matrix = filled((size, size), zero)
    matrix.array[places + max(0, -offset), places + max(0, offset)] = cells.ravel()
    return matrix


def positions(index: Value, length: int) -> list[int]:
    """Where an index of R or MATLAB points on an axis, counted from 0. It may pass the end."""
    if isinstance(index, slice):
        return list(range(length))
    if isinstance(index, Cells) and index.holds(bool):
        require(index.array.size == length)
        return np.flatnonzero(index.array.ravel("F").astype(bool)).tolist()
    require(not any(isinstance(one, bool) for one in numbers_in(index).flat))
    places = [number - 1 for number in whole_numbers(index)]
    require(min(places, default=0) >= 0)
    return places


def require_within(places: list[int], length: int) -> None:
    if max(places, default=-1) >= length:
        raise NotFollowedError(f"asks for place {max(places) + 1} where there are only {length}")


def to_store(cells: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Truth values become numbers in an array of numbers, and stay apart from them otherwise."""
    require(not Cells(cells).is_text and not Cells(target).is_text)
    is_mask = bool(target.size) and isinstance(target.flat[0], bool)
    are_masks = [isinstance(one, bool) for one in cells.flat]
    require(all(are_masks) or not is_mask)
    if is_mask or not any(are_masks):
        return cells
    numbers = (float(one) if isinstance(one, bool) else one for one in cells.flat)
    return cells_of(numbers, cells.shape).array
