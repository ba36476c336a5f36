"""The matrices that the counts of a census give."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array
from ...errors import located
from ...fields import Fields, table_field
from ...formulas.parser import as_name
from ...matrix.ltre import cell_template
from ...models.addresses import cell_name, cell_position, first_rate, with_cell_set
from ...models.kinds.matrix import MatrixModel
from ...models.life_cycle import LifeCycle, Parts
from ...models.life_cycle_model import LifeCycleModel
from ...models.listing import Listing
from ...models.members import Members
from ...models.model import Model
from ...models.parts.cell_names import StageNames
from ...models.parts.ensemble import Ensemble
from ...models.parts.entries import Given
from ...models.uncertainty import Uncertainty
from ...report.notes import Note
from ..rows import RowEntries
from .counting import Counted
from .resampling import Resampling

if TYPE_CHECKING:
    from .study import CensusStudy


class CensusGroups(Ensemble):
    """A matrix for each year or site."""

    model: CensusEstimate

    def parts(self, given: Given) -> Parts:
        return self.model.each_parts(given)

    @property
    def start_remarks(self) -> tuple[Note, ...]:
        return self.model.study.start_remarks

    @property
    def split_given(self) -> bool:
        return True

    @cached_property
    def members(self) -> Members:
        groups, stack = self.model.counted.groups, self.model.estimates.matrix
        rows, columns, template = cell_template(stack)
        names = tuple(map(cell_name, rows.tolist(), columns.tolist()))
        return Members(
            groups.names,
            names,
            stack[:, rows, columns],
            template,
            self.model.study.factors,
            groups.levels,
        )

    def member(self, name: str) -> Model:
        """One year or site stays a census, and so keeps its uncertainty."""
        model = self.model
        members = self.members
        if name not in members.names or model.overruled:
            return super().member(name)
        levels = zip(model.study.factors, members.levels[members.position(name)], strict=True)
        own = model.study.with_steps(
            "where", (f"{as_name(factor)}={level}" for factor, level in levels)
        )
        return own.updated(by=None, stages=model.labels, name=f"{model.name}: {name}")

    def member_model(self, fields: Fields) -> Model:
        return MatrixModel(fields)

    def member_fields(self, position: int | None) -> dict[str, Any]:
        parts = (
            self.model.life_cycle.parts
            if position is None
            else (p[position] for p in self.model.estimates)
        )
        return dict(zip(("survival", "fertility"), parts, strict=False))


class CensusNames(StageNames):
    model: CensusEstimate

    def varies_at_once(self, names: Iterable[str]) -> bool:
        """Each value of a parameter needs the rows counted anew."""
        return False

    def single_numbers(self) -> dict[str, str]:
        names = self.model.study.classes.names if self.model.study.classes else ()
        bounds = {f"bound[{k}]": f"the least size of {name}" for k, name in enumerate(names, 1)}
        return super().single_numbers() | bounds

    def cell_entry(self, row: int, column: int) -> Any:
        return self.model.overruled.get((row, column), super().cell_entry(row, column))

    def with_cell(self, row: int, column: int, entry: Any) -> Model:
        return self.model.updated(cells=with_cell_set(self.model.overruled, (row, column), entry))

    def first_number(self) -> str:
        first = self.model.estimates.matrix[0]
        return next(iter(self.model.parameters), first_rate(first))


class CensusEstimate(LifeCycleModel):
    """`[cells]` sets single cells of the mean matrix, and scales them in each member and each
    draw."""

    study: CensusStudy  # pyright: ignore[reportGeneralTypeIssues, reportIncompatibleVariableOverride]

    kind = "census"
    numeric = {"initial": 1}
    no_sample_size = "a census has its own sample sizes, and --draws resamples it."
    _entries, _names = RowEntries, CensusNames

    @property
    def counted(self) -> Counted:
        assert self.study.counted
        return self.study.counted

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self.counted.stages

    @cached_property
    def ensemble(self) -> CensusGroups | None:
        return CensusGroups(self) if self.study.factors else None

    @cached_property
    def overruled(self) -> dict[tuple[int, int], Any]:
        with located("[cells]"):
            cells = table_field(self.spec, "cells")
            return {cell_position(name, self.labels): entry for name, entry in cells.items()}

    @cached_property
    def _as_counted(self) -> Array:
        """The mean matrix before any cell was set."""
        return np.add(*self.counted.estimates(self.counted.contributions.tallies)).mean(axis=0)

    def parts_from(self, counts: Array) -> Parts:
        """The members' matrices from their tallies, or from a stack of such."""
        survival, fertility = self.counted.estimates(counts)
        for (i, j), entry in self.overruled.items():
            usual = self._as_counted[i, j]
            value = self.number(entry, cell_name(i, j))
            if usual > 0:
                survival[..., i, j] *= value / usual
                fertility[..., i, j] *= value / usual
            else:
                (fertility if i == 0 < j else survival)[..., i, j] = value
        return Parts(survival, fertility, 0 * fertility)

    @cached_property
    def estimates(self) -> Parts:
        return self.parts_from(self.counted.contributions.tallies)

    def each_parts(self, given: Given) -> Parts:
        """Parameters act through the rows, so the complex step is a difference here."""
        parts = np.array(self.estimates)
        for name, value in given.items():
            step = 1e-6 * (abs(self.parameters[name]) or 1)
            moved = np.array(self.with_value(name, self.parameters[name] + step).estimates)
            parts = parts + 1j * np.imag(value) * (moved - np.array(self.estimates)) / step
        return Parts(*parts)

    def parts(self, given: Given) -> Parts:
        return Parts(*(part.mean(axis=-3) for part in self.each_parts(given)))

    @cached_property
    def life_cycle(self) -> LifeCycle:
        return replace(super().life_cycle, start_remarks=self.study.start_remarks)

    def listing(self) -> Listing:
        return replace(super().listing(), names=self.counted.groups.names)

    @property
    def is_uncertain(self) -> bool:
        return True

    def uncertainty(self) -> Uncertainty:
        return Resampling(self, self.counted, self.parts_from)
