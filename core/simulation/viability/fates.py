"""The fates of one stage, drawn in turn so that they never sum past 1."""

from collections.abc import Sequence
from typing import NamedTuple

# A beta distribution needs a variance below μ(1 - μ).
_WIDEST = 0.98


class Fates(NamedTuple):
    """The positions of a stage's varied fates among the rates, and the `room` that its other fates
    leave to them."""

    rates: tuple[int, ...]
    room: float


class Share(NamedTuple):
    """A fate as a beta share of what the earlier ones left, and whether that keeps its own sd."""

    rate: int
    mean: float
    sd: float
    keeps_sd: bool


def shares_in_turn(fates: Fates, means: Sequence[float], sds: Sequence[float]) -> list[Share]:
    """With L left, a fate x = L y has E[y] = E[x] / E[L] and E[y²] = E[x²] / E[L²].

    Every mean is kept. An sd is kept unless the earlier fates alone give more, or no beta has so
    much. The fates go in their own order, or from the least sd up where that keeps the sds better.
    """

    def in_order(order: Sequence[int]) -> tuple[float, list[Share]]:
        left, left_squared, missed, shares = fates.room, fates.room**2, 0.0, []
        for k in order:
            mean = min(1.0, means[k] / left) if left > 0 else 0.0
            asked = (means[k] ** 2 + sds[k] ** 2) / left_squared - mean**2 if left > 0 else 0.0
            variance = min(max(asked, 0.0), _WIDEST * mean * (1 - mean))
            missed += abs(asked - variance) * left_squared
            keeps_sd = abs(asked - variance) * left_squared <= 0.1 * sds[k] ** 2
            shares.append(Share(k, mean, variance**0.5, keeps_sd))
            left, left_squared = left * (1 - mean), left_squared * ((1 - mean) ** 2 + variance)
        return round(missed, 12), shares

    orders = fates.rates, sorted(fates.rates, key=sds.__getitem__)
    return min(map(in_order, orders), key=lambda result: result[0])[1]
