"""The environment's draws: which year it is, and the parameters that vary."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import InputError, listed, located
from ..matrix.spectrum import Spectrum
from ..models.base import Model, typed_entry
from ..models.spec import freeze
from ..models.typed import typed_matrix
from ..models.variation import Varied
from ..words import brief

_SCORES = np.linspace(-6, 6, 8193)


@dataclass(frozen=True, eq=False)
class Years:
    """`weights` are the long-run shares of the matrices; `chain[to, from]` makes them a Markov
    chain."""

    weights: Array
    chain: Array | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, model: Model, names: tuple[str, ...], weights: str | None, markov: str | None
    ) -> "Years":
        if markov:
            with located("markov"):
                chain = model.scope.matrix(freeze(typed_matrix(markov)), len(names), "the chain")
                _require_chain(chain, names)
            stationary = Spectrum(chain).stable
            notes = ["The weights are not used: the Markov chain sets them."] * bool(weights)
            if stationary is None:
                notes.append(
                    "The Markov chain has parts that never meet, so the result depends on the "
                    "first year."
                )
            start = np.full(len(names), 1 / len(names)) if stationary is None else stationary
            return cls(start, chain, tuple(notes))
        with located("weights"):
            shares = model.scope.vector(typed_entry(weights or "1"), len(names), "the list")
            if not (np.isfinite(shares.sum()) and shares.min() >= 0 and shares.sum() > 0):
                raise InputError(
                    f"give a share of 0 or more for each of {listed(names)}, not all 0."
                )
        return cls(shares / shares.sum())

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


def _require_chain(chain: Array, names: tuple[str, ...]) -> None:
    if not (np.isfinite(chain) & (chain >= 0)).all():
        raise InputError("its cells are chances, and must be from 0 to 1.")
    for j in np.flatnonzero(np.abs(chain.sum(axis=0) - 1) > 1e-6).tolist():
        flipped = " Its rows do, so transpose it." * np.allclose(chain.sum(axis=1), 1)
        raise InputError(
            f"the column for {names[j]} sums to {brief(chain[:, j].sum())}. A column holds the "
            f"chances of each next year, and must sum to 1.{flipped}"
        )


def mixing(correlations: Array) -> Array | None:
    """L with LLᵀ equal to the correlations, which may be singular. None where there are none."""
    if np.array_equal(correlations, np.eye(len(correlations))):
        return None
    values, vectors = np.linalg.eigh(correlations)
    return (vectors * np.sqrt(np.where(values > 1e-12 * values.max(), values, 0))) @ vectors.T


def normal_scores(rng: np.random.Generator, count: int, runs: int, mix: Array | None) -> Array:
    scores = rng.standard_normal((count, runs))
    return scores if mix is None else mix @ scores


class Quantiles:
    """Turns normal scores into a parameter's values, so that correlated scores give correlated
    parameters (a Gaussian copula). A beta's quantiles are interpolated in a table."""

    def __init__(self, varied: Varied) -> None:
        self.varied, self._table = varied, None
        if varied.distribution == "beta" and varied.sd > 1e-6:
            from scipy.special import betaincinv, ndtr

            weight = varied.mean * (1 - varied.mean) / varied.sd**2 - 1
            self._table = betaincinv(
                varied.mean * weight, (1 - varied.mean) * weight, ndtr(_SCORES)
            )

    def __call__(self, scores: Array) -> Array:
        mean, sd = self.varied.mean, self.varied.sd
        if self._table is not None:
            place = (scores.clip(-6, 6 - 1e-9) + 6) * (len(_SCORES) - 1) / 12
            cell = place.astype(np.intp)
            return self._table[cell] + (place - cell) * (self._table[cell + 1] - self._table[cell])
        if self.varied.distribution == "lognormal" and sd > 0:
            spread = np.log1p((sd / mean) ** 2)
            return mean * np.exp(np.sqrt(spread) * scores - spread / 2)
        return mean + sd * scores
