"""The declaration of a layout."""

from collections.abc import Callable
from dataclasses import dataclass

from ...core.fields import Fields
from ..source_options import Reading
from .records import Records


@dataclass(frozen=True)
class Layout:
    """`claims` says whether the header and the columns settle that records have this layout, and
    `fields` turns them into those of a model."""

    name: str
    claims: Callable[[Records], bool]
    fields: Callable[[Records, Reading], Fields]
