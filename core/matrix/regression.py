"""Regressions of a vital rate on size, with the covariances of their coefficients."""

from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array

Family = Literal["normal", "logistic", "poisson"]
_MOST_ROUNDS = 60


class Fit(NamedTuple):
    """`coefficients` are of 1, x and x² in turn. `dispersion` is Pearson's χ² over its degrees of
    freedom, which for the normal family is the residual variance. `deviance` is -2 times the
    log likelihood, less what is the same for every fit of these data."""

    coefficients: Array
    covariances: Array
    dispersion: float
    degrees_of_freedom: int
    deviance: float


def expected(family: Family, linear: Array) -> Array:
    if family == "logistic":
        return 0.5 + 0.5 * np.tanh(linear / 2)
    return np.exp(linear) if family == "poisson" else linear


def regression(family: Family, x: Array, y: Array, terms: int) -> Fit | None:
    """Maximum likelihood, by reweighted least squares on a centred and scaled x. None where there
    is no maximum, as when sizes part the outcomes completely. Only normal covariances are scaled
    by the dispersion."""
    centre, scale = x.mean(), x.std()
    design = np.vander((x - centre) / scale, terms, increasing=True)
    coefficients = np.zeros(terms)
    coefficients[0] = np.log(y.mean()) if family == "poisson" else 0
    for _ in range(_MOST_ROUNDS):
        with np.errstate(all="ignore"):
            mean = expected(family, design @ coefficients)
            weights = {"normal": 1 + 0 * mean, "logistic": mean * (1 - mean), "poisson": mean}[
                family
            ]
            information = design.T @ (design * weights[:, None])
            if not (np.isfinite(information).all() and np.linalg.cond(information) < 1e12):
                return None
        step = np.linalg.solve(information, design.T @ (y - mean))
        if np.abs(step).max() <= 1e-10 * (1 + np.abs(coefficients).max()):
            break
        # Far from the maximum, a whole step of a log or a logit can overshoot.
        coefficients += step if family == "normal" else step / max(1, np.abs(step).max() / 3)
    else:
        return None
    if family == "logistic" and np.abs(y - mean).max() < 1e-6:
        return None
    dispersion = float(((y - mean) ** 2 / np.maximum(weights, 1e-300)).sum() / (len(x) - terms))
    back = _unscaling(centre, scale, terms)
    covariances = (
        back @ np.linalg.inv(information) @ back.T * (dispersion if family == "normal" else 1)
    )
    deviance = _deviance(family, y, design @ coefficients)
    return Fit(back @ coefficients, covariances, dispersion, len(x) - terms, deviance)


def _unscaling(centre: float, scale: float, terms: int) -> Array:
    """From the coefficients of powers of (x - centre) / scale to those of powers of x."""
    rows = [
        [1, -centre / scale, (centre / scale) ** 2],
        [0, 1 / scale, -2 * centre / scale**2],
        [0, 0, 1 / scale**2],
    ]
    return np.array(rows)[:terms, :terms]


def _deviance(family: Family, y: Array, linear: Array) -> float:
    if family == "normal":
        return float(len(y) * (np.log(max(np.mean((y - linear) ** 2), 1e-300)) + 1))
    cumulant = np.logaddexp(0, linear) if family == "logistic" else np.exp(linear)
    return float(2 * (cumulant - y * linear).sum())


def regression_with_spread(x: Array, y: Array, terms: int) -> tuple[Fit, Fit] | None:
    """y ~ Normal(a polynomial in x, exp(c₀ + c₁x)), by joint maximum likelihood: the fits of the
    mean and of the log sd. Weighted least squares for the one alternates with Fisher scoring for
    the other, whose information is 2ZᵀZ. None where that does not settle, as when the sd can shrink
    to 0."""
    centre, scale = x.mean(), x.std()
    design = np.vander((x - centre) / scale, terms, increasing=True)
    line, spread = design[:, :2], np.array([np.log(y.std()), 0.0])
    for _ in range(5 * _MOST_ROUNDS):
        with np.errstate(all="ignore"):
            weights = np.exp(-2 * line @ spread)
            information = design.T @ (design * weights[:, None])
            if not (np.isfinite(information).all() and np.linalg.cond(information) < 1e12):
                return None
        mean = np.linalg.solve(information, design.T @ (weights * y))
        squares = weights * (y - design @ mean) ** 2
        step = line.T @ (squares - 1) / (2 * len(x))  # x is standardised, so ZᵀZ is n times I
        if np.abs(step).max() < 1e-9:
            break
        spread += step / max(1, 2 * np.abs(step).max())
    else:
        return None
    deviance, left = float((2 * line @ spread + squares).sum()), len(x) - terms - 2
    back, line_back = _unscaling(centre, scale, terms), _unscaling(centre, scale, 2)
    return (
        Fit(back @ mean, back @ np.linalg.inv(information) @ back.T, 1.0, left, deviance),
        Fit(line_back @ spread, line_back @ line_back.T / (2 * len(x)), 1.0, left, deviance),
    )
