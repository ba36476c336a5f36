"""Long-run growth in a random sequence of years (Tuljapurkar 1990)."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, ratio
from ...matrix.perturbation import sensitivity
from ...matrix.spectrum import Spectrum
from ...monitor import Monitor
from ..compiled import kernel, prepare
from .years import Years

# Steps run before and after the counted ones, so that both vectors forget their starts.
BURN_IN = 2000
_NUMBERS_AT_ONCE = 600_000


class Growth(NamedTuple):
    """`log_rate` is -inf where a run of years kills everyone."""

    log_rate: float
    standard_error: float
    elasticity: Array


@kernel
def _sequence(thresholds: Array, chances: Array, year: int, years: Array) -> None:
    for t in range(len(years)):
        following = 0
        for k in range(thresholds.shape[1]):
            following += chances[t] >= thresholds[year, k]
        years[t] = year = following


@kernel
def _passes(
    matrices: Array, years: Array, structures: Array, factors: Array, weights: Array
) -> None:
    """Forward for the structures w and growth factors, then backward for the values v.

    `structures[0]` is the start. Each of the first len(factors) steps adds v(t+1) w(t)ᵀ over
    v(t+1) A w(t) to its year's `weights`; the later years only settle v.
    """
    size, steps = matrices.shape[1], len(factors)
    for t in range(steps):
        year, total = years[t], 0.0
        for i in range(size):
            entering = 0.0
            for j in range(size):
                entering += matrices[year, i, j] * structures[t, j]
            structures[t + 1, i] = entering
            total += entering
        factors[t] = total
        scale = 1 / total if total > 0 else 0.0
        for i in range(size):
            structures[t + 1, i] *= scale
    values, earlier = np.ones(size), np.empty(size)
    for t in range(len(years) - 1, -1, -1):
        year, total, through = years[t], 0.0, 0.0
        for j in range(size):
            reproductive_value = 0.0
            for i in range(size):
                reproductive_value += values[i] * matrices[year, i, j]
            earlier[j] = reproductive_value
            total += reproductive_value
            through += reproductive_value * structures[min(t, steps), j]
        if t < steps:
            inverse = 1 / through
            for i in range(size):
                share = values[i] * inverse
                for j in range(size):
                    weights[year, i, j] += share * structures[t, j]
        scale = 1 / total
        for j in range(size):
            values[j] = earlier[j] * scale


def stochastic_growth(
    matrices: Array, years: Years, steps: int, seed: int, monitor: Monitor
) -> Growth:
    """log λs is the mean of log(N(t+1)/N(t)) along one sequence.

    Its standard error comes from the means of up to 100 long stretches, which allows for
    autocorrelation. The elasticity of a cell is the mean of vᵢ(t+1) aᵢⱼ(t) wⱼ(t) / (v(t+1) A w(t)).
    """
    matrices, size = np.array(matrices, order="C"), matrices.shape[-1]
    sequence = np.empty(steps + 2 * BURN_IN, dtype=np.int32)
    rng, thresholds = np.random.default_rng(seed), np.array(years.thresholds, order="C")
    length = max(BURN_IN, _NUMBERS_AT_ONCE // size)
    structures, factors = np.full((length + 1, size), 1 / size), np.empty(steps)
    weights = np.zeros_like(matrices)
    prepare(_sequence, (thresholds, factors, 0, sequence), monitor)
    prepare(_passes, (matrices, sequence, structures, factors, weights), monitor)
    _sequence(thresholds, rng.random(len(sequence)), len(thresholds) - 1, sequence)
    _passes(matrices, sequence[:BURN_IN], structures, np.empty(BURN_IN), weights.copy())
    structures[0] = structures[BURN_IN]
    for start in range(0, steps, length):
        monitor.step(start / steps)
        part = factors[start : start + length]
        _passes(
            matrices, sequence[BURN_IN + start :][: len(part) + BURN_IN], structures, part, weights
        )
        structures[0] = structures[len(part)]
    if not (factors > 0).all():
        return Growth(-np.inf, np.nan, np.full((size, size), np.nan))
    logs, stretches = np.log(factors), min(100, int(np.sqrt(steps)))
    means = logs[: steps // stretches * stretches].reshape(stretches, -1).mean(axis=1)
    with np.errstate(invalid="ignore"):
        elasticity = (weights * matrices).sum(axis=0) / steps
    return Growth(float(logs.mean()), float(means.std(ddof=1) / np.sqrt(stretches)), elasticity)


def small_noise(matrices: Array, weights: Array) -> tuple[float, float]:
    """The mean matrix's λ, and Tuljapurkar's approximation log λ - τ²/2λ².

    τ² = Σ cov(a, b) s(a) s(b), with covariances weighted by the years' chances. The approximation
    is NaN where λ is 0 or repeated.
    """
    mean = Spectrum(np.tensordot(weights, matrices, 1))
    with np.errstate(all="ignore"):
        shifts = ratio(((matrices - mean.matrix) * sensitivity(mean)).sum(axis=(1, 2)), mean.growth)
        return mean.growth, float(np.log(mean.growth) - weights @ shifts**2 / 2)
