"""How λ responds to changes in the matrix."""

import numpy as np

from ..arrays import Array
from .perron import log_sum
from .spectrum import Spectrum
from .stacks import growth_rates


def _log_sensitivity(spectrum: Spectrum) -> Array | None:
    v, w = spectrum.log_left, spectrum.log_right
    if not spectrum.simple or v is None or w is None:
        return None
    return v[:, None] + w[None, :] - log_sum(v + w)


def sensitivity(spectrum: Spectrum) -> Array:
    """∂λ/∂aᵢⱼ = vᵢwⱼ / v·w for every cell. All NaN where λ is repeated."""
    logs = _log_sensitivity(spectrum)
    with np.errstate(over="ignore"):
        return np.full_like(spectrum.matrix, np.nan) if logs is None else np.exp(logs)


def elasticity(spectrum: Spectrum, part: Array | None = None) -> Array:
    """(aᵢⱼ/λ) ∂λ/∂aᵢⱼ, of the matrix or a part of it. All NaN where λ is repeated or zero."""
    logs = _log_sensitivity(spectrum)
    if logs is None or spectrum.growth == 0:
        return np.full_like(spectrum.matrix, np.nan)
    rates = spectrum.matrix if part is None else part
    with np.errstate(divide="ignore"):
        return np.exp(logs + np.log(rates) - np.log(spectrum.growth))


def curvature(spectrum: Spectrum, row: int, column: int) -> Array:
    """The derivative of every sensitivity by the cell a_kl. All NaN where λ is repeated.

    With P = wvᵀ / v·w and G = (λI - A + λP)⁻¹ - P/λ, the group inverse of λI - A,
    ∂sᵢⱼ/∂a_kl = s_kj G_li + s_il G_jk.
    """
    s, growth = sensitivity(spectrum), spectrum.growth
    if not np.isfinite(s).all() or growth == 0:
        return np.full_like(s, np.nan)
    with np.errstate(all="ignore"):
        try:
            inverse = np.linalg.inv(np.eye(len(s)) - spectrum.matrix / growth + s.T)
        except np.linalg.LinAlgError:
            return np.full_like(s, np.nan)
        group = (inverse - s.T) / growth
        return np.outer(group[column], s[row]) + np.outer(s[:, column], group[:, row])


def response(matrix: Array, row: int, column: int, values: Array) -> Array:
    """The exact λ with one cell set to each of `values`."""
    stack = np.repeat(matrix[None], len(values), axis=0)
    stack[:, row, column] = values
    return growth_rates(stack)


def finite_difference(spectrum: Spectrum, delta: float) -> Array:
    """(λ with δ added to a cell - λ) / δ, for each cell. NaN where a cell would turn negative."""
    size = len(spectrum.matrix)
    result = np.empty((size, size))
    for row in range(size):
        stack = np.repeat(spectrum.matrix[None], size, axis=0)
        stack[np.arange(size), row, np.arange(size)] += delta
        result[row] = growth_rates(stack)
    return (result - growth_rates(spectrum.matrix)) / delta
