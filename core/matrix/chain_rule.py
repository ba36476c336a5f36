"""Sensitivities to the parameters behind a matrix."""

from collections.abc import Callable, Mapping

import numpy as np

from ..arrays import Array

# The h of the complex step.
TINY_STEP = 1e-30


def directions(
    matrix_of: Callable[[Mapping[str, Array]], Array], name: str, value: float | Array
) -> Array:
    """∂A/∂θ by the complex step: Im A(θ + ih) / h, which is exact to rounding.

    Parameters that use θ follow it; a step or a rounding on the way has slope zero.
    """
    with np.errstate(all="ignore"):
        return np.imag(matrix_of({name: np.asarray(value) + 1j * TINY_STEP})) / TINY_STEP


def through(sensitivity: Array, direction: Array) -> Array:
    """∂λ/∂θ = Σ sᵢⱼ ∂aᵢⱼ/∂θ. A cell that θ does not move, or that λ ignores, adds nothing."""
    with np.errstate(all="ignore"):
        terms = np.where((direction == 0) | (sensitivity == 0), 0, sensitivity * direction)
    return np.where(np.isnan(sensitivity).any(axis=(-2, -1)), np.nan, terms.sum(axis=(-2, -1)))
