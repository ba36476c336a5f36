"""Populations without stages: a growth factor for each patch, then dispersal."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ...arrays import Array
from ...matrix.dispersal import movement
from . import chance
from .distributions import lognormal_factors, mixed, normal_factors
from .dynamics import Dispersed, Dynamics, Pressures
from .feedback import Feedback
from .layers import Layers
from .ledger import Rates
from .streams import RandomStreams
from .variation import Variation, shocks_for


@dataclass(frozen=True, eq=False)
class FactorDynamics(Dynamics):
    """The factors have the sd `own_sd`, unless a cv takes its place, and `mix` correlates them.
    `dispersal[to, from]` is the share that leaves. Demographic stochasticity is Poisson."""

    patches: tuple[str, ...]
    growth: Array
    pressures: Pressures
    variation: Variation | None = None
    own_sd: float = 0
    mix: Array | None = None
    dispersal: Array | None = None
    feedback: Feedback | None = None

    @property
    def variations(self) -> tuple[Variation, ...]:
        return (self.variation,) if self.variation else ()

    @cached_property
    def widest_cv(self) -> float:  # pyright: ignore[reportIncompatibleMethodOverride]
        return float(np.max(self._cv(self.growth)))

    def _cv(self, factors: Array) -> Array | float:
        if self.pressures.cv is not None:
            return self.pressures.cv
        return self.own_sd / np.where(factors > 0, factors, np.inf)

    @cached_property
    def _usual_moves(self) -> Layers | None:
        return None if self.dispersal is None else Layers(movement(self.dispersal)[None])

    @cached_property
    def _recorded(self) -> Rates:
        named = tuple(f"growth of {patch}" for patch in self.patches)
        return Rates(named if len(named) > 1 else ("growth factor",))

    def grow(
        self, numbers: Array, streams: RandomStreams, brood: Array | None
    ) -> tuple[Array, Dispersed | None]:
        runs, pressures = numbers.shape[1], self.pressures
        factors, moves = self.growth[:, None], self._usual_moves
        parts, state = {}, {}
        if self.feedback:
            parts, state = (
                self.feedback.parts(numbers, streams),
                self.feedback.state(numbers, streams),
            )
        if self.variation:
            scores = self.variation.scores(shocks_for(self.variations, runs, streams), streams)
            parts = self.variation.parts(scores, streams, state)
        if parts:
            factors = parts["growth"][:, 0].T
        if "dispersal" in parts:
            each = np.arange(runs) if len(parts["dispersal"]) > 1 else None
            moves = Layers(movement(parts["dispersal"]), each)
        if self.widest_cv:
            scores = mixed(self.mix, streams.environment.standard_normal(numbers.shape))
            usual, cv = factors, self._cv(factors)
            factors = usual * (lognormal_factors if pressures.bounded else normal_factors)(
                scores, cv
            )
            streams.ledger.record(self._recorded, usual, cv * usual, factors)
        expected = numbers * factors
        if pressures.poaching:
            expected = expected * (1 - pressures.poaching)
        if brood is not None:
            expected = expected * brood
        if streams.demography:
            expected = chance.poisson(streams.demography, expected).astype(float)
        return expected, partial(_dispersed, moves) if moves else None


def _dispersed(moves: Layers, numbers: Array, rng: chance.Rng | None) -> Array:
    if rng is None:
        return moves.times(numbers)
    after = np.zeros_like(numbers)
    for j, rows in enumerate(moves.targets()):
        fates = ((i, moves.cell(i, j)) for i in rows if i != j)
        after[j] += chance.scatter(rng, numbers[j], fates, after)
    return after
