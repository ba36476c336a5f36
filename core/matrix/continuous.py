"""Linear models in continuous time: dn/dt = Qn."""

import math

import numpy as np

from ..arrays import Array
from .spectrum import Spectrum


def census_times(end: float) -> Array:
    """From 0 to `end` in 100 to 250 round steps."""
    power = 10.0 ** math.floor(math.log10(end / 100) + 1e-9)
    step = next(power * k for k in (5, 2, 1) if power * k <= end / 100 * (1 + 1e-9))
    times = [float(f"{k * step:.12g}") for k in range(math.ceil(end / step - 1e-9))]
    return np.array([*times, end])


def solution(generator: Array, initial: Array, times: Array) -> Array:
    """exp(Qt) n₀ at each time; NaN for what is too large to hold."""
    from scipy.linalg import expm

    with np.errstate(all="ignore"):
        numbers = np.array([expm(generator * time) @ initial for time in times])
    return np.where(np.isfinite(numbers), np.maximum(numbers, 0), np.nan)


def growth_rate(generator: Array) -> float:
    """r, the largest real eigenvalue of Q: λ of the non-negative Q + cI, less c."""
    shift = max(0.0, -float(generator.diagonal().min()))
    return Spectrum(generator + shift * np.eye(len(generator))).growth - shift
