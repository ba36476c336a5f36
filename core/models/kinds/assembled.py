"""Models whose matrix is put together from vital rates."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import located
from ...fields import table_field
from ...formulas.scope import Scope
from ...report.blocks import Table, View
from ...report.charts import LineChart, Series
from ...report.notes import warning
from ...report.report import Report
from ...report.words import plural
from ..addresses import cell_name, cell_position, with_cell_set
from ..life_cycle import Parts
from ..life_cycle_model import LifeCycleModel
from ..model import Model
from ..parts.cell_names import StageNames
from ..parts.entries import Given
from ..parts.reshaping import Reshape


def assembled(stay: Array, move: Array, offspring: Array, like: Array) -> Parts:
    """The matrices of classes that follow one another. `like` has the shape and the type of one
    number for each class."""
    size = like.shape[-1]
    survival, fertility, clonal = np.zeros((3, *like.shape, size), like.dtype)
    steps = np.arange(size)
    survival[..., steps, steps] = stay
    survival[..., steps[1:], steps[:-1]] = move[..., : size - 1]
    fertility[..., 0, :] = offspring
    return Parts(survival, fertility, clonal)


class AssembledNames(StageNames):
    model: AssembledModel

    def changed_names(self, earlier: Model) -> Iterator[str]:
        yield from super().changed_names(earlier)
        before = table_field(earlier.spec, "cells")
        yield from (name for name in table_field(self.model.spec, "cells") if name not in before)

    def cell_entry(self, row: int, column: int) -> Any:
        return self.model.overruled.get((row, column), super().cell_entry(row, column))

    def with_cell(self, row: int, column: int, entry: Any) -> Model:
        return self.model.updated(cells=with_cell_set(self.model.overruled, (row, column), entry))


class AssembledModel(LifeCycleModel):
    """`[cells]` overrules single cells of the matrix that the rates give."""

    is_told_by_arrays = True
    _names = AssembledNames

    @abstractmethod
    def rates(self, scope: Scope) -> tuple[Array, Array, Array]:
        """For each class: the chance to stay, the chance to move up, and the offspring."""

    @cached_property
    def overruled(self) -> dict[tuple[int, int], Any]:
        with located("[cells]"):
            cells = table_field(self.spec, "cells")
            return {cell_position(name, self.labels): entry for name, entry in cells.items()}

    def parts(self, given: Given) -> Parts:
        scope = self.entries.scope_with(given)
        with np.errstate(all="ignore"):
            stay, move, offspring = self.rates(scope)
        shape = (*scope.batch, len(self.labels))
        survival, fertility, clonal = assembled(stay, move, offspring, np.zeros(shape, scope.dtype))
        for (i, j), entry in self.overruled.items():
            breeding = i == 0 and (j > 0 or not np.any(stay[..., 0]))
            survival[..., i, j] = fertility[..., i, j] = 0
            (fertility if breeding else survival)[..., i, j] = scope.number(entry, cell_name(i, j))
        return Parts(survival, fertility, clonal)

    def _reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        moved = {old: new for new, old in enumerate(reshape(range(len(self.labels)), None))}
        cells = {
            cell_name(moved[i], moved[j]): entry
            for (i, j), entry in self.overruled.items()
            if i in moved and j in moved
        }
        return {"cells": cells or None}

    def describe(self) -> Report:
        report = super().describe()
        fields = [key for key, rank in self.numeric.items() if rank == 1 and key != "initial"]
        rates = Table.of(
            "Vital rates",
            self.entries.axis(fields[0]),
            {field: self.entries.checked(field) for field in fields},
            corner="class",
            edits=tuple(f"{field}[{{i}}]" for field in fields),
        )
        tables = {**report.tables, "rates": rates}
        own = [View("Rates", (rates,)), *self._further_rates()]
        if self.entries.ages:
            schedules = {
                **self.scope.schedules(),
                **{field: rates.column(field) for field in fields},
            }
            ages = self._steps_to_each_age()
            table = Table.of("Schedules", ages, schedules, corner="age")
            step = self.step_length.spoken
            axis = f"age ({plural(step.unit)})"
            charts = tuple(
                LineChart(
                    f"{name} by age",
                    (Series(name, ages * step.count, values),),
                    axis,
                    from_zero=True,
                )
                for name, values in schedules.items()
            )
            tables["schedules"] = table
            own.append(View("Schedules", (table,), by_column=charts))
        notes = list(report.notes)
        if self.overruled:
            cells = ", ".join(self.spec["cells"])
            text = (
                f"These cells were set directly, so they no longer follow the rates: {cells}. Give "
                "a cell an empty entry to make it follow them again."
            )
            notes.append(warning("overruled-cell", text))
        views = sorted(
            (*own, *report.views), key=lambda v: not (v.title == "Parameters" and v.printed)
        )
        return replace(report, tables=tables, views=tuple(views), notes=tuple(notes))

    def _steps_to_each_age(self) -> Array:
        return np.arange(self.entries.ages or 0)

    def _further_rates(self) -> list[View]:
        """Views of the rates that are not one for each class."""
        return []
