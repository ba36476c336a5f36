"""Demographic chance, on arrays with a column per run. Numbers are whole, but held as floats."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...arrays import Array
from ...formulas.tracing import applied

# Past this, chance is under a millionth of the number, and the expectation stands in for a draw.
COUNTABLE = 1e12
Rng = np.random.Generator


def binomial(rng: Rng, numbers: Array, chance: Any) -> Array:
    if numbers.max() <= COUNTABLE:
        return rng.binomial(numbers.astype(np.int64), chance)
    countable = numbers <= COUNTABLE
    drawn = rng.binomial(np.where(countable, numbers, 0).astype(np.int64), chance)
    return np.where(countable, drawn, np.rint(numbers * chance))


def poisson(rng: Rng, means: Array) -> Array:
    if means.max() <= COUNTABLE:
        return rng.poisson(means)
    countable = means <= COUNTABLE
    return np.where(countable, rng.poisson(np.where(countable, means, 0)), np.rint(means))


def scatter(rng: Rng, numbers: Array, fates: Iterable[tuple[int, Any]], into: Array) -> Array:
    """Add a multinomial draw to the rows of `into`, and return those who met none of the fates.

    Each fate is a row and its chance, and is drawn as a binomial among those who are left.
    """
    left, unspent = numbers, 1.0
    for row, chance in fates:
        drawn = binomial(rng, left, np.minimum(chance / np.maximum(unspent, 1e-300), 1))
        into[row] += drawn
        left, unspent = left - drawn, unspent - chance
    return left


def thinned(rng: Rng | None, numbers: Array, chance: Any) -> Array:
    """Those whom a chance picks: a binomial, or without `rng` its expectation."""
    return binomial(rng, numbers, chance).astype(float) if rng else numbers * chance


def shared_out(rng: Rng | None, amounts: Array, weights: Array) -> Array:
    """Each run's amount, split over the rows in proportion to their weights.

    With `rng` the parts are whole, by systematic rounding: each is right on average, none is off
    by 1 or more, and a whole amount is met exactly.
    """
    totals = weights.sum(axis=0)
    if rng is None:
        return weights * applied("ratio", amounts, totals)
    parts = weights * (amounts / np.where(totals > 0, totals, 1))
    edges = np.floor(
        np.round(np.cumsum(parts, axis=0).clip(max=1e290), 9) + rng.random(len(amounts))
    )
    return np.where(totals > COUNTABLE, np.rint(parts), np.diff(edges, axis=0, prepend=0))


def at_most(rng: Rng | None, amounts: Array, numbers: Array) -> Array:
    """So many of each run's numbers, in proportion; all of them where there are no more."""
    if len(numbers) == 1 and (rng is None or (amounts == np.floor(amounts)).all()):
        return applied("min", numbers, amounts)
    totals = numbers.sum(axis=0)
    if rng is None:
        return numbers * applied("ratio", applied("min", amounts, totals), totals)
    over, kept = totals > amounts, numbers.copy()
    kept[:, over] = shared_out(rng, amounts[over], numbers[:, over])
    return kept


def capped(rng: Rng | None, limits: Array, numbers: Array) -> Array:
    """`numbers` by patch, stage and run, with each patch's total cut back to its limit."""
    patches, stages, runs = numbers.shape
    room = np.broadcast_to(np.floor(limits + 1e-9) if rng else limits, (patches, runs)).ravel()
    kept = at_most(rng, room, numbers.swapaxes(0, 1).reshape(stages, -1))
    return kept.reshape(stages, patches, runs).swapaxes(0, 1)
