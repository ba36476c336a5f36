"""What a kind of model brings to a step. Numbers have a row per stage or patch."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from ...arrays import Array
from .chance import Rng
from .streams import RandomStreams
from .variation import Variation

# Takes numbers to where they are after dispersal.
Dispersed = Callable[[Array, Rng | None], Array]


@dataclass(frozen=True, eq=False)
class Pressures:
    """What a user lays on a model's own rates.

    `cv` is environmental stochasticity, `bounded` or normal.
    """

    cv: float | None = None
    bounded: bool = False
    poaching: float = 0


class Dynamics(ABC):
    """Rates are found anew each step, with the numbers at hand. Without `draws.demography`,
    expectations stand in for demographic stochasticity."""

    @property
    @abstractmethod
    def variations(self) -> tuple[Variation, ...]: ...

    @property
    @abstractmethod
    def widest_cv(self) -> float:
        """The greatest sd over mean of the noise laid on the rates; 0 where there is none."""

    @property
    def environment_varies(self) -> bool:
        sds = (rate.sd for variation in self.variations for rate in variation.rates)
        return self.widest_cv > 0 or any(sds)

    @property
    def differs_by_run(self) -> bool:
        """Whether each run needs a matrix of its own."""
        return bool(self.variations)

    @property
    def can_be_tuned(self) -> bool:
        """Whether compiled code can draw its births and deaths."""
        return False

    def width(self, rows: int) -> int:
        """How many numbers a run takes up in a batch."""
        return rows * rows if self.differs_by_run else rows

    def within_step(
        self, numbers: Array, streams: RandomStreams, brood: Array | None
    ) -> list[Array]:
        """The numbers at the start of each season, and after the last."""
        return [numbers, self.grow(numbers, streams, brood)[0]]

    @abstractmethod
    def grow(
        self, numbers: Array, streams: RandomStreams, brood: Array | None
    ) -> tuple[Array, Dispersed | None]:
        """The numbers after births and deaths, and this step's movement between rows, if any.

        `brood` is any factor that density and catastrophes put on reproduction. It has a row per
        patch or one for all, and a column per run or one for all.
        """
