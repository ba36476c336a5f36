"""The random numbers of one batch of runs, and what they remember from step to step."""

import numpy as np

from ...arrays import Array
from .ledger import Ledger


class RandomStreams:
    """Each source has its own stream, so plans that differ in one thing meet the same years.

    `demography` is None without demographic stochasticity. `last_years` and `last_scores` carry a
    Markov chain and autocorrelated rates on to the next step. `step` counts those taken, and `time`
    is when the next begins. `mix` correlates patches, where each is a block of the columns.
    `compiled` says that births and deaths are drawn by the tuned kernels, and `tabled` that there
    are draws enough to repay a table for each chance.
    """

    def __init__(
        self, seed: int, batch: int, demographic: bool, compiled: bool = False, tabled: bool = False
    ) -> None:
        self._seed, self._batch = seed, batch
        self._catastrophes: dict[int, np.random.Generator] = {}
        self.environment, self.years, self.parameters = map(self._stream, range(3))
        self.demography = self._stream(4) if demographic else None
        self.compiled, self.tabled = compiled, tabled
        self.last_years: Array | None = None
        self.last_scores: dict[object, Array] = {}
        self.ledger = Ledger()
        self.step = 0
        self.time: float | Array = 0.0
        self.mix: Array | None = None

    def _stream(self, *key: int) -> np.random.Generator:
        sequence = np.random.SeedSequence(self._seed, spawn_key=(self._batch, *key))
        return np.random.Generator(np.random.PCG64(sequence))

    def for_catastrophe(self, position: int) -> np.random.Generator:
        """One more catastrophe leaves the others to come in the same years."""
        if position not in self._catastrophes:
            self._catastrophes[position] = self._stream(3, position)
        return self._catastrophes[position]

    def scores(self, stream: np.random.Generator, *shape: int) -> Array:
        """Standard normal numbers, whose last axis runs over the columns."""
        scores = stream.standard_normal(shape)
        if self.mix is None:
            return scores
        return (self.mix @ scores.reshape(*shape[:-1], len(self.mix), -1)).reshape(shape)
