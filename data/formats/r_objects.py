"""R's objects as they are read, and the runs of like items in a long list."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Array

NA_INTEGER = -(2**31)
(SYMBOL, PAIRS, CLOSURE, ENVIRONMENT, PROMISE, CALL, SPECIAL, BUILTIN, CHARACTERS, LOGICAL) = range(
    1, 11
)
INTEGER, REAL, COMPLEX, STRINGS, DOTS, LIST, EXPRESSIONS = 13, 14, 15, 16, 17, 19, 20
BYTECODE, POINTER, WEAK, RAW, S4 = range(21, 26)
ALTREP, NIL, REFERENCE = 238, 254, 255


class RObject(NamedTuple):
    """`data` is an array of numbers, a list of texts (None for NA) or of objects, or for linked
    pairs a list of (tag, object)."""

    type: int
    data: Any
    attributes: dict[str, Any]


class Run(NamedTuple):
    """`length` items that are all like the `first`, but for the `numbers` of some of its elements,
    or of an S4 object's slots. Each of those has a row for every item."""

    first: Any
    length: int = 1
    numbers: Mapping[Any, Array] = {}

    def item(self, number: int) -> Any:
        if not number or not self.numbers:
            return self.first
        field = "data" if self.first.type == LIST else "attributes"
        children = getattr(self.first, field).copy()
        for key, rows in self.numbers.items():
            children[key] = children[key]._replace(data=rows[number])
        return self.first._replace(**{field: children})

    def rows_of(self, child: RObject) -> Array:
        """The numbers of an element or a slot of the first item, in every item."""
        children = self.first.data if self.first.type == LIST else self.first.attributes
        own = (rows for key, rows in self.numbers.items() if children[key] is child)
        return next(own, child.data[None])


class Runs(Sequence[Any]):
    """The items of a long list, which are made only if they are asked for."""

    def __init__(self, runs: list[Run]) -> None:
        self.runs = runs

    @cached_property
    def _items(self) -> list[Any]:
        return [run.item(number) for run in self.runs for number in range(run.length)]

    def __len__(self) -> int:
        return sum(run.length for run in self.runs)

    def __getitem__(self, place: Any) -> Any:
        return self._items[place]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)


def runs_in(items: Sequence[Any]) -> list[Run]:
    return items.runs if isinstance(items, Runs) else list(map(Run, items))


def run_from(
    first: RObject, content: bytes, span: range, *, numbers_at: dict[int, int], most: int
) -> Run:
    """The run of up to `most` items that starts with a list or an S4 object, whose bytes are in
    `span`. `numbers_at` gives the place of each of its arrays, by the array's id."""
    fixed, holes, at, size = [], {}, span.start, len(span)
    children: Any = first.data if first.type == LIST else first.attributes
    for key, child in enumerate(children) if first.type == LIST else children.items():
        is_real = type(child) is RObject and child.type == REAL
        if is_real and (found := numbers_at.get(id(child.data), -1)) >= at:
            fixed.append((content[at:found], at))
            holes[key], at = found, found + child.data.nbytes
    length = min(most, (len(content) - span.start) // size)
    for raw, place in ((content[at : span.stop], at), *fixed):
        places = range(place + size, place + size * length, size)
        length = 1 + len(list(takewhile(partial(content.startswith, raw), places)))
    numbers = {
        key: np.ndarray((length, len(own := children[key].data)), own.dtype, content, at, (size, 8))
        for key, at in holes.items()
    }
    return Run(first, length, numbers)
