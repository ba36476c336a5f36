"""One step of a population, with or without random draws. Every analysis over time takes it."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...formulas.tracing import applied
from . import chance
from .draws import Draws
from .dynamics import Dynamics
from .layers import Layers


@dataclass(frozen=True, eq=False)
class Scenario:
    """`times` are those of the censuses. `counted` and `culled` hold the rows concerned.
    `patch_threshold` is None without patches."""

    dynamics: Dynamics
    initial: Array
    times: Array
    counted: Array
    culled: Array
    threshold: float = 0
    demographic: bool = False
    cull: float = 0
    ceiling: float = np.inf
    catastrophe_probability: float = 0
    catastrophe_survival: float = 1
    patch_threshold: float | None = None

    @property
    def steps(self) -> int:
        return len(self.times) - 1

    @property
    def starts_below(self) -> bool:
        return bool(self.initial[self.counted].sum() < self.threshold)

    @property
    def grace(self) -> int:
        """The step of the last release, where runs start below the threshold; else 0. Until then,
        a run is judged only once it has reached the threshold."""
        return self.steps if self.cull < 0 and self.starts_below else 0

    def step(self, numbers: Array, draws: Draws, taken: int) -> Array:
        """Environment, births and deaths, catastrophe, dispersal, cull, ceiling."""
        rng, draws.step, draws.time = draws.demography, taken, self.times[taken]
        numbers, moves = self.dynamics.grow(numbers, draws)
        if self.catastrophe_probability:
            struck = draws.catastrophes.random(numbers.shape[1]) < self.catastrophe_probability
            if struck.any():
                exposed, spared = numbers[:, struck], self.catastrophe_survival
                numbers[:, struck] = (
                    chance.binomial(rng, exposed, spared) if rng else exposed * spared
                )
        if moves is not None:
            numbers = _dispersed(numbers, moves, rng)
        if self.cull:
            numbers[self.culled] = self._after_cull(numbers[self.culled], rng)
        return _capped(numbers, self.ceiling, rng) if self.ceiling < np.inf else numbers

    def _after_cull(self, numbers: Array, rng: chance.Rng | None) -> Array:
        if len(numbers) == 1 and (rng is None or float(self.cull).is_integer()):
            return np.maximum(numbers - self.cull, 0)
        totals = numbers.sum(axis=0)
        if self.cull > 0:
            return np.maximum(
                numbers - chance.shared_out(rng, np.minimum(totals, self.cull), numbers), 0
            )
        # Releases into an empty population take the structure that it started with.
        first = (
            self.initial[self.culled] if self.initial[self.culled].any() else np.ones(len(numbers))
        )
        weights = np.where(totals > 0, numbers, first[:, None])
        return numbers + chance.shared_out(rng, np.full(len(totals), -self.cull), weights)


def _dispersed(numbers: Array, moves: Layers, rng: chance.Rng | None) -> Array:
    if rng is None:
        return moves.times(numbers)
    after = np.zeros_like(numbers)
    for j, rows in enumerate(moves.targets()):
        fates = ((i, moves.cell(i, j)) for i in rows if i != j)
        after[j] += chance.scatter(rng, numbers[j], fates, after)
    return after


def _capped(numbers: Array, ceiling: float, rng: chance.Rng | None) -> Array:
    """The total cut back to the ceiling, in proportion."""
    if len(numbers) == 1:
        return applied("min", numbers, np.floor(ceiling) if rng else ceiling)
    totals = numbers.sum(axis=0)
    if rng is None:
        return numbers * applied("ratio", ceiling, applied("max", totals, ceiling))
    over = totals > np.floor(ceiling)
    room = np.full(over.sum(), np.floor(ceiling))
    numbers[:, over] = chance.shared_out(rng, room, numbers[:, over])
    return numbers
