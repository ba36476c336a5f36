"""Names for the numbers in a model: `clutch`, `initial[2]`, `a[2,1]`, `a[adult,egg]`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError, quoted
from ..fields import position


class Address(NamedTuple):
    field: str
    indices: tuple[str, ...]

    @classmethod
    def parse(cls, name: str) -> "Address":
        match = re.fullmatch(r"([^\[\]]+)\[(.*)\]", name.strip())
        if not match:
            return cls(name.strip(), ())
        return cls(match[1].strip(), tuple(part.strip() for part in match[2].split(",")))

    def positions(self, labels: Sequence[str], rank: int) -> tuple[int, ...]:
        if len(self.indices) != rank:
            example = self.field + ("", "[2]", "[2,1]")[rank]
            raise InputError(f"name one number of '{self.field}' like this: {example}.")
        return tuple(position(index, labels) for index in self.indices)


def cell_name(row: int, column: int) -> str:
    return f"a[{row + 1},{column + 1}]"


def with_cell_set(
    cells: Mapping[tuple[int, int], Any], cell: tuple[int, int], entry: Any
) -> dict[str, Any] | None:
    """A `[cells]` table with one more entry. An empty entry frees the cell."""
    return {cell_name(*at): one for at, one in {**cells, cell: entry}.items() if one != ""} or None


def first_rate(matrix: Array) -> str:
    """The name of the first cell above zero, going down each column in turn."""
    column, row = divmod(int((matrix.T > 0).argmax()), len(matrix))
    return cell_name(row, column)


def cell_parts(text: str) -> tuple[str, str]:
    parts = re.sub(r"^a?\[(.*)\]$", r"\1", text.strip()).split(",")
    if len(parts) != 2:
        raise InputError(f"{quoted(text)} is not a cell. Write row,column, such as 2,1.")
    return parts[0].strip(), parts[1].strip()


def cell_position(text: str, labels: Sequence[str]) -> tuple[int, int]:
    """The row and column, counted from 0, of `2,1` or `a[2,1]`."""
    row, column = cell_parts(text)
    return position(row, labels), position(column, labels)


def cell_mask(patterns: Iterable[str], labels: Sequence[str], columns: Sequence[str] = ()) -> Array:
    """The cells named by patterns such as `1,3` and `*,6`, where * is any row or column. The
    `columns` have the same labels unless given."""
    axes = labels, columns or labels
    mask = np.zeros(tuple(map(len, axes)), dtype=bool)
    for pattern in patterns:
        row, column = (
            slice(None) if part == "*" else position(part, axis)
            for part, axis in zip(cell_parts(pattern), axes, strict=True)
        )
        mask[row, column] = True
    return mask


def cell_patterns(mask: Array) -> tuple[str, ...]:
    """Short patterns that `cell_mask` reads back as the same cells."""
    rows, columns = mask.all(axis=1), mask.all(axis=0) & ~mask.all()
    single = mask & ~np.logical_or.outer(rows, columns)
    return (
        *(f"{i + 1},*" for i in np.flatnonzero(rows)),
        *(f"*,{j + 1}" for j in np.flatnonzero(columns)),
        *(f"{i + 1},{j + 1}" for i, j in np.argwhere(single)),
    )


def summed(entries: Sequence[Any]) -> Any:
    """Numbers or formulas as one entry."""
    is_formula = any(isinstance(entry, str) for entry in entries)
    return " + ".join(map(str, entries)) if is_formula else sum(entries)
