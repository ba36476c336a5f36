"""Who was seen when."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Array
from ...report.notes import Note


@dataclass(frozen=True, eq=False)
class Encounters:
    """`seen` has a row per history and a column per occasion. `counts` says how many animals have
    each history, and is negative for those that were not released at their last capture. `traits`
    has the file's other columns, under the number of the row that each history starts on.

    `times` are those of the occasions, where the file gives them, and `unit` is their unit, where
    that is known. `changing` names the traits that differ between the rows of one animal.
    """

    seen: Array
    counts: Array
    traits: pd.DataFrame
    labels: tuple[str, ...]
    times: Array | None = None
    unit: str | None = None
    changing: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def occasions(self) -> int:
        return len(self.labels)

    @cached_property
    def animals(self) -> Array:
        return np.abs(self.counts)

    @cached_property
    def first(self) -> Array:
        """The occasion at which each was marked."""
        return self.seen.argmax(axis=1)

    @cached_property
    def last(self) -> Array:
        return self.occasions - 1 - self.seen[:, ::-1].argmax(axis=1)

    @cached_property
    def released(self) -> Array:
        """`seen`, without the captures after which the animal was kept or died."""
        released, lost = self.seen.copy(), np.flatnonzero(self.counts < 0)
        released[lost, self.last[lost]] = False
        return released

    @property
    def release_count(self) -> int:
        """The releases that could have led to a recapture, which are the sample size of AICc."""
        return int(self.animals @ self.released[:, :-1].sum(axis=1))

    def m_arrays(self, groups: Array) -> Array:
        """The number of releases by group, by whether the animal was new (0) or marked before (1),
        by occasion of release and by occasion of first recapture. One more column holds those that
        were never seen again. `groups` numbers each history's group from 0."""
        size = self.occasions
        rows, occasions = np.nonzero(self.seen)
        is_last = occasions == self.last[rows]
        following = np.where(is_last, size, np.roll(occasions, -1))
        shape = int(groups.max()) + 1, 2, size, size + 1
        places = groups[rows], 1 * (occasions > self.first[rows]), occasions, following
        weights = self.animals[rows] * self.released[rows, occasions]
        cells = np.bincount(np.ravel_multi_index(places, shape), weights, int(np.prod(shape)))
        return cells.reshape(shape)
