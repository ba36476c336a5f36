"""Births and deaths by stage: multinomial fates and Poisson offspring, under either census."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...matrix.rounding import NO_SURVIVAL
from . import chance
from .distributions import BetaChances, lognormal_factors, normal_factors
from .draws import Draws
from .dynamics import Dynamics, Pressures
from .layers import Layers
from .ledger import Rates
from .variation import Variation, shocks_for
from .years import Years


@dataclass(frozen=True, eq=False)
class StageRates:
    """A stack of matrices of which `years` picks one each step; `varied` holds the variation of
    those that have any, by position."""

    stages: tuple[str, ...]
    survival: Array
    reproduction: Array
    years: Years | None = None
    varied: dict[int, Variation] = field(default_factory=dict)

    def draw(self, numbers: Array, draws: Draws) -> tuple[Layers, Layers]:
        """Survival and reproduction for the step that these numbers are about to take."""
        runs = numbers.shape[1]
        if self.years:
            draws.last_years = self.years.draw(draws.years, runs, draws.last_years)
        chosen = draws.last_years
        if not self.varied:
            return Layers(self.survival, chosen), Layers(self.reproduction, chosen)
        shocks, each = shocks_for(list(self.varied.values()), runs, draws), np.arange(runs)
        if chosen is None:
            parts = self.varied[0].parts(self.varied[0].scores(shocks, draws), draws)
            return Layers(parts["survival"], each), Layers(parts["reproduction"], each)
        survival, reproduction = self.survival[chosen], self.reproduction[chosen]
        for position, variation in self.varied.items():
            scores, own = variation.scores(shocks, draws), chosen == position
            if own.any():
                parts = variation.parts(scores[:, own], draws)
                survival[own], reproduction[own] = parts["survival"], parts["reproduction"]
        return Layers(survival, each), Layers(reproduction, each)


@dataclass(frozen=True, eq=False)
class StageDynamics(Dynamics):
    """Counted before breeding, all breed. Counted `after_breeding`, only the survivors do, each
    with a brood of its stage's fertility over its survival; a stage with no survival breeds anyway.

    With `single_births`, as in a count model, a birth rate up to 1 is a chance, and binomial.
    """

    rates: StageRates
    pressures: Pressures
    after_breeding: bool = False
    single_births: bool = False

    @property
    def variations(self) -> tuple[Variation, ...]:
        return tuple(self.rates.varied.values())

    @property
    def widest_cv(self) -> float:
        return self.pressures.cv or 0

    @property
    def environment_varies(self) -> bool:
        stacks = self.rates.survival, self.rates.reproduction
        return super().environment_varies or any(np.ptp(stack, axis=0).any() for stack in stacks)

    @cached_property
    def expected_matrices(self) -> Array:
        """Each matrix under poaching, which after breeding takes the parents' broods too."""
        spared, survival = 1 - self.pressures.poaching, self.rates.survival
        parents = np.where(
            (survival.sum(axis=1, keepdims=True) > NO_SURVIVAL) & self.after_breeding, spared, 1
        )
        return survival * spared + self.rates.reproduction * parents

    def grow(self, numbers: Array, draws: Draws) -> tuple[Array, None]:
        rng, pressures = draws.demography, self.pressures
        survival, reproduction = self.rates.draw(numbers, draws)
        if not (rng or pressures.cv or pressures.crowding or self.rates.varied):
            return Layers(self.expected_matrices, survival.chosen).times(numbers), None
        breeding, spared = pressures.crowded(numbers), 1 - pressures.poaching
        usual = drawn = survival.column_sums()
        lasting = np.full((len(numbers), 1), spared)
        if pressures.cv:
            drawn, fertile = self._weather(usual, reproduction, numbers.shape[1], draws)
            breeding = breeding * fertile
            lasting = drawn * (spared / np.where(usual > 0, usual, np.inf))
        if rng and self.single_births:
            stayed = chance.binomial(rng, numbers[0], np.minimum(drawn[0] * spared, 1))
            born = _births(rng, numbers[0], reproduction.cell(0, 0) * breeding)
            return (stayed + born)[None].astype(float), None
        parents = (
            numbers * np.where(usual > NO_SURVIVAL, spared, 1) if self.after_breeding else numbers
        )
        if rng is None:
            return survival.times(numbers * lasting) + reproduction.times(parents) * breeding, None
        after, survivors = _fates(rng, numbers, survival, lasting)
        if self.after_breeding:
            parents = np.divide(survivors, drawn, out=parents, where=drawn > NO_SURVIVAL)
        born = np.flatnonzero(reproduction.stack.any(axis=(0, 2)))
        if len(born):
            expected = Layers(reproduction.stack[:, born], reproduction.chosen).times(parents)
            after[born] += chance.poisson(rng, expected * breeding)
        return after, None

    @cached_property
    def _beta(self) -> BetaChances:
        known = None if self.rates.varied else self.rates.survival.sum(axis=1).ravel().tolist()
        return BetaChances(self.widest_cv, known)

    @cached_property
    def _recorded(self) -> list[tuple[Rates, Array]]:
        """The stages that have survival to vary, and those that have reproduction."""
        survival, offspring = self.rates.survival.sum(axis=1), self.rates.reproduction.sum(axis=1)
        varying = {"survival": (survival > 0) & (survival < 1), "reproduction": offspring > 0}
        found = []
        for part, cases in varying.items():
            rows, stages = np.flatnonzero(cases.any(axis=0)), self.rates.stages
            labels = (f"{part} of {stages[j]}" if len(stages) > 1 else part for j in rows)
            found.append((Rates(tuple(labels)), rows))
        return found

    def _weather(
        self, survival: Array, reproduction: Layers, runs: int, draws: Draws
    ) -> tuple[Array, Array]:
        """Each stage's survival, and the factor on reproduction, from one score per run.

        A survival s has sd cv × min(s, 1 - s), and the factor has sd cv. A good year raises both.
        """
        cv, scores = self.widest_cv, draws.weather.standard_normal(runs)
        room = np.minimum(survival, 1 - survival).clip(min=0)
        if self.pressures.bounded:
            drawn, factor = self._beta(survival, scores), lognormal_factors(scores, cv)
        else:
            factor = normal_factors(scores, cv)
            drawn = survival + room * (factor - 1)
        (surviving, rows), (breeding, columns) = self._recorded
        offspring = reproduction.column_sums()[columns]
        draws.ledger.record(surviving, survival[rows], cv * room[rows], drawn[rows])
        draws.ledger.record(breeding, offspring, cv * offspring, offspring * factor)
        return drawn, factor


def _fates(
    rng: chance.Rng, numbers: Array, survival: Layers, factors: Array
) -> tuple[Array, Array]:
    """The survivors by the stage that they reach, and by the stage that they came from."""
    after, survivors = np.zeros_like(numbers), np.empty_like(numbers)
    for j, rows in enumerate(survival.targets()):
        factor = factors[j] if factors.shape[1] > 1 else factors[j, 0]
        fates = ((i, survival.cell(i, j) * factor) for i in rows)
        survivors[j] = numbers[j] - chance.scatter(rng, numbers[j], fates, after)
    return after, survivors


def _births(rng: chance.Rng, numbers: Array, rate: Any) -> Array:
    if np.max(rate) <= 1:
        return chance.binomial(rng, numbers, rate)
    several = rate > 1
    singles = chance.binomial(rng, numbers, np.where(several, 0, rate))
    return singles + chance.poisson(rng, numbers * rate * several)
