"""Survival that passes 1 only because a published matrix was rounded."""

from decimal import Decimal
from functools import lru_cache

import numpy as np

from ..arrays import Array

# A sum of rates can pass 1 by this much through floating-point rounding alone.
SURVIVAL_SLACK = 1e-9
# Published matrices have such survivals as 1e-18 in place of 0, to keep a life cycle connected.
NO_SURVIVAL = 1e-9
_MOST_ROUNDING = 0.02


@lru_cache(4096)
def _decimals(value: float) -> int:
    return max(0, -int(Decimal(f"{value:.12g}").as_tuple().exponent))


def within_rounding(fates: Array) -> bool:
    """Whether Σ fates ≤ 1 + Σ half a unit in each one's last printed place, and ≤ 1.02.

    Trailing zeros are lost in reading, so no fate counts as more than one place coarser than the
    finest: 0.5 beside 0.515 was printed as 0.500.
    """
    excess = float(fates.sum()) - 1
    if not SURVIVAL_SLACK < excess <= _MOST_ROUNDING + SURVIVAL_SLACK:
        return excess <= SURVIVAL_SLACK
    places = [_decimals(fate) for fate in fates[fates > 0].tolist()]
    allowed = sum(0.5 * 10.0 ** -max(own, max(places) - 1) for own in places)
    return excess <= allowed + SURVIVAL_SLACK


def rounding_divisors(survival: Array) -> Array:
    """For each column of a matrix or a stack: its sum if that passes 1 by rounding, else 1."""
    totals = survival.sum(axis=-2, keepdims=True)
    divisors = np.ones_like(totals)
    near = (totals > 1 + SURVIVAL_SLACK) & (totals <= 1 + 2 * _MOST_ROUNDING)
    for *member, _, column in np.argwhere(near).tolist():
        if within_rounding(survival[(*member, slice(None), column)]):
            divisors[(*member, 0, column)] = totals[(*member, 0, column)]
    return divisors
