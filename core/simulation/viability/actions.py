"""Harvests, releases and moves within a step."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...formulas.tracing import applied
from . import chance
from .draws import Draws

# From the numbers at the start of a step, a value with a row per patch or one for all, and a column
# per run or one for all.
ByStep = Callable[[Array, Draws], Array]


@dataclass(frozen=True, eq=False)
class Act:
    """`patch_rows` has all the rows of each patch concerned, and `stages` picks among them. A move
    leads to the rows `targets`. `due` says in which steps it takes place. `structure` spreads a
    release where nobody is left."""

    do: str
    patch_rows: Array
    stages: Array
    targets: Array | None
    due: Array
    is_share: bool
    amount: ByStep
    floor: ByStep | None
    structure: Array

    def applied_to(self, numbers: Array, at_start: Array, draws: Draws) -> tuple[Array, Array]:
        """Changes `numbers`. Gives those acted on, and those that were asked for."""
        rng, rows = draws.demography, self.patch_rows[:, self.stages]
        present, amount = numbers[rows], self.amount(at_start, draws)
        if self.is_share:
            share = amount[:, None]
            acted = chance.binomial(rng, present, share) if rng else present * share
            asked = acted = self._above_the_floor(acted, numbers, at_start, draws)
        else:
            asked = np.broadcast_to(amount[0], numbers.shape[1])
            pool = self._above_the_floor(present, numbers, at_start, draws).reshape(rows.size, -1)
            if self.do == "release":
                acted = chance.added(rng, asked, pool, self.structure.ravel())
            else:
                acted = chance.at_most(rng, asked, pool)
            acted = acted.reshape(present.shape)
        numbers[rows] = present + acted if self.do == "release" else present - acted
        if self.targets is not None:
            numbers[self.targets] += acted.sum(axis=0)
        return acted, asked

    def _above_the_floor(
        self, wanted: Array, numbers: Array, at_start: Array, draws: Draws
    ) -> Array:
        if self.floor is None:
            return wanted
        spare = applied(
            "max", numbers[self.patch_rows].sum(axis=1) - self.floor(at_start, draws), 0
        )
        return chance.capped(draws.demography, spare, wanted)
