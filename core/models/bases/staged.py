"""Adding, removing and renaming the stages of a model."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...fields import Spec, distinct_names, inserted, replaced, without
from ...formulas.parser import with_stage_renamed
from ..abilities import HasStructure
from ..addresses import cell_patterns
from ..editable import CanReshape
from .matrices import MatrixFields

Reshape = Callable[[Sequence[Any], Any], tuple[Any, ...]]


class StagedModel(MatrixFields, HasStructure, CanReshape):
    """A model whose lists and matrices run over named stages, or patches."""

    label_key: ClassVar[str] = "stages"
    new_values: ClassVar[dict[str, float]] = {}

    def count_labels(self) -> int:
        """How many stages the numbers imply, where they are not named."""
        lists = (self.spec.get(key) for key in self.numeric if key != "initial")
        return next((len(entry) for entry in lists if isinstance(entry, tuple)), 0)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        names = distinct_names(self.spec, self.label_key)
        count = len(names) or self.count_labels()
        if count == 0:
            raise InputError(f"the model is empty: it has no {self.label_key}. Give at least one.")
        limits.at_most(count, limits.STAGES, self.label_key)
        return names or tuple(map(self.default_label, range(count)))

    def default_label(self, index: int) -> str:
        return f"{self.part} {index + 1}"

    def with_stage(self, position: int, name: str) -> Self:
        return self._reshaped(lambda items, new: inserted(items, position, new), name)

    def without_stage(self, position: int) -> Self:
        if len(self.labels) == 1:
            raise InputError(f"a model needs at least one {self.part}.")
        return self._reshaped(lambda items, _: without(items, position), "")

    def with_stage_named(self, position: int, name: str) -> Self:
        fields = self.reshaped_fields(lambda items, _: tuple(items))
        for key in (*self.numeric, "cells", "parameters") if self.population else ():
            fields[key] = _counting(
                fields.get(key, self.spec.get(key)), self.labels[position], name
            )
        fields |= _counting(
            self._named_lists(self.labels[position], name), self.labels[position], name
        )
        return self.updated(**fields, **{self.label_key: replaced(self.labels, [position], name)})

    def _named_lists(self, old: str = "", new: str = "") -> dict[str, tuple[Spec, ...] | None]:
        """Actions and catastrophes by name, so that they keep to their stages and patches as those
        move."""
        return {
            "actions": tuple(one.renamed(old, new) for one in self.actions) or None,
            "catastrophes": tuple(one.renamed(old, new) for one in self.catastrophes) or None,
        }

    def _reshaped(self, reshape: Reshape, name: str) -> Self:
        fields = self.reshaped_fields(reshape) | self._named_lists()
        numbered = self.ages and self.label_key not in self.spec  # ages renumber themselves
        return self.updated(
            **fields, **{self.label_key: None if numbered else reshape(self.labels, name)}
        )

    def reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        """Every field that runs over the stages, passed through `reshape`."""
        fields = {}
        if isinstance(sizes := self.spec.get("sample_size"), tuple):
            fields["sample_size"] = reshape(sizes, sizes[0])
        for key, rank in self.numeric.items():
            entry = self.written(key)
            if isinstance(entry, tuple) and rank == 1:
                fields[key] = reshape(entry, self.new_values.get(key, 0))
            elif isinstance(entry, tuple):
                fields[key] = reshaped_matrix(entry, reshape)
        return fields

    def reshaped_marks(self, mask: Array, reshape: Reshape) -> dict[str, Any]:
        """The cells marked as reproduction, where the model has such marks."""
        if "reproduction" not in self.spec:
            return {}
        return {
            "reproduction": cell_patterns(np.array(reshaped_matrix(mask.tolist(), reshape), bool))
        }


def reshaped_matrix(rows: Sequence[Sequence[Any]], reshape: Reshape) -> tuple[Any, ...]:
    narrowed = [reshape(row, 0) for row in rows]
    return reshape(narrowed, (0,) * len(narrowed[0]))


def _counting(entry: Any, old: str, new: str) -> Any:
    """An entry whose formulas count a stage by its new name."""
    if isinstance(entry, Mapping):
        return {key: _counting(item, old, new) for key, item in entry.items()}
    if isinstance(entry, tuple):
        return tuple(_counting(item, old, new) for item in entry)
    return with_stage_renamed(entry, old, new) if isinstance(entry, str) else entry
