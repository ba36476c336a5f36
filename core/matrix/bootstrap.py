"""Intervals for functions of treatment means, from resamples of the rows behind them."""

import warnings
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Array, ratio


def resampled_means(replicates: Sequence[Array], count: int, rng: np.random.Generator) -> Array:
    """Treatment means from `count` resamples of the rows within each treatment.

    Missing values are skipped per rate; a mean is NaN where a resample drew none.
    """
    means = np.empty((count, len(replicates), replicates[0].shape[1]))
    for k, rows in enumerate(replicates):
        size, known = len(rows), np.isfinite(rows)
        drawn = rng.integers(size, size=(count, size)) + size * np.arange(count)[:, None]
        weights = (
            np.bincount(drawn.ravel(), minlength=count * size).reshape(count, size).astype(float)
        )
        with np.errstate(invalid="ignore"):
            means[:, k] = (weights @ np.where(known, rows, 0)) / (weights @ known.astype(float))
    return means


def percentile_interval(draws: Array) -> Array:
    """The 2.5% and 97.5% points of each row, leaving out NaN."""
    with warnings.catch_warnings(action="ignore"):  # all-NaN rows give NaN, as they should
        quantiles = np.nanpercentile if np.isnan(draws).any() else np.percentile
        return quantiles(draws, [2.5, 97.5], axis=-1)


def t_interval(
    statistics: Callable[[Array], Array], means: Array, replicates: Sequence[Array], draws: Array
) -> Array:
    """The estimate ± t × the bootstrap's standard error, for each statistic.

    A resample of n rows has (n - 1)/n of the variance of their mean, so treatment k's share vₖ of
    the variance is scaled by n/(n - 1). t has Welch's (Σvₖ)² / Σ vₖ²/(nₖ - 1) degrees of freedom.
    Where no rate has a slope, the smallest treatment gives both n and the degrees of freedom.

    `statistics` takes a stack of means to a row each. `draws` has a row per statistic.
    """
    from scipy.special import stdtrit

    estimates = statistics(means[None])[0]
    resampled, scaled, squares = np.zeros((3, len(estimates)))
    for k, rows in enumerate(replicates):
        share, size = _variance_share(statistics, means, estimates, k, rows)
        resampled += share
        scaled += share * size / (size - 1)
        squares += (share * size / (size - 1)) ** 2 / (size - 1)
    fewest = min(len(rows) for rows in replicates if len(rows) > 1)
    inflation = np.nan_to_num(ratio(scaled, resampled), nan=fewest / (fewest - 1))
    degrees_of_freedom = np.nan_to_num(ratio(scaled**2, squares), nan=fewest - 1).clip(min=1)
    with warnings.catch_warnings(action="ignore"):  # too few draws give NaN, as they should
        variance = (np.nanvar if np.isnan(draws).any() else np.var)(draws, axis=-1, ddof=1)
    half = stdtrit(degrees_of_freedom, 0.975) * np.sqrt(variance * inflation)
    return np.array([estimates - half, estimates + half])


def _variance_share(
    statistics: Callable[[Array], Array],
    means: Array,
    estimates: Array,
    treatment: int,
    rows: Array,
) -> tuple[Array, Array]:
    """What resampling one treatment adds to each statistic's variance, to first order, and the
    number of rows behind that: those that have the rate which adds most."""
    known = np.isfinite(rows)
    counts = known.sum(axis=0)
    deviations = np.where(known, rows - means[treatment], 0) / np.maximum(counts, 1)
    covariances = deviations.T @ deviations
    varying = np.flatnonzero((covariances.diagonal() > 0) & (counts > 1))
    if not len(varying):
        return np.zeros(len(estimates)), np.full(len(estimates), 2)
    covariances = covariances[np.ix_(varying, varying)]
    # A small step toward the largest value seen stays among rates that are possible.
    steps = 1e-5 * np.nanmax(
        np.where(known, rows, np.nan)[:, varying] - means[treatment, varying], axis=0
    )
    moved = np.repeat(means[None], len(varying), axis=0)
    moved[np.arange(len(varying)), treatment, varying] += steps
    slopes = np.nan_to_num(ratio(statistics(moved) - estimates, steps[:, None]))
    main = (slopes**2 * covariances.diagonal()[:, None]).argmax(axis=0)
    return (slopes * (covariances @ slopes)).sum(axis=0).clip(min=0), counts[varying][main]
