"""A matrix for each run, without a copy for each where runs share them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array

# With up to this many matrices, multiplying by all of them beats gathering one for each run.
_FEW_MATRICES = 12


@dataclass(frozen=True, eq=False)
class Layers:
    """A stack of matrices, and which of them each run has this step; None for the only one."""

    stack: Array
    chosen: Array | None = None

    def cell(self, row: int, column: int) -> Any:
        values = self.stack[:, row, column]
        return values[0] if self.chosen is None else values[self.chosen]

    def targets(self) -> list[list[int]]:
        """For each column, the rows that are above zero in any of the matrices."""
        return [np.flatnonzero(column).tolist() for column in self.stack.max(axis=0).T]

    def column_sums(self) -> Array:
        sums = self.stack.sum(axis=1).T
        return sums if self.chosen is None else sums[:, self.chosen]

    def times(self, numbers: Array) -> Array:
        count, size, _ = self.stack.shape
        runs = numbers.shape[1]
        if self.chosen is None:
            return self.stack[0] @ numbers if len(numbers) > 1 else self.stack[0] * numbers
        if count > _FEW_MATRICES:
            return np.einsum("rij,jr->ir", self.stack[self.chosen], numbers)
        every = self.stack.transpose(1, 0, 2).reshape(size * count, -1) @ numbers
        return every.reshape(size, -1).take(self.chosen * runs + np.arange(runs), axis=1)
