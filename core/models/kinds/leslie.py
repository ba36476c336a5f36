"""Age classes, with survival and fertility as lists or as formulas in `age`."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...fields import required
from ...formulas.scope import Scope, names_in, needed_for
from ...report.notes import Note, note
from ...report.words import brief
from ..parts.reshaping import Reshape, Reshaping, named_labels
from ..population import RateEntries
from .assembled import AssembledModel


class LeslieEntries(RateEntries):
    model: LeslieModel

    @cached_property
    def ages(self) -> int:
        model = self.model
        if "ages" not in model.spec and isinstance(model.spec["fertility"], tuple):
            return len(model.spec["fertility"])
        entry = required(model.spec, "ages", "12")
        count = float(Scope(self.shaping_parameters).number(entry, "ages"))
        if not (count >= 1 and count.is_integer()):
            raise InputError(f"'ages' is {count:g}, but must be a whole number, 1 or more.")
        limits.at_most(count, limits.STAGES, "ages")
        return int(count)

    @property
    def shaping_parameters(self) -> dict[str, Any]:
        return needed_for(self.model.parameter_entries, names_in(self.model.spec.get("ages")))

    def written(self, field: str) -> Any:
        """The last class's survival may be left off."""
        entry = super().written(field)
        short = (
            isinstance(entry, tuple) and len(entry) == self.ages - 1 and not self.model.plus_group
        )
        return (*entry, 0) if field == "survival" and short else entry


class LeslieModel(AssembledModel):
    """Fertility is the first row as it stands. The last class survives only in a `plus_group`."""

    kind = "leslie"
    fields = ("stages", "plus_group", "census", "cells", "variation", "uncertainty")
    numeric = {"survival": 1, "fertility": 1, "initial": 1, "ages": 0}
    ranges = {"survival": (0, 1)}
    _entries = LeslieEntries

    def _validate(self) -> None:
        required(self.spec, "survival", '[0.5, 0.8, 0] or "exp(-0.4)"')
        required(self.spec, "fertility", '[0, 1, 2] or "2 * (age >= 1)"')
        if not isinstance(self.spec.get("plus_group", False), bool):
            raise InputError("'plus_group' must be true or false.")
        if "age" in self.parameter_entries:
            raise InputError("'age' runs over the ages here. Give the parameter another name.")
        super()._validate()

    @property
    def _ages(self) -> int:
        return self.entries.ages or 0

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return named_labels(self.spec, "stages", lambda: self._ages, self._age_label)

    def _age_label(self, index: int) -> str:
        is_plus_group = self.plus_group and index == self._ages - 1
        return f"age {index}+" if is_plus_group else f"age {index}"

    @property
    def plus_group(self) -> bool:
        return self.spec.get("plus_group", False)

    @property
    def notes(self) -> tuple[Note, ...]:
        return (*self._unused_survival(), *super().notes)

    def _unused_survival(self) -> list[Note]:
        """A formula gives every age a survival, so that is a warning only where those who would
        live on would add over 5% to the offspring of a life."""
        survival, fertility = self.entries.checked("survival"), self.entries.checked("fertility")
        last = self._ages - 1
        if self.plus_group or survival[last] == 0 or (last, last) in self.overruled:
            return []
        births = np.cumprod([1, *survival[:last]]) * fertility
        matters = births[last] * survival[last] > 0.05 * births.sum() * (1 - survival[last])
        text = (
            f"The last age's survival, {brief(survival[last])}, is not used: nobody lives past "
            f"{self.labels[last]}. To keep its survivors, add plus_group = true."
        )
        listed = isinstance(self.spec["survival"], tuple)
        return [note("unused-survival", text, warn=listed or bool(matters))]

    def rates(self, scope: Scope) -> tuple[Array, Array, Array]:
        if len(self.labels) != self._ages:
            raise InputError(
                f"'stages' has {len(self.labels)} names, but there are {self._ages} ages."
            )
        survival = self.entries.evaluated("survival", scope)
        stay = survival * (np.arange(self._ages) == self._ages - 1) * self.plus_group
        return stay, survival, self.entries.evaluated("fertility", scope)

    @property
    def reshaping(self) -> Reshaping:
        return Reshaping(self, self._reshaped_fields)

    def _reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        count = len(reshape(self.labels, ""))
        return super()._reshaped_fields(reshape) | ({"ages": count} if count != self._ages else {})
