"""Births and deaths by stage: multinomial fates and Poisson offspring, under either census."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...matrix.rounding import NO_SURVIVAL
from . import chance
from .chains import FateChain
from .distributions import BetaChances, lognormal_factors, normal_factors
from .dynamics import Dispersed, Dynamics, Pressures
from .feedback import Feedback, State
from .inverses import tabled_poisson
from .layers import Layers
from .ledger import Rates
from .sizes import fates_by_size
from .streams import RandomStreams
from .variation import Variation, shocks_for
from .years import Years

_PARTS = ("survival", "reproduction")


@dataclass(frozen=True, eq=False)
class StageRates:
    """A stack of matrices of which `years` picks one each step; `varied` holds the variation of
    those that have any, by position. With `feedback`, the stack is only that of the start."""

    stages: tuple[str, ...]
    survival: Array
    reproduction: Array
    years: Years | None = None
    varied: dict[int, Variation] = field(default_factory=dict)
    feedback: Feedback | None = None

    def shocks(self, runs: int, streams: RandomStreams) -> Array | None:
        return shocks_for(list(self.varied.values()), runs, streams) if self.varied else None

    def draw(
        self, numbers: Array, streams: RandomStreams, shocks: Array | None
    ) -> tuple[Layers, Layers]:
        """Survival and reproduction for the step that these numbers are about to take."""
        runs, state = numbers.shape[1], {}
        if self.years:
            streams.last_years = self.years.draw(streams.years, runs, streams.last_years)
        chosen = layer = streams.last_years
        stacks = [self.survival, self.reproduction]
        if self.feedback:
            parts = self.feedback.parts(numbers, streams, chosen)
            stacks, state = [parts[part] for part in _PARTS], self.feedback.state(numbers, streams)
            layer = np.arange(runs) if max(map(len, stacks)) > 1 else None
        if shocks is not None:
            stacks = self._with_variation(stacks, layer, shocks, streams, state)
            layer = np.arange(runs)
        survival, reproduction = (Layers(one, layer if len(one) > 1 else None) for one in stacks)
        return survival, reproduction

    def _with_variation(
        self,
        stacks: list[Array],
        layer: Array | None,
        shocks: Array,
        streams: RandomStreams,
        state: State,
    ) -> list[Array]:
        if streams.last_years is None:
            parts = self.varied[0].parts(self.varied[0].scores(shocks, streams), streams, state)
            return [parts[part] for part in _PARTS]
        stacks = [stack[[0] if layer is None else layer] for stack in stacks]
        for position, variation in self.varied.items():
            scores, own = variation.scores(shocks, streams), streams.last_years == position
            if own.any():
                theirs = {name: v[own] if v.ndim else v for name, v in state.items()}
                parts = variation.parts(scores[:, own], streams, theirs)
                for stack, part in zip(stacks, _PARTS, strict=True):
                    stack[own] = parts[part]
        return stacks


@dataclass(frozen=True, eq=False)
class StageDynamics(Dynamics):
    """Counted before breeding, all breed. Counted `after_breeding`, only the survivors do, each
    with a brood of its stage's fertility over its survival; a stage with no survival breeds anyway.

    With `single_births`, as in a count model, a birth rate up to 1 is a chance, and binomial.
    With `is_kernel`, the stages are the mesh of a kernel.
    """

    rates: StageRates
    pressures: Pressures
    after_breeding: bool = False
    single_births: bool = False
    is_kernel: bool = False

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

    @property
    def differs_by_run(self) -> bool:
        return bool(self.rates.varied or (self.rates.feedback and self.rates.feedback.by_numbers))

    @cached_property
    def expected_matrices(self) -> Array:
        """Each matrix under poaching, which after breeding takes the parents' broods too."""
        spared, survival = 1 - self.pressures.poaching, self.rates.survival
        parents = np.where(
            (survival.sum(axis=1, keepdims=True) > NO_SURVIVAL) & self.after_breeding, spared, 1
        )
        return survival * spared + self.rates.reproduction * parents

    def grow(
        self, numbers: Array, streams: RandomStreams, brood: Array | None
    ) -> tuple[Array, Dispersed | None]:
        rates = self.rates.draw(numbers, streams, self.rates.shocks(numbers.shape[1], streams))
        is_plain = brood is None and not (streams.demography or self.pressures.cv)
        if is_plain and not (self.rates.varied or self.rates.feedback):
            return Layers(self.expected_matrices, rates[0].chosen).times(numbers), None
        breeding = 1.0 if brood is None else brood[0]
        return self.births_and_deaths(numbers, *rates, breeding, streams), None

    def births_and_deaths(
        self,
        numbers: Array,
        survival: Layers,
        reproduction: Layers,
        breeding: Any,
        streams: RandomStreams,
    ) -> Array:
        """`breeding` is a factor on each run's reproduction."""
        rng, pressures = streams.demography, self.pressures
        spared = 1 - pressures.poaching
        usual = drawn = survival.column_sums()
        lasting, environment = np.full((len(numbers), 1), spared), None
        if pressures.cv:
            drawn, fertile = self._under_environment(usual, reproduction, numbers.shape[1], streams)
            breeding = breeding * fertile
        if rng and self.single_births:
            stayed = chance.binomial(rng, numbers[0], np.minimum(drawn[0] * spared, 1))
            born = _births(rng, numbers[0], reproduction.cell(0, 0) * breeding)
            return (stayed + born)[None].astype(float)
        if pressures.cv:
            environment = drawn * (1 / np.where(usual > 0, usual, np.inf))
            lasting = environment * spared if pressures.poaching else environment
        parents = numbers
        if self.after_breeding and (rng or pressures.poaching):
            parents = numbers * np.where(usual > NO_SURVIVAL, spared, 1)
        if rng is None:
            return survival.times(numbers * lasting) + reproduction.times(parents) * breeding
        if self.is_kernel:
            after, survivors = fates_by_size(rng, numbers, survival, lasting)
        elif self.rates.varied or self.rates.feedback:
            after, survivors = FateChain.of(survival, False).drawn(
                streams, numbers, survival.chosen, lasting
            )
        else:
            after, survivors = self._chain.drawn(streams, numbers, survival.chosen, environment)
        if self.after_breeding:
            parents = np.divide(survivors, drawn, out=parents, where=drawn > NO_SURVIVAL)
        born = np.flatnonzero(reproduction.stack.any(axis=(0, 2)))
        if len(born):
            expected = Layers(reproduction.stack[:, born], reproduction.chosen).times(parents)
            poisson = tabled_poisson if streams.tabled else chance.poisson
            if streams.compiled:
                from .tuned import tuned_poisson as poisson  # this brings in Numba
            for row, young in zip(born, poisson(rng, expected * breeding), strict=True):
                after[row] += young
        return after

    @cached_property
    def _chain(self) -> FateChain:
        return FateChain.of(Layers(self.rates.survival * (1 - self.pressures.poaching)), True)

    @property
    def can_be_tuned(self) -> bool:
        return not (self.is_kernel or self.single_births)

    @cached_property
    def _beta(self) -> BetaChances:
        changes = self.rates.varied or self.rates.feedback
        known = None if changes else self.rates.survival.sum(axis=1).ravel().tolist()
        return BetaChances(self.widest_cv, known)

    @cached_property
    def _recorded(self) -> list[tuple[Rates, Array]]:
        """The stages that have survival to vary, and those that have reproduction."""
        survival, offspring = self.rates.survival.sum(axis=1), self.rates.reproduction.sum(axis=1)
        varying = {"survival": (survival > 0) & (survival < 1), "reproduction": offspring > 0}
        found = []
        for part, cases in varying.items():
            rows, stages = np.flatnonzero(cases.any(axis=0)), self.rates.stages
            rows = rows[:: 1 + len(rows) // 5] if self.is_kernel else rows
            labels = (f"{part} of {stages[j]}" if len(stages) > 1 else part for j in rows)
            found.append((Rates(tuple(labels)), rows))
        return found

    def _under_environment(
        self, survival: Array, reproduction: Layers, runs: int, streams: RandomStreams
    ) -> tuple[Array, Array]:
        """Each stage's survival, and the factor on reproduction, from one score per run.

        A survival s has sd cv × min(s, 1 - s), and the factor has sd cv. A good year raises both.
        """
        cv, scores = self.widest_cv, streams.scores(streams.environment, runs)
        room = np.minimum(survival, 1 - survival).clip(min=0)
        if self.pressures.bounded:
            drawn, factor = self._beta(survival, scores), lognormal_factors(scores, cv)
        else:
            factor = normal_factors(scores, cv)
            drawn = survival + room * (factor - 1)
        (surviving, rows), (breeding, columns) = self._recorded
        offspring = reproduction.column_sums()[columns]
        streams.ledger.record(surviving, survival[rows], cv * room[rows], drawn[rows])
        streams.ledger.record(breeding, offspring, cv * offspring, offspring * factor)
        return drawn, factor


def _births(rng: chance.Rng, numbers: Array, rate: Any) -> Array:
    if np.max(rate) <= 1:
        return chance.binomial(rng, numbers, rate)
    several = rate > 1
    singles = chance.binomial(rng, numbers, np.where(several, 0, rate))
    return singles + chance.poisson(rng, numbers * rate * several)
