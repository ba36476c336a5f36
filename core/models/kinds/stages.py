"""Stages that last a number of steps."""

from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...fields import required
from ...formulas.functions import power
from ...formulas.scope import Scope
from ..parts.reshaping import Reshaping, length_of_lists, named_labels, stage_label
from ..population import RateEntries
from .assembled import AssembledModel

_FOR_LIFE = 1e12


def moving_on(survival: Array, duration: Array) -> Array:
    """pᵈ(1 - p) / (1 - pᵈ): the share of a stage that reaches the next (Crouse et al. 1987).

    Near p = 1 that is 0/0, and its series (1 - (d + 1)(1 - p)/2) / d takes over.
    """
    whole = power(survival, duration)
    series = (1 - (duration + 1) * (1 - survival) / 2) / duration
    near_one = np.abs(np.real((1 - survival) * duration)) < 1e-5
    share = np.where(near_one, series, whole * (1 - survival) / (1 - whole))
    return np.where(duration == 1, survival, share)


class DurationEntries(RateEntries):
    def written(self, field: str) -> Any:
        entry = super().written(field)
        if field == "duration" and isinstance(entry, tuple):
            return tuple(_FOR_LIFE if str(item).lower() == "inf" else item for item in entry)
        return entry


class StagesModel(AssembledModel):
    """Those who outlast the last stage die. A `duration` of inf keeps them for life."""

    kind = "stages"
    fields = ("stages", "census", "cells", "variation", "uncertainty")
    numeric = {"survival": 1, "duration": 1, "fertility": 1, "initial": 1}
    ranges = {"survival": (0, 1), "duration": (1, np.inf)}
    _entries = DurationEntries

    def _validate(self) -> None:
        for key, example in (
            ("survival", "[0.6, 0.8]"),
            ("duration", "[1, 7]"),
            ("fertility", "[0, 3]"),
        ):
            required(self.spec, key, example)
        super()._validate()

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return named_labels(self.spec, "stages", lambda: length_of_lists(self), stage_label)

    @property
    def reshaping(self) -> Reshaping:
        return Reshaping(self, self._reshaped_fields, new_values={"duration": 1})

    def rates(self, scope: Scope) -> tuple[Array, Array, Array]:
        survival = self.entries.evaluated("survival", scope)
        move = moving_on(survival, self.entries.evaluated("duration", scope))
        return survival - move, move, self.entries.evaluated("fertility", scope)
