"""The fates of each stage as a chain of binomials: who survives, then where each survivor goes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from . import chance
from .chance import Rng
from .inverses import COUNTS, Inverses, binomials
from .layers import Layers
from .streams import RandomStreams

# Past this many different chances, tables cost more than they save.
_MOST_TABLES = 64


@dataclass(frozen=True, eq=False)
class FateChain:
    """`targets[j]` has the rows that stage j leads to, then -1. `chances[layer, j]` has its
    survival, and then for each target but the last the share of those still unplaced. Where they
    are `lasting`, the same in every step, they are worth tables."""

    rows: int
    targets: Array
    chances: Array
    lasting: bool

    @classmethod
    def of(cls, survival: Layers, lasting: bool) -> "FateChain":
        each, stack = survival.targets(), survival.stack
        targets = np.full((len(each), max(1, *map(len, each))), -1)
        chances = np.zeros((len(stack), *targets.shape))
        for j, rows in enumerate(each):
            if rows:
                cells = stack[:, rows, j]
                unplaced = cells[:, ::-1].cumsum(axis=1)[:, ::-1]
                targets[j, : len(rows)], chances[:, j, 0] = rows, unplaced[:, 0]
                chances[:, j, 1 : len(rows)] = (cells / np.maximum(unplaced, 1e-300))[:, :-1]
        return cls(stack.shape[1], targets, chances, lasting)

    @cached_property
    def tables(self) -> tuple[Array, Inverses] | None:
        """Each chance's first row, and the tables."""
        if not self.lasting:
            return None
        values, places = np.unique(self.chances, return_inverse=True)
        if len(values) > _MOST_TABLES:
            return None
        return places.reshape(self.chances.shape) * COUNTS, binomials(values.tolist())

    def drawn(
        self, streams: RandomStreams, numbers: Array, chosen: Array | None, factors: Array | None
    ) -> tuple[Array, Array]:
        """The survivors by the stage that they reach, and by the stage that they came from.
        `factors` multiply each stage's survival, in each run or in all."""
        assert streams.demography is not None
        tables = self.tables if streams.tabled else None
        if not streams.compiled:
            return self._by_arrays(streams.demography, tables, numbers, chosen, factors)
        from .tuned import tuned_fates  # this brings in Numba

        arrays = self.targets, self.chances, tables
        after, survivors, left = tuned_fates(
            streams.demography, self.rows, *arrays, numbers, chosen, factors
        )
        if left is not None:  # too many for the tuned draws
            runs = np.flatnonzero(left.any(axis=0))
            own = factors if factors is None or factors.shape[1] == 1 else factors[:, runs]
            rest = self._by_arrays(
                streams.demography,
                tables,
                left[:, runs],
                None if chosen is None else chosen[runs],
                own,
            )
            after[:, runs] += rest[0]
            survivors[:, runs] += rest[1]
        return after, survivors

    def _by_arrays(
        self,
        rng: Rng,
        tables: tuple[Array, Inverses] | None,
        numbers: Array,
        chosen: Array | None,
        factors: Array | None,
    ) -> tuple[Array, Array]:
        """Each link of the chain is drawn for all the stages at once."""

        def by_run(values: Array, stages: Any, link: int) -> Array:
            own = values[:, stages, link].T
            return own if chosen is None or own.shape[1] == 1 else own[:, chosen]

        def binomial(counts: Array, stages: Any, link: int) -> Array:
            chances = by_run(self.chances, stages, link)
            if link == 0 and factors is not None:
                return chance.binomial(rng, counts, np.minimum(chances * factors, 1))
            if tables is None:
                return chance.binomial(rng, counts, np.minimum(chances, 1))
            return _looked_up(rng, counts, by_run(tables[0], stages, link), tables[1], chances)

        after, lengths = np.zeros((self.rows, numbers.shape[1])), (self.targets >= 0).sum(axis=1)
        survivors = binomial(numbers, slice(None), 0)
        left = survivors.copy()
        for link in range(1, self.targets.shape[1]):
            stages = np.flatnonzero(lengths > link)
            placed = binomial(left[stages], stages, link)
            left = left.astype(np.result_type(left, placed), copy=False)
            for j, own in zip(stages.tolist(), placed, strict=True):
                after[self.targets[j, link - 1]] += own
                left[j] -= own
        for j in np.flatnonzero(lengths).tolist():
            after[self.targets[j, lengths[j] - 1]] += left[j]
        return after, survivors


def _looked_up(
    rng: Rng, counts: Array, first_rows: Array, tables: Inverses, chances: Array
) -> Array:
    with np.errstate(invalid="ignore"):
        rows = counts.astype(np.intp)
    large = np.flatnonzero(~(counts < COUNTS)) if not counts.max() < COUNTS else np.empty(0, int)
    rows.put(large, 0)
    rows += first_rows
    drawn = tables.drawn(rng, rows)
    if len(large):
        stages, runs = np.divmod(large, counts.shape[1])
        own, drawn = chances[stages, runs % chances.shape[1]], drawn.astype(float)
        drawn.put(large, chance.binomial(rng, counts.take(large), np.minimum(own, 1)))
    return drawn
