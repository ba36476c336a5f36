"""From counts of quasi-extinct runs to statements of risk."""

import re

import numpy as np

from ..arrays import Array

Z95 = 1.959963984540054
_YEARS_IN = {"year": 1, "month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25, "decade": 10}
# Red List criterion E: the category, its risk, and its years or generations.
_CRITERIA = (("CR", 0.5, 10, 3), ("EN", 0.2, 20, 5), ("VU", 0.1, 100, 0))
CATEGORY_NAMES = {"CR": "Critically Endangered", "EN": "Endangered", "VU": "Vulnerable"}


def wilson(share: Array, runs: int) -> tuple[Array, Array]:
    """The 95% score interval: (p + z²/2n ± z √(p(1 - p)/n + z²/4n²)) / (1 + z²/n)."""
    pull = Z95**2 / runs
    middle, half = share + pull / 2, Z95 * np.sqrt(share * (1 - share) / runs + pull / (4 * runs))
    low, high = (middle - half) / (1 + pull), (middle + half) / (1 + pull)
    return np.where(share == 0, 0.0, low), np.where(share == 1, 1.0, high)


def years_per_step(unit: str) -> float | None:
    match = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?)? ?([a-z]+?)s?", unit.strip().lower())
    if not match or match[2] not in _YEARS_IN:
        return None
    return float(match[1] or 1) * _YEARS_IN[match[2]] or None


def red_list(
    cumulative: Array, step_years: float, generation: float | None
) -> tuple[str | None, float]:
    """The category, and the years that decided it or would be needed to.

    Each horizon is the longer of its years and its generations, at most 100 years. `generation`
    counts steps. The category is None where the simulation ends before a horizon that matters.
    """
    years = 100.0
    for category, risk, least, generations in _CRITERIA:
        years = min(100.0, max(least, generations * (generation or 0) * step_years))
        steps = int(years / step_years + 1e-9)
        if cumulative[min(steps, len(cumulative) - 1)] >= risk:
            return category, years
        if steps >= len(cumulative):
            return None, years
    return "not threatened", years
