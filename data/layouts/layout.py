"""The declaration of a layout, and what it weighs and reads."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ...core.fields import Fields
from .block import Block


class Clue(NamedTuple):
    """Something in a block that speaks for a layout or, with a weight below 0, against it.

    2 is a hint, and 8 settles the matter unless something speaks against it.
    """

    weight: int
    reason: str


class Found(NamedTuple):
    """The fields of one model, under the title that its source gives it, if any."""

    title: str
    fields: Fields


@dataclass(frozen=True)
class Layout:
    """`weigh` gives no clue at all for a block that cannot have this layout. `roles` are those
    that --column can give it. A layout that `keeps_rows` gives a table, and any other matrices.
    `flags` says how to ask for it, where --layout alone would not do."""

    name: str
    weigh: Callable[[Block], list[Clue]]
    read: Callable[[Block], list[Found]]
    roles: tuple[str, ...] = ()
    keeps_rows: bool = False
    flags: Callable[[Block], str] | None = None
