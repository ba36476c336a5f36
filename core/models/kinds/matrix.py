"""A projection matrix, whole or split into survival, fertility and clonal growth."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...arrays import Array
from ...errors import InputError, located
from ...fields import replaced, text_list
from ...report.notes import warning
from ...report.words import exact
from ..addresses import cell_mask, cell_name, cell_patterns, cell_position, first_rate, summed
from ..life_cycle import LifeCycle, Parts, guess_reproduction, looks_transposed
from ..life_cycle_model import LifeCycleModel
from ..model import Model
from ..parts.cell_names import StageNames
from ..parts.entries import Given, check_range
from ..parts.reshaping import Reshape, Reshaping, named_labels, reshaped_marks, stage_label
from ..population import RateEntries

PARTS = ("survival", "fertility", "clonal")


class MatrixEntries(RateEntries):
    model: MatrixModel

    def spoken_name(self, field: str) -> str:
        return "a" if field == "matrix" else field


class MatrixNames(StageNames):
    model: MatrixModel

    def _cell_name(self, field: str, row: int, column: int) -> str:
        return cell_name(row, column)

    def first_number(self) -> str:
        return next(iter(self.model.parameters), first_rate(self.model.life_cycle.matrix))

    def _holders(self, row: int, column: int) -> list[str]:
        """The fields that have something written in a cell."""
        keys = ["matrix"] if self.model.whole else [key for key in PARTS if key in self.model.spec]
        return [key for key in keys if self.model.spec[key][row][column] != 0]

    def cell_entry(self, row: int, column: int) -> Any:
        return summed([self.model.spec[key][row][column] for key in self._holders(row, column)])

    def with_cell(self, row: int, column: int, entry: Any) -> Model:
        """A cell shared by survival and reproduction keeps their proportions."""
        model = self.model
        holders = self._holders(row, column)
        if model.whole:
            holders = ["matrix"]
        elif not holders:
            offspring = model.life_cycle.parts.fertility[row].any() or row == 0
            holders = ["fertility" if offspring and column > row else "survival"]
        if len(holders) > 1 and entry == self.cell_entry(row, column):
            return model
        entries = {holders[0]: entry}
        if len(holders) > 1:
            parts = model.life_cycle.parts._asdict()
            weights = np.array([parts[key][row, column] for key in holders])
            shares = weights / weights.sum() if weights.any() else np.eye(len(holders))[0]
            entries = {key: _share_of(entry, s) for key, s in zip(holders, shares, strict=True)}
        return model.updated(
            **{key: replaced(model.spec[key], (row, column), new) for key, new in entries.items()}
        )

    def with_factor(self, name: str, factor: float) -> Model:
        """In a cell shared by survival and reproduction, each keeps its own formula."""
        model = self.model
        if (cell := self._cell(name)) is None:
            return super().with_factor(name, factor)
        row, column = cell
        scaled = {
            key: replaced(
                model.spec[key], cell, f"({model.spec[key][row][column]}) * {exact(factor)}"
            )
            for key in self._holders(row, column)
        }
        return model.updated(**scaled).with_baseline(model.baseline, model.lineage.stand_in)

    def can_toggle(self, name: str) -> bool:
        return name.startswith("a[")

    def toggled(self, name: str) -> tuple[Model, str]:
        model = self.model
        (row, column), mask = cell_position(name, model.labels), model.reproduction.copy()
        role = "survival" if mask[row, column] else "reproduction"
        if model.whole:
            mask[row, column] ^= True
            return model.updated(reproduction=cell_patterns(mask)), role
        if not self._holders(row, column):
            raise InputError("this cell is zero. Give it a rate first.")
        target = "survival" if mask[row, column] else "fertility"
        entries = {key: 0 for key in PARTS if key in model.spec}
        entries[target] = self.cell_entry(row, column)
        return model.updated(
            **{key: replaced(model.spec[key], (row, column), new) for key, new in entries.items()}
        ), role


class MatrixModel(LifeCycleModel):
    kind = "matrix"
    fields = ("stages", "reproduction", "census", "variation", "uncertainty")
    numeric = {"matrix": 2, "survival": 2, "fertility": 2, "clonal": 2, "initial": 1}
    is_told_by_arrays = True
    _entries, _names = MatrixEntries, MatrixNames

    @property
    def whole(self) -> bool:
        return "matrix" in self.spec

    def _validate(self) -> None:
        given = [key for key in PARTS if key in self.spec]
        if self.whole and given:
            raise InputError(f"give either 'matrix' or its parts, but '{given[0]}' is there too.")
        if not self.whole and not {"survival", "fertility"} <= set(given):
            raise InputError(
                "the model has no matrix. Give matrix = [[0, 2], [0.25, 0.5]], or both "
                "'survival' and 'fertility' in that form, or name another 'kind'."
            )
        if "reproduction" in self.spec and not self.whole:
            raise InputError("'reproduction' marks cells of 'matrix'. With 'fertility', drop it.")
        super()._validate()

    @cached_property
    def labels(self) -> tuple[str, ...]:
        rows = self.spec.get("matrix" if self.whole else "survival")
        count = len(rows) if isinstance(rows, tuple) else 1
        return named_labels(self.spec, "stages", lambda: count, stage_label)

    @cached_property
    def _whole_matrix(self) -> Array:
        return self.entries.checked("matrix")

    @cached_property
    def reproduction(self) -> Array:
        if not self.whole:
            return self.life_cycle.reproduction > 0
        if "reproduction" not in self.spec:
            return guess_reproduction(self._whole_matrix)
        with located("reproduction"):
            return cell_mask(text_list(self.spec, "reproduction"), self.labels)

    def parts(self, given: Given) -> Parts:
        scope = self.entries.scope_with(given)
        if self.whole:
            return Parts.split(self.entries.evaluated("matrix", scope), self.reproduction)
        return Parts(*(self.entries.evaluated(key, scope) for key in PARTS))

    @cached_property
    def life_cycle(self) -> LifeCycle:
        if self.whole:
            parts = Parts.split(self._whole_matrix, self.reproduction)
        else:
            parts = Parts(*(self.entries.checked(key) for key in PARTS))
        with np.errstate(over="ignore"):
            check_range(parts.matrix.sum(axis=0), "the sum of column ", self.labels)
        assumed = self.whole and "reproduction" not in self.spec
        flipped = (
            "Column 1 looks like reproduction. If each row is the stage that individuals come "
            "from, use --transpose."
        )
        doubted = assumed and looks_transposed(self._whole_matrix)
        remarks = (warning("transposed", flipped),) if doubted else ()
        split = "assumed" if assumed else "given"
        return LifeCycle(self.labels, parts, split, self.initial, remarks, self.stated_census)

    def with_reproduction(self, patterns: Iterable[str]) -> Self:
        size = range(len(self.labels))
        rows = self.spec.get("matrix") or [
            [self.names.cell_entry(i, j) for j in size] for i in size
        ]
        return self.updated(matrix=rows, reproduction=tuple(patterns), **dict.fromkeys(PARTS))

    @property
    def reshaping(self) -> Reshaping:
        return Reshaping(self, self._reshaped_fields)

    def _reshaped_fields(self, reshape: Reshape) -> dict[str, Any]:
        spreads = {
            k: self._moved(k, reshape) for k in ("variation", "uncertainty") if k in self.spec
        }
        marks = reshaped_marks(self.spec, self.reproduction, reshape)
        return marks | spreads

    def _moved(self, key: str, reshape: Reshape) -> dict[str, Any] | None:
        """`[variation]` or `[uncertainty]`, with each cell's entry where that cell now is."""
        order = reshape(range(len(self.labels)), None)

        def renamed(name: Any) -> Any:
            if not (isinstance(name, str) and name.startswith("a[")):
                return name
            cell = cell_position(name, self.labels)
            return cell_name(*map(order.index, cell)) if set(cell) <= set(order) else None

        moved = {}
        for name, entry in self.spec[key].items():
            if isinstance(entry, tuple):  # correlations, which may name cells
                pairs = (tuple(map(renamed, row)) for row in entry)
                entry = tuple(row for row in pairs if None not in row)
            moved[renamed(name)] = entry
        return {name: entry for name, entry in moved.items() if name} or None


def _share_of(entry: Any, share: float) -> Any:
    if isinstance(entry, str):
        return f"{exact(share)} * ({entry})"
    return float(share) * entry if isinstance(entry, int | float) else entry
