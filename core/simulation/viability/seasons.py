"""A step that is several seasons in turn."""

from dataclasses import dataclass

from ...arrays import Array
from .dynamics import Dynamics
from .stages import StageDynamics
from .streams import RandomStreams
from .variation import Variation


@dataclass(frozen=True, eq=False)
class SeasonDynamics(Dynamics):
    """Each season has its own births and deaths, and its own environment under a cv. A varied rate
    is drawn once a step, and one factor on reproduction holds for all the seasons."""

    seasons: tuple[StageDynamics, ...]

    @property
    def variations(self) -> tuple[Variation, ...]:
        return self.seasons[0].variations

    @property
    def widest_cv(self) -> float:
        return self.seasons[0].widest_cv

    @property
    def differs_by_run(self) -> bool:
        return any(season.differs_by_run for season in self.seasons)

    @property
    def can_be_tuned(self) -> bool:
        return True

    def within_step(
        self, numbers: Array, streams: RandomStreams, brood: Array | None
    ) -> list[Array]:
        first, trail = self.seasons[0], [numbers]
        shocks = first.rates.shocks(numbers.shape[1], streams)
        breeding = 1.0 if brood is None else brood[0]
        for season in self.seasons:
            rates = season.rates.draw(trail[-1], streams, shocks)
            trail.append(season.births_and_deaths(trail[-1], *rates, breeding, streams))
        return trail

    def grow(
        self, numbers: Array, streams: RandomStreams, brood: Array | None
    ) -> tuple[Array, None]:
        return self.within_step(numbers, streams, brood)[-1], None
