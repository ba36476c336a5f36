"""Which of several matrices each run has this step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array


@dataclass(frozen=True, eq=False)
class Years:
    """`weights` are the long-run shares of the matrices; `chain[to, from]` makes them a Markov
    chain."""

    weights: Array
    chain: Array | None = None

    @cached_property
    def thresholds(self) -> Array:
        """Cumulative chances after each year (row); the last row is for the first year."""
        chain = (
            np.tile(self.weights, (len(self.weights), 1)) if self.chain is None else self.chain.T
        )
        return np.cumsum(np.vstack([chain, self.weights]), axis=1)[:, :-1]

    def draw(self, rng: np.random.Generator, runs: int, previous: Array | None) -> Array:
        chance = rng.random(runs)
        edges = (
            self.thresholds[-1]
            if self.chain is None or previous is None
            else self.thresholds[previous].T
        )
        if edges.ndim == 1 and len(edges) > 8:
            return np.searchsorted(edges, chance, side="right")
        years = np.zeros(runs, dtype=np.intp)
        for edge in edges:
            years += chance >= edge
        return years
