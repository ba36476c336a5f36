"""The members of a set, as rows of rates."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..arrays import Array
from ..errors import InputError, listed, unknown
from ..matrix.ltre import Template


@dataclass(frozen=True, eq=False)
class Members:
    """A row of `rates` per member, from which `template` builds its matrix.

    `levels` holds each member's level of each factor, `replicates` the rows behind its means, and
    `problems` why a member has no usable matrix. With `repeated_units`, some replicates are
    successive censuses of one unit. `mismatch` says why the members cannot be taken together.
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
                f"there is no matrix for {listed(faults, 3)}. Mend those rows, or leave them out "
                "with --where."
            )
