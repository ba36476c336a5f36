"""The functions, methods and operators of Python and NumPy that are followed."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .. import arithmetic
from ..arithmetic import cell_by_cell, running, total
from ..language import Builtin, builtin
from ..syntax import SEVERAL
from ..terms import Number
from ..values import (
    Cells,
    NotFollowedError,
    Value,
    as_parameter,
    cells_of,
    filled,
    numbers_in,
    require,
    require_room,
    whole_number,
    whole_numbers,
)
from .indexing import array_of, items, key_of, of_type, scalar, type_of

_TYPES = {"float": float, "float64": float, "double": float, "int": int, "int64": int}


def _made(array: np.ndarray, dtype: Value = None) -> Cells:
    """A new array, with one type for all its cells."""
    require(dtype is None or isinstance(dtype, str))
    return Cells(of_type(type_of(array) if dtype is None else _TYPES[str(dtype)], array))


def _is_numpy_matrix(*values: Value) -> bool:
    return any(isinstance(one, Cells) and one.is_numpy_matrix for one in values)


def _plain(value: Value) -> np.ndarray:
    """The array of anything but NumPy's matrix class, whose functions keep two axes."""
    require(not _is_numpy_matrix(value))
    return array_of(value)


def _asarray(a: Value, dtype: Value = None) -> Value:
    made = _made(array_of(a), dtype)
    is_kept = isinstance(a, Cells) and type_of(a.array) is type_of(made.array)
    return Cells(array_of(a)) if is_kept else made


def _matrix(data: Value, dtype: Value = None) -> Value:
    """Also from a text such as "0 2; 0.25 0.5"."""
    if isinstance(data, str):
        rows = (row.replace(",", " ").split() for row in data.strip("[]").split(";"))
        data = [[scalar(int(one) if one.isdigit() else float(one)) for one in row] for row in rows]
    array = np.atleast_2d(_made(array_of(data), dtype).array)
    return Cells(array, is_numpy_matrix=True)


def _mat(data: Value, dtype: Value = None) -> Value:
    require(not isinstance(data, Cells))  # It would share that array.
    return _matrix(data, dtype)


def _full(shape: Value, fill_value: Value, dtype: Value = None) -> Value:
    lengths = tuple(whole_numbers(Cells(array_of(shape))))
    require(len(lengths) in (1, 2))
    return filled(lengths, _made(numbers_in(fill_value), dtype).array.item())


def _full_like(cell: float, a: Value, dtype: Value = None) -> Value:
    array = _plain(a)
    return _made(filled(array.shape, type_of(array)(cell)).array, dtype)


def _eye(N: Value, M: Value = None, k: Value = None, dtype: Value = None) -> Value:
    rows, columns = whole_number(N), whole_number(N if M is None else M)
    require_room(rows, columns)
    return _made(np.eye(rows, columns, 0 if k is None else whole_number(k)).astype(object), dtype)


def _diag(v: Value, k: Value = None) -> Value:
    array, offset = _plain(v), 0 if k is None else whole_number(k)
    if array.ndim == 2:
        return Cells(array.diagonal(offset))
    require(array.ndim == 1)
    return arithmetic.on_diagonal(array, offset, type_of(array)(0))


def _fill_diagonal(a: Value, val: Value) -> Value:
    target = numbers_in(a)
    require(target.ndim == 2)
    cells, places = of_type(type_of(target), array_of(val)).ravel(), np.arange(min(target.shape))
    require(cells.size)
    target[places, places] = np.resize(cells, len(places))
    return None


def _diagonal_places(n: Value) -> Value:
    places = _counting(scalar(whole_number(n)))
    return cells_of(places), cells_of(places)


def _joined(join: Callable[..., np.ndarray], tup: Value) -> Value:
    arrays = [_plain(one) for one in items(tup)]
    require_room(sum(array.size for array in arrays))
    return _made(join(arrays))


def _counting(*ends: Value) -> range:
    require(all(type_of(numbers_in(one)) is int for one in ends))
    counting = range(*map(whole_number, ends))
    require_room(len(counting))
    return counting


def _operation(sign: str, *operands: Value) -> Value:
    """A list is joined by + and repeated by *, unless it meets an array."""
    lists = [one for one in operands if isinstance(one, list | tuple)]
    has_array = any(isinstance(one, Cells) and one.array.ndim for one in operands)
    if lists and not has_array:
        return _of_lists(sign, *operands)
    if _is_numpy_matrix(*operands) and sign in "*^":
        require(sign == "*")
        if all(array_of(one).ndim for one in operands):
            return _product(*operands)
    if len(operands) == 1 and sign in "+-":
        operands = (scalar(0), *operands)
    return _ufunc(sign, *operands)


def _ufunc(sign: str, *operands: Value) -> Value:
    require(len(operands) == (1 if sign.isalnum() else 2))
    result = _made(cell_by_cell(sign, *map(array_of, operands)))
    return replace(result, is_numpy_matrix=_is_numpy_matrix(*operands))


def _of_lists(sign: str, left: Any, right: Any) -> Value:
    if sign == "+":
        require(type(left) is type(right))
        require_room(len(left) + len(right))
        return left + right
    sequence, count = (right, left) if isinstance(left, Cells) else (left, right)
    require(sign == "*" and type_of(numbers_in(count)) is int)
    require_room(len(sequence), whole_number(count))
    return sequence * whole_number(count)


def _product(a: Value, b: Value) -> Value:
    result = _made(arithmetic.product(array_of(a), array_of(b)))
    return replace(result, is_numpy_matrix=_is_numpy_matrix(a, b))


def _summary(summary: Callable[[Iterable[Number]], Number], a: Value, axis: Value = None) -> Value:
    if axis is None:
        return scalar(summary(array_of(a).flat))
    return _made(arithmetic.along(whole_number(axis), _plain(a), summary).array)


def _builtin_summary(sign: str, *values: Value) -> Value:
    """Python's own sum, min and max. On a matrix, NumPy's of the same names differ."""
    array = array_of(values[0] if len(values) == 1 else list(values))
    require(array.ndim == 1 and (len(values) == 1 or sign != "+"))
    return scalar(total(sign, array))


def _transposed(a: Value) -> Value:
    return Cells(array_of(a).T, is_numpy_matrix=_is_numpy_matrix(a))


def _reshaped(a: Value, *shape: Value) -> Value:
    """Whether NumPy gives a view depends on how the cells lie, so only the plain case is taken."""
    require(_plain(a).flags.c_contiguous)
    lengths = [n for one in shape for n in whole_numbers(Cells(array_of(one)))]
    return Cells(_plain(a).reshape(lengths))


def _copy(a: Value) -> Value:
    if isinstance(a, list | dict):
        return a.copy()
    return Cells(numbers_in(a).copy(), is_numpy_matrix=_is_numpy_matrix(a))


def _dictionary(*pairs: Value) -> Value:
    keys = [key_of(key) for key in pairs[::2]]
    return {
        key: as_parameter(key, 0, value) if key.isidentifier() else value
        for key, value in zip(keys, pairs[1::2], strict=True)
    }


def _slice(*ends: Value) -> Value:
    return slice(*(None if one is None else whole_number(one) for one in ends))


def _length(obj: Value) -> Value:
    if not isinstance(obj, list | tuple | dict | Cells):
        raise NotFollowedError
    return scalar(len(obj.array if isinstance(obj, Cells) else obj))


def _as_float(x: Value) -> Value:
    require(numbers_in(x).ndim == 0)
    return _made(numbers_in(x), "float")


_OF_NUMPY = {
    **{name: partial(_ufunc, name) for name in arithmetic.OF_ONE_NUMBER},
    "array": lambda object, dtype=None: _made(array_of(object), dtype),
    "asarray": _asarray,
    "matrix": _matrix,
    "mat": _mat,
    "zeros": lambda shape, dtype=None: _full(shape, scalar(0.0), dtype),
    "ones": lambda shape, dtype=None: _full(shape, scalar(1.0), dtype),
    "full": _full,
    "zeros_like": partial(_full_like, 0),
    "ones_like": partial(_full_like, 1),
    "eye": _eye,
    "identity": lambda n: _eye(n),
    "diag": _diag,
    "fill_diagonal": _fill_diagonal,
    "diag_indices": _diagonal_places,
    "arange": lambda *ends: cells_of(_counting(*ends)),
    "vstack": partial(_joined, np.vstack),
    "hstack": partial(_joined, np.hstack),
    "column_stack": partial(_joined, np.column_stack),
    "concatenate": partial(_joined, np.concatenate),
    "cumsum": lambda a: cells_of(running("+", _plain(a).flat)),
    "cumprod": lambda a: cells_of(running("*", _plain(a).flat)),
    "isnan": lambda x: arithmetic.missing(Cells(_plain(x))),
    "matmul": _product,
    "copy": lambda a: _made(array_of(a)),
}
# Each of these is a function of NumPy's and a method of its arrays.
_OF_ARRAYS = {
    "sum": partial(_summary, partial(total, "+")),
    "prod": partial(_summary, partial(total, "*")),
    "mean": partial(_summary, arithmetic.mean),
    "dot": _product,
    "transpose": _transposed,
    "reshape": _reshaped,
    "shape": lambda a: tuple(map(scalar, array_of(a).shape)),
}
_BY_SIGNATURE = {
    **{sign: partial(_operation, sign) for sign in (*"+-*/^", *arithmetic.COMPARISONS)},
    **{f"numpy.{name}": one for name, one in (_OF_NUMPY | _OF_ARRAYS).items()},
    **{f".{name}": one for name, one in _OF_ARRAYS.items()},
    **{f"math.{name}": partial(_ufunc, name) for name in ("exp", "log", "log10", "sqrt")},
    "@": _product,
    ":": _slice,
    "[,]": lambda *values: list(values),
    SEVERAL: lambda *values: values,
    "{:}": _dictionary,
    ".T": _transposed,
    ".copy": _copy,
    ".astype": lambda a, dtype: _made(_plain(a), dtype),
    ".size": lambda a: scalar(numbers_in(a).size),
    "abs": partial(_ufunc, "abs"),
    "sum": partial(_builtin_summary, "+"),
    "min": partial(_builtin_summary, "min"),
    "max": partial(_builtin_summary, "max"),
    "len": _length,
    "float": _as_float,
    "list": lambda iterable: items(iterable),
    "range": lambda *ends: tuple(map(scalar, _counting(*ends))),
    "enumerate": lambda iterable: tuple((scalar(k), one) for k, one in enumerate(items(iterable))),
    "zip": lambda *iterables: tuple(zip(*map(items, iterables), strict=False)),
}
FUNCTIONS: dict[str, Builtin] = {name: builtin(one) for name, one in _BY_SIGNATURE.items()}
