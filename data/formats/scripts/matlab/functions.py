"""The functions and operators of MATLAB that are followed. Every array has two axes."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from .. import arithmetic
from ..arithmetic import cell_by_cell, running, total
from ..language import Builtin, builtin
from ..terms import Number
from ..values import (
    Cells,
    NotFollowedError,
    Value,
    as_parameter,
    cells_of,
    filled,
    numbers_in,
    one_number,
    require,
    require_room,
    whole_number,
    whole_numbers,
)


def row_of(numbers: Iterable[Number]) -> Cells:
    return Cells(cells_of(numbers).array[None])


def _joined(axis: int, *parts: Value) -> Value:
    """Side by side for axis 1, and one above the other for axis 0."""
    arrays = [array for array in map(numbers_in, parts) if array.shape != (0, 0)]
    if not arrays:
        return filled((0, 0), 0.0)
    if len({array.shape[1 - axis] for array in arrays}) > 1:
        raise NotFollowedError(f"has {'columns' if axis else 'rows'} of different lengths")
    require_room(sum(array.size for array in arrays))
    require(len({isinstance(cell, bool) for array in arrays for cell in array.flat}) < 2)
    return Cells(np.concatenate(arrays, axis))


def _stacked_cells(*rows: Value) -> Value:
    """A cell array is followed where it is one row or one column."""
    require(all(isinstance(row, list) and len(row) == 1 for row in rows))
    return [row[0] for row in rows if isinstance(row, list)]


def _struct(*pairs: Value) -> Value:
    names, values = pairs[::2], pairs[1::2]
    require(all(isinstance(name, str) for name in names))
    require(not any(isinstance(value, list) for value in values))  # That makes several structs.
    return {str(n): as_parameter(str(n), 0, v) for n, v in zip(names, values, strict=True)}


def _shape(*sizes: Value) -> tuple[int, int]:
    """One size is that of a square."""
    lengths = [length for size in sizes for length in whole_numbers(size)] or [1]
    rows, columns = lengths * 2 if len(lengths) == 1 else lengths
    require_room(rows, columns)
    return rows, columns


def _identity(*sizes: Value) -> Value:
    return Cells(np.eye(*_shape(*sizes)).astype(object))


def _diag(x: Value, k: Value = None) -> Value:
    array, offset = numbers_in(x), 0 if k is None else whole_number(k)
    require(not any(isinstance(cell, bool) for cell in array.flat))
    if 1 in array.shape:
        return arithmetic.on_diagonal(array, offset, 0.0)
    return Cells(array.diagonal(offset)[:, None].copy())


def _repmat(x: Value, *sizes: Value) -> Value:
    require_room(numbers_in(x).size, *_shape(*sizes))
    return Cells(np.tile(numbers_in(x), _shape(*sizes)))


def _reshape(x: Value, *sizes: Value) -> Value:
    """An empty size is whatever is left."""
    lengths = [length for size in sizes for length in whole_numbers(size) or [-1]]
    require(len(lengths) == 2)
    return Cells(numbers_in(x).reshape(lengths, order="F"))


def _operation(sign: str, *operands: Value) -> Value:
    if len(operands) == 1 and sign in "+-":
        operands = (row_of([0.0]), *operands)
    require(len(operands) == (1 if sign.isalnum() else 2))
    return Cells(cell_by_cell(sign, *map(numbers_in, operands)))


def _times(left: Value, right: Value) -> Value:
    if 1 in (numbers_in(left).size, numbers_in(right).size):
        return _operation("*", left, right)
    return Cells(arithmetic.product(numbers_in(left), numbers_in(right)))


def _divided(left: Value, right: Value) -> Value:
    require(numbers_in(right).size == 1)
    return _operation("/", left, right)


def _power(left: Value, right: Value) -> Value:
    require(numbers_in(left).size == numbers_in(right).size == 1)
    return _operation("^", left, right)


def _range(first: Value, *rest: Value) -> Value:
    step = one_number(rest[0]) if len(rest) == 2 else 1.0
    return row_of(arithmetic.steps(one_number(first), one_number(rest[-1]), step))


def _summary(summary: Callable[[Iterable[Number]], Number], x: Value, dim: Value = None) -> Value:
    """Of a vector as a whole, and of each column of a matrix, unless `dim` says otherwise."""
    array = numbers_in(x)
    axis = int(len(array) == 1) if dim is None else whole_number(dim) - 1
    return Cells(np.expand_dims(arithmetic.along(axis, array, summary).array, axis))


def _extreme(sign: str, x: Value, y: Value = None) -> Value:
    """MATLAB's min and max pass over NaN, which is not followed."""
    operands = [one for one in (x, y) if one is not None]
    require(not any(arithmetic.missing(one).array.any() for one in operands))
    if y is None:
        return _summary(partial(total, sign), x)
    return Cells(cell_by_cell(sign, numbers_in(x), numbers_in(y)))


def _running(sign: str, x: Value) -> Value:
    array = numbers_in(x)
    require(1 in array.shape)
    return cells_of(running(sign, array.flat), array.shape)


def _size(x: Value, dim: Value = None) -> Value:
    shape = [float(length) for length in numbers_in(x).shape]
    require(dim is None or whole_number(dim) > 0)
    return row_of(shape if dim is None else [shape[whole_number(dim) - 1]])


def _count(is_length: bool, x: Value) -> Value:
    if isinstance(x, list):
        return row_of([float(len(x))])
    array = numbers_in(x)
    return row_of([float(max(array.shape) if is_length and array.size else array.size)])


def _same(x: Value) -> Value:
    require(not any(isinstance(cell, bool) for cell in numbers_in(x).flat))
    return x


_SIGNS = ("+", "-", *arithmetic.COMPARISONS, *arithmetic.OF_ONE_NUMBER)
_BY_SIGNATURE = {
    **{sign: partial(_operation, sign) for sign in _SIGNS},
    **{f".{sign}": partial(_operation, sign) for sign in "*/^"},
    "*": _times,
    "/": _divided,
    "^": _power,
    ":": _range,
    **dict.fromkeys(("'", "transpose"), lambda x: Cells(numbers_in(x).T.copy())),
    **dict.fromkeys(("[,]", "horzcat"), partial(_joined, 1)),
    **dict.fromkeys(("[;]", "vertcat"), partial(_joined, 0)),
    "{,}": lambda *items: list(items),
    "{;}": _stacked_cells,
    "struct": _struct,
    "zeros": lambda *sizes: filled(_shape(*sizes), 0.0),
    "ones": lambda *sizes: filled(_shape(*sizes), 1.0),
    **dict.fromkeys(("nan", "NaN"), lambda *sizes: filled(_shape(*sizes), np.nan)),
    "eye": _identity,
    "diag": _diag,
    "repmat": _repmat,
    "reshape": _reshape,
    "sum": partial(_summary, partial(total, "+")),
    "prod": partial(_summary, partial(total, "*")),
    "mean": partial(_summary, arithmetic.mean),
    "min": partial(_extreme, "min"),
    "max": partial(_extreme, "max"),
    "cumsum": partial(_running, "+"),
    "cumprod": partial(_running, "*"),
    "isnan": arithmetic.missing,
    "size": _size,
    "length": partial(_count, True),
    "numel": partial(_count, False),
    **dict.fromkeys(("sparse", "full", "double"), _same),
}
FUNCTIONS: dict[str, Builtin] = {name: builtin(one) for name, one in _BY_SIGNATURE.items()}
