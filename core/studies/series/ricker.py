"""Exact counts whose growth falls with their number: change = r (1 - N/K) + noise."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from ...arrays import Array
from ...errors import InputError
from ...matrix.intervals import interval
from ...models.series_fits import SeriesFit, Walks, aicc_of
from ...report.words import brief
from .changes import NO_SCATTER, Changes, normal_log_likelihood

RUNS = 20_000
_DRAWS_IN_A_BAND, _RUNS_OF_A_DRAW = 400, 400
_DRAWS = 20_000
_FEWEST_CHANGES = 5
# Field dates drift, so a gap this near to one step counts as one.
_DRIFT_OF_DATES = 0.1


class Ricker(SeriesFit):
    """A least-squares line through the changes over one step, against the count before each. Its
    intercept is r, its slope is -r/K, and σ² has two degrees of freedom fewer than those changes.

    `other_step` is advice for a series whose counts are mostly some other time apart.
    """

    interval_caveat = "If density dependence is weak, the interval is too narrow."

    def __init__(self, changes: Changes, other_step: str) -> None:
        changes.require_enough("ricker")
        adjoin = np.abs(changes.gaps - 1) <= _DRIFT_OF_DATES
        numbers, growth = np.exp(changes.logs[:-1][adjoin]), changes.values[adjoin]
        if len(growth) < _FEWEST_CHANGES:
            raise InputError(
                f"the ricker model needs {_FEWEST_CHANGES} pairs of counts that are one step "
                f"apart, and there are {len(growth)}. {other_step}The other two models allow for "
                "gaps: use --model diffusion or --model observation-error."
            )
        self._count, self._mean_number = len(growth), float(numbers.mean())
        centred = numbers - self._mean_number
        self._spread, self._mean_growth = float(centred @ centred), float(growth.mean())
        self._slope = float(centred @ growth) / self._spread if np.ptp(numbers) else 0.0
        r = self._mean_growth - self._slope * self._mean_number
        _require_regulation(r, self._slope)
        squares = float(((growth - r - self._slope * numbers) ** 2).sum())
        self._sigma2 = squares / (self._count - 2) if squares > NO_SCATTER else 0.0
        self.estimates = {"r": r, "capacity": -r / self._slope, "sigma2": self._sigma2}
        self.log_start = float(changes.logs[-1])
        # AICc compares models of the same changes, and this one cannot use those across a gap.
        fit = float(normal_log_likelihood(squares, self._count)) if adjoin.all() else np.nan
        self.aicc = aicc_of(fit, parameters=3, observations=self._count)
        on_pairs = (
            aicc_of(
                float(normal_log_likelihood(one, self._count)),
                parameters=k,
                observations=self._count,
            )
            for one, k in ((float(((growth - self._mean_growth) ** 2).sum()), 2), (squares, 3))
        )
        self.lead_on_pairs = next(on_pairs) - next(on_pairs)

    def walks(self, count: int, rng: np.random.Generator) -> Walks:
        """From the regression's t and χ² distributions. A slope that is drawn above 0 would make
        numbers explode, so that draw has no density dependence."""
        degrees_of_freedom = self._count - 2
        sigma2 = degrees_of_freedom * self._sigma2 / rng.chisquare(degrees_of_freedom, count)
        scores = rng.standard_normal((2, count)) * np.sqrt(sigma2)
        slope = np.minimum(self._slope + scores[0] / np.sqrt(self._spread), 0)
        intercept = self._mean_growth + scores[1] / np.sqrt(self._count) - slope * self._mean_number
        return Walks(intercept, slope, sigma2, np.full(count, self.log_start))

    def intervals(self, seed: int) -> Mapping[str, Array]:
        """K is infinite in a draw that grows without limit, and 0 in one that always declines."""
        r, slope, _, _ = self.walks(_DRAWS, np.random.default_rng(seed))
        with np.errstate(divide="ignore"):
            capacities = np.where(r > 0, r / np.abs(slope), 0)
        degrees_of_freedom = self._count - 2
        points = special.chdtri(degrees_of_freedom, np.array([0.025, 0.975]))
        return {
            "r": interval(r),
            "capacity": np.quantile(capacities, [0.025, 0.975], method="nearest"),
            "sigma2": degrees_of_freedom * self._sigma2 / points,
        }

    def risk(self, threshold: float, steps: int, seed: int) -> Array:
        rates = self.estimates["r"], self._slope, self._sigma2, self.log_start
        walk = Walks(*np.array(rates)[:, None])
        return _risks(walk, threshold, np.arange(steps + 1), RUNS, np.random.default_rng(seed))[0]

    def risk_band(self, threshold: float, times: Array, seed: int) -> Array:
        rng = np.random.default_rng(seed)
        walks = self.walks(_DRAWS_IN_A_BAND, rng)
        return interval(_risks(walks, threshold, times, _RUNS_OF_A_DRAW, rng))


def _require_regulation(r: float, slope: float) -> None:
    others = "Use --model diffusion or --model observation-error."
    if slope >= 0:
        raise InputError(
            "the ricker model needs growth that falls as numbers rise. In these counts it does "
            f"not (the slope is {brief(slope, 2)}), so there is no capacity to estimate. {others}"
        )
    if r <= 0:
        raise InputError(
            "the ricker model needs a population that grows when it is rare. These counts fall at "
            f"any density (r is {brief(r, 2)}), so there is no capacity to estimate. {others}"
        )


def _risks(
    walks: Walks, threshold: float, times: Array, runs: int, rng: np.random.Generator
) -> Array:
    """For each walk, the share of its runs that have been below the threshold at a census."""
    has_fallen, level = np.zeros((len(walks.slope), runs), dtype=bool), np.log(threshold)
    wanted, shares = set(times.tolist()), []
    for step, logs in enumerate(walks.onward(int(times[-1]), runs, rng)):
        has_fallen |= logs < level
        if step in wanted:
            shares.append(has_fallen.mean(axis=1))
    return np.array(shares).T
