"""Binomial and Poisson counts from normal scores. Two models that are given the same scores then
meet the same luck, which draws that are made by rejection would not give them."""

from collections.abc import Callable

import numpy as np

from ...arrays import Array

# Past this variance, a normal distribution with the right skew is within rounding of the count's.
_AS_GOOD_AS_NORMAL = 1e6


def binomial_at(scores: Array, trials: Array, chances: Array) -> Array:
    """The least k with P(X ≤ k) ≥ Φ(score), for X binomial. The arguments broadcast."""
    from scipy.special import betainc

    scores, trials, chances = np.broadcast_arrays(scores, trials, chances.clip(0, 1))

    def below(counts: Array, at: Array) -> Array:
        rest = trials[at] - counts
        return np.where(rest > 0, betainc(np.maximum(rest, 1), counts + 1, 1 - chances[at]), 1)

    mean = trials * chances
    return _quantiles(scores, mean, mean * (1 - chances), 1 - 2 * chances, trials, below)


def poisson_at(scores: Array, means: Array) -> Array:
    """The least k with P(X ≤ k) ≥ Φ(score), for X Poisson. The arguments broadcast."""
    from scipy.special import pdtr

    scores, means = np.broadcast_arrays(scores, means)
    return _quantiles(scores, means, means, 1, np.inf, lambda counts, at: pdtr(counts, means[at]))


def _quantiles(
    scores: Array,
    mean: Array,
    variance: Array,
    skew: Array | float,
    most: Array | float,
    below: Callable[[Array, Array], Array],
) -> Array:
    """A first guess by Cornish and Fisher's expansion, then single steps up or down to the exact
    count. `skew` is the third cumulant over the variance, and `below` the distribution function."""
    from scipy.special import ndtr

    guess = mean + np.sqrt(variance) * scores + skew * (scores**2 - 1) / 6
    counts = np.where(variance > 0, np.rint(guess).clip(0, most), mean)
    levels, exact = ndtr(scores), (variance > 0) & (variance < _AS_GOOD_AS_NORMAL)
    low = exact.copy()
    while low.any():
        low[low] = below(counts[low], low) < levels[low]
        counts += low
    high = exact & (counts > 0)
    while high.any():
        high[high] = below(counts[high] - 1, high) >= levels[high]
        counts -= high
        high &= counts > 0
    return counts
