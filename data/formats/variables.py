"""The variables of an R or MATLAB file, or of a script, in one form."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...core.arrays import Array
from ...core.fields import Fields


class Numeric(NamedTuple):
    """An array with NaN for what is missing, and any labels along each axis."""

    array: Array
    labels: tuple[Sequence[str | None], ...] = ()

    def axis(self, number: int) -> list[str]:
        own = self.labels[number] if number < len(self.labels) else ()
        return [label or "" for label in own]


class Frame(NamedTuple):
    """Columns of texts, numbers and None. `lost` names those that could not be read, and
    `levels` holds those of each factor."""

    columns: dict[str, list[Any]]
    row_names: Sequence[str | None] = ()
    lost: Sequence[str] = ()
    levels: Mapping[str, list[str]] = {}
    has_header: bool = True


class Typed(NamedTuple):
    """What is a model's fields already: a matrix written with formulas, or a database."""

    fields: Fields


class Unread(NamedTuple):
    """Something that may hold rates, and why it was not read."""

    reason: str


# A dictionary is a list, a struct or a cell array. None is anything without numbers.
Variable = Numeric | Frame | Typed | Unread | dict[str, "Variable"] | None
