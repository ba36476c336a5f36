"""Patches with their own growth, joined by dispersal."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....fields import Spec, replaced, required
from ....matrix.dispersal import movement
from ....report.blocks import Table
from ....report.report import Report
from ...abilities import Given
from ...bases.matrices import MatrixFields
from ...bases.staged import Reshape, StagedModel
from ...life_cycle import Parts
from .description import describe_patches
from .patch_fields import PATCH_NUMBERS, PatchFields
from .patches import Patches
from .perturbation import patches_and_links

if TYPE_CHECKING:
    from ...stepping import Conditions, Stepping

_OF_STAGES = {"stages", "matrix", "survival", "fertility"}


def metapopulation(spec: Spec) -> PatchFields:
    if not any(spec.get(key) is not None for key in _OF_STAGES):
        return MetapopulationModel(spec)
    if isinstance(spec.get("growth"), list | tuple | int | float | str):
        raise InputError(
            "with stages, growth comes from the life cycle. Drop 'growth', or the stages."
        )
    from .staged import StagedPatchesModel  # kept out of start-up

    return StagedPatchesModel(spec)


class MetapopulationModel(PatchFields, StagedModel):
    """Each step the patches grow, and then `dispersal[to, from]` of each moves."""

    numeric = {"growth": 1, **PATCH_NUMBERS}
    label_key, part = "patches", "patch"
    new_values = {"growth": 1}

    def validate(self) -> None:
        required(self.spec, "growth", "[1.2, 0.5]")
        self.check_patches()
        super().validate()

    @property
    def patch_names(self) -> tuple[str, ...]:
        return self.labels

    @property
    def stage_names(self) -> tuple[str, ...]:
        return ()

    @property
    def has_births(self) -> bool:
        return False

    def rate_entries(self) -> tuple[Any, ...]:
        return self.spec.get("growth"), self.spec.get("dispersal")

    def parts(self, given: Given) -> Parts:
        scope = self.scope_with(given)
        matrix = (
            movement(self.evaluated("dispersal", scope))
            * self.evaluated("growth", scope)[..., None, :]
        )
        return Parts(matrix, 0 * matrix, 0 * matrix)

    @cached_property
    def patches(self) -> Patches:
        return self.patches_growing_by(self.checked("growth"))

    def describe(self) -> Report:
        initial = self.life_cycle.start()[0]
        report = describe_patches(self, self.patches, initial, editable=("initial", "growth"))
        whole = Table.between("Growth, then dispersal", self.labels, self.life_cycle.matrix)
        return replace(report, tables={**report.tables, "matrix": whole})

    def own_effects(self, sensitivities: Array) -> Report:
        return patches_and_links(self.patches, self.life_cycle.spectrum.growth, sensitivities)

    def stepping(self, conditions: "Conditions") -> "Stepping":
        from ...bases.steps import factor_stepping  # kept out of start-up

        return factor_stepping(self, _growth_and_dispersal, conditions, 0, self.correlations)

    def has(self, name: str) -> bool:
        return super().has(name) and not name.startswith("a[")

    def reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        """A new patch is like the first, and its years are its own."""
        fields = super().reshaped_fields(reshape)
        local = {name: reshape(entry, entry[0]) for name, entry in self.local_entries.items()}
        if rows := fields.get("correlations"):
            fields["correlations"] = [replaced(row, [k], 1) for k, row in enumerate(rows)]
        if "capacity" in fields:
            fields["capacity"] = reshape(self.spec["capacity"], "inf")
        return fields | {"local": local or None}


def _growth_and_dispersal(model: MatrixFields, given: Given) -> dict[str, Array]:
    scope, away = model.scope_with(given), 1 - np.eye(len(model.labels))
    return {
        "growth": model.evaluated("growth", scope)[..., None, :],
        "dispersal": model.evaluated("dispersal", scope) * away,
    }
