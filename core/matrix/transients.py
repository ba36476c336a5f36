"""Short-term dynamics with the long-term trend taken out."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from .perron import log_sum
from .spectrum import Spectrum

HORIZON = 16_384


class Transients(NamedTuple):
    """`totals` is the size under A/λ at each step; `lower` and `upper` bound it over all starts.

    `settled` is false where the bounds were still moving at the horizon.
    """

    totals: Array
    lower: Array
    upper: Array
    values: dict[str, float]
    settled: bool


def _single_stage_totals(standard: Array, fewest: int, period: int) -> tuple[Array, bool]:
    """Row t is 1ᵀÂᵗ: the total after t steps from one individual in each stage."""
    totals, power = np.ones((1, len(standard))), standard
    while True:
        totals = np.vstack([totals, totals @ power])
        if len(totals) > max(fewest, 2 * period, 2 * len(standard)):
            recent = totals[-len(standard) - period :]
            if np.allclose(recent[period:], recent[:-period], rtol=1e-11, atol=1e-13):
                return totals, True
            if len(totals) >= HORIZON or not np.isfinite(recent).all():
                return totals, False
        power = power @ power


def transients(spectrum: Spectrum, initial: Array, steps: int, tolerance: float) -> Transients:
    """Indices of Â = A/λ from a start n that sums to 1 (Stott et al. 2011). λ must be positive.

    Reactivity is ‖Ân‖₁. Amplification and attenuation are the greatest and least ‖Âᵗn‖₁, NaN if
    that never passes 1. Inertia is (v·n)‖w‖₁ / v·w, NaN where Âᵗ has no limit of that form.
    Keyfitz's Δ is ½‖n - w‖₁. Convergence time is the first step from which growth stays within
    `tolerance` of λ. Bounds are over starts in a single stage.
    """
    start = ratio(initial, initial.sum())
    v, w = spectrum.log_left, spectrum.log_right
    with np.errstate(all="ignore"):
        standard = spectrum.matrix / spectrum.growth
        by_stage, settled = _single_stage_totals(standard, steps + 1, spectrum.period)
        totals = by_stage @ start
        limit = np.full(len(start), np.nan)
        if spectrum.simple and spectrum.period == 1 and v is not None and w is not None:
            limit = np.exp(v + log_sum(w) - log_sum(v + w))
        inertia = float(limit @ start)
        known = settled or (spectrum.simple and np.isfinite(by_stage).all())
        stable = spectrum.stable
        values = {
            "reactivity": totals[1],
            "inertia": inertia,
            "max_amplification": _peak(np.append(totals, inertia), 1) if known else np.nan,
            "max_attenuation": _peak(np.append(totals, inertia), -1) if known else np.nan,
            "keyfitz_delta": np.nan if stable is None else np.abs(start - stable).sum() / 2,
            "convergence_time": _convergence_time(totals, tolerance, spectrum.period),
            "reactivity_upper": by_stage[1].max(),
            "reactivity_lower": by_stage[1].min(),
            "inertia_upper": limit.max(),
            "inertia_lower": limit.min(),
            "amplification_upper": np.nanmax(np.append(by_stage, limit)) if known else np.nan,
            "attenuation_lower": np.nanmin(np.append(by_stage, limit)) if known else np.nan,
        }
    return Transients(totals, by_stage.min(axis=1), by_stage.max(axis=1), values, settled)


def _peak(totals: Array, direction: int) -> float:
    beyond = totals[direction * (totals - 1) > 1e-9]
    return direction * float((direction * beyond).max()) if len(beyond) else np.nan


def _convergence_time(totals: Array, tolerance: float, period: int) -> float:
    apart = np.flatnonzero(~(np.abs(ratio(totals[1:], totals[:-1]) - 1) <= tolerance))
    if len(apart) == 0:
        return 1
    return int(apart[-1]) + 2 if apart[-1] < len(totals) - 2 - period else np.nan
