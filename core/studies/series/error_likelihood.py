"""The likelihood of counts with observation error, as a function of one ratio of variances.

The changes have the covariance σ²Δt + 2τ² on the diagonal, and -τ² beside it. For a given ratio of
τ² to σ², the best μ and the best common scale of the two have closed forms.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...arrays import Array
from .changes import Changes, normal_log_likelihood

_SPACING, _MARGIN = 0.2, 9
_ZOOMS, _POINTS_IN_A_ZOOM = 9, 9
_ROUNDING = 1e-9


class Profile(NamedTuple):
    """Each array runs over `log_ratios`, which are ln(τ² / (σ² × the mean gap)).

    σ² and τ² are a common scale times `process` and `error`. At a scale of 1, `squares` is the
    weighted sum of squared residuals, and `information` is 1 / the variance of `mu`. `full` and
    `restricted` are the log likelihoods at the best scale.
    """

    log_ratios: Array
    process: Array
    error: Array
    mu: Array
    information: Array
    squares: Array
    full: Array
    restricted: Array


def profile_at(changes: Changes, log_ratios: Array) -> Profile:
    gaps, count = changes.gaps, len(changes.gaps)
    process, error = 1 / (1 + np.exp(log_ratios)) / gaps.mean(), 1 / (1 + np.exp(-log_ratios))
    # Taking the plain drift off first keeps the digits of a small scatter about a steep trend.
    sides = np.column_stack([gaps, changes.values - changes.drift * gaps])
    products, determinants = np.empty((len(error), 2, 2)), np.empty(len(error))
    for k in range(len(error)):
        pivots, _, solved, _ = lapack.dptsv(  # pyright: ignore[reportAttributeAccessIssue]
            process[k] * gaps + 2 * error[k], np.full(count - 1, -error[k]), sides
        )
        products[k], determinants[k] = sides.T @ solved, np.log(pivots).sum()
    information, shift = products[:, 0, 0], products[:, 0, 1] / products[:, 0, 0]
    squares = products[:, 1, 1] - shift**2 * information
    return Profile(
        log_ratios=log_ratios,
        process=process,
        error=error,
        mu=changes.drift + shift,
        information=information,
        squares=squares,
        full=normal_log_likelihood(squares, count) - determinants / 2,
        restricted=normal_log_likelihood(squares, count - 1)
        - (determinants + np.log(information)) / 2,
    )


def whole_profile(changes: Changes) -> Profile:
    """From no error at all, in the first place, to no real variation, in the last. Real variation
    builds up over a long series, which so tells a smaller share of it apart from none."""
    ratios = np.arange(-_MARGIN, _MARGIN + 2 * np.log(len(changes.gaps)), _SPACING)
    return profile_at(changes, np.array([-np.inf, *ratios, np.inf]))


def summit(changes: Changes, whole: Profile, likelihood: str) -> Profile:
    """The one point at which `full` or `restricted` is highest. There are often two peaks, so each
    is climbed. An end wins a tie."""
    heights = getattr(whole, likelihood)
    is_peak = (heights[1:-1] >= heights[:-2]) & (heights[1:-1] >= heights[2:])
    tops = [-np.inf, np.inf]
    for ratio in whole.log_ratios[1:-1][is_peak]:
        top, reach = ratio, _SPACING
        for _ in range(_ZOOMS):
            near = profile_at(changes, top + reach * np.linspace(-1, 1, _POINTS_IN_A_ZOOM))
            top, reach = near.log_ratios[getattr(near, likelihood).argmax()], reach / 4
        tops.append(float(top))
    found = getattr(profile_at(changes, np.array(tops)), likelihood)
    best = int(np.argmax(found >= found.max() - _ROUNDING))
    return profile_at(changes, np.array([tops[best]]))


def posterior_weights(whole: Profile, count: int) -> Array:
    """The chance of each ratio, given `count` changes: the restricted likelihood times Jeffreys'
    prior for it.

    That prior is the sd of the error's share of the variance, over the series' cycles. With even
    gaps, the cycle k has the share qλ / (1 + qλ), where q is the ratio and λ = 2 - 2 cos(πk/(n+1)).
    """
    cycles = np.linspace(1, count, min(count, 2000))
    noise = np.exp(whole.log_ratios[1:-1, None]) * (2 - 2 * np.cos(np.pi * cycles / (count + 1)))
    prior = np.pad((noise / (1 + noise)).std(axis=1), 1)
    weights = prior * np.exp(whole.restricted - whole.restricted.max())
    return weights / weights.sum()
