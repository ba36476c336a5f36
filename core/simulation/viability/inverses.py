"""Exact draws of small counts by inversion, from tables of their distribution functions."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from . import chance
from .chance import Rng

COUNTS = 256
SLOTS = 512
# Past this mean, a table would cut the tail of a Poisson count.
WHOLES, PARTS = COUNTS // 2, 64


class Inverses(NamedTuple):
    """A row per distribution. `cumulative` is P(X ≤ k). `guide` splits 0 to 1 into equal slots, and
    has the outcome of each that lies within one; for the rest, -1 less its least outcome."""

    cumulative: Array
    guide: Array

    @classmethod
    def of(cls, masses: Array) -> "Inverses":
        cumulative = masses.cumsum(axis=1)
        cumulative /= cumulative[:, -1:]
        edges = cumulative * SLOTS
        widths = np.diff(np.ceil(edges), axis=1, prepend=0).astype(np.intp)
        outcomes = np.tile(np.arange(COUNTS, dtype=np.int16), len(masses))
        guide = outcomes.repeat(widths.ravel()).reshape(len(masses), SLOTS)
        rows, ends = np.nonzero(edges != np.floor(edges))
        split = rows, edges[rows, ends].astype(np.intp)
        guide[split] = -1 - guide[split]
        return cls(cumulative, guide)

    def drawn(self, rng: Rng, rows: Array) -> Array:
        """Nearly every draw is one look-up. One in a split slot takes more random digits."""
        shape, rows = rows.shape, rows.ravel()
        slots = (
            rng.bit_generator.random_raw(-(-len(rows) // 4)).view("<u2")[: len(rows)] & SLOTS - 1
        )
        places = rows * SLOTS
        places += slots
        drawn = self.guide.take(places)
        split = np.flatnonzero(drawn < 0)
        chances, rows, found = (
            (slots[split] + rng.random(len(split))) / SLOTS,
            rows[split],
            -1 - drawn[split],
        )
        for _ in range(2):
            found += self.cumulative[rows, found] <= chances
        far = np.flatnonzero(self.cumulative[rows, found] <= chances)  # in a tail
        found[far] = (self.cumulative[rows[far]] <= chances[far, None]).sum(axis=1)
        drawn[split] = found
        return drawn.reshape(shape)


@cache
def _log_factorials() -> Array:
    return np.array([math.lgamma(k + 1) for k in range(COUNTS)])


@lru_cache(maxsize=128)
def _binomial(success: float) -> Inverses:
    trials, successes, logs = np.arange(COUNTS)[:, None], np.arange(COUNTS), _log_factorials()
    failures = trials - successes
    if not 0 < success < 1:
        return Inverses.of(1.0 * ((failures if success > 0 else successes + 0 * trials) == 0))
    masses = (
        logs[trials]
        - logs
        - logs[failures]
        + successes * math.log(success)
        + failures * math.log1p(-success)
    )
    return Inverses.of(
        np.exp(np.where(failures >= 0, masses, -np.inf).clip(min=-60)) * (failures >= 0)
    )


def binomials(chances: Sequence[float]) -> Inverses:
    """Row COUNTS × k + n is the binomial of n trials with the kth chance."""
    return Inverses(*map(np.concatenate, zip(*map(_binomial, chances), strict=True)))


@cache
def poissons() -> Inverses:
    """A row for each whole mean below WHOLES, and then for each of the PARTS of 1."""
    means = np.append(np.arange(WHOLES), np.arange(PARTS) / PARTS)
    logs = np.arange(COUNTS) * np.log(np.maximum(means, 1e-300))[:, None]
    return Inverses.of(np.exp((logs - means[:, None] - _log_factorials()).clip(min=-60)))


def tabled_poisson(rng: Rng, means: Array) -> Array:
    """A sum of Poisson counts is one too: a table's, and the arrivals in what is left of the mean,
    of which there are none unless the first comes soon enough."""
    if not means.max() < 4 * WHOLES:
        return chance.poisson(rng, means)
    whole = np.minimum(means, WHOLES - 1).astype(np.intp).ravel()
    drawn, after_first = (
        poissons().drawn(rng, whole),
        np.subtract(means.ravel(), whole, dtype=float),
    )
    after_first -= rng.standard_exponential(len(whole))
    some = np.flatnonzero(after_first > 0)
    drawn[some] += 1 + rng.poisson(after_first[some])
    return drawn.reshape(means.shape)
