"""Patches with their own growth, joined by dispersal."""

from functools import cached_property
from typing import Any, Self

import numpy as np

from ..arrays import Array, read_only
from ..errors import InputError, listed
from ..fields import required, typed_entry
from ..matrix.dispersal import movement
from ..matrix.rounding import SURVIVAL_SLACK
from ..report.words import brief
from .base import Given
from .life_cycle import Parts
from .staged import StagedModel

_BOUNDLESS = 1e300


class MetapopulationModel(StagedModel):
    """Each step the patches grow, and then `dispersal[to, from]` of each moves."""

    kind = "metapopulation"
    fields = ("patches", "variation")
    numeric = {
        "growth": 1, "dispersal": 2, "initial": 1, "x": 1, "y": 1,
        "correlation_distance": 0, "correlation": 0,
    }  # fmt: skip
    ranges = {"x": (-np.inf, np.inf), "y": (-np.inf, np.inf), "correlation": (0, 1)}
    traits = frozenset({"matrix", "patches", "stages"})
    label_key, part = "patches", "patch"
    new_values = {"growth": 1}

    def validate(self) -> None:
        required(self.spec, "growth", "[1.2, 0.5]")
        for field in self.numeric.keys() & self.spec.keys():
            self.checked(field)
        if "correlation_distance" in self.spec and not {"x", "y"} & set(self.spec):
            raise InputError("'correlation_distance' needs the patches' places. Give 'x' and 'y'.")
        dispersal = self.checked("dispersal")
        leaving = dispersal.sum(axis=0) - dispersal.diagonal()
        if over := [
            f"{self.labels[j]} ({brief(leaving[j])})"
            for j in np.flatnonzero(leaving > 1 + SURVIVAL_SLACK)
        ]:
            raise InputError(
                f"more than everyone leaves {listed(over)}. A column of 'dispersal' holds the "
                "shares that leave one patch, and must sum to 1 or less."
            )
        for j in np.flatnonzero(
            (dispersal.diagonal() > 0) & (np.abs(dispersal.sum(axis=0) - 1) > 1e-6)
        ):
            raise InputError(
                f"dispersal from {self.labels[j]} to itself must be 0: those who do not leave, "
                "stay."
            )
        super().validate()

    def written(self, field: str) -> Any:
        entry = super().written(field)
        return _BOUNDLESS if field == "correlation_distance" and entry == "inf" else entry

    def parts(self, given: Given) -> Parts:
        scope = self.scope_with(given)
        matrix = (
            movement(self.evaluated("dispersal", scope))
            * self.evaluated("growth", scope)[..., None, :]
        )
        return Parts(matrix, 0 * matrix, 0 * matrix)

    @cached_property
    def distances(self) -> Array:
        x, y = self.checked("x"), self.checked("y")
        with np.errstate(over="ignore"):
            return read_only(np.hypot(x[:, None] - x, y[:, None] - y))

    @cached_property
    def correlations(self) -> Array:
        """Of the patches' growth: `correlation` for every pair, else exp(-distance /
        `correlation_distance`), else none."""
        same = np.eye(len(self.labels), dtype=bool)
        if "correlation" in self.spec or "correlation_distance" not in self.spec:
            return read_only(np.where(same, 1.0, self.checked("correlation")))
        with np.errstate(all="ignore"):
            decay = np.exp(-self.distances / self.checked("correlation_distance"))
        return read_only(np.where(self.distances == 0, 1.0, decay))

    def has(self, name: str) -> bool:
        return super().has(name) and not name.startswith("a[")

    def names(self) -> list[str]:
        return list(dict.fromkeys([*super().names(), "correlation"]))

    def with_value(self, name: str, value: Any) -> Self:
        """One number for `dispersal` sets every link that exists."""
        entry = typed_entry(value)
        if name != "dispersal" or name in self.parameter_entries or isinstance(entry, tuple):
            overruled = name == "correlation_distance" and "correlation" in self.spec
            return super(
                MetapopulationModel, self.updated(correlation=None) if overruled else self
            ).with_value(name, value)
        rows = required(self.spec, "dispersal", "[[0, 0], [0.25, 0]]")
        links = [
            [entry if cell != 0 and i != j else 0 for j, cell in enumerate(row)]
            for i, row in enumerate(rows)
        ]
        return self.updated(dispersal=links)
