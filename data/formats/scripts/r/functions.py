"""The functions and operators of R that are followed."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from .. import arithmetic
from ..arithmetic import cell_by_cell, running, total
from ..language import Builtin, Given, builtin
from ..terms import Term, fixed
from ..values import (
    Cells,
    NotFollowedError,
    Unknown,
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
from .indexing import Columns, as_cells, is_true, recycled


def _joined(arguments: Sequence[Given]) -> Value:
    """c(). Numbers, truth values and texts are not mixed, since R would convert them."""
    cells, names = [], []
    for keyword, value in arguments:
        part = as_cells(as_parameter(keyword, 0, value) if keyword else value)
        own = part.labels.get(0) if part.array.ndim == 1 else None
        # R makes a name up where a keyword meets several values, or a value with a name.
        require(not keyword or (part.array.size == 1 and not own))
        cells += list(part.array.ravel("F"))
        names += own or [keyword] * part.array.size
        require_room(len(cells))
    require(len({type(cell) if isinstance(cell, str | bool) else float for cell in cells}) < 2)
    return Cells(cells_of(cells).array, {0: names} if any(names) else {})


def _list(arguments: Sequence[Given]) -> Value:
    items = {
        keyword or str(place): as_parameter(keyword, 0, value) if keyword else value
        for place, (keyword, value) in enumerate(arguments, 1)
    }
    require(len(items) == len(arguments))
    return items


def _data_frame(arguments: Sequence[Given]) -> Value:
    """Only its columns can be read, by their names."""
    require(
        all(keyword.isidentifier() and keyword != "stringsAsFactors" for keyword, _ in arguments)
    )
    require(len({as_cells(value).array.shape for _, value in arguments}) == 1)
    require(as_cells(arguments[0].value).array.ndim == 1)
    return Columns((keyword, cells_of(as_cells(value).array)) for keyword, value in arguments)


def _matrix(
    data: Value = None,
    nrow: Value = None,
    ncol: Value = None,
    byrow: Value = None,
    dimnames: Value = None,
) -> Value:
    is_blank = data is None or isinstance(data, slice)
    cells = cells_of([math.nan]).array if is_blank else as_cells(data).array
    rows, columns = (None if one is None else whole_number(one) for one in (nrow, ncol))
    if rows is None:
        rows = math.ceil(cells.size / (1 if columns is None else columns))
    columns = math.ceil(cells.size / rows) if columns is None else columns
    require(rows > 0 and columns > 0)
    require_room(rows, columns)
    order = "C" if is_true(byrow) else "F"
    matrix = Cells(recycled(cells, rows * columns).reshape((rows, columns), order=order))
    return _with_dimnames(matrix, dimnames)


def _matrix_by_rows(x: Value, stages: Value = None, byrow: Value = None) -> Value:
    """popbio's matrix2(), which makes a square and fills it by rows unless told otherwise."""
    size = cells_of([math.sqrt(as_cells(x).array.size)])
    by_rows = cells_of([True]) if byrow is None else byrow
    return _matrix(x, size, size, by_rows, {"rows": stages, "columns": stages})


def _array(data: Value, dim: Value, dimnames: Value = None) -> Value:
    rows, columns = as_cells(dim).array
    return _matrix(data, cells_of([rows]), cells_of([columns]), None, dimnames)


def _with_dim(x: Value, value: Value) -> Value:
    require(as_cells(x).array.size == math.prod(whole_numbers(value)))
    return _array(x, value)


def _with_labels(axis: int, x: Value, value: Value) -> Value:
    """Labels that are not known leave the numbers as they are."""
    whole = as_cells(x)
    length = whole.array.shape[axis]
    whole.labels.pop(axis, None)
    if isinstance(value, Cells) and value.array.size == length:
        whole.labels[axis] = [_text(cell) for cell in value.array.ravel("F")]
    return whole


def _with_dimnames(x: Value, value: Value) -> Value:
    axes = [*(value.values() if isinstance(value, dict) else ()), None, None]
    return _with_labels(1, _with_labels(0, x, axes[0]), axes[1])


def _with_names(x: Value, value: Value) -> Value:
    return _with_labels(0, x, value) if as_cells(x).array.ndim == 1 else x


def _labels(axis: int, x: Value) -> Value:
    return cells_of(as_cells(x).labels[axis])


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if not isinstance(cell, float | Term):
        raise NotFollowedError
    return f"{fixed(cell):.15g}"


def _paste(default: str, *parts: Value, sep: Value = None) -> Value:
    columns = [[_text(cell) for cell in as_cells(part).array.ravel("F")] for part in parts]
    between = default if sep is None else _text(as_cells(sep).array.item())
    count = max(map(len, columns))
    require_room(count, sum(len(max(column, key=len)) + len(between) for column in columns))
    return cells_of(between.join(own[k % len(own)] for own in columns) for k in range(count))


def _bound(axis: int, arguments: Sequence[Given]) -> Value:
    """rbind() along axis 0, and cbind() along axis 1. Only keywords give labels."""
    require(all(keyword != "deparse.level" for keyword, _ in arguments))
    parts = [numbers_in(value).T if axis else numbers_in(value) for _, value in arguments]
    widths = {part.shape[1] for part in parts if part.ndim == 2}
    (width,) = widths or {max(part.size for part in parts)}
    if any(part.ndim == 1 and (not part.size or width % part.size) for part in parts):
        raise NotFollowedError("joins rows or columns of different lengths")
    require_room(sum(len(part) if part.ndim == 2 else 1 for part in parts), width)
    rows = np.vstack([part if part.ndim == 2 else recycled(part, width) for part in parts])
    names = [keyword for keyword, _ in arguments]
    labels = {axis: names} if all(names) and not widths else {}
    return Cells(rows.T if axis else rows, labels)


def _rep(x: Value, times: Value = None, length_out: Value = None, each: Value = None) -> Value:
    cells = as_cells(x).array.ravel("F")
    counts = [1] if times is None or length_out is not None else whole_numbers(times)
    repeats = 1 if each is None else whole_number(each)
    require_room(cells.size, repeats, max(counts))
    cells = np.repeat(cells, repeats)
    if length_out is not None:
        require(cells.size)
        require_room(whole_number(length_out))
        return cells_of(np.resize(cells, whole_number(length_out)))
    return cells_of(np.tile(cells, counts[0]) if len(counts) == 1 else np.repeat(cells, counts))


def _seq(from_: Value, to: Value, by: Value = None, length_out: Value = None) -> Value:
    first, last = fixed(one_number(from_)), fixed(one_number(to))
    if length_out is None:
        step = math.copysign(1.0, last - first) if by is None else one_number(by)
        require((last - first) * fixed(step) >= 0)
        return cells_of(arithmetic.steps(first, last, step))
    require(by is None)
    require_room(whole_number(length_out))
    return cells_of(np.linspace(first, last, whole_number(length_out)).tolist())


def _counting(count: int) -> Cells:
    require_room(count)
    return cells_of(map(float, range(1, count + 1)))


def _length(x: Value) -> int:
    return len(x) if isinstance(x, dict) else as_cells(x).array.size


def _dim(x: Value) -> tuple[float, float]:
    rows, columns = as_cells(x).array.shape
    return float(rows), float(columns)


def _diag(x: Value, nrow: Value = None, ncol: Value = None) -> Value:
    """Of a matrix, its diagonal. Of one number alone, the identity matrix of that size."""
    cells = numbers_in(x)
    sizes = {whole_number(one) for one in (nrow, ncol) if one is not None}
    require(not as_cells(x).holds(bool) and (nrow is not None or ncol is None))
    if cells.ndim == 2:
        require(not sizes)
        return cells_of(cells.diagonal())
    if cells.size == 1 and not sizes:
        cells = filled((whole_number(x),), 1.0).array
    (size,) = sizes or {cells.size}
    require_room(size, size)
    return arithmetic.on_diagonal(recycled(cells, size), 0, 0.0)


def _with_diag(x: Value, value: Value) -> Value:
    whole, cells = as_cells(x), numbers_in(value)
    length = int(min(_dim(x)))
    if cells.size not in (1, length):
        raise NotFollowedError(f"gives {cells.size} values for a diagonal of {length} cells")
    places = np.arange(length)
    whole.array[places, places] = arithmetic.to_store(cells.ravel("F"), whole.array)
    return whole


def _transposed(x: Value) -> Value:
    whole = as_cells(x)
    labels = {1 - axis: own for axis, own in whole.labels.items()}
    return Cells(
        whole.array.T.copy() if whole.array.ndim == 2 else whole.array[None].copy(), labels
    )


def _as_matrix(x: Value) -> Value:
    if isinstance(x, Columns):
        return _bound(1, [Given(*column) for column in x.items()])
    return x if as_cells(x).array.ndim == 2 else _transposed(_transposed(x))


def _operation(sign: str, *operands: Value) -> Value:
    """The shorter operand is recycled down the columns of the longer."""
    if len(operands) == 1 and sign in "+-":
        operands = (cells_of([0.0]), *operands)
    require(len(operands) == (1 if sign.isalnum() else 2))
    parts = [as_cells(one) for one in operands]
    like = max(parts, key=lambda part: (part.array.ndim, part.array.size))
    require(all(part.array.ndim == 1 or part.array.shape == like.array.shape for part in parts))
    cells = cell_by_cell(sign, *(recycled(numbers_in(part), like.array.size) for part in parts))
    alike = (part.labels for part in parts if part.array.shape == like.array.shape)
    labels = next(filter(None, alike), {})
    return Cells(cells.reshape(like.array.shape, order="F"), dict(labels))


def _summary(sign: str, *parts: Value) -> Value:
    return cells_of([total(sign, (cell for part in parts for cell in numbers_in(part).flat))])


def _end(is_head: bool, x: Value, n: Value) -> Value:
    """head() and tail() of a vector."""
    cells, count = as_cells(x).array, whole_number(n)
    require(cells.ndim == 1 and count)
    return cells_of(cells[:count] if is_head else cells[-count:])


def _numbering(axis: int, x: Value) -> Value:
    """row() and col()."""
    shape = [int(length) for length in _dim(x)]
    return Cells((np.indices(shape)[axis] + 1.0).astype(object))


def _as_vector(x: Value) -> Value:
    require(not as_cells(x).holds(bool))
    return cells_of(numbers_in(x).ravel("F"))


def _names(x: Value) -> Value:
    require(as_cells(x).array.ndim == 1)
    return _labels(0, x)


def takes_unknown(name: str, arguments: Sequence[Given]) -> bool:
    """Whether all that is not known of a call are its labels."""
    unknown = [k for k, given in enumerate(arguments) if isinstance(given.value, Unknown)]
    if name.endswith("names<-"):
        return unknown == [1]
    return name == "matrix" and all(arguments[k].keyword.startswith("dimn") for k in unknown)


_SIGNS = ("+", "-", "*", "/", "^", *arithmetic.COMPARISONS, *arithmetic.OF_ONE_NUMBER)
_BY_SIGNATURE = {
    **{sign: partial(_operation, sign) for sign in _SIGNS},
    "plogis": partial(_operation, "logistic"),
    "%*%": lambda x, y: Cells(arithmetic.product(numbers_in(x), numbers_in(y))),
    "sum": partial(_summary, "+"),
    "prod": partial(_summary, "*"),
    "min": partial(_summary, "min"),
    "max": partial(_summary, "max"),
    "mean": lambda x: cells_of([arithmetic.mean(numbers_in(x).flat)]),
    "cumsum": lambda x: cells_of(running("+", numbers_in(x).ravel("F"))),
    "cumprod": lambda x: cells_of(running("*", numbers_in(x).ravel("F"))),
    "colSums": lambda x: arithmetic.along(0, numbers_in(x), partial(total, "+")),
    "rowSums": lambda x: arithmetic.along(1, numbers_in(x), partial(total, "+")),
    "is.na": arithmetic.missing,
    ":": lambda from_, to: _seq(from_, to),
    "seq": _seq,
    "seq_len": lambda length_out: _counting(whole_number(length_out)),
    "seq_along": lambda along_with: _counting(_length(along_with)),
    "rep": _rep,
    "rev": lambda x: cells_of(as_cells(x).array.ravel("F")[::-1]),
    "head": partial(_end, True),
    "tail": partial(_end, False),
    "numeric": lambda length: filled((whole_number(length),), 0.0),
    "matrix": _matrix,
    "matrix2": _matrix_by_rows,
    "array": _array,
    "diag": _diag,
    "t": _transposed,
    "as.matrix": _as_matrix,
    "as.numeric": _as_vector,
    "as.vector": _as_vector,
    "unname": lambda obj: Cells(as_cells(obj).array.copy()),
    "length": lambda x: cells_of([float(_length(x))]),
    "dim": lambda x: cells_of(_dim(x)),
    "nrow": lambda x: cells_of(_dim(x)[:1]),
    "ncol": lambda x: cells_of(_dim(x)[1:]),
    "row": partial(_numbering, 0),
    "col": partial(_numbering, 1),
    "paste": partial(_paste, " "),
    "paste0": lambda *parts: _paste("", *parts),
    "names": _names,
    "rownames": partial(_labels, 0),
    "colnames": partial(_labels, 1),
    "print": lambda x: x,
    "dim<-": _with_dim,
    "diag<-": _with_diag,
    "names<-": _with_names,
    "rownames<-": partial(_with_labels, 0),
    "row.names<-": partial(_with_labels, 0),
    "colnames<-": partial(_with_labels, 1),
    "dimnames<-": _with_dimnames,
}
FUNCTIONS: dict[str, Builtin] = {name: builtin(one) for name, one in _BY_SIGNATURE.items()} | {
    "c": _joined,
    "list": _list,
    "data.frame": _data_frame,
    "rbind": partial(_bound, 0),
    "cbind": partial(_bound, 1),
}
