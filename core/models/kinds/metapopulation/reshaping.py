"""Adding, removing and renaming the patches and the stages of a metapopulation that has both."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ....errors import InputError
from ....fields import Fields, inserted, replaced, without
from ...parts.patch_cycles import OF_THE_CYCLE
from ...parts.reshaping import Reshape, counting, named_lists, reshaped_matrix

if TYPE_CHECKING:
    from ...model import Model
    from ...parts.reshaping import Reshaping
    from .patch_fields import PatchModel


def reshaped_patch_fields(model: PatchModel, reshape: Reshape) -> Fields:
    """A new patch is like the first, has no limit on its numbers, and its years are its own."""
    local = {name: reshape(entry, entry[0]) for name, entry in model.local_entries.items()}
    fields: Fields = {"local": local or None}
    if isinstance(rows := model.spec.get("correlations"), tuple):
        rows = reshaped_matrix(rows, reshape)
        fields["correlations"] = [replaced(row, [k], 1) for k, row in enumerate(rows)]
    if isinstance(model.spec.get("capacity"), tuple):
        fields["capacity"] = reshape(model.spec["capacity"], "inf")
    return fields


def _starts(model: PatchModel) -> list[tuple[object, ...]]:
    """The starting numbers as they are written, in a row for each patch. Empty without a list."""
    entry, size = model.entries.written("initial"), len(model.stage_names)
    is_listed = isinstance(entry, tuple)
    return [tuple(entry[k : k + size]) for k in range(0, len(entry), size)] if is_listed else []


@dataclass(frozen=True, eq=False)
class PatchReshaping:
    model: PatchModel
    part = "patch"

    @property
    def labels(self) -> tuple[str, ...]:
        return self.model.patch_names

    def with_stage(self, position: int, name: str) -> Model:
        """The model with a new patch at `position`, empty and with no links."""
        return self._reshaped(lambda items, new: inserted(items, position, new), name)

    def without_stage(self, position: int) -> Model:
        if len(self.labels) == 1:
            raise InputError("a model needs at least one patch.")
        return self._reshaped(lambda items, _: without(items, position), "")

    def with_stage_named(self, position: int, name: str) -> Model:
        lists = named_lists(self.model, self.labels[position], name)
        return self.model.updated(patches=replaced(self.labels, [position], name), **lists)

    def _reshaped(self, reshape: Reshape, name: str) -> Model:
        model = self.model
        fields = reshaped_patch_fields(model, reshape) | named_lists(model)
        if isinstance(rows := model.spec.get("dispersal"), tuple):
            fields["dispersal"] = reshaped_matrix(rows, reshape)
        if starts := _starts(model):
            fields["initial"] = reshape(starts, (0,) * len(model.stage_names))
        places = (key for key in "xy" if isinstance(model.spec.get(key), tuple))
        fields |= {key: reshape(model.spec[key], 0) for key in places}
        return model.updated(**fields, patches=reshape(self.labels, name))


@dataclass(frozen=True, eq=False)
class StageReshaping:
    """`of_one_patch` reshapes the life cycle that all the patches share."""

    model: PatchModel
    of_one_patch: Reshaping
    part = "stage"

    @property
    def labels(self) -> tuple[str, ...]:
        return self.model.stage_names

    def with_stage(self, position: int, name: str) -> Model:
        cycle = self.of_one_patch.with_stage(position, name)
        return self._reshaped(cycle, lambda items, new: inserted(items, position, new))

    def without_stage(self, position: int) -> Model:
        cycle = self.of_one_patch.without_stage(position)
        return self._reshaped(cycle, lambda items, _: without(items, position))

    def with_stage_named(self, position: int, name: str) -> Model:
        model, old = self.model, self.labels[position]
        formulas = {key: model.spec.get(key) for key in ("parameters", "dispersal", "capacity")}
        fields = counting(formulas | named_lists(model, old, name), old, name)
        cycle = self.of_one_patch.with_stage_named(position, name)
        return model.updated(**fields, **{key: cycle.spec.get(key) for key in OF_THE_CYCLE})

    def _reshaped(self, cycle: Model, reshape: Callable[..., tuple[object, ...]]) -> Model:
        model = self.model
        fields = {key: cycle.spec.get(key) for key in OF_THE_CYCLE} | named_lists(model)
        if starts := _starts(model):
            fields["initial"] = [reshape(row, 0) for row in starts]
        if isinstance(model.spec.get("dispersing"), tuple):
            fields["dispersing"] = reshape(model.spec["dispersing"], 1)
        return model.updated(**fields)
