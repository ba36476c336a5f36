"""The members of a set, as rows of rates."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from ..arrays import Array
from ..errors import InputError, listed, unknown
from ..levels import in_level_order
from ..matrix.ltre import Template
from ..report.notes import Note, note


@dataclass(frozen=True, eq=False)
class Members:
    """A row of `rates` per member, from which `template` builds its matrix.

    `levels` holds each member's level of each factor, `replicates` the rows behind its means, and
    `problems` why a member has no usable matrix. With `repeated_units`, some replicates are
    successive censuses of one unit. `mismatch` says why the members cannot be taken together.
    `pooled` names those that sum up the others, and so stay out of means and draws.
    """

    names: tuple[str, ...]
    rate_names: tuple[str, ...]
    rates: Array
    template: Template
    factors: tuple[str, ...] = ()
    levels: tuple[tuple[str, ...], ...] = ()
    replicates: tuple[Array, ...] = ()
    problems: tuple[str, ...] = ()
    repeated_units: bool = False
    mismatch: str = ""
    pooled: tuple[str, ...] = ()

    @property
    def single(self) -> list[int]:
        """The positions of those that are not pooled."""
        pooled = set(self.pooled)
        return [k for k, name in enumerate(self.names) if name not in pooled]

    @property
    def level_order(self) -> list[int]:
        """The order in which they are shown. Weights go by the order that they have here."""
        return in_level_order(self.levels if self.factors else [(name,) for name in self.names])

    def taking(self, positions: list[int]) -> Self:
        per_member = {
            key: getattr(self, key) for key in ("names", "levels", "replicates", "problems")
        }
        kept = {key: tuple(own[k] for k in positions) for key, own in per_member.items() if own}
        return replace(self, rates=self.rates[positions], **kept)

    def without_pooled(self) -> Self:
        return replace(self.taking(self.single), pooled=())

    def pooled_notes(self) -> list[Note]:
        text = (
            f"Matrices that are pooled from the others are left out: {listed(self.pooled, 4)}. Use "
            "--pick to open one, or --layout set to include them all."
        )
        return [note("pooled", text)] if self.pooled else []

    def position(self, name: str) -> int:
        if name not in self.names:
            raise unknown("member", name, self.names)
        return self.names.index(name)

    def require_sound(self, chosen: Iterable[int] | None = None) -> None:
        if self.mismatch and chosen is None:
            raise InputError(self.mismatch)
        among = range(len(self.problems)) if chosen is None else chosen
        faults = [
            f"{self.names[k]} ({self.problems[k]})"
            for k in among
            if self.problems and self.problems[k]
        ]
        if faults:
            raise InputError(
                f"there is no matrix for {listed(faults, 3)}. Correct those rows, or leave them "
                "out with --where."
            )
