"""How much survival varies between years, less its sampling error (Burnham and White 2002)."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...report.notes import Note, note
from ...report.words import brief, counted
from .design import TIME
from .fit import Estimate, Fit

FEWEST_YEARS = 5
_QUANTILES = 15


class Years:
    """The yearly survivals of the animals with these `levels` of the other factors. Those that are
    undefined or at a bound have no covariance, and are left out of `used`."""

    def __init__(self, fit: Fit, estimates: Sequence[Estimate]) -> None:
        self.levels = {key: level for key, level in estimates[0].levels.items() if key != TIME}
        self.used = [one for one in estimates if np.isfinite(one.se)]
        self.at_a_bound = [one for one in estimates if one.status == "at a bound"]
        self._values = np.array([one.value for one in self.used])
        self._covariance = fit.covariance_of(self.used) if self.used else np.zeros((0, 0))

    def _inverse(self, sd: float) -> Array:
        size = len(self.used)
        return np.linalg.pinv(sd**2 * np.eye(size) + self._covariance, hermitian=True)

    def _shares(self, sd: float) -> Array:
        sums = self._inverse(sd).sum(axis=0)
        return sums / sums.sum()

    def _sd_at(self, scatter: float) -> float:
        """The σ at which (Ŝ - m)ᵀ(σ²I + W)⁻¹(Ŝ - m) is `scatter`, or 0. W is the sampling
        covariance of the estimates Ŝ, and m their generalised least-squares mean."""
        from scipy.optimize import brentq  # kept out of start-up

        def excess(sd: float) -> float:
            gaps = self._values - self._shares(sd) @ self._values
            return float(gaps @ self._inverse(sd) @ gaps - scatter)

        if len(self.used) < 2 or excess(0) <= 0:
            return 0.0
        return 0.5 if excess(0.5) >= 0 else float(brentq(excess, 0, 0.5, xtol=1e-10))  # pyright: ignore[reportArgumentType]

    @cached_property
    def _sd(self) -> float:
        return self._sd_at(len(self.used) - 1)

    @property
    def sd(self) -> float:
        """NaN where there are too few years to tell."""
        return self._sd if len(self.used) >= FEWEST_YEARS else np.nan

    @cached_property
    def sd_interval(self) -> tuple[float, float]:
        """Where that scatter is the 97.5% and the 2.5% point of χ² with k - 1 degrees."""
        from scipy.special import chdtri  # kept out of start-up

        if np.isnan(self.sd):
            return np.nan, np.nan
        low, high = (self._sd_at(chdtri(len(self.used) - 1, tail)) for tail in (0.025, 0.975))
        return low, high

    @cached_property
    def mean(self) -> float:
        return float(self._shares(self._sd) @ self._values) if self.used else np.nan

    @property
    def plain_mean(self) -> float:
        """With the years at a bound too, and the same weight for all."""
        return float(np.mean([one.value for one in (*self.used, *self.at_a_bound)]))

    @cached_property
    def weights(self) -> Array:
        """The derivatives of the mean by the coefficients of the fit."""
        slopes = [one.value * (1 - one.value) * one.weights for one in self.used]
        return self._shares(self._sd) @ np.array(slopes)

    @cached_property
    def luck(self) -> float:
        """The part of the mean's standard error that comes of which years were studied. It takes
        the mean of σ² over what that could be, since the estimate is often too low. The weights of
        the years are themselves estimates, so the squared distance to the plain mean is added."""
        from scipy.special import chdtri  # kept out of start-up

        if len(self.used) < 2:
            return 0.0
        scatters = chdtri(len(self.used) - 1, (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
        variance = np.mean([self._sd_at(scatter) ** 2 for scatter in scatters])
        shares = self._shares(self._sd)
        return float(variance * (shares @ shares) + (self.mean - self.plain_mean) ** 2) ** 0.5


def years_of(fit: Fit) -> dict[str, Years]:
    """By name: `survival`, or one for each level of its other factors. None without `time`."""
    by_name: dict[str, list[Estimate]] = {}
    for one in fit.rough_estimates:
        if one.rate == "survival" and TIME in one.levels:
            others = (level for factor, level in one.levels.items() if factor != TIME)
            by_name.setdefault(".".join((one.rate, *others)), []).append(one)
    return {name: Years(fit, own) for name, own in by_name.items()}


def on_years_at_a_bound(name: str, years: Years) -> Note:
    """A warning where leaving them out moves the mean."""
    text = (
        f"The mean and the sd of {name} leave out {counted(len(years.at_a_bound), 'year')} with an "
        f"estimate of 0 or 1, so the sd may be too low. The mean is {brief(years.mean, 3)}, but "
        f"{brief(years.plain_mean, 3)} with those years. Compare a design without time."
    )
    return note("years-at-a-bound", text, warn=abs(years.mean - years.plain_mean) > 0.01)
