"""`[uncertainty]`: rates with standard errors, each drawn from its distribution."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING
from zlib import crc32

import numpy as np

from ...arrays import Array
from ...errors import InputError, listed, located
from ...fields import Fields
from ...matrix import chain_rule
from ...matrix.rounding import SURVIVAL_SLACK
from ...report.notes import Note, note, warning
from ...report.words import brief, percent
from ...simulation.viability.distributions import mixed, mixing
from ...simulation.viability.fates import Fates
from ...simulation.viability.variation import Marginals, VariedRate
from ..uncertainty import ByVitalRate, Sample, Stack, Uncertainty
from .variation import (
    fates_among,
    read_variation,
    require_correlations,
    require_possible,
    variation_around,
)

if TYPE_CHECKING:
    from ..model import Model
    from ..population import PopulationModel


_HALVINGS = 30
_CELLS_AT_ONCE = 1_000_000
_RARELY = 0.001


class StandardErrors(Uncertainty):
    """Those of the model, and of any members of it, whose rates are named like `dry.s`."""

    def __init__(self, model: Model) -> None:
        members = model.ensemble.own_models if model.ensemble else {}
        owners = {"": model, **{f"{name}.": one for name, one in members.items()}}
        self.model = model
        self.rates: list[VariedRate] = []
        self.fates: list[Fates] = []
        blocks = []
        for prefix, owner in owners.items():
            with located(prefix[:-1]):
                rates, correlations = read_variation(owner, "uncertainty")
                for rate in rates:
                    require_possible(rate, "uncertainty")
                require_correlations(correlations, rates, "uncertainty")
            first = len(self.rates)
            self.fates += [
                Fates(tuple(first + k for k in own), room)
                for own, room in fates_among(owner, rates)
            ]
            self.rates += [rate._replace(name=prefix + rate.name) for rate in rates]
            blocks.append((first, correlations))
        if not self.rates:
            raise InputError("[uncertainty] is empty. Give a line such as s = { se = 0.05 }.")
        self.correlations = np.eye(len(self.rates))
        for first, own in blocks:
            self.correlations[first : first + len(own), first : first + len(own)] = own
        self.names = tuple(rate.name for rate in self.rates)
        self.means = np.array([rate.mean for rate in self.rates])

    @cached_property
    def _flexible(self) -> tuple[PopulationModel, list[str]] | None:
        """The model with a parameter for each rate, where it can take them all at once."""
        if not (model := self.model.names.batched):
            return None
        if not model.names.varies_at_once(self.names):
            raise InputError("[uncertainty] names a number that sets the model's size. Remove it.")
        return model.names.with_stand_ins(self.names)

    def variance_of_growth(self, sensitivities: Array) -> float:
        """gᵀΣg, with g the sensitivities to the rates."""
        if self.model.kernel and all(map(self._is_a_parameter, self.names)):
            return self._variance_along(self.model.kernel.slopes(self.names))
        if self._flexible is None:
            return self._variance_along(np.array(list(map(self._slope, self.rates))))
        model, stand_ins = self._flexible
        moves = (
            chain_rule.directions(lambda given: model.parts(given).matrix, name, mean)
            for name, mean in zip(stand_ins, self.means, strict=True)
        )
        return self._variance_along(
            np.array([chain_rule.through(sensitivities, move) for move in moves])
        )

    def _is_a_parameter(self, name: str) -> bool:
        return name.rpartition(".")[2] in self.model.parameters

    def _slope(self, rate: VariedRate) -> float:
        """By a small difference, toward 0, where a rate stays possible."""
        change = -1e-6 * rate.mean or 1e-9
        before = self.model.growth()
        after = self.model.with_value(rate.name, rate.mean + change).growth()
        return np.nan if before is None or after is None else (after - before) / change

    def _variance_along(self, slopes: Array) -> float:
        scaled = slopes * [rate.sd for rate in self.rates]
        return float(scaled @ self.correlations @ scaled)

    def sample(self, count: int, seed: int) -> Sample:
        # A stream for each name, so that a rate has the same draws in every plan.
        streams = (
            np.random.default_rng([seed, crc32(name.encode("utf-8", "replace"))])
            for name in self.names
        )
        scores = mixed(
            mixing(self.correlations), np.array([rng.standard_normal(count) for rng in streams])
        )
        marginals = Marginals(self.rates, self.fates, [np.inf] * len(self.rates))
        asked = marginals.at(scores).T
        rates = self._made_possible(asked) if self._flexible else asked
        notes = list(self._on_cuts(asked, rates))
        if marginals.missed_sds:
            text = (
                f"{listed(marginals.missed_sds, 4)} cannot have the se that was given, because the "
                "fates of a stage sum to 1 at most. The means are kept."
            )
            notes.append(warning("fate-sd", text))
        vital_rate = self.model.kernel.vital_rate_of if self.model.kernel else str
        described = self.model.names.single_numbers()
        return Sample(
            self.names,
            tuple(described.get(name, "") for name in self.names),
            rates,
            lambda k: self._fields(rates[k].tolist()),
            (lambda rows: self._stack(rates[rows])) if self._flexible else None,
            ByVitalRate(tuple(map(vital_rate, self.names)), rates),
            tuple(notes),
        )

    @cached_property
    def _certain(self) -> Model:
        return self.model.updated(uncertainty=None)

    def _fields(self, values: list[float]) -> Fields:
        drawn = dict(zip(self.names, values, strict=True))
        if self._flexible is None:
            model = self._certain.names.with_values(drawn)
            return {**model.spec, "variation": variation_around(model, drawn)}
        model, stand_ins = self._flexible
        return {
            **model.spec,
            "parameters": {**model.parameter_entries, **dict(zip(stand_ins, values, strict=True))},
            "variation": variation_around(model, drawn),
            "uncertainty": None,
        }

    def _stack(self, rates: Array) -> Stack:
        assert self._flexible is not None
        model, stand_ins = self._flexible
        given = dict(zip(stand_ins, rates.T, strict=True))
        return Stack(model.parts(given), model.entries.starting_numbers(given))

    def _is_possible(self, rates: Array) -> Array:
        """For each row: whether every number is in its range, and no stage's survival passes 1."""
        assert self._flexible is not None
        (model, stand_ins), step = self._flexible, max(1, _CELLS_AT_ONCE // self.model.size)
        found = []
        for start in range(0, len(rates), step):
            given = dict(zip(stand_ins, rates[start : start + step].T, strict=True))
            with np.errstate(all="ignore"):
                parts, possible = model.each_parts(given), model.usable(given)
                within = parts.survival.sum(axis=-2) <= self._most_survival
                sound = within.all(axis=(-2, -1)) & (parts.matrix >= 0).all(axis=(-3, -2, -1))
            found.append(possible & sound)
        return np.concatenate(found)

    @cached_property
    def _most_survival(self) -> Array | float:
        assert self._flexible is not None
        model = self._flexible[0]
        usual = model.each_parts({}).survival.sum(axis=-2)
        return np.maximum(usual, 1 + SURVIVAL_SLACK / 2) if model.life_cycle.split_known else np.inf

    def _pulled_in(self, rates: Array) -> Array:
        """Each impossible row moved toward the estimates, just far enough."""
        rows, result = np.flatnonzero(~self._is_possible(rates)), rates.copy()
        if len(rows):
            gaps, inside, outside = rates[rows] - self.means, *np.outer([0, 1], np.ones(len(rows)))
            for _ in range(_HALVINGS):
                middle = (inside + outside) / 2
                possible = self._is_possible(self.means + middle[:, None] * gaps)
                inside, outside = np.where(possible, [middle, outside], [inside, middle])
            result[rows] = self.means + inside[:, None] * gaps
        return result

    def _made_possible(self, rates: Array) -> Array:
        """A normal rate is first cut back alone, and only on the side where it is impossible, which
        leaves the other end of every interval as it is. Then what is impossible together is."""
        if self._is_possible(rates).all():
            return rates
        normal = np.flatnonzero([rate.distribution == "normal" for rate in self.rates])
        rates, each = rates.copy(), np.arange(len(normal))
        for extreme, bounded in ((np.min, np.maximum), (np.max, np.minimum)) if len(normal) else ():
            alone = np.tile(self.means, (len(normal), 1))
            alone[each, normal] = extreme(rates[:, normal], axis=0)
            rates[:, normal] = bounded(rates[:, normal], self._pulled_in(alone)[each, normal])
        return self._pulled_in(rates)

    def _on_cuts(self, asked: Array, rates: Array) -> Iterator[Note]:
        cut = ~np.isclose(asked, rates, rtol=1e-7, atol=0).all(axis=1)
        if cut.any():
            shifts = np.abs(asked - rates).mean(axis=0) / [rate.sd or 1 for rate in self.rates]
            k = int(shifts.argmax())
            drawn = self.means[k] + (rates - asked)[:, k].mean()
            text = (
                f"{percent(cut.mean())} of the draws were impossible, as with a survival above 1, "
                f"and were cut back to possible values. As a result {self.names[k]} has a mean of "
                f"{brief(drawn)}, not {brief(self.means[k])}. Use beta, fate or lognormal "
                "distributions."
            )
            yield note("cut-back", text, warn=bool(cut.mean() > _RARELY))
