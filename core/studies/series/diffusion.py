"""The diffusion approximation (Dennis et al. 1991): exact counts, and log N wandering at random."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from ...arrays import Array
from ...models.series_fits import SeriesFit, Walks, aicc_of
from .changes import NO_SCATTER, Changes, normal_log_likelihood

_GRID = 64


class Diffusion(SeriesFit):
    """μ = Σ changes / total time, and σ² = Σ (change - μΔt)²/Δt / (number of changes - 1)."""

    def __init__(self, changes: Changes) -> None:
        count = len(changes.gaps)
        self._degrees_of_freedom, self._duration = count - 1, float(changes.gaps.sum())
        self._mu, self._sigma2 = changes.drift, changes.scatter / (count - 1)
        self._sigma2 *= changes.scatter >= NO_SCATTER
        self.estimates = {"mu": self._mu, "sigma2": self._sigma2}
        self.log_start = float(changes.logs[-1])
        fit = normal_log_likelihood(changes.scatter, count) - np.log(changes.gaps).sum() / 2
        self.aicc = aicc_of(float(fit), parameters=2, observations=count)

    def _variances_at(self, levels: Array) -> Array:
        degrees_of_freedom = self._degrees_of_freedom
        return degrees_of_freedom * self._sigma2 / special.chdtri(degrees_of_freedom, levels)

    def intervals(self, seed: int) -> Mapping[str, Array]:
        """By Student's t for μ, and by χ² for σ²."""
        scores = special.stdtrit(self._degrees_of_freedom, np.array([0.025, 0.975]))
        return {
            "mu": self._mu + scores * np.sqrt(self._sigma2 / self._duration),
            "sigma2": self._variances_at(np.array([0.025, 0.975])),
        }

    def risk(self, threshold: float, steps: int, seed: int) -> Array:
        distance = self.log_start - np.log(threshold)
        return crossed_by(self._mu, self._sigma2, distance, np.arange(steps + 1.0))

    def risk_band(self, threshold: float, times: Array, seed: int) -> Array:
        """Over a grid of equally likely pairs of μ and σ², so nothing is drawn at random."""
        sigma2 = self._variances_at((np.arange(_GRID) + 0.5) / _GRID)[:, None]
        spread = (np.arange(_GRID**2).reshape(_GRID, _GRID).T + 0.5) / _GRID**2
        shuffled = spread[np.arange(_GRID) * 27 % _GRID]  # so that no row holds all the extremes
        mu = self._mu + special.ndtri(shuffled) * np.sqrt(sigma2 / self._duration)
        distance = self.log_start - np.log(threshold)
        return np.array(
            [np.percentile(crossed_by(mu, sigma2, distance, t), [2.5, 97.5]) for t in times]
        ).T

    def walks(self, count: int, rng: np.random.Generator) -> Walks:
        sigma2 = self._variances_at(rng.random(count))
        mu = self._mu + rng.standard_normal(count) * np.sqrt(sigma2 / self._duration)
        return Walks(mu, np.zeros(count), sigma2, np.full(count, self.log_start))


def crossed_by(
    mu: Array | float, sigma2: Array | float, distance: Array | float, time: Array | float
) -> Array:
    """The chance that log N has fallen by d at some time up to t: the inverse Gaussian

        Φ((-d - μt)/σ√t) + exp(-2μd/σ²) Φ((-d + μt)/σ√t).

    It is 1 from the start where d < 0, and a step where σ² is 0.
    """
    with np.errstate(all="ignore"):
        scale = np.sqrt(sigma2 * time)
        direct = special.ndtr((-distance - mu * time) / scale)
        mirrored = np.exp(
            np.divide(-2 * mu * distance, sigma2) + special.log_ndtr((mu * time - distance) / scale)
        )
        certain = mu * time < -distance
        return np.where(
            (scale > 1e-9) & (distance >= 0),
            np.minimum(direct + mirrored, 1),
            certain | (distance < 0),
        )
