"""A matrix from the counts of a census, and how it would differ in another sample."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array

# The last three rows of a tally, under a row for each stage that starters reach.
DEAD, OFFSPRING, RECRUITS = -3, -2, -1
_WEIGHTS_AT_ONCE = 100_000
# Picking an individual takes about this many times less than a multinomial's step for a history.
_PICKS_PER_HISTORY = 8


def starters(tally: Array) -> Array:
    return tally[..., :OFFSPRING, :].sum(axis=-2)


def _per(amounts: Array, counts: Array) -> Array:
    return amounts / np.where(counts > 0, counts, np.inf)


def estimates(tally: Array) -> tuple[Array, Array]:
    """U and F of one tally or a stack: Uᵢⱼ = cᵢⱼ / nⱼ and Fᵢⱼ = Rᵢ (oⱼ / Σo) / nⱼ.

    Of a stage's n starters, cᵢⱼ reach stage i, and together they bear oⱼ offspring. Rᵢ recruits
    enter stage i. A stage without starters has a column of zeros, and so has F without offspring.
    """
    counts, offspring = starters(tally), tally[..., OFFSPRING, :]
    shares = _per(_per(offspring, offspring.sum(axis=-1, keepdims=True)), counts)
    fertility = tally[..., RECRUITS, :, None] * shares[..., None, :]
    return _per(tally[..., :DEAD, :], counts[..., None, :]), fertility


def gradient(tally: Array, by_survival: Array, by_fertility: Array) -> Array:
    """∂λ/∂(each count) of one tally, from ∂λ/∂U and ∂λ/∂F."""
    (survival, fertility), counts = estimates(tally), starters(tally)
    offspring, result = tally[OFFSPRING], np.zeros(tally.shape)
    result[:OFFSPRING] = -_per(
        (by_survival * survival + by_fertility * fertility).sum(axis=0), counts
    )
    result[:DEAD] += _per(by_survival, counts)
    own = _per(tally[RECRUITS] @ by_fertility, counts) - (by_fertility * fertility).sum()
    result[OFFSPRING] = _per(own, offspring.sum())
    result[RECRUITS] = _per(by_fertility @ _per(offspring, counts), offspring.sum())
    return result


@dataclass(frozen=True, eq=False)
class Contributions:
    """Each `individual` adds an `amount` to a `cell` of a stack of tallies of this `shape`, counted
    flat. `copies` says how many alike each individual stands for."""

    shape: tuple[int, int, int]
    individual: Array
    cell: Array
    amount: Array
    copies: Array

    @cached_property
    def tallies(self) -> Array:
        amounts = self.amount * self.copies[self.individual]
        return np.bincount(self.cell, amounts, int(np.prod(self.shape))).reshape(self.shape)

    def _scores(self, per_cell: Array) -> Array:
        return np.bincount(self.individual, self.amount * per_cell[self.cell], len(self.copies))

    def variance(self, gradients: Array) -> float:
        """The delta method: Σ (φ - mean φ)² over individuals, φ being each one's effect."""
        effects = self._scores(gradients.ravel())
        return float(self.copies @ (effects - np.average(effects, weights=self.copies)) ** 2)

    def resampled(self, count: int, rng: np.random.Generator) -> Array:
        """The tallies of `count` samples of the individuals, drawn with replacement.

        Those with the same history are drawn together, which is the same and takes less time. They
        are found by a random signature.
        """
        from scipy.sparse import csr_array

        cells = int(np.prod(self.shape))
        signatures = self._scores(np.random.default_rng(0).random(cells))
        _, first, history = np.unique(signatures, return_index=True, return_inverse=True)
        alike = np.bincount(history, self.copies).round().astype(int)
        each = csr_array((self.amount, (self.individual, self.cell)), (len(self.copies), cells))
        adds = each[first].toarray() if len(first) * cells < 10 * _WEIGHTS_AT_ONCE else each[first]
        result, step = np.empty((count, cells)), max(8, _WEIGHTS_AT_ONCE // len(first))
        for start in range(0, count, step):
            result[start : start + step] = _redrawn(alike, min(step, count - start), rng) @ adds
        return result.reshape(count, *self.shape)


def _redrawn(alike: Array, count: int, rng: np.random.Generator) -> Array:
    """`count` multinomial samples of as many individuals as `alike` has, in its proportions."""
    size, kinds = int(alike.sum()), len(alike)
    if size > _PICKS_PER_HISTORY * kinds:
        return rng.multinomial(size, alike / size, count).astype(float)
    picked = np.repeat(np.arange(kinds), alike).take(rng.integers(size, size=(count, size)))
    picked += kinds * np.arange(count)[:, None]
    return np.bincount(picked.ravel(), minlength=count * kinds).reshape(count, kinds).astype(float)
