"""Uncertainty that comes of counting few individuals, where each draw is whole matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, listed, located
from ...fields import Fields, table_field
from ...report.notes import Note, warning
from ...simulation.viability.quantiles import binomial_at, poisson_at
from ..addresses import cell_name
from ..life_cycle import Parts
from ..settings import LISTS
from ..uncertainty import ByVitalRate, Sample, Stack, Uncertainty
from .variation import variation_around

if TYPE_CHECKING:
    from ..life_cycle_model import LifeCycleModel


# A fate that is met fewer times than this gives an interval that covers too little.
FEW = 5


def member_weights(model: LifeCycleModel) -> Array:
    """Each member's share of the mean matrix."""
    if not model.ensemble:
        return np.ones(1)
    weights = np.zeros(len(model.ensemble.members.names))
    weights[model.ensemble.members.single] = 1 / len(model.ensemble.members.single)
    return weights


def require_room(count: int, cells: int) -> None:
    limits.at_most(count * cells, 2 * limits.TABLE_CELLS, "drawn cells", "Take fewer --draws.")


def sample_of_matrices(model: LifeCycleModel, drawn: Parts, notes: Sequence[Note]) -> Sample:
    """`drawn` runs over the draws, then the members. The rates are the mean's cells."""
    cycle, weights = model.life_cycle, member_weights(model)
    mean = Parts(*(np.einsum("dmij,m->dij", part, weights) for part in drawn))
    columns, rows = np.nonzero(cycle.matrix.T)
    cells = list(zip(rows.tolist(), columns.tolist(), strict=True))
    names, rates = tuple(cell_name(*cell) for cell in cells), mean.matrix[:, rows, columns]
    shared = {
        "name": model.name,
        "stages": model.labels,
        "initial": cycle.initial,
        "census": model.stated_census,
        "start": model.start,
        "time_unit": model.step_length.text,
        "parameters": model.parameters,
        **{key: model.spec.get(key) for key in LISTS},
    }

    def fields(k: int) -> Fields:
        each = [
            dict(zip(Parts._fields, own, strict=True))
            for own in zip(*(p[k] for p in drawn), strict=True)
        ]
        if not model.ensemble:
            means = dict(zip(names, rates[k].tolist(), strict=True))
            return {**shared, **each[0], "variation": variation_around(model, means)}
        members = model.ensemble.members
        return {
            **shared,
            "kind": "set",
            "matrices": dict(zip(members.names, each, strict=True)),
            "factors": dict(zip(members.factors, zip(*members.levels, strict=True), strict=False)),
            "pooled": members.pooled,
        }

    return Sample(
        names,
        tuple(cycle.transition(*cell) for cell in cells),
        rates,
        fields,
        lambda rows: Stack(Parts(*(part[rows] for part in mean)), cycle.start()[0]),
        _by_stage(model.labels, cycle.parts, mean),
        tuple(notes),
    )


def _by_stage(stages: Sequence[str], usual: Parts, drawn: Parts) -> ByVitalRate:
    """A stage has two vital rates: its fates, and its offspring."""
    names, draws = [], []
    for rate, estimate, part in zip(("fates", "offspring", "offspring"), usual, drawn, strict=True):
        columns, rows = np.nonzero(estimate.T)
        names += [f"{stages[j]}.{rate}" for j in columns.tolist()]
        draws.append(part[:, rows, columns])
    return ByVitalRate(tuple(names), np.hstack(draws))


def rare_fate_notes(stages: Sequence[str], counts: Array, verb: str) -> list[Note]:
    """`counts` has each member's fates by stage, with death as the last row. A death that is never
    met counts too, since its stage's survival then seems certain."""
    rare = (counts > 0) & (counts < FEW)
    rare[:, -1] = (counts[:, -1] < FEW) & counts.any(axis=1)
    fates = [
        f"{stages[j]} {'dying' if i == len(stages) else f'to {stages[i]}'}"
        for j, i in np.argwhere(rare.any(axis=0).T).tolist()
    ]
    text = (
        f"The intervals may be too narrow, because some fates are {verb} fewer than {FEW} times: "
        f"{listed(fates, 3)}."
    )
    return [warning("rare-fates", text)] if fates else []


class SampleSize(Uncertainty):
    """Each stage's fates are a multinomial of its N, and its offspring a Poisson of N parents."""

    def __init__(self, model: LifeCycleModel, sizes: Array) -> None:
        self.model, self.sizes = model, sizes
        for name, cycle in model.life_cycles.items():
            if cycle.excess_survival:
                with located(name and f"in {name}"):
                    raise InputError(cycle.excess_notes()[0])
        self.parts = Parts(*np.stack([one.capped.parts for one in model.life_cycles.values()], 1))

    def variance_of_growth(self, sensitivities: Array) -> float:
        """Σⱼ (Σᵢ s²U - (Σᵢ sU)² + Σᵢ s²F) / Nⱼ, for each member by its share of the mean."""
        squares = (sensitivities**2 * self.parts.matrix).sum(axis=1)
        each = (squares - (sensitivities * self.parts.survival).sum(axis=1) ** 2) / self.sizes
        return float(member_weights(self.model) ** 2 @ each.sum(axis=1))

    def sample(self, count: int, seed: int) -> Sample:
        model, sizes = self.model, self.sizes
        varied = [name for name in table_field(model.spec, "variation") if name != "correlation"]
        own_variation = model.ensemble and model.ensemble.varying_members
        if own_variation or not all(name.startswith("a[") for name in varied):
            raise InputError(
                "a sample size cannot be used here: it draws the cells at random, which would lose "
                "the [variation] of numbers that are not cells. Give those an se in [uncertainty] "
                "instead."
            )
        require_room(count, self.parts.survival.size)
        dying = (1 - self.parts.survival.sum(axis=1, keepdims=True)).clip(min=0)
        fates = np.concatenate([self.parts.survival, dying], axis=1)
        # Every cell has its own score, so that a change to one leaves the luck of the others alone.
        streams = np.random.default_rng(seed).spawn(3)
        scores = (rng.standard_normal((count, *self.parts.survival.shape)) for rng in streams)
        survival = _surviving(next(scores), self.parts.survival, sizes)
        offspring = (
            poisson_at(own, np.minimum(part * sizes, 1e18)) / sizes
            for own, part in zip(scores, self.parts[1:], strict=True)
        )
        drawn = Parts(survival / sizes, *offspring)
        notes = rare_fate_notes(model.labels, fates * sizes, "expected")
        return sample_of_matrices(
            model, drawn, (*notes, *model.life_cycle.split_notes(decisive=True))
        )


def _surviving(scores: Array, survival: Array, sizes: Array) -> Array:
    """Multinomial counts of each stage's fates: each is a binomial among those not yet placed."""
    left, unspent, counts = sizes + 0 * scores[:, :, 0], np.ones_like(survival[:, 0]), []
    for row in range(survival.shape[1]):
        chances = survival[:, row] / np.maximum(unspent, 1e-300)
        counts.append(binomial_at(scores[:, :, row], left, chances))
        left, unspent = left - counts[-1], unspent - survival[:, row]
    return np.stack(counts, axis=2)
