"""The uncertainty of a set whose members each resample their own records."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ....arrays import Array
from ....fields import Fields
from ...parts.sampled import member_weights
from ...uncertainty import ByVitalRate, Sample, Uncertainty

if TYPE_CHECKING:
    from .model import SetModel


class ResampledMembers(Uncertainty):
    """The members are drawn independently of one another."""

    def __init__(self, model: SetModel) -> None:
        self.model = model

    def sample(self, count: int, seed: int) -> Sample:
        members = self.model.ensemble.own_models
        seeds = np.random.SeedSequence(seed).generate_state(len(members)).tolist()
        samples = {
            name: member.uncertainty().sample(count, own)
            for (name, member), own in zip(members.items(), seeds, strict=True)
        }

        def fields(number: int) -> Fields:
            drawn = {name: sample.fields(number) for name, sample in samples.items()}
            return {**self.model.spec, "matrices": {**self.model.spec["matrices"], **drawn}}

        names = tuple(f"{name}.{rate}" for name, one in samples.items() for rate in one.names)
        rates = np.hstack([sample.rates for sample in samples.values()])
        return Sample(
            names=names,
            meanings=("",) * len(names),
            rates=rates,
            fields=fields,
            stack=None,
            by_vital_rate=ByVitalRate(names, rates),
            notes=tuple(n.after(f"{name}: ") for name, one in samples.items() for n in one.notes),
        )

    def variance_of_growth(self, sensitivities: Array) -> float:
        sample, members = self.sample(200, 0), self.model.ensemble
        weights = member_weights(self.model)

        def mean_matrix(number: int) -> Array:
            drawn = sample.fields(number)["matrices"]
            each = [members.member_model(drawn[name]).matrix for name in members.own_models]
            return np.tensordot(weights, each, 1)

        return float(np.var([(sensitivities * mean_matrix(k)).sum() for k in range(200)], ddof=1))
