"""Counts with errors, of a true number that follows the diffusion (Humbert et al. 2009)."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Array
from ...matrix.intervals import interval
from ...models.series_fits import SeriesFit, Walks, aicc_of
from .changes import Changes
from .diffusion import crossed_by
from .error_likelihood import posterior_weights, summit, whole_profile

_DRAWS = 2000
_MOST_NUMBERS_IN_A_BAND = 4_000_000
# Half the 95% point of χ² with one degree of freedom.
_CLEARLY_LESS_LIKELY = 1.92
_NODES, _NODES_IN_A_BAND = 64, 10


class _Rates(NamedTuple):
    mu: Array
    sigma2: Array
    tau2: Array


class ObservationError(SeriesFit):
    """The estimates maximise the restricted likelihood, with σ² and τ² at 0 or above.

    The intervals are Bayesian, under Jeffreys' prior. A bootstrap from the estimates would be too
    narrow, since it takes an estimate of 0 for certain.
    """

    def __init__(self, changes: Changes) -> None:
        changes.require_enough("observation-error")
        self._changes, self._whole, count = changes, whole_profile(changes), len(changes.gaps)
        best = self._best = summit(changes, self._whole, "restricted")
        scale = best.squares / (count - 1)
        self._rates = _Rates(best.mu, scale * best.process, scale * best.error)
        self.estimates = {name: one.item() for name, one in self._rates._asdict().items()}
        self.log_start = self._last_state(self._rates)[0].item()
        likeliest = summit(changes, self._whole, "full").full.item()
        self.aicc = aicc_of(likeliest, parameters=3, observations=count)
        if best.restricted.item() - self._whole.restricted[0] < _CLEARLY_LESS_LIKELY:
            self.interval_caveat = "If the counts are exact, the interval is a little too narrow."

    def _drawn_rates(self, count: int, rng: np.random.Generator) -> _Rates:
        """The ratio is drawn first. Given that, the scale follows χ² and μ is normal."""
        whole, changes = self._whole, len(self._changes.gaps)
        at = rng.choice(len(whole.mu), size=count, p=posterior_weights(whole, changes))
        scale = whole.squares[at] / rng.chisquare(changes - 1, count)
        mu = whole.mu[at] + rng.standard_normal(count) * np.sqrt(scale / whole.information[at])
        return _Rates(mu, scale * whole.process[at], scale * whole.error[at])

    def intervals(self, seed: int) -> Mapping[str, Array]:
        """That of a variance reaches 0 unless the likelihood is clearly lower there."""
        drawn = self._drawn_rates(10 * _DRAWS, np.random.default_rng(seed))
        ends = {name: interval(one) for name, one in drawn._asdict().items()}
        drops = self._best.restricted - self._whole.restricted[[0, -1]]
        for name, drop in zip(("tau2", "sigma2"), drops, strict=True):
            if drop < _CLEARLY_LESS_LIKELY:
                ends[name][0] = 0
        return ends

    def _filtered(self, rates: _Rates) -> Iterator[tuple[Array, Array]]:
        """Kalman's filter: the mean and the variance of the true log number at each count, given
        the counts so far. It starts at the first count, with the variance τ²."""
        logs, gaps = self._changes
        mean, variance = np.full(len(rates.mu), logs[0]), rates.tau2
        yield mean, variance
        for seen, gap in zip(logs[1:].tolist(), gaps.tolist(), strict=True):
            expected, doubt = mean + rates.mu * gap, variance + rates.sigma2 * gap
            gain = doubt / (doubt + rates.tau2)
            mean, variance = seen + (1 - gain) * (expected - seen), gain * rates.tau2
            yield mean, variance

    def _last_state(self, rates: _Rates) -> tuple[Array, Array]:
        return deque(self._filtered(rates), maxlen=1)[0]

    def _smoothed(self, rates: _Rates) -> tuple[Array, Array]:
        """As the filter, but given all the counts (Rauch, Tung and Striebel)."""
        means, variances = map(np.array, zip(*self._filtered(rates), strict=True))
        for k, gap in reversed(list(enumerate(self._changes.gaps.tolist()))):
            doubt = variances[k] + rates.sigma2 * gap
            pull = variances[k] / doubt
            means[k] += pull * (means[k + 1] - means[k] - rates.mu * gap)
            variances[k] += pull**2 * (variances[k + 1] - doubt)
        return means, variances.clip(min=0)

    def true_numbers(self) -> Array:
        return np.exp(self._smoothed(self._rates)[0][:, 0])

    def true_number_band(self, seed: int) -> Array:
        rng = np.random.default_rng(seed)
        count = min(_DRAWS, max(100, _MOST_NUMBERS_IN_A_BAND // len(self._changes.logs)))
        means, variances = self._smoothed(self._drawn_rates(count, rng))
        return np.exp(interval((means + rng.standard_normal(count) * np.sqrt(variances)).T))

    def risk(self, threshold: float, steps: int, seed: int) -> Array:
        return self._risks(self._rates, threshold, np.arange(steps + 1.0), _NODES)[0]

    def risk_band(self, threshold: float, times: Array, seed: int) -> Array:
        rates = self._drawn_rates(_DRAWS, np.random.default_rng(seed))
        return interval(self._risks(rates, threshold, times, _NODES_IN_A_BAND))

    def _risks(self, rates: _Rates, threshold: float, times: Array, nodes: int) -> Array:
        """The diffusion's risk, averaged over the normal distribution of the true log number at the
        last count. What lies below the threshold has reached it.

        The rest is summed by Gauss-Legendre, in two parts that meet where the drift alone would
        just reach the threshold. The risk jumps there if σ² is 0.
        """
        mean, variance = (one[:, None] for one in self._last_state(rates))
        mu, sigma2 = rates.mu[:, None], rates.sigma2[:, None]
        distance, sd = mean - np.log(threshold), np.sqrt(variance)
        if not sd.any():
            return crossed_by(mu, sigma2, distance, times)
        places, weights = np.polynomial.legendre.leggauss(nodes)
        reach = np.sqrt(nodes) + 1  # in sds: fewer nodes cover less of the tails
        lowest = (-distance / sd).clip(-reach, reach)
        risks = np.repeat(special.ndtr(-distance / sd), len(times), axis=1)
        for k, time in enumerate(times.tolist()):
            middle = np.clip((-mu * time - distance) / sd, lowest, reach)
            for low, high in ((lowest, middle), (middle, reach)):
                scores = (low + high) / 2 + (high - low) / 2 * places
                chances = crossed_by(mu, sigma2, distance + sd * scores, time)
                masses = (high - low) / 2 * weights * np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
                risks[:, k] += (chances * masses).sum(axis=1)
        return np.maximum.accumulate(risks.clip(max=1), axis=1)

    def walks(self, count: int, rng: np.random.Generator) -> Walks:
        rates = self._drawn_rates(count, rng)
        mean, variance = self._last_state(rates)
        start = mean + rng.standard_normal(count) * np.sqrt(variance)
        return Walks(rates.mu, np.zeros(count), rates.sigma2, start)
