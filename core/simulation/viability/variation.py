"""Environmental stochasticity in named rates, each drawn anew every step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...matrix.rounding import SURVIVAL_SLACK
from .distributions import BetaChances, lognormal_factors, mixed, mixing
from .fates import Fates, shares_in_turn
from .feedback import State
from .ledger import Rates
from .streams import RandomStreams

# The parts whose columns are the fates of one individual, and so sum to 1 at most.
_FATES = ("survival", "dispersal")
_FAR_SCORE = 6.0


class VariedRate(NamedTuple):
    name: str
    distribution: str
    mean: float
    sd: float
    autocorrelation: float = 0


def innovation_covariances(rates: Sequence[VariedRate], correlations: Array) -> Array:
    """Cᵢⱼ (1 - ρᵢρⱼ): what z(t) = ρ z(t-1) + e needs of e, for z to keep the correlations C."""
    memory = np.array([rate.autocorrelation for rate in rates])
    return correlations * (1 - np.outer(memory, memory))


def _made_possible(part: str, matrices: Array) -> tuple[Array, Array]:
    """Negative or undefined cells become 0, and fates that sum past 1 shrink in proportion. Also
    gives which columns of which matrices that changed."""
    cut = np.zeros((len(matrices), matrices.shape[2]), dtype=bool)
    if not 0 <= matrices.min() <= matrices.max() <= 1e300:
        cut |= ~((matrices >= -SURVIVAL_SLACK) & (matrices <= 1e300)).all(axis=1)
        matrices = np.nan_to_num(matrices, nan=0).clip(0, 1e300)
    if part in _FATES and (sums := matrices.sum(axis=1)).max() > 1:
        return matrices / np.maximum(sums, 1)[:, None], cut | (sums > 1 + SURVIVAL_SLACK)
    return matrices, cut


@dataclass(frozen=True, eq=False)
class Variation:
    """One model's varied rates: correlated normal scores, each a stationary AR(1), turned into
    their distributions (a Gaussian copula).

    `build` takes a row of values per rate, and any state that rates depend on, to the model's
    parts, each a matrix per run whose columns are the `stages`. `allowed` tells which runs' values
    the model's own ranges allow. `sources` gives each rate's row among the step's random numbers,
    which the members of a set share.
    """

    rates: tuple[VariedRate, ...]
    correlations: Array
    stages: tuple[str, ...]
    build: Callable[[Array, State], Mapping[str, Array]]
    allowed: Callable[[Array], Array]
    sources: tuple[int, ...]
    owner: str = ""
    fates: tuple[Fates, ...] = ()

    def renamed(self, names: Sequence[str]) -> "Variation":
        rates = (rate._replace(name=name) for rate, name in zip(self.rates, names, strict=True))
        return replace(self, rates=tuple(rates))

    @cached_property
    def _columns(self) -> tuple[Array, Array, Array]:
        """The means, the sds and the autocorrelations, each as a column."""
        means, sds, memory = np.array([rate[2:] for rate in self.rates]).T[:, :, None]
        return means, sds, memory

    @cached_property
    def _mixes(self) -> tuple[Array | None, Array | None]:
        return mixing(self.correlations), mixing(
            innovation_covariances(self.rates, self.correlations)
        )

    @cached_property
    def score_limits(self) -> tuple[float, ...]:
        """How many sds each normal rate can move either way, the others at their means, before the
        model is impossible. Clipping there on both sides keeps the mean."""
        return tuple(
            self._score_limit(k) if rate.distribution == "normal" else np.inf
            for k, rate in enumerate(self.rates)
        )

    def _score_limit(self, row: int) -> float:
        def possible(score: float) -> bool:
            values = np.repeat(self._columns[0], 2, axis=1)
            values[row] += score * self.rates[row].sd * np.array([-1, 1])
            with np.errstate(all="ignore"):
                cuts = (_made_possible(*item)[1].any() for item in self.build(values, {}).items())
                return bool(self.allowed(values).all()) and not any(cuts)

        if possible(_FAR_SCORE):
            return np.inf
        inside, outside = 0.0, _FAR_SCORE
        for _ in range(36):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if possible(middle) else (inside, middle)
        return inside * (1 - 1e-6)

    @cached_property
    def marginals(self) -> "Marginals":
        return Marginals(self.rates, self.fates, self.score_limits)

    def _totals_at_the_means(self, state: State) -> dict[str, Array]:
        parts = self.build(self._columns[0], state).items()
        return {part: np.nan_to_num(cells.sum(axis=1).T) for part, cells in parts}

    @cached_property
    def usual_totals(self) -> dict[str, Array]:
        """Each part's column sums at the means, as a column."""
        return self._totals_at_the_means({})

    @cached_property
    def varying_totals(self) -> dict[str, Array]:
        """For each part, the stages whose column sum moves with some varied rate."""
        means, sds, _ = self._columns
        with np.errstate(all="ignore"):
            moved = self.build(means - 1e-3 * np.diag(sds[:, 0]), {})
        return {
            part: (np.abs(cells.sum(axis=1).T - self.usual_totals[part]) > 1e-12).any(axis=1)
            for part, cells in moved.items()
        }

    @cached_property
    def _cells(self) -> dict[int, tuple[str, int, int]]:
        """The rates that are themselves a cell, which may be cut back after it is drawn."""
        count, (means, sds, _) = len(self.rates), self._columns
        probes = means + sds * 1e-3 * np.sqrt(np.arange(2.0, 2 * count + 2)).reshape(count, 2)
        parts = self.build(probes, {}).items()
        return {
            k: (part, i, j)
            for k, probe in enumerate(probes)
            for part, cells in parts
            if self.rates[k].sd > 0
            for i, j in np.argwhere((cells == probe[:, None, None]).all(axis=0))[:1].tolist()
        }

    def scores(self, shocks: Array, streams: RandomStreams) -> Array:
        """This step's score for each rate and run, from independent normal numbers."""
        own, memory = shocks[list(self.sources)], self._columns[2]
        first, later = self._mixes
        previous = streams.last_scores.get(self)
        scores = mixed(first, own) if previous is None else memory * previous + mixed(later, own)
        if memory.any():
            streams.last_scores[self] = scores
        return scores

    def parts(self, scores: Array, streams: RandomStreams, state: State) -> dict[str, Array]:
        """The model's parts at these scores, made possible. What was drawn goes in the ledger."""
        values = self.marginals.at(scores)
        stages = tuple(f"{stage} in {self.owner}" if self.owner else stage for stage in self.stages)
        parts, usual_totals = {}, self._totals_at_the_means(state) if state else self.usual_totals
        for part, asked in self.build(values, state).items():
            parts[part], cut = _made_possible(part, asked)
            usual, totals = usual_totals[part], parts[part].sum(axis=1).T
            streams.ledger.record(Rates(stages, part), usual, 0 * usual, totals, cut.T)
        for k, (part, i, j) in self._cells.items():
            values[k] = parts[part][:, i, j]
        names = tuple(rate.name for rate in self.rates)
        streams.ledger.record(Rates(names), *self._columns[:2], values)
        return parts


class Marginals:
    """Normal scores as values of the rates. A normal rate's scores are clipped at its limit."""

    def __init__(
        self, rates: Sequence[VariedRate], fates: Sequence[Fates], limits: Sequence[float]
    ) -> None:
        means, sds = [rate.mean for rate in rates], [rate.sd for rate in rates]
        self._shares = [(one.room, shares_in_turn(one, means, sds)) for one in fates]
        shares = [share for _, own in self._shares for share in own]
        # The fates that cannot have their sds beside the other fates of their stage.
        self.missed_sds = [rates[share.rate].name for share in shares if not share.keeps_sd]
        drawn = list(rates)
        for k, mean, sd, _ in shares:  # a fate is drawn as its share of what is left
            drawn[k] = rates[k]._replace(mean=mean, sd=sd)
        self._quantiles = list(map(_quantile_function, drawn, limits))

    def at(self, scores: Array) -> Array:
        """A row per rate."""
        values = np.array([of(z) for of, z in zip(self._quantiles, scores, strict=True)])
        for left, shares in self._shares:
            for share in shares:
                values[share.rate] *= left
                left = left - values[share.rate]
        return values


def _quantile_function(rate: VariedRate, limit: float) -> Callable[[Array], Array]:
    _, distribution, mean, sd, _ = rate
    if distribution in ("beta", "fate") and sd > 0:
        chances = BetaChances(sd / min(mean, 1 - mean), [mean])
        return lambda scores: chances(np.array([mean]), scores)
    if distribution == "lognormal" and sd > 0:
        return lambda scores: mean * lognormal_factors(scores, sd / mean)
    if distribution == "clipped":
        return lambda scores: (mean + sd * scores).clip(0, 1)
    return lambda scores: mean + sd * scores.clip(-limit, limit)


def shocks_for(variations: Sequence[Variation], runs: int, streams: RandomStreams) -> Array:
    """One step's independent normal numbers, a row for each source."""
    count = 1 + max(source for variation in variations for source in variation.sources)
    return streams.scores(streams.parameters, count, runs)
