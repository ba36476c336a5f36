"""The tables, figures and views that a report is made of."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, UnknownLabel, quoted, unknown
from .charts import Chart
from .printing import (
    PRINTED_ROWS,
    aligned,
    cell_words,
    html_table,
    is_number,
    printable,
    printed_rows,
    spoken_value,
)

if TYPE_CHECKING:
    import pandas

Value = float | int | bool | str | None


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Labelled rows and columns. An undefined cell is NaN or None.

    `edits` gives, for each column or once for all, the name under which a cell can be changed;
    {i} and {j} stand for its row and column counted from 1, and {row} for its row's label.
    `marks` holds a sign and a remark for single cells, by (row, column) counted from 0. In a
    shaded table, a marked cell is left unshaded. `intervals` holds the low and the high end of
    each cell's 95% interval. `meanings` holds words for some rows, by their labels, and the columns
    in `as_percent` are shown as percentages.
    """

    title: str
    index: Sequence[Any] | Array
    columns: Sequence[Any]
    data: Array
    corner: str = ""
    shaded: bool = False
    square: bool = False
    edits: tuple[str, ...] = ()
    marks: Mapping[tuple[int, int], tuple[str, str]] = field(default_factory=dict)
    shows_index: bool = True
    widest: int = 72
    baseline: "Table | None" = None
    intervals: Array | None = None
    meanings: Mapping[str, str] = field(default_factory=dict)
    as_percent: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, title: str, index: Sequence[Any] | Array, columns: Mapping[str, Any], **extra: Any
    ) -> "Table":
        """A table from its columns, by name."""
        arrays = [np.asarray(column) for column in columns.values()]
        numeric = all(array.dtype.kind in "fiu" for array in arrays)
        data = np.empty((len(index), len(arrays)), dtype=float if numeric else object)
        for j, column in enumerate(columns.values()):
            data[:, j] = column
        return cls(title, index, tuple(columns), data, **extra)

    @classmethod
    def between(cls, title: str, stages: Sequence[str], data: Array, **extra: Any) -> "Table":
        """A matrix, whose columns are where individuals come from."""
        return cls(title, stages, stages, data, corner="to \\ from", square=True, **extra)

    def column(self, name: Any) -> Array:
        return self.data[:, list(self.columns).index(name)]

    def __getitem__(self, labels: Any) -> Any:
        """`table[column]` is a column as an array, and `table[row, column]` is one cell. Both go by
        label, never by position."""
        if not isinstance(labels, tuple):
            return self.data[:, _place(labels, self.columns, "column")]
        if len(labels) != 2:
            raise InputError("write table[column] for a column, or table[row, column] for a cell.")
        row, column = (
            _place(labels[0], self.index, "row"),
            _place(labels[1], self.columns, "column"),
        )
        return self.data.item(row, column)

    def __contains__(self, column: object) -> bool:
        return column in list(self.columns)

    def __iter__(self) -> Iterator[Any]:
        """The names of the columns, as for a data frame."""
        return iter(self.columns)

    def headed(self, headings: Mapping[str, str]) -> "Table":
        """For a view: with words in place of the names that programs know the columns by."""
        return replace(self, columns=tuple(headings.get(name, name) for name in self.columns))

    def address(self, row: int, column: int) -> str:
        """The name under which a cell can be changed; empty where it cannot."""
        if not self.edits or row >= len(self.index) or column >= len(self.columns):
            return ""
        pattern = self.edits[column if len(self.edits) > 1 else 0]
        numbered = pattern.replace("{i}", str(row + 1)).replace("{j}", str(column + 1))
        return numbered.replace("{row}", str(self.index[row]))

    def _shown(self) -> tuple[str, list[list[str]]]:
        """The title, and the header and rows as text: the first and last of a large table's."""
        columns, dotted = self.columns[:PRINTED_ROWS], self.square or self.shaded
        rows = [[self.corner, *(spoken_value(name, 7) for name in columns)]]
        for i in printed_rows(len(self.index)):
            cells = (cell_words(cell, dotted) for cell in self.data[i, : len(columns)])
            rows.append([spoken_value(self.index[i], 7), *cells])
        cut = f" ({len(columns)} of {len(self.columns):,} columns)"
        return self.title + (cut if len(columns) < len(self.columns) else ""), rows

    def __repr__(self) -> str:
        title, rows = self._shown()
        return "\n".join((printable(title), *aligned(rows, len(self.index) + 1 - len(rows))))

    def _repr_html_(self) -> str:
        title, rows = self._shown()
        cut = f" ({len(rows) - 1} of {len(self.index):,} rows)"
        return html_table(title + (cut if len(rows) <= len(self.index) else ""), rows)

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        index, columns = pandas.Index(list(self.index)), pandas.Index(list(self.columns))
        return pandas.DataFrame(self.data, index=index, columns=columns, copy=True).infer_objects()

    def to_dict(self) -> dict[str, Any]:
        finite = self.data.dtype != object and np.isfinite(self.data).all()
        rows = self.data.tolist()
        return {
            "index": json_ready(list(self.index)),
            "columns": json_ready(list(self.columns)),
            "data": rows if finite else json_ready(rows),
        }


def _place(label: Any, labels: Sequence[Any] | Array, what: str) -> int:
    """A number matches to rounding, so that 0.3 finds the row that a sweep reached as 0.1 + 0.2."""
    known = [one.item() if isinstance(one, np.generic) else one for one in labels]
    is_label = isinstance(label, str) or is_number(label)
    found = [k for k, one in enumerate(known) if is_label and one == label]
    if is_label and not (found or isinstance(label, str)):
        found = [k for k, one in enumerate(known) if is_number(one) and math.isclose(one, label)]
    if len(found) > 1:
        raise UnknownLabel(f"{len(found)} {what}s are called {quoted(label)}. Use to_pandas().")
    if not found and is_label and str(label) in known:
        raise UnknownLabel(f"the {what}s are named by text. Write {quoted(label)}, in quotes.")
    if not found:
        raise UnknownLabel(*unknown(what, label, known).args)
    return found[0]


@dataclass(frozen=True, eq=False)
class Figures:
    """Single values, each under its label."""

    items: Mapping[str, Value]
    title: str = ""
    baseline: Mapping[str, Value] | None = None

    @classmethod
    def of(cls, values: Mapping[str, Value], labels: Mapping[str, str]) -> "Figures":
        return cls({label: values[name] for name, label in labels.items() if name in values})

    def as_table(self) -> Table:
        values = np.array(list(self.items.values()), dtype=object)
        return Table.of(self.title or "Values", tuple(self.items), {"value": values})


@dataclass(frozen=True, eq=False)
class Prose:
    """Paragraphs of text."""

    title: str
    paragraphs: tuple[str, ...]


Block = Table | Figures | Prose | Chart


@dataclass(frozen=True, eq=False)
class View:
    """What a pane shows at one time.

    A command prints the views marked `printed`. A wide screen adds the block `beside`.
    `by_column` has a block for each column of the view's table, shown as the cursor reaches it.
    """

    title: str
    blocks: tuple[Block, ...]
    printed: bool = True
    beside: Block | None = None
    by_column: tuple[Block, ...] = ()

    @property
    def every_block(self) -> tuple[Block, ...]:
        return (*self.blocks, *self.by_column)

    def at_column(self, column: int) -> "View":
        detail = self.by_column[min(column, len(self.by_column) - 1) :][:1]
        return replace(self, blocks=(*self.blocks, *detail), by_column=()) if detail else self


def json_ready(value: Any) -> Any:
    """Python's own types in place of NumPy's, and None in place of NaN and infinity."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if isinstance(value, Mapping):
        return {key: json_ready(item) for key, item in value.items()}
    return value
