"""Regressions of a vital rate on size, with the covariances of their coefficients."""

from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array

Family = Literal["normal", "logistic", "poisson"]
_MOST_ROUNDS = 60


class Fit(NamedTuple):
    """`coefficients` are of 1, x and x² in turn. `dispersion` is Pearson's χ² over its degrees of
    freedom, which for the normal family is the residual variance."""

    coefficients: Array
    covariances: Array
    dispersion: float
    degrees_of_freedom: int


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
    back = np.array(
        [
            [1, -centre / scale, (centre / scale) ** 2],
            [0, 1 / scale, -2 * centre / scale**2],
            [0, 0, 1 / scale**2],
        ]
    )[:terms, :terms]
    covariances = (
        back @ np.linalg.inv(information) @ back.T * (dispersion if family == "normal" else 1)
    )
    return Fit(back @ coefficients, covariances, dispersion, len(x) - terms)
