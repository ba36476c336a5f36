"""What every metapopulation has: patches, their places and capacities, and the links between."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ....arrays import Array, Numbers, read_only
from ....errors import InputError, listed, located
from ....fields import Spec, table_field
from ....matrix.rounding import SURVIVAL_SLACK
from ....report.words import brief
from ...parts.entries import capacity_series, check_range
from ...population import PopulationModel, RateEntries
from .patches import Patches

BOUNDLESS = 1e300
PATCH_NUMBERS = {
    "dispersal": 2, "initial": 1, "capacity": 1, "x": 1, "y": 1,
    "correlation_distance": 0, "correlation": 0, "correlations": 2,
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class PatchEntries(RateEntries):
    model: PatchModel

    def axis(self, field: str) -> tuple[str, ...]:
        return self.model.labels if field == "initial" else self.model.patch_names

    def written(self, field: str) -> Any:
        entry = self.model.spec.get(field, "inf") if field == "capacity" else super().written(field)
        if field not in ("correlation_distance", "capacity"):
            return entry
        if isinstance(entry, tuple):
            firsts = (item[0] if isinstance(item, tuple) and item else item for item in entry)
            return tuple(BOUNDLESS if item == "inf" else item for item in firsts)
        return BOUNDLESS if entry == "inf" else entry

    @property
    def scope_entries(self) -> Spec:
        return {**self.model.parameter_entries, **self.model.local_entries}


class PatchModel(PopulationModel):
    """`[local]` holds parameters with a value for each patch, named like `quality[2]`. A
    patch's `capacity` may be a list with a value for each step, of which the last stays."""

    kind = "metapopulation"
    fields: ClassVar[tuple[str, ...]] = ("patches", "local", "variation", "uncertainty")
    ranges = {
        "x": (-np.inf, np.inf), "y": (-np.inf, np.inf), "correlation": (0, 1),
        "correlations": (-1, 1),
    }  # fmt: skip

    def _check_patches(self) -> None:
        for field in self.numeric.keys() & self.spec.keys():
            self.entries.checked(field)
        if "correlation_distance" in self.spec and not self.places:
            raise InputError("'correlation_distance' needs the patches' places. Give 'x' and 'y'.")
        dispersal, names = self.entries.checked("dispersal"), self.patch_names
        leaving = self.dispersal.sum(axis=0) * self._most_dispersing
        if over := [
            f"{names[j]} ({brief(leaving[j])})"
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
                f"dispersal from {names[j]} to itself must be 0: those who do not leave, stay."
            )
        for patch, series in capacity_series(self.spec).items():
            if not (isinstance(series, Numbers) and len(series) and min(series) >= 0):
                raise InputError(
                    f"the capacity of {names[patch]} is a list, so needs a number of 0 or more for "
                    "each step."
                )
        if "correlations" in self.spec:
            self._check_correlations()

    def _check_correlations(self) -> None:
        matrix = self.entries.checked("correlations")
        if {"correlation", "correlation_distance"} & set(self.spec):
            raise InputError(
                "'correlations' has every pair. Keep it, or a rule for them, not both."
            )
        if (matrix != matrix.T).any() or (matrix.diagonal() != 1).any():
            raise InputError("'correlations' must be symmetric, with 1 on its diagonal.")
        if np.linalg.eigvalsh(matrix)[0] < -1e-4:
            raise InputError(
                "the 'correlations' of the patches cannot all hold at once. Weaken one."
            )

    @property
    def _most_dispersing(self) -> float:
        """The greatest factor on the shares of `dispersal`."""
        return 1

    @cached_property
    def local_entries(self) -> Spec:
        entries, count = table_field(self.spec, "local"), len(self.patch_names)
        for name, entry in entries.items():
            with located(f"[local] {name}"):
                if not (isinstance(entry, tuple) and len(entry) == count):
                    raise InputError(f"give a list with a value for each of the {count} patches.")
                if name in (*self.parameter_entries, *self._own_keys(), "N", "time", "a"):
                    raise InputError("that name is taken. Choose another.")
        return entries

    @property
    def parameters(self) -> dict[str, float]:
        return {n: value for n, value in super().parameters.items() if n not in self.local_entries}

    @cached_property
    def local(self) -> dict[str, Array]:
        found = {name: self.scope.values[name] for name in self.local_entries}
        for name, values in found.items():
            check_range(values, name, self.patch_names, -np.inf)
        return found

    @cached_property
    def dispersal(self) -> Array:
        """[to, from] is the share that leaves."""
        return read_only(self.entries.checked("dispersal") * (1 - np.eye(len(self.patch_names))))

    @cached_property
    def places(self) -> tuple[Array, Array] | None:
        return (
            (self.entries.checked("x"), self.entries.checked("y"))
            if {"x", "y"} & set(self.spec)
            else None
        )

    @cached_property
    def distances(self) -> Array:
        x, y = self.entries.checked("x"), self.entries.checked("y")
        with np.errstate(over="ignore"):
            return read_only(np.hypot(x[:, None] - x, y[:, None] - y))

    @cached_property
    def correlations(self) -> Array:
        """Of the patches' good and bad years: `correlations` in full, else `correlation` for every
        pair, else exp(-distance / `correlation_distance`), else none."""
        same = np.eye(len(self.patch_names), dtype=bool)
        if "correlations" in self.spec:
            return self.entries.checked("correlations")
        if "correlation" in self.spec or "correlation_distance" not in self.spec:
            return read_only(np.where(same, 1.0, self.entries.checked("correlation")))
        with np.errstate(all="ignore"):
            decay = np.exp(-self.distances / self.entries.checked("correlation_distance"))
        return read_only(np.where(self.distances == 0, 1.0, decay))

    def patches_growing_by(self, growth: Array) -> Patches:
        own = {"capacity": self.entries.checked("capacity")} if "capacity" in self.spec else {}
        own = {name: np.where(values < BOUNDLESS, values, np.inf) for name, values in own.items()}
        return Patches(
            self.patch_names,
            growth,
            self.dispersal,
            self.places,
            self.distances,
            self.correlations,
            own | self.local,
        )
