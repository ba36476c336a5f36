"""Births, deaths and dispersal for each kind of model: what plugs into the engine.

Numbers have a row per stage or patch, and a column per run.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..models.base import Given
from ..models.life_cycle import Parts
from . import chance
from .environment import Quantiles, Years, normal_scores

# With up to this many matrices, multiplying by all of them beats gathering one for each run.
_FEW_MATRICES = 12


class Draws:
    """One batch of runs' random numbers. Each source has its own stream, so plans that differ in
    one thing meet the same weather. `demography` is None where there is no demographic chance."""

    def __init__(self, seed: int, batch: int, demographic: bool) -> None:
        streams = np.random.SeedSequence(seed, spawn_key=(batch,)).spawn(5)
        generators = [np.random.Generator(np.random.PCG64(stream)) for stream in streams]
        self.weather, self.years, self.parameters, self.catastrophes = generators[:4]
        self.demography = generators[4] if demographic else None
        self.last_years: Array | None = None
        self.clipped = 0


@dataclass(frozen=True, eq=False)
class Variation:
    """Draws the varied parameters, and builds each run's rates from them."""

    quantiles: dict[str, Quantiles]
    mix: Array | None
    build: Callable[[Given], Any]

    def draw(self, draws: Draws, runs: int) -> Any:
        scores = normal_scores(draws.parameters, len(self.quantiles), runs, self.mix)
        return self.build(
            {name: of(z) for (name, of), z in zip(self.quantiles.items(), scores, strict=True)}
        )


def _possible(rates: Array, draws: Draws, most: float = 1e300) -> Array:
    inside = (rates >= 0) & (rates <= most)
    draws.clipped += int(inside.size - np.count_nonzero(inside))
    return np.nan_to_num(rates, nan=0).clip(0, most)


@dataclass(frozen=True, eq=False)
class Layers:
    """A stack of matrices, and which of them each run has this step; None for the only one."""

    stack: Array
    chosen: Array | None = None

    def cell(self, row: int, column: int) -> Any:
        values = self.stack[:, row, column]
        return values[0] if self.chosen is None else values[self.chosen]

    def targets(self) -> list[list[int]]:
        """For each column, the rows that are above zero in any of the matrices."""
        return [np.flatnonzero(column).tolist() for column in self.stack.max(axis=0).T]

    def column_sums(self) -> Array:
        sums = self.stack.sum(axis=1).T
        return sums if self.chosen is None else sums[:, self.chosen]

    def times(self, numbers: Array) -> Array:
        count, size, _ = self.stack.shape
        runs = numbers.shape[1]
        if self.chosen is None:
            return self.stack[0] @ numbers if len(numbers) > 1 else self.stack[0] * numbers
        if count > _FEW_MATRICES:
            return np.einsum("rij,jr->ir", self.stack[self.chosen], numbers)
        every = self.stack.transpose(1, 0, 2).reshape(size * count, -1) @ numbers
        return every.reshape(size, -1).take(self.chosen * runs + np.arange(runs), axis=1)


@dataclass(frozen=True, eq=False)
class Dynamics:
    """`crowding` gives the factor on reproduction at each run's total."""

    cv: float
    poaching: float
    crowding: Callable[[Array], Array] | None
    variation: Variation | None

    def grow(self, numbers: Array, draws: Draws) -> tuple[Array, Any]:
        """The numbers after births and deaths, and what `disperse` needs to know of this step."""
        raise NotImplementedError

    def disperse(self, numbers: Array, draws: Draws, known: Any) -> Array:
        return numbers

    def crowded(self, numbers: Array) -> Any:
        return self.crowding(numbers.sum(axis=0)) if self.crowding else 1.0


@dataclass(frozen=True, eq=False)
class StageDynamics(Dynamics):
    """Multinomial fates and Poisson offspring, from one matrix or a set of years.

    With `single_births`, as in a count model, a birth rate up to 1 is a chance, and binomial.
    """

    survival: Array
    reproduction: Array
    years: Years | None = None
    single_births: bool = False

    @cached_property
    def _whole(self) -> Array:
        return self.survival * (1 - self.poaching) + self.reproduction

    def _rates(self, draws: Draws, runs: int) -> tuple[Layers, Layers]:
        if self.variation:
            parts: Parts = self.variation.draw(draws, runs)
            survival = _possible(parts.survival, draws)
            sums = survival.sum(axis=1, keepdims=True)
            draws.clipped += int(np.count_nonzero(sums > 1 + 1e-9))
            reproduction, each = _possible(parts.fertility + parts.clonal, draws), np.arange(runs)
            return Layers(survival / np.maximum(sums, 1), each), Layers(reproduction, each)
        if self.years:
            draws.last_years = self.years.draw(draws.years, runs, draws.last_years)
        return Layers(self.survival, draws.last_years), Layers(self.reproduction, draws.last_years)

    def grow(self, numbers: Array, draws: Draws) -> tuple[Array, Any]:
        runs, rng = numbers.shape[1], draws.demography
        survival, reproduction = self._rates(draws, runs)
        if not (rng or self.cv or self.crowding or self.variation):
            return Layers(self._whole, survival.chosen).times(numbers), None
        breeding, lasting = self.crowded(numbers), np.full((len(numbers), 1), 1 - self.poaching)
        if self.cv:
            weather = self.cv * draws.weather.standard_normal(runs)
            breeding = breeding * np.maximum(1 + weather, 0)
            usual = survival.column_sums()
            now = (usual + (1 - usual) * weather).clip(0, 1)
            lasting = now * (lasting / np.where(usual > 0, usual, np.inf))
        if rng and self.single_births:
            stayed = chance.binomial(
                rng, numbers[0], np.minimum(survival.cell(0, 0) * lasting[0], 1)
            )
            return (stayed + _births(rng, numbers[0], reproduction.cell(0, 0) * breeding))[
                None
            ].astype(float), None
        if rng is None:
            return survival.times(numbers * lasting) + reproduction.times(numbers) * breeding, None
        after = np.zeros_like(numbers)
        for j, rows in enumerate(survival.targets()):
            factor = lasting[j] if lasting.shape[1] > 1 else lasting[j, 0]
            chance.scatter(
                rng, numbers[j], ((i, survival.cell(i, j) * factor) for i in rows), after
            )
        born = np.flatnonzero(reproduction.stack.any(axis=(0, 2)))
        if len(born):
            expected = Layers(reproduction.stack[:, born], reproduction.chosen).times(numbers)
            after[born] += chance.poisson(rng, expected * breeding)
        return after, None


def _births(rng: chance.Rng, numbers: Array, rate: Any) -> Array:
    if np.max(rate) <= 1:
        return chance.binomial(rng, numbers, rate)
    several = rate > 1
    singles = chance.binomial(rng, numbers, np.where(several, 0, rate))
    return singles + chance.poisson(rng, numbers * rate * several)


@dataclass(frozen=True, eq=False)
class FactorDynamics(Dynamics):
    """A growth factor per patch, jointly normal and never negative, then dispersal.

    `movement[to, from]` includes those who stay. Demographic chance is Poisson.
    """

    growth: Array
    sd: Array
    mix: Array | None = None
    movement: Array | None = None

    def grow(self, numbers: Array, draws: Draws) -> tuple[Array, Any]:
        size, runs = numbers.shape
        factors, moves = (
            self.growth[:, None],
            None if self.movement is None else Layers(self.movement[None]),
        )
        if self.variation:
            drawn, movement = self.variation.draw(draws, runs)
            factors = _possible(drawn, draws).T
            if movement is not None:
                movement = _possible(movement, draws, 1)
                moves = Layers(movement / movement.sum(axis=1, keepdims=True), np.arange(runs))
        if self.cv or self.sd.any():
            sd = self.cv * factors if self.cv else self.sd[:, None]
            factors = np.maximum(
                factors + sd * normal_scores(draws.weather, size, runs, self.mix), 0
            )
        expected = numbers * factors
        if self.poaching or self.crowding:
            expected *= (1 - self.poaching) * self.crowded(numbers)
        return chance.poisson(draws.demography, expected).astype(
            float
        ) if draws.demography else expected, moves

    def disperse(self, numbers: Array, draws: Draws, known: Layers | None) -> Array:
        if known is None or draws.demography is None:
            return numbers if known is None else known.times(numbers)
        after = np.zeros_like(numbers)
        for j, rows in enumerate(known.targets()):
            fates = ((i, known.cell(i, j)) for i in rows if i != j)
            after[j] += chance.scatter(draws.demography, numbers[j], fates, after)
        return after
