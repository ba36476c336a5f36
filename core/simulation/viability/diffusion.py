"""Risk from a series of counts, by the diffusion approximation (Dennis et al. 1991)."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Array

_GRID = 64


class Drift(NamedTuple):
    """log N moves by `mu` a step, with variance `sigma2`. The degrees of freedom are one fewer
    than the intervals between counts."""

    mu: float
    sigma2: float
    duration: float
    degrees_of_freedom: int

    @classmethod
    def of(cls, times: Array, counts: Array) -> "Drift":
        """μ = Σ log ratios / total time, and σ² = Σ (log ratio - μΔt)²/Δt / (intervals - 1)."""
        changes, gaps = np.diff(np.log(counts)), np.diff(times)
        mu, degrees_of_freedom = float(changes.sum() / gaps.sum()), len(gaps) - 1
        return cls(
            mu,
            float(((changes - mu * gaps) ** 2 / gaps).sum() / degrees_of_freedom),
            float(gaps.sum()),
            degrees_of_freedom,
        )

    def mu_interval(self) -> Array:
        """95%, by Student's t."""
        half = special.stdtrit(self.degrees_of_freedom, 0.975) * np.sqrt(
            self.sigma2 / self.duration
        )
        return self.mu + np.array([-half, half])

    def sigma2_interval(self) -> Array:
        """95%, by χ²."""
        return (
            self.degrees_of_freedom
            * self.sigma2
            / special.chdtri(self.degrees_of_freedom, np.array([0.025, 0.975]))
        )

    def band(self, distance: float, times: Array) -> Array:
        """The 2.5% and 97.5% points of `crossed_by` over the uncertainty in μ and σ².

        They are taken on a grid of equally likely pairs, so nothing is drawn at random.
        """
        levels = (np.arange(_GRID) + 0.5) / _GRID
        sigma2 = (
            self.degrees_of_freedom * self.sigma2 / special.chdtri(self.degrees_of_freedom, levels)
        )[:, None]
        spread = (np.arange(_GRID**2).reshape(_GRID, _GRID).T + 0.5) / _GRID**2
        shuffled = spread[np.arange(_GRID) * 27 % _GRID]  # so that no row holds all the extremes
        mu = self.mu + special.ndtri(shuffled) * np.sqrt(sigma2 / self.duration)
        return np.array(
            [np.percentile(crossed_by(mu, sigma2, distance, t), [2.5, 97.5]) for t in times]
        ).T


def crossed_by(
    mu: Array | float, sigma2: Array | float, distance: float, time: Array | float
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
