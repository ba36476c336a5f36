"""The random numbers of one batch of runs, and what they remember from step to step."""

import numpy as np

from ...arrays import Array
from .ledger import Ledger


class Draws:
    """Each source has its own stream, so plans that differ in one thing meet the same weather.

    `demography` is None without demographic stochasticity. `last_years` and `last_scores` carry a
    Markov chain and autocorrelated rates on to the next step. `step` counts those taken, and `time`
    is when the next begins. `mix` correlates patches, where each is a block of the columns.
    `compiled` says that births and deaths are drawn by the tuned kernels, and `tabled` that there
    are draws enough to repay a table for each chance.
    """

    def __init__(
        self, seed: int, batch: int, demographic: bool, compiled: bool = False, tabled: bool = False
    ) -> None:
        streams = np.random.SeedSequence(seed, spawn_key=(batch,)).spawn(5)
        generators = [np.random.Generator(np.random.PCG64(stream)) for stream in streams]
        self.weather, self.years, self.parameters, self.catastrophes = generators[:4]
        self.demography = generators[4] if demographic else None
        self.compiled, self.tabled = compiled, tabled
        self.last_years: Array | None = None
        self.last_scores: dict[object, Array] = {}
        self.ledger = Ledger()
        self.step = 0
        self.time: float | Array = 0.0
        self.mix: Array | None = None

    def scores(self, stream: np.random.Generator, *shape: int) -> Array:
        """Standard normal numbers, whose last axis runs over the columns."""
        scores = stream.standard_normal(shape)
        if self.mix is None:
            return scores
        return (self.mix @ scores.reshape(*shape[:-1], len(self.mix), -1)).reshape(shape)
