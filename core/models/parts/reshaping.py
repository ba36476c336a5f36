"""Adding, removing and renaming the stages or patches of a model."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...fields import Fields, Spec, distinct_names, inserted, replaced, without
from ...formulas.parser import with_stage_renamed
from ..addresses import cell_patterns

if TYPE_CHECKING:
    from ..model import Model
    from ..population import PopulationModel

Reshape = Callable[[Sequence[Any], Any], tuple[Any, ...]]


def named_labels(
    spec: Spec, key: str, count: Callable[[], int], default: Callable[[int], str]
) -> tuple[str, ...]:
    """The names in the field `key`; without any, `count` of them by `default`."""
    names = distinct_names(spec, key)
    size = len(names) or count()
    if size == 0:
        raise InputError(f"the model is empty: it has no {key}. Give at least one.")
    limits.at_most(size, limits.STAGES, key)
    return names or tuple(map(default, range(size)))


def stage_label(index: int) -> str:
    return f"stage {index + 1}"


def length_of_lists(model: PopulationModel) -> int:
    """How many stages the numbers imply, where they are not named."""
    lists = (model.spec.get(key) for key in model.numeric if key != "initial")
    return next((len(entry) for entry in lists if isinstance(entry, tuple)), 0)


class Reshaper(Protocol):
    """It changes one list of a model's names, each of which is a `part`: a stage or a patch."""

    @property
    def part(self) -> str: ...

    @property
    def labels(self) -> tuple[str, ...]: ...

    def with_stage(self, position: int, name: str) -> Model: ...

    def without_stage(self, position: int) -> Model: ...

    def with_stage_named(self, position: int, name: str) -> Model: ...


@dataclass(frozen=True, eq=False)
class Reshaping:
    """Each label of the model is a `part`, and the field `label_key` names them. A new one has the
    `new_values` in its lists, or else 0. `other_fields` reshapes what is not in `numeric`."""

    model: PopulationModel
    other_fields: Callable[[Reshape], Fields]
    new_values: Mapping[str, float] = field(default_factory=dict)
    part: str = "stage"
    label_key: str = "stages"

    @property
    def labels(self) -> tuple[str, ...]:
        return self.model.labels

    def with_stage(self, position: int, name: str) -> Model:
        """The model with a new, unconnected stage at `position`, counted from 0."""
        return self._reshaped(lambda items, new: inserted(items, position, new), name)

    def without_stage(self, position: int) -> Model:
        if len(self.model.labels) == 1:
            raise InputError(f"a model needs at least one {self.part}.")
        return self._reshaped(lambda items, _: without(items, position), "")

    def with_stage_named(self, position: int, name: str) -> Model:
        model = self.model
        fields = self.reshaped_fields(lambda items, _: tuple(items))
        for key in (*model.numeric, "cells", "parameters") if model.scope.population else ():
            fields[key] = counting(
                fields.get(key, model.spec.get(key)), model.labels[position], name
            )
        fields |= counting(
            named_lists(model, model.labels[position], name), model.labels[position], name
        )
        return model.updated(**fields, **{self.label_key: replaced(model.labels, [position], name)})

    def _reshaped(self, reshape: Reshape, name: str) -> Model:
        model = self.model
        fields = self.reshaped_fields(reshape) | named_lists(model)
        numbered = (
            model.entries.ages and self.label_key not in model.spec
        )  # ages renumber themselves
        return model.updated(
            **fields, **{self.label_key: None if numbered else reshape(model.labels, name)}
        )

    def reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        """Every field that runs over the stages, passed through `reshape`."""
        fields = {}
        if isinstance(sizes := self.model.spec.get("sample_size"), tuple):
            fields["sample_size"] = reshape(sizes, sizes[0])
        for key, rank in self.model.numeric.items():
            entry = self.model.entries.written(key)
            if isinstance(entry, tuple) and rank == 1:
                fields[key] = reshape(entry, self.new_values.get(key, 0))
            elif isinstance(entry, tuple):
                fields[key] = reshaped_matrix(entry, reshape)
        return fields | self.other_fields(reshape)


def named_lists(model: PopulationModel, old: str = "", new: str = "") -> Fields:
    """Actions and catastrophes by name, so that they keep to their stages and patches as those
    move."""
    lists = {"actions": model.management.actions, "catastrophes": model.management.catastrophes}
    return {key: tuple(one.renamed(old, new) for one in own) or None for key, own in lists.items()}


def reshaped_marks(spec: Spec, mask: Array, reshape: Reshape) -> Fields:
    """The cells marked as reproduction, where the model has such marks."""
    if "reproduction" not in spec:
        return {}
    return {"reproduction": cell_patterns(np.array(reshaped_matrix(mask.tolist(), reshape), bool))}


def reshaped_matrix(rows: Sequence[Sequence[Any]], reshape: Reshape) -> tuple[Any, ...]:
    narrowed = [reshape(row, 0) for row in rows]
    return reshape(narrowed, (0,) * len(narrowed[0]))


def counting(entry: Any, old: str, new: str) -> Any:
    """An entry whose formulas count a stage by its new name."""
    if isinstance(entry, Mapping):
        return {key: counting(item, old, new) for key, item in entry.items()}
    if isinstance(entry, tuple):
        return tuple(counting(item, old, new) for item in entry)
    return with_stage_renamed(entry, old, new) if isinstance(entry, str) else entry
