"""Models whose matrix is put together from vital rates."""

from functools import cached_property
from typing import Any, Self

import numpy as np

from ..arrays import Array
from ..errors import located
from ..fields import table_field
from ..formulas.scope import Scope
from ..report.durations import StepLength
from ..report.notes import Note
from .addresses import cell_name, cell_position
from .age_labels import step_from_labels
from .base import Given, check_range
from .life_cycle import LifeCycle, Parts
from .staged import Reshape, StagedModel


class AssembledModel(StagedModel):
    """`[cells]` overrules single cells of the matrix that the rates give."""

    traits = frozenset({"matrix", "life", "stages"})

    def rates(self, scope: Scope) -> tuple[Array, Array, Array]:
        """For each class: the chance to stay, the chance to move up, and the offspring."""
        raise NotImplementedError

    @cached_property
    def overruled(self) -> dict[tuple[int, int], Any]:
        with located("[cells]"):
            cells = table_field(self.spec, "cells")
            return {cell_position(name, self.labels): entry for name, entry in cells.items()}

    def parts(self, given: Given) -> Parts:
        scope, size = self.scope_with(given), len(self.labels)
        with np.errstate(all="ignore"):
            stay, move, offspring = self.rates(scope)
        survival, fertility, clonal = np.zeros((3, *scope.batch, size, size), scope.dtype)
        steps = np.arange(size)
        survival[..., steps, steps] = stay
        survival[..., steps[1:], steps[:-1]] = move[..., : size - 1]
        fertility[..., 0, :] = offspring
        for (i, j), entry in self.overruled.items():
            breeding = i == 0 and (j > 0 or not np.any(stay[..., 0]))
            survival[..., i, j] = fertility[..., i, j] = 0
            (fertility if breeding else survival)[..., i, j] = scope.number(entry, cell_name(i, j))
        return Parts(survival, fertility, clonal)

    @cached_property
    def life_cycle(self) -> LifeCycle:
        for field in self.numeric:
            if field in self.spec:
                self.checked(field)
        parts = self.parts({})
        check_range(parts.matrix, "a", self.labels)
        return LifeCycle(self.labels, parts, "given", self.initial, (), self.stated_census)

    @cached_property
    def implied_step(self) -> tuple[StepLength, Note] | None:
        return step_from_labels(self.labels, self.life_cycle.matrix)

    def cell_entry(self, row: int, column: int) -> Any:
        return self.overruled.get((row, column), super().cell_entry(row, column))

    def with_cell(self, row: int, column: int, entry: Any) -> Self:
        """An empty entry hands the cell back to the rates."""
        cells = {**self.overruled, (row, column): entry}
        return self.updated(cells={cell_name(*at): e for at, e in cells.items() if e != ""} or None)

    def reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        moved = {old: new for new, old in enumerate(reshape(range(len(self.labels)), None))}
        cells = {
            cell_name(moved[i], moved[j]): entry
            for (i, j), entry in self.overruled.items()
            if i in moved and j in moved
        }
        return {**super().reshaped_fields(reshape), "cells": cells or None}
