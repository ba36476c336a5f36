"""Harvests, releases and moves within a step."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...formulas.tracing import applied
from . import chance
from .streams import RandomStreams

# From the numbers at the start of a step, a value with a row per patch or one for all, and a column
# per run or one for all.
ByStep = Callable[[Array, RandomStreams], Array]


def constant(value: float) -> ByStep:
    values = np.full((1, 1), float(value))
    return lambda _numbers, _draws: values


@dataclass(frozen=True, eq=False, kw_only=True)
class Act:
    """`patch_rows` has all the rows of each patch concerned, and `stages` picks among them. A move
    leads to the rows `targets`. `due` says in which steps it takes place.

    A release is spread by the weights in `spread`, which has a row per patch. One that
    `follows_numbers` goes where there are individuals, and by those weights only where there are
    none. A take leaves each patch a total of `above`, and `keep` of its own stages.
    """

    do: str
    patch_rows: Array
    stages: Array
    due: Array
    amount: ByStep
    is_share: bool = False
    targets: Array | None = None
    spread: Array | None = None
    follows_numbers: bool = False
    above: ByStep | None = None
    keep: ByStep | None = None
    survival: ByStep | None = None

    def applied_to(
        self, numbers: Array, at_start: Array, streams: RandomStreams
    ) -> tuple[Array, Array]:
        """Changes `numbers`. Gives each run's total that was acted on, and that was asked for."""
        rng, rows = streams.demography, self.patch_rows[:, self.stages]
        present, amount = numbers[rows], self.amount(at_start, streams)
        if self.is_share:
            share = chance.thinned(rng, present, amount[:, None])
            acted = self._above_the_floors(share, numbers, at_start, streams)
            asked = acted.sum(axis=(0, 1))
        else:
            acted, asked = present, np.broadcast_to(amount[0], numbers.shape[1])
        if self.do == "release":
            if not (self.is_share and self.follows_numbers):
                acted = self._spread_out(rng, asked, present)
            numbers[rows] = present + self._alive(acted, at_start, streams)
            return acted.sum(axis=(0, 1)), asked
        if not self.is_share:
            pool = self._above_the_floors(present, numbers, at_start, streams)
            acted = chance.at_most(rng, asked, pool.reshape(rows.size, -1)).reshape(present.shape)
        numbers[rows] = present - acted
        if self.targets is not None:
            numbers[self.targets] += self._alive(acted, at_start, streams).sum(axis=0)
        return acted.sum(axis=(0, 1)), asked

    def _spread_out(self, rng: chance.Rng | None, amounts: Array, present: Array) -> Array:
        assert self.spread is not None
        weights = self.spread.reshape(-1, 1)
        if self.follows_numbers:
            standing = present.reshape(len(weights), -1)
            weights = applied("ifelse", applied(">", standing.sum(axis=0), 0), standing, weights)
        return chance.shared_out(rng, amounts, weights).reshape(present.shape)

    def _alive(self, handled: Array, at_start: Array, streams: RandomStreams) -> Array:
        if self.survival is None:
            return handled
        return chance.thinned(
            streams.demography, handled, self.survival(at_start, streams)[:, None]
        )

    def _above_the_floors(
        self, wanted: Array, numbers: Array, at_start: Array, streams: RandomStreams
    ) -> Array:
        for floor, stages in ((self.above, slice(None)), (self.keep, self.stages)):
            if floor is not None:
                spare = numbers[self.patch_rows[:, stages]].sum(axis=1) - floor(at_start, streams)
                wanted = chance.capped(streams.demography, applied("max", spare, 0), wanted)
        return wanted
