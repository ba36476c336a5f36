"""The uncertainty of a census: what other samples of individuals would have given."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...arrays import Array, ratio
from ...matrix import tallies
from ...models.life_cycle import Parts
from ...models.life_cycle_model import LifeCycleModel
from ...models.parts.sampled import (
    member_weights,
    rare_fate_notes,
    require_room,
    sample_of_matrices,
)
from ...models.uncertainty import Sample, Uncertainty
from .counting import Counted


class Resampling(Uncertainty):
    """`parts_from` makes matrices of tallies, with any cells that were set directly."""

    def __init__(
        self, model: LifeCycleModel, counted: Counted, parts_from: Callable[[Array], Parts]
    ) -> None:
        self.model, self.counted, self.parts_from = model, counted, parts_from
        self.tallies = counted.contributions.tallies

    def variance_of_growth(self, sensitivities: Array) -> float:
        """A cell that was set is a multiple of the counted one, and so is its slope."""
        in_each_group = sensitivities * member_weights(self.model)[:, None, None]
        by_survival, by_fertility = (
            in_each_group * np.nan_to_num(ratio(used, counted))
            for used, counted in zip(
                self.parts_from(self.tallies), self.counted.estimates(self.tallies), strict=False
            )
        )
        gradient = partial(tallies.gradient, own_young=self.counted.tallying.own_young)
        gradients = list(map(gradient, self.tallies, by_survival, by_fertility))
        return self.counted.contributions.variance(np.array(gradients))

    def sample(self, count: int, seed: int) -> Sample:
        """A stage that a resample misses keeps its estimates, since zeros would say that all die.
        Recruits whose parents are all missed are likewise shared as they were."""
        usual = self.tallies
        require_room(count, usual[:, : tallies.LOST].size)
        drawn = self.counted.contributions.resampled(count, np.random.default_rng(seed))
        offspring = drawn[:, :, tallies.OFFSPRING]
        offspring += usual[:, tallies.OFFSPRING] * ~offspring.any(axis=-1, keepdims=True)
        missed = (tallies.fated(drawn) * drawn[:, :, tallies.COUNTED] == 0)[:, :, None, :]
        pairs = zip(self.parts_from(usual), self.parts_from(drawn), strict=True)
        survival, *reproduction = (np.where(missed, estimate, part) for estimate, part in pairs)
        # A cell that was raised can take a draw's survival past 1.
        most = np.maximum(self.parts_from(usual).survival.sum(axis=-2, keepdims=True), 1)
        survival /= np.maximum(survival.sum(axis=-2, keepdims=True) / most, 1)
        notes = rare_fate_notes(self.model.labels, usual[:, : tallies.UNMEASURED], "seen")
        return sample_of_matrices(self.model, Parts(survival, *reproduction), notes)
