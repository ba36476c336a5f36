"""Patches with their own growth, joined by dispersal."""

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....fields import Spec, required
from ....matrix.dispersal import movement
from ....report.blocks import Table
from ....report.report import Report
from ...life_cycle import Parts
from ...parts.entries import Given
from ...parts.reshaping import Reshaping, length_of_lists, named_labels
from ...population import PopulationModel
from .description import describe_patches
from .names import PatchNames
from .patch_fields import PATCH_NUMBERS, PatchEntries, PatchModel
from .patches import Patches
from .perturbation import patches_and_links
from .reshaping import reshaped_patch_fields

if TYPE_CHECKING:
    from ...stepping import Conditions, Stepping

_OF_STAGES = {"stages", "matrix", "survival", "fertility"}


def metapopulation(spec: Spec) -> PatchModel:
    if not any(spec.get(key) is not None for key in _OF_STAGES):
        return MetapopulationModel(spec)
    if isinstance(spec.get("growth"), list | tuple | int | float | str):
        raise InputError(
            "with stages, growth comes from the life cycle. Drop 'growth', or the stages."
        )
    from .staged import StagedPatchesModel  # kept out of start-up

    return StagedPatchesModel(spec)


class GrowthEntries(PatchEntries):
    def rate_entries(self) -> tuple[Any, ...]:
        return self.model.spec.get("growth"), self.model.spec.get("dispersal")


class MetapopulationModel(PatchModel):
    """Each step the patches grow, and then `dispersal[to, from]` of each moves."""

    numeric = {"growth": 1, **PATCH_NUMBERS}
    _entries, _names = GrowthEntries, PatchNames

    def _validate(self) -> None:
        required(self.spec, "growth", "[1.2, 0.5]")
        self._check_patches()
        super()._validate()

    @cached_property
    def labels(self) -> tuple[str, ...]:
        count = partial(length_of_lists, self)
        return named_labels(self.spec, "patches", count, lambda index: f"patch {index + 1}")

    @property
    def patch_names(self) -> tuple[str, ...]:
        return self.labels

    @property
    def stage_names(self) -> tuple[str, ...]:
        return ()

    @property
    def has_births(self) -> bool:
        return False

    def parts(self, given: Given) -> Parts:
        scope = self.entries.scope_with(given)
        matrix = (
            movement(self.entries.evaluated("dispersal", scope))
            * self.entries.evaluated("growth", scope)[..., None, :]
        )
        return Parts(matrix, 0 * matrix, 0 * matrix)

    @cached_property
    def patches(self) -> Patches:
        return self.patches_growing_by(self.entries.checked("growth"))

    def describe(self) -> Report:
        initial = self.life_cycle.start()[0]
        report = describe_patches(self, self.patches, initial, editable=("initial", "growth"))
        whole = Table.between("Growth, then dispersal", self.labels, self.life_cycle.matrix)
        return replace(report, tables={**report.tables, "matrix": whole})

    def own_effects(self, sensitivities: Array) -> Report:
        return patches_and_links(self.patches, self.life_cycle.spectrum.growth, sensitivities)

    def stepping(self, conditions: "Conditions") -> "Stepping":
        from ...parts.steps import factor_stepping  # kept out of start-up

        return factor_stepping(self, _growth_and_dispersal, conditions, 0, self.correlations)

    @property
    def reshaping(self) -> Reshaping:
        other_fields = partial(reshaped_patch_fields, self)
        return Reshaping(self, other_fields, {"growth": 1}, "patch", "patches")


def _growth_and_dispersal(model: PopulationModel, given: Given) -> dict[str, Array]:
    scope, away = model.entries.scope_with(given), 1 - np.eye(len(model.labels))
    return {
        "growth": model.entries.evaluated("growth", scope)[..., None, :],
        "dispersal": model.entries.evaluated("dispersal", scope) * away,
    }
