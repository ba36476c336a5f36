"""One design, fitted: its place in the ranking, and its estimates with their intervals."""

from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ...arrays import Array
from ...models.series_fits import aicc_of
from ...monitor import Monitor
from .likelihood import logistic, logit
from .predictors import Predictor
from .surface import Surface

Z95 = 1.959964
# Less information than this in some direction is none: a logit's standard error is then over 30.
_FLAT = 1e-3
# An estimate is at a bound if the likelihood is flat in it, and its logit is at least this far out.
_FAR_OUT = 6.0
# Past this standard error of a logit, an interval on that scale is much wider than the data allow.
_WIDEST_ERROR = 3.0
# A rate's profile is followed out to this logit, beyond which it is taken to be 0 or 1.
_EDGE = 9.0

Status = Literal[
    "estimated", "near a bound", "at a bound", "confounded", "no data", "not converged"
]


class Estimate(NamedTuple):
    """A rate or a slope. `weights` times the coefficients is its logit. The figures that it lacks
    are NaN. One at or near a bound has a profile interval."""

    rate: str
    levels: dict[str, str]
    weights: Array
    status: Status
    value: float = np.nan
    se: float = np.nan
    low: float = np.nan
    high: float = np.nan

    @property
    def name(self) -> str:
        return ".".join((self.rate, *self.levels.values()))

    @property
    def is_known(self) -> bool:
        return not np.isnan(self.value)


class Fit:
    """`c_hat` is the overdispersion, and `releases` the sample size of AICc."""

    def __init__(self, surface: Surface, releases: int, c_hat: float) -> None:
        self.surface, self.c_hat = surface, c_hat
        self.survival, self.detection = surface.survival.design, surface.detection.design
        self.name = f"survival({self.survival.text}) detection({self.detection.text})"
        self.coefficients, self.log_likelihood, self.has_converged = surface.peak(surface.start())
        self._unknowable, self._barely_knowable = surface.unknowable()
        self.parameter_count = surface.size - self._unknowable.shape[1]
        self.aicc = aicc_of(
            self.log_likelihood / c_hat if self.has_converged else np.nan,
            parameters=self.parameter_count,
            observations=releases,
        )
        self._estimates: dict[tuple[str, ...], Estimate] = {}

    @cached_property
    def _spectrum(self) -> tuple[Array, Array, Array]:
        """The eigenvalues and eigenvectors of the information, and which of them are flat."""
        values, vectors = np.linalg.eigh(self.surface.information(self.coefficients))
        is_a_ridge = np.arange(len(values)) < self._unknowable.shape[1]
        return values, vectors, (values < _FLAT) | is_a_ridge

    @cached_property
    def covariance(self) -> Array:
        """Of the coefficients: ĉ times the inverse of the information, where that is not flat."""
        values, vectors, is_flat = self._spectrum
        return self.c_hat * (vectors[:, ~is_flat] / values[~is_flat]) @ vectors[:, ~is_flat].T

    def _placed(self, predictor: Predictor, weights: Array) -> Array:
        before = self.surface.survival.size * (predictor is self.surface.detection)
        return np.pad(weights, (before, self.surface.size - before - len(weights)))

    def _predictors(self) -> dict[str, Predictor]:
        return {"survival": self.surface.survival, "detection": self.surface.detection}

    @cached_property
    def rough_estimates(self) -> tuple[Estimate, ...]:
        """Every rate, without the profile intervals, which take a while."""
        return tuple(
            self._rate(rate, levels, self._placed(predictor, weights))
            for rate, predictor in self._predictors().items()
            for levels, weights in predictor.contrasts(predictor.effects[0])
        )

    def settled(self, rough: Estimate) -> Estimate:
        """With its profile interval, if it needs one."""
        if rough.status not in ("at a bound", "near a bound"):
            return rough
        key = rough.rate, *rough.levels.values()
        if key not in self._estimates:
            low, high = (
                end if rough.value == end else self._profile_end(rough.weights, 2 * end - 1)
                for end in (0.0, 1.0)
            )
            is_open = low == 0 and high == 1
            self._estimates[key] = (
                Estimate(*rough[:3], "no data") if is_open else rough._replace(low=low, high=high)
            )
        return self._estimates[key]

    def estimates(self, monitor: Monitor) -> list[Estimate]:
        found = []
        for done, rough in enumerate(self.rough_estimates):
            monitor.step(done / len(self.rough_estimates), "working out the intervals")
            found.append(self.settled(rough))
        return found

    def _status(self, weights: Array) -> Status:
        """For any logit or slope: whether the likelihood settles it."""
        _, vectors, is_flat = self._spectrum
        if not self.has_converged:
            return "not converged"
        if np.linalg.norm(weights @ self._unknowable) > 1e-4:
            return "no data" if self._is_unobserved(weights) else "confounded"
        return "no data" if np.linalg.norm(weights @ vectors[:, is_flat]) > 0.01 else "estimated"

    def _is_unobserved(self, weights: Array) -> bool:
        return bool(np.linalg.norm(weights @ self._unknowable) > 0.9999 * np.linalg.norm(weights))

    def _rate(self, rate: str, levels: dict[str, str], weights: Array) -> Estimate:
        status, own = self._status(weights), float(weights @ self.coefficients)
        # Only the bend of the logit parts the last two rates of some additive designs. Where that
        # drives one of them to a bound, the other's standard error is far too small.
        is_pinned = self._spectrum[2].sum() > self._unknowable.shape[1]
        is_weak = np.linalg.norm(weights @ self._barely_knowable) > 0.2
        if is_pinned and is_weak and self.has_converged and not self._is_unobserved(weights):
            return Estimate(rate, levels, weights, "confounded")
        is_knowable = self.has_converged and np.linalg.norm(weights @ self._unknowable) <= 1e-4
        if status == "no data" and is_knowable and abs(own - self._middle(weights)) > _FAR_OUT:
            return Estimate(rate, levels, weights, "at a bound", float(own > self._middle(weights)))
        if status != "estimated":
            return Estimate(rate, levels, weights, status)
        value, error = float(logistic(own)), float(weights @ self.covariance @ weights) ** 0.5
        figures = value, value * (1 - value) * error
        if error > _WIDEST_ERROR * self.c_hat**0.5:
            return Estimate(rate, levels, weights, "near a bound", *figures)
        low, high = logistic(own + Z95 * error * np.array([-1, 1])).tolist()
        return Estimate(rate, levels, weights, status, *figures, low, high)

    def _middle(self, weights: Array) -> float:
        """The logit of a middling rate, which for survival depends on the length of a step."""
        return float(weights @ self.surface.start())

    def _profile_end(self, weights: Array, side: float) -> float:
        """Where the best log-likelihood with this rate held has fallen by ĉ χ²₁(0.95) / 2."""
        from scipy.linalg import null_space  # kept out of start-up
        from scipy.optimize import brentq

        middle, free = self._middle(weights), null_space(weights[None])
        own = float(np.clip(weights @ self.coefficients, middle - _EDGE, middle + _EDGE))
        # Other rates may have to leave their bounds, which they cannot do from far out.
        origin = self.surface.start()
        starts = origin + (self.coefficients - origin).clip(-4, 4), self.coefficients
        known: dict[float, float] = {own: -Z95}

        def excess(held: float) -> float:
            for start in starts if held not in known else ():
                moved = start + weights * (held - weights @ start) / (weights @ weights)
                fall = self.log_likelihood - self.surface.peak(moved, free, 1e-3).log_likelihood
                found = max(0, 2 * fall / self.c_hat) ** 0.5 - Z95
                known[held] = min(found, known.get(held, np.inf))
                if found < 0 or not self._has_covariates:
                    break
            return known[held]

        inside = own
        for held in (middle + side * logit(np.array([0.1, 0.5, 0.9])), [middle + side * _EDGE]):
            for trial in (float(one) for one in held if side * (one - own) > 0):
                if excess(trial) > 0:
                    return float(logistic(brentq(excess, inside, trial, xtol=2e-3)))  # pyright: ignore[reportArgumentType]
                inside = trial
        return float(side > 0)

    @property
    def _has_covariates(self) -> bool:
        """With those, sparse data can give the likelihood several peaks."""
        return bool(self.surface.survival.profiles.covariates)

    def slopes(self) -> list[Estimate]:
        """The change in the logit of a rate for each unit of a covariate."""
        found = []
        for rate, predictor in self._predictors().items():
            for effect in predictor.effects[1:]:
                unit = np.prod([predictor.profiles.covariates[n].sd for n in effect.covariates])
                for levels, own in predictor.contrasts(effect):
                    weights = self._placed(predictor, own)
                    named = f"{rate}.{'*'.join(effect.covariates)}", levels, weights
                    slope = float(weights @ self.coefficients / unit)
                    error = float((weights @ self.covariance @ weights) ** 0.5 / unit)
                    figures = slope, error, slope - Z95 * error, slope + Z95 * error
                    status = self._status(weights)
                    found.append(Estimate(*named, status, *figures[: 4 * (status == "estimated")]))
        return found
