"""From counts of quasi-extinct runs to statements of risk."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...report.words import NOT_MET

Z95 = 1.959963984540054
# Red List criterion E: the category, the risk that it needs, and its years or generations.
CRITERIA = (("CR", 0.5, 10, 3), ("EN", 0.2, 20, 5), ("VU", 0.1, 100, 0))


def wilson(share: Array, runs: float) -> tuple[Array, Array]:
    """The 95% score interval: (p + z²/2n ± z √(p(1 - p)/n + z²/4n²)) / (1 + z²/n)."""
    pull = Z95**2 / runs
    middle, half = share + pull / 2, Z95 * np.sqrt(share * (1 - share) / runs + pull / (4 * runs))
    low, high = (middle - half) / (1 + pull), (middle + half) / (1 + pull)
    return np.where(share == 0, 0.0, low), np.where(share == 1, 1.0, high)


class Assessment(NamedTuple):
    """`category` is None where the runs end too soon to tell, and `at_least` is then the one that
    they already meet. `years` and `risks` run over CRITERIA; a risk past their end is NaN."""

    category: str | None
    at_least: str | None
    years: Array
    risks: Array


def red_list(cumulative: Array, step_years: float, generation_years: float | None) -> Assessment:
    """Criterion E, from the risk by each step. Each horizon is the longer of its years and its
    generations, at most 100 years, and takes the last census within it."""
    names, needed, least, generations = (np.array(column) for column in zip(*CRITERIA, strict=True))
    years = np.minimum(100.0, np.maximum(least, generations * (generation_years or 0)))
    steps = np.floor(years / step_years + 1e-9)
    so_far, reached = (
        cumulative[np.minimum(steps, len(cumulative) - 1).astype(int)],
        steps < len(cumulative),
    )
    met = so_far >= needed
    highest = int(met.argmax()) if met.any() else len(CRITERIA)
    best = [*names.tolist(), None][highest]
    category = (best or NOT_MET) if reached[:highest].all() else None
    return Assessment(category, best, years, np.where(reached, so_far, np.nan))
