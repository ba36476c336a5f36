"""Normal scores turned into rates with a given mean and sd. Every one of these keeps the mean."""

import math
from collections.abc import Iterable

import numpy as np

from ...arrays import Array

_WIDEST_SCORE = 6
_SCORES = np.linspace(-_WIDEST_SCORE, _WIDEST_SCORE, 513)
_SPACING = float(_SCORES[1] - _SCORES[0])
_MOST_MEANS_AT_ONCE = 200
# The least α + β of a beta. Its sd is then 99% of the most that its mean allows.
_LEAST_WEIGHT = 0.02
# Rows for means that are not known in advance. The first also serves all smaller means.
_ANY_MEANS = (1e-5, 1e-4, 1e-3, 3e-3, 0.01, *np.linspace(0.02, 0.5, 25).tolist())


def mixing(covariances: Array) -> Array | None:
    """L with LLᵀ equal to the covariances, which may be singular. None for the identity."""
    if np.array_equal(covariances, np.eye(len(covariances))):
        return None
    values, vectors = np.linalg.eigh(covariances)
    return (vectors * np.sqrt(np.where(values > 1e-12 * values.max(), values, 0))) @ vectors.T


def mixed(mix: Array | None, scores: Array) -> Array:
    return scores if mix is None else mix @ scores


def beyond(limit: float) -> float:
    """The chance that a normal score lies outside ±limit."""
    return math.erfc(limit / math.sqrt(2))


def lognormal_factors(scores: Array, cv: Array | float) -> Array:
    """exp(σz - σ²/2) with σ² = log(1 + cv²): mean 1 and sd cv."""
    variance = np.log1p(np.square(cv))
    return np.exp(np.sqrt(variance) * scores - variance / 2)


def normal_factors(scores: Array, cv: Array | float) -> Array:
    """1 + cv z, held between 0 and 2. Both sides are clipped alike, so the mean stays 1."""
    return (1 + cv * scores).clip(0, 2)


def beta_exists(means: Array, cv: float) -> Array:
    """Whether a beta can have sd cv × min(m, 1 - m): its variance is always below m (1 - m)."""
    smaller = np.minimum(means, 1 - means)
    return cv**2 * smaller < 1 - smaller


class BetaChances:
    """Chances that are beta distributed around their means, with sd cv × min(mean, 1 - mean).

    Quantiles are interpolated in a table, with a row for each of a few `means`, or for a spread of
    them where they are many or change as the runs go. Interpolation is linear and each row has its
    mean exactly, so any mean is kept. Means of 0 and 1 stay as they are.
    """

    def __init__(self, cv: float, means: Iterable[float] | None) -> None:
        smaller = {min(mean, 1 - mean) for mean in (() if means is None else means)}
        few = means is not None and len(smaller) <= len(_ANY_MEANS)
        knots = sorted({max(m, 1e-12) for m in smaller if m > 0}) if few else _ANY_MEANS
        self._means = np.array([0, *(knots or [0.5])])
        self._table = np.vstack([np.zeros(len(_SCORES)), _beta_quantiles(self._means[1:], cv)])
        self._rows: tuple[bytes, Array, Array] | None = None

    def _of_a_few(self, means: Array, scores: Array) -> Array:
        """All the means share each score's place in the table, so it is found once."""
        key, kept = means.tobytes(), self._rows  # another thread may replace what is kept
        if kept is None or kept[0] != key:
            rows = self(means.reshape(-1, 1), _SCORES[None])
            kept = self._rows = key, rows, np.diff(rows, append=0)
        _, rows, slopes = kept
        place = ((scores + _WIDEST_SCORE) / _SPACING).clip(0, len(_SCORES) - 1.000001)
        cell, drawn = place.astype(np.intp), np.empty((len(rows), len(scores)))
        place -= cell
        for own, row, slope in zip(drawn, rows, slopes, strict=True):
            np.multiply(slope.take(cell), place, out=own)
            own += row.take(cell)
        return drawn.reshape(*means.shape[:-1], -1)

    def __call__(self, means: Array, scores: Array) -> Array:
        """A higher score gives a higher chance. The arguments broadcast."""
        if means.size <= _MOST_MEANS_AT_ONCE < scores.size and means.shape[-1] == scores.ndim == 1:
            return self._of_a_few(means, scores)
        high = means > 0.5
        smaller = np.where(high, 1 - means, means).clip(min=0)
        place = (np.where(high, -scores, scores) + _WIDEST_SCORE) / _SPACING
        place = place.clip(0, len(_SCORES) - 1.000001)
        cell = place.astype(np.intp)
        above = np.searchsorted(self._means, smaller).clip(1, len(self._means) - 1)
        short = (self._means[above] - smaller) / (self._means[above] - self._means[above - 1])

        def in_row(row: Array) -> Array:
            position = row * len(_SCORES) + cell
            left = self._table.take(position)
            return left + (place - cell) * (self._table.take(position + 1) - left)

        drawn = in_row(above)
        if short.any():
            drawn += short * (in_row(above - 1) - drawn)
        return np.where(high, 1 - drawn, drawn)


def _beta_quantiles(means: Array, cv: float) -> Array:
    """A row per mean up to one half, at each of the scores."""
    from scipy.special import betaincinv, ndtr

    means = means[:, None]
    if cv < 1e-3:  # as good as normal, and the inverse is slow for such narrow ones
        return means * (1 + cv * _SCORES)
    weight = np.maximum((1 - means) / (means * cv**2) - 1, _LEAST_WEIGHT)
    table = betaincinv(means * weight, (1 - means) * weight, ndtr(_SCORES))

    # The normal mass that interpolation gives each knot is a second difference of ∫Φ.
    ends = -np.abs(_SCORES) + _SPACING * np.array([[-1], [0], [1]])
    integral = ends * ndtr(ends) + np.exp(-(ends**2) / 2) / np.sqrt(2 * np.pi)
    mass = np.diff(integral, 2, axis=0)[0]
    tabled = table @ (mass / mass.sum())[:, None]
    lowered = table * (means / np.maximum(tabled, means))
    return lowered + (1 - lowered) * (np.maximum(means - tabled, 0) / (1 - tabled))
