"""One source while it is read: what was asked for, and what has been found so far."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..core.models.model import Model
from .source_options import Changes, Reading

if TYPE_CHECKING:  # kept out of start-up
    from .formats.grid import Grid
    from .formats.ranges import Range


@dataclass
class Survey:
    """`applied` holds those of `changes` that a layout applied to its rows. `sheet` is the grid
    that was searched, `blocks` the ranges on it that hold numbers, and `taken` those read.
    With `may_be_a_census`, the layout is `table` only for want of a better, such as a cohort,
    and with `may_be_recaptures` that may be encounter histories.
    `levels` holds those of the factors in a data frame, and `baseline` that of a model from a
    session. `supplied` names the numbers of --set that a script has taken already.
    """

    reading: Reading
    changes: Changes = field(default_factory=Changes)
    applied: Changes = field(default_factory=Changes)
    guesses: dict[str, str] = field(default_factory=dict)
    sheet: "Grid | None" = None
    blocks: "list[Range]" = field(default_factory=list)
    taken: "list[Range]" = field(default_factory=list)
    may_be_a_census: bool = False
    may_be_recaptures: bool = False
    levels: dict[str, list[str]] = field(default_factory=dict)
    baseline: Model | None = None
    supplied: set[str] = field(default_factory=set)

    def take_over(self, other: "Survey") -> None:
        """What was found in one sheet or object of the source holds for it."""
        self.guesses |= other.guesses
        self.applied, self.sheet = other.applied, other.sheet
        self.blocks, self.taken = other.blocks, other.taken

    @property
    def remaining(self) -> Changes:
        """The changes that are still to be made to the model."""
        settings = (
            one for one in self.changes.set if one.split("=")[0].strip() not in self.supplied
        )
        changes = replace(self.changes, set=tuple(settings))
        if self.applied == Changes():
            return changes
        where = tuple(text for text in changes.where if text not in self.applied.where)
        by = None if self.applied.by else changes.by
        return replace(changes, where=where, recode=(), rate=(), id=None, time_column=None, by=by)
