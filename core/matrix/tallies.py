"""A matrix from the counts of a census, and how it would differ in another sample."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array

# The last rows of a tally, under a row for each stage that starters reach. By stage, they hold
# those who died, who lived but were not measured, and whose fate is unknown; those whose offspring
# are known, and those offspring; and the recruits into it. STRAY has the offspring of starters of
# no known stage.
DEAD, UNMEASURED, LOST, COUNTED, OFFSPRING, RECRUITS, STRAY = range(-7, 0)
EXTRA_ROWS = 7
_WEIGHTS_AT_ONCE = 100_000
# Picking an individual takes about this many times less than a multinomial's step for a history.
_PICKS_PER_HISTORY = 8


def starters(tally: Array) -> Array:
    return tally[..., :COUNTED, :].sum(axis=-2)


def fated(tally: Array) -> Array:
    """The starters of each stage whose fate is known."""
    return tally[..., :LOST, :].sum(axis=-2)


def _per(amounts: Array, counts: Array) -> Array:
    return amounts / np.where(counts > 0, counts, np.inf)


class _Rates(NamedTuple):
    """`destinations` are the shares of a stage's survivors that reach each stage, `brood` is its
    mean offspring, and `yields` are the recruits into each stage for one of the `total`
    offspring."""

    survival: Array
    destinations: Array
    brood: Array
    total: Array
    yields: Array


def _rates(tally: Array, own_young: bool) -> _Rates:
    reached, recruits = tally[..., :DEAD, :], tally[..., RECRUITS, :]
    measured = reached.sum(axis=-2, keepdims=True)
    survival = _per(measured[..., 0, :] + tally[..., UNMEASURED, :], fated(tally))
    destinations = np.where(measured > 0, _per(reached, measured), np.eye(tally.shape[-1]))
    brood = _per(tally[..., OFFSPRING, :], tally[..., COUNTED, :])
    borne = recruits if own_young else brood * starters(tally) + tally[..., STRAY, :]
    total = borne.sum(axis=-1, keepdims=True)
    return _Rates(survival, destinations, brood, total, _per(recruits, total))


def estimates(tally: Array, own_young: bool) -> tuple[Array, Array]:
    """U and F of one tally or a stack: Uᵢⱼ = sⱼ cᵢⱼ / Σᵢcᵢⱼ and Fᵢⱼ = fⱼ Rᵢ / T.

    Of a stage's starters with a known fate the share s survives, and cᵢⱼ are measured in stage i;
    where none is, the survivors stay. f is the mean offspring of those for whom it is known. Rᵢ
    recruits enter stage i, and come of T = Σ f n offspring of all n starters, with the stray ones.
    Where the offspring are the `own_young` of their parents, T = ΣR. A stage without starters has a
    column of zeros.
    """
    rates = _rates(tally, own_young)
    survival = rates.destinations * rates.survival[..., None, :]
    return survival, rates.yields[..., :, None] * rates.brood[..., None, :]


def gradient(tally: Array, by_survival: Array, by_fertility: Array, own_young: bool) -> Array:
    """∂λ/∂(each count) of one tally, from ∂λ/∂U and ∂λ/∂F, by the chain rule through
    `estimates`."""
    rates, result = _rates(tally, own_young), np.zeros(tally.shape)
    by_living = (by_survival * rates.destinations).sum(axis=0)
    result[:DEAD] = _per((by_survival - by_living) * rates.survival, tally[:DEAD].sum(axis=0))
    result[:LOST] += _per(by_living * (1 - rates.survival), fated(tally))
    result[DEAD] = _per(-by_living * rates.survival, fated(tally))
    by_yield, by_brood = by_fertility @ rates.brood, rates.yields @ by_fertility
    by_total = _per(-by_yield @ rates.yields, rates.total)
    result[RECRUITS] = _per(by_yield, rates.total) + by_total * own_young
    if not own_young:
        result[:COUNTED] += by_total * rates.brood
        result[STRAY], by_brood = by_total, by_brood + by_total * starters(tally)
    result[OFFSPRING] = _per(by_brood, tally[COUNTED])
    result[COUNTED] = -result[OFFSPRING] * rates.brood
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
