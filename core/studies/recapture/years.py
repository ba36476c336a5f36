"""How much survival varies between years, less its sampling error (Burnham and White 2002)."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import listed
from ...report.durations import StepLength
from ...report.notes import Note, note, warning
from ...report.words import brief, counted, plural
from .design import TIME
from .fit import Z95, Estimate, Fit

FEWEST_YEARS = 5
_QUANTILES = 15
# Intervals are joined until they make at least this much of a step.
_NEARLY_A_STEP = 0.8


class Year(NamedTuple):
    """Survival per step over a run of intervals that is `length` steps long. `slopes` are its
    derivatives by the coefficients of the fit, and `variance` is any that those do not give."""

    label: str
    length: float
    value: float
    slopes: Array
    variance: float = 0

    @classmethod
    def of(cls, fit: Fit, estimates: Sequence[Estimate], lengths: Array) -> "Year":
        """Rates within a year multiply: the value is Π φ^t, to the power 1 / Σ t. It is NaN if one
        of them is undefined. A 0 takes its variance from its profile interval."""
        shares, values = lengths / lengths.sum(), np.array([one.value for one in estimates])
        value, variance = float(np.prod(values**shares)), 0.0
        if value == 0:
            highs = [fit.settled(one).high if one.value == 0 else one.value for one in estimates]
            high = float(np.prod(np.array(highs) ** shares))
            value, variance = (0 if high < 0.5 else np.nan), (high / Z95) ** 2
        slopes = value * (shares * (1 - values)) @ np.array([one.weights for one in estimates])
        return cls(estimates[0].levels[TIME], float(lengths.sum()), value, slopes, variance)


def _runs(lengths: Array) -> Iterator[slice]:
    """The runs of intervals that each come nearest to a step, or to more. What is left over covers
    only some seasons, so it counts only where there is no whole step."""
    start = 0
    for end in range(1, len(lengths) + 1):
        total, following = lengths[start:end].sum(), lengths[end : end + 1].sum()
        if total >= _NEARLY_A_STEP and abs(total + following - 1) >= abs(total - 1):
            yield slice(start, end)
            start = end
    if not start:
        yield slice(None)


class Years:
    """The yearly survivals of the animals with these `levels` of the other factors. `used` leaves
    out those that are undefined, and those of 1, which sampling error alone often gives. A year in
    which hardly any survived stays in, since a risk turns on it."""

    def __init__(self, fit: Fit, estimates: Sequence[Estimate]) -> None:
        self.levels = {key: level for key, level in estimates[0].levels.items() if key != TIME}
        lengths = fit.surface.lengths
        self.all = [Year.of(fit, estimates[run], lengths[run]) for run in _runs(lengths)]
        self.are_joined = len(self.all) < len(estimates)
        self.used = [one for one in self.all if one.value < 1]
        self._values = np.array([one.value for one in self.used])
        self._slopes = np.array([one.slopes for one in self.used]).reshape(-1, fit.surface.size)
        self._variances = np.array([one.variance for one in self.used])
        self._covariance = self._slopes @ fit.covariance @ self._slopes.T + np.diag(self._variances)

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
        """NaN unless some year's survival is between 0 and 1."""
        return float(self._shares(self._sd) @ self._values) if self._values.any() else np.nan

    @property
    def plain_mean(self) -> float:
        """With the years of 1 too, and the same weight for all."""
        return float(np.nanmean([one.value for one in self.all]))

    @cached_property
    def weights(self) -> Array:
        """The derivatives of the mean by the coefficients of the fit."""
        return self._shares(self._sd) @ self._slopes

    @cached_property
    def luck(self) -> float:
        """The part of the mean's standard error that comes of which years were studied. It takes
        the mean of σ² over what that could be, since the estimate is often too low. The weights of
        the years are themselves estimates, so the squared distance to the plain mean is added."""
        from scipy.special import chdtri  # kept out of start-up

        if len(self.used) < 2:
            return 0.0
        scatters = chdtri(len(self.used) - 1, (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
        variances = np.mean([self._sd_at(scatter) ** 2 for scatter in scatters]) + self._variances
        spread = self._shares(self._sd) ** 2 @ variances
        return float(spread + (self.mean - self.plain_mean) ** 2) ** 0.5

    def notes(self, name: str, step: StepLength) -> Iterator[Note]:
        """On how the mean and the sd of the rate called `name` were found."""
        unit = year_word(step)
        if self.are_joined:
            text = (
                f"For the mean and the sd of {name}, the survivals of short intervals were "
                f"multiplied to make whole {plural(unit)}."
            )
            yield note("joined-intervals", text)
        if ones := sum(one.value == 1 for one in self.all):
            text = (
                f"The mean of {name} leaves out {counted(ones, unit)} with an estimate of 1. It is "
                f"{brief(self.mean, 3)}, but {brief(self.plain_mean, 3)} with them, so it may be "
                "too low. --survival-by constant gives a mean without that bias."
            )
            yield note("years-at-a-bound", text, warn=abs(self.mean - self.plain_mean) > 0.01)
        if crashes := [one.label for one in self.used if one.value == 0]:
            text = (
                f"Hardly any animal survived from occasion {listed(crashes, 4)}. The mean and the "
                f"sd of {name} include that. If it was a rare event, it is better modelled with "
                "--catastrophe; if the survey failed, use --detection-by time."
            )
            yield warning("crash", text)


def year_word(step: StepLength) -> str:
    """What the years are called, where a step is not one."""
    return step.unit if step.count == 1 else "step"


def years_of(fit: Fit) -> dict[str, Years]:
    """By name: `survival`, or one for each level of its other factors. None without `time`."""
    by_name: dict[str, list[Estimate]] = {}
    for one in fit.rough_estimates:
        if one.rate == "survival" and TIME in one.levels:
            others = (level for factor, level in one.levels.items() if factor != TIME)
            by_name.setdefault(".".join((one.rate, *others)), []).append(one)
    found = {name: Years(fit, own) for name, own in by_name.items()}
    return {name: own for name, own in found.items() if not np.isnan(own.mean)}
