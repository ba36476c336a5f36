"""The uncertainty of a census: what other samples of individuals would have given."""

from collections.abc import Callable

import numpy as np

from ...arrays import Array, ratio
from ...matrix import tallies
from ...matrix.tallies import Contributions
from ...models.life_cycle import Parts
from ...models.life_cycle_model import LifeCycleModel
from ...models.parts.sampled import (
    member_weights,
    rare_fate_notes,
    require_room,
    sample_of_matrices,
)
from ...models.uncertainty import Sample, Uncertainty


class Resampling(Uncertainty):
    """`parts_from` makes matrices of tallies, with any cells that were set directly."""

    def __init__(
        self, model: LifeCycleModel, counted: Contributions, parts_from: Callable[[Array], Parts]
    ) -> None:
        self.model, self.counted, self.parts_from = model, counted, parts_from

    def variance_of_growth(self, sensitivities: Array) -> float:
        each = self.counted.tallies
        pairs = zip(self.parts_from(each), tallies.estimates(each), strict=False)
        scales = (np.nan_to_num(ratio(used, counted)) for used, counted in pairs)
        slopes = (
            scale * sensitivities * member_weights(self.model)[:, None, None] for scale in scales
        )
        return self.counted.variance(np.array(list(map(tallies.gradient, each, *slopes))))

    def sample(self, count: int, seed: int) -> Sample:
        """A stage that a resample misses keeps its estimates, since zeros would say that all die.
        Recruits whose parents are all missed are likewise shared as they were."""
        usual = self.counted.tallies
        require_room(count, usual.size)
        drawn = self.counted.resampled(count, np.random.default_rng(seed))
        offspring = drawn[:, :, tallies.OFFSPRING]
        offspring += usual[:, tallies.OFFSPRING] * ~offspring.any(axis=-1, keepdims=True)
        missed = (tallies.starters(drawn) == 0)[:, :, None, :]
        pairs = zip(self.parts_from(usual), self.parts_from(drawn), strict=True)
        survival, *offspring = (np.where(missed, estimate, part) for estimate, part in pairs)
        # A cell that was raised can take a draw's survival past 1.
        most = np.maximum(self.parts_from(usual).survival.sum(axis=-2, keepdims=True), 1)
        survival /= np.maximum(survival.sum(axis=-2, keepdims=True) / most, 1)
        notes = rare_fate_notes(self.model.labels, usual[:, : tallies.OFFSPRING], "seen")
        return sample_of_matrices(self.model, Parts(survival, *offspring), notes)
