"""Stages that last a number of steps."""

from typing import Any

import numpy as np

from ...arrays import Array
from ...fields import required
from ...formulas.functions import power
from ...formulas.scope import Scope
from ..bases.vital_rates import AssembledModel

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


class StagesModel(AssembledModel):
    """Those who outlast the last stage die. A `duration` of inf keeps them for life."""

    kind = "stages"
    fields = ("stages", "census", "cells", "variation", "uncertainty")
    numeric = {"survival": 1, "duration": 1, "fertility": 1, "initial": 1}
    ranges = {"survival": (0, 1), "duration": (1, np.inf)}
    new_values = {"duration": 1}

    def validate(self) -> None:
        for key, example in (
            ("survival", "[0.6, 0.8]"),
            ("duration", "[1, 7]"),
            ("fertility", "[0, 3]"),
        ):
            required(self.spec, key, example)
        super().validate()

    def written(self, field: str) -> Any:
        entry = super().written(field)
        if field == "duration" and isinstance(entry, tuple):
            return tuple(_FOR_LIFE if str(item).lower() == "inf" else item for item in entry)
        return entry

    def rates(self, scope: Scope) -> tuple[Array, Array, Array]:
        survival = self.evaluated("survival", scope)
        move = moving_on(survival, self.evaluated("duration", scope))
        return survival - move, move, self.evaluated("fertility", scope)
