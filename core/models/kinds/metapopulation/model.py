"""Patches with their own growth, joined by dispersal."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ....arrays import Array, read_only
from ....errors import InputError, listed
from ....fields import required, typed_entry
from ....matrix.dispersal import movement
from ....matrix.rounding import SURVIVAL_SLACK
from ....report.report import Report
from ....report.words import brief
from ...abilities import Given, HasPatches
from ...bases.matrices import MatrixFields
from ...bases.staged import StagedModel
from ...life_cycle import Parts
from .description import describe_patches
from .patches import Patches
from .perturbation import patches_and_links

if TYPE_CHECKING:
    from ...stepping import Conditions, Stepping

_BOUNDLESS = 1e300


class MetapopulationModel(StagedModel, HasPatches):
    """Each step the patches grow, and then `dispersal[to, from]` of each moves."""

    kind = "metapopulation"
    fields = ("patches", "variation", "uncertainty")
    numeric = {
        "growth": 1, "dispersal": 2, "initial": 1, "x": 1, "y": 1,
        "correlation_distance": 0, "correlation": 0,
    }  # fmt: skip
    ranges = {"x": (-np.inf, np.inf), "y": (-np.inf, np.inf), "correlation": (0, 1)}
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

    @cached_property
    def patches(self) -> Patches:
        usual = _growth_and_dispersal(self, {})
        places = (self.checked("x"), self.checked("y")) if {"x", "y"} & set(self.spec) else None
        return Patches(
            self.labels,
            usual["growth"][0],
            usual["dispersal"],
            places,
            self.distances,
            self.correlations,
        )

    def describe(self) -> Report:
        return describe_patches(self, self.patches)

    def own_effects(self, sensitivities: Array) -> Report:
        return patches_and_links(self.patches, self.life_cycle.spectrum.growth, sensitivities)

    @property
    def patch_names(self) -> tuple[str, ...]:
        return self.labels

    @property
    def stage_names(self) -> tuple[str, ...]:
        return ()

    def stepping(self, conditions: "Conditions") -> "Stepping":
        from ...bases.steps import factor_stepping  # kept out of start-up

        return factor_stepping(self, _growth_and_dispersal, conditions, 0, self.correlations)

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


def _growth_and_dispersal(model: MatrixFields, given: Given) -> dict[str, Array]:
    scope, away = model.scope_with(given), 1 - np.eye(len(model.labels))
    return {
        "growth": model.evaluated("growth", scope)[..., None, :],
        "dispersal": model.evaluated("dispersal", scope) * away,
    }
