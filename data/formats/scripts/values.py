"""What a name in a script can hold, as far as the script is followed."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ....core.arrays import Array
from .syntax import Function
from .terms import Number, Parameter, Term, fixed, named, value_of

MOST_CELLS = 1_000_000


class NotFollowedError(Exception):
    """A construct is outside the subset. Any message continues the words "line 4"."""


@dataclass(eq=False)
class Cells:
    """An array of numbers, terms, truth values or texts. `labels` holds the names along each axis
    that has any. Python's views share their `array`, as NumPy's do."""

    array: np.ndarray
    labels: dict[int, list[str]] = field(default_factory=dict)
    is_numpy_matrix: bool = False

    @property
    def is_square(self) -> bool:
        shape = self.array.shape
        return len(shape) == 2 and shape[0] == shape[1] > 1

    @property
    def is_vector(self) -> bool:
        return self.array.size > 1 and self.array.size in self.array.shape

    @property
    def is_text(self) -> bool:
        return bool(self.array.size) and isinstance(self.array.flat[0], str)

    def holds(self, kind: type) -> bool:
        """Whether it has cells, and all are of that type."""
        return bool(self.array.size) and all(isinstance(one, kind) for one in self.array.flat)

    def values(self) -> Array:
        numbers = [value_of(one) for one in numbers_in(self).flat]
        return np.array(numbers, float).reshape(self.array.shape)

    def equals(self, other: "Cells") -> bool:
        return np.array_equal(self.values(), other.values(), equal_nan=True)

    def is_written_like(self, other: "Cells") -> bool:
        """Whether it is equal, and each cell rests on the same named numbers as the other's."""
        pairs = zip(numbers_in(self).flat, numbers_in(other).flat, strict=False)
        return self.equals(other) and all(
            one is two or _sources(one) == _sources(two) for one, two in pairs
        )


def _sources(number: Number) -> set[Parameter]:
    if not isinstance(number, Term):
        return set()
    own = {number.source} if isinstance(number.source, Parameter) else set()
    return own.union(*map(_sources, number.operands))


@dataclass(frozen=True, eq=False)
class Unknown:
    """A value that was not followed, with the `line` and the `reason`.

    `names` are the variables that would make it known, if each were given as one number. It
    `is_matrix` where it was, or is written as, a matrix, and `is_result` where it comes from the
    analysis of one. It `is_array` where it is surely no single number. It `is_mere_doubt` where
    nothing says that it has changed at all. It `holds` the arrays that would change with it, in
    Python.
    """

    line: int
    reason: str
    names: tuple[str, ...] = ()
    is_matrix: bool = False
    is_result: bool = False
    is_mere_doubt: bool = False
    is_array: bool = False
    holds: tuple["Value", ...] = ()


# A dictionary is a list of R's, a struct or a cell array of MATLAB's, or a dictionary of Python's.
Value = (
    Cells | Unknown | Function | dict[str, Any] | list[Any] | tuple[Any, ...] | str | slice | None
)


def cells_of(items: Any, shape: tuple[int, ...] | None = None) -> Cells:
    """Items in the order of rows. They make a vector unless `shape` is given."""
    items = list(items)
    array = np.empty(len(items), object)
    array[:] = items
    return Cells(array if shape is None else array.reshape(shape))


def filled(shape: tuple[int, ...], cell: Any) -> Cells:
    require_room(*shape)
    return Cells(np.full(shape, cell, object))


def require_room(*lengths: float) -> None:
    if np.prod([max(1.0, float(length)) for length in lengths]) > MOST_CELLS:
        raise NotFollowedError(f"makes an array of over {MOST_CELLS:,} cells")


def require(condition: object) -> None:
    if not condition:
        raise NotFollowedError


def numbers_in(value: Value) -> np.ndarray:
    """The array of a value that is not text. An array never mixes texts with numbers."""
    if not isinstance(value, Cells) or value.is_text:
        raise NotFollowedError
    return value.array


def one_number(value: Value) -> Number:
    require(numbers_in(value).size == 1)
    return numbers_in(value).item()


def whole_numbers(value: Value) -> list[int]:
    """Sizes or indexes, in the order of columns."""
    numbers = [fixed(one) for one in numbers_in(value).ravel("F")]
    require(all(number == int(number) for number in numbers))
    return [int(number) for number in numbers]


def whole_number(value: Value) -> int:
    (number,) = whole_numbers(value)
    return number


def as_parameter(name: str, line: int, value: Value) -> Value:
    """A single number takes the name that it is assigned to. Anything else stays as it is."""
    if not isinstance(value, Cells) or value.array.size != 1 or value.is_numpy_matrix:
        return value
    cell = value.array.item()
    if isinstance(cell, bool) or not isinstance(cell, int | float | Term):
        return value
    return Cells(cells_of([named(name, line, cell)], value.array.shape).array, dict(value.labels))


def copied(value: Any) -> Any:
    if isinstance(value, Cells):
        return replace(value, array=value.array.copy(), labels=dict(value.labels))
    if isinstance(value, dict):
        return type(value)((key, copied(item)) for key, item in value.items())
    return type(value)(map(copied, value)) if isinstance(value, list | tuple) else value


def parts_of(value: Value) -> Iterator[Value]:
    """A value and all that it holds, each once."""
    seen, waiting = set(), [value]
    while waiting:
        if id(part := waiting.pop()) not in seen:
            seen.add(id(part))
            yield part
            if isinstance(part, dict | list | tuple):
                waiting += part.values() if isinstance(part, dict) else part
            elif isinstance(part, Unknown):
                waiting += part.holds


def storage_of(value: Value) -> object | None:
    """The object that changes when the value is written to. None for one that cannot change."""
    if isinstance(value, Cells) and value.array.ndim:
        return value.array if value.array.base is None else value.array.base
    return value if isinstance(value, dict | list) else None


def stacked(value: Value) -> Cells:
    """Python's nested lists of equal lengths as one array, which is a copy."""
    if isinstance(value, Cells):
        return Cells(value.array.copy())
    if not isinstance(value, list | tuple):
        raise NotFollowedError
    rows = [stacked(item).array for item in value]
    if len({row.shape for row in rows}) > 1:
        raise NotFollowedError("has rows of different lengths")
    require_room(len(rows), rows[0].size if rows else 0)
    return Cells(np.stack(rows)) if rows else cells_of([])


def matrices_in(value: Value) -> dict[str, Cells]:
    """The square arrays of numbers in a value, by their path in it: empty for the value itself."""
    if isinstance(value, list | tuple):
        whole = as_array(value)
        is_table = whole is not None and whole.array.ndim < 3
        value = whole if is_table else {str(k): item for k, item in enumerate(value, 1)}
    if isinstance(value, dict):
        return {
            f"{key}/{path}".strip("/"): matrix
            for key, item in value.items()
            for path, matrix in matrices_in(item).items()
        }
    if isinstance(value, Cells) and value.is_square and not (value.is_text or value.holds(bool)):
        return {"": value}
    return {}


def is_a_matrix(value: Value) -> bool:
    return value.is_matrix if isinstance(value, Unknown) else "" in matrices_in(value)


def is_an_array(value: Value) -> bool:
    if isinstance(value, Unknown):
        return value.is_array or value.is_matrix
    return isinstance(value, list | tuple | dict) or (
        isinstance(value, Cells) and value.array.size > 1
    )


def vector_in(value: Value) -> Cells | None:
    """The value, if it is one row or one column of numbers."""
    cells = as_array(value)
    return cells if cells and cells.is_vector and not cells.is_text else None


def as_array(value: Value) -> Cells | None:
    try:
        return value if isinstance(value, Cells) else stacked(value)
    except NotFollowedError:
        return None
