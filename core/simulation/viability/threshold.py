"""What counts as quasi-extinction."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Threshold:
    """A run is lost once the rows that are `counted`, a mask by patch and stage, sum to less than
    `level` at any census from the step `judged_from` on. `patch_level` is None without patches."""

    level: float
    counted: Array
    judged_from: int = 0
    patch_level: float | None = None

    @cached_property
    def _rows(self) -> Array | slice:
        return slice(None) if self.counted.all() else np.flatnonzero(self.counted)

    @cached_property
    def _stages(self) -> Array:
        return np.flatnonzero(self.counted.any(axis=0))

    def total(self, numbers: Array) -> Array:
        rows = numbers[self._rows]
        return rows[0] if len(rows) == 1 else rows.sum(axis=0)

    def by_patch(self, numbers: Array) -> Array:
        """Each patch's total of the stages that are counted."""
        return numbers.reshape(*self.counted.shape, *numbers.shape[1:])[:, self._stages].sum(axis=1)
