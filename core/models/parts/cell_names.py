"""The names of a population's numbers: also its cells, and those of its actions and
catastrophes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ...errors import InputError
from ...fields import typed_entry
from ...report.words import with_article
from ..addresses import Address, cell_name
from .management import names_a_setting
from .names import Names

if TYPE_CHECKING:
    from ..model import Model
    from ..population import PopulationModel

_MOST_CELLS = 400


@dataclass(frozen=True, eq=False)
class CellNames(Names):
    """Adds `a[row,column]`, `action[1].number` and `catastrophe[1].probability`."""

    model: PopulationModel

    @property
    def batched(self) -> PopulationModel | None:
        return self.model if self.model.takes_arrays else None

    def _cell(self, name: str) -> tuple[int, ...] | None:
        """The row and column that a name such as `a[2,1]` means, unless it is a parameter's."""
        address = Address.parse(name)
        if (
            address.field != "a"
            or name in self.model.parameter_entries
            or name in self.model.parameters
        ):
            return None
        return address.positions(self.model.labels, 2)

    def listed(self) -> list[str]:
        return [*super().listed(), *self.model.management.names()]

    def has(self, name: str) -> bool:
        return names_a_setting(name) or super().has(name) or Address.parse(name).field == "a"

    def value(self, name: str) -> float:
        if setting := self.model.management.setting(name):
            return self.model.management.value(setting, name)
        cell = self._cell(name)
        return float(self.model.matrix[cell]) if cell else super().value(name)

    def entry(self, name: str) -> Any:
        if setting := self.model.management.setting(name):
            return self.model.management.entry(setting)
        cell = self._cell(name)
        return self.cell_entry(*cell) if cell else super().entry(name)

    def changed(self, name: str, value: Any) -> Model:
        if setting := self.model.management.setting(name):
            return self.model.updated(**self.model.management.fields_with(setting, value))
        if cell := self._cell(name):
            return self.with_cell(cell[0], cell[1], typed_entry(value))
        return super().changed(name, value)

    def cell_entry(self, row: int, column: int) -> Any:
        return float(self.model.life_cycle.matrix[row, column])

    def with_cell(self, row: int, column: int, entry: Any) -> Model:
        raise InputError(
            f"the cells of {with_article(self.model.kind)} model follow from its other numbers. "
            f"Change one of those: {', '.join(self.listed()[:8])}."
        )

    def varies_at_once(self, names: Iterable[str]) -> bool:
        """Whether `parts` and `usable` can take arrays for these names."""
        fixed = {
            "ages",
            "start",
            *self.model.entries.shaping_parameters,
            *self.model.management.scheduling_names(),
        }
        return self.model.takes_arrays and not fixed & set(names)

    def with_stand_ins(self, names: Iterable[str]) -> tuple[PopulationModel, list[str]]:
        """The model with a parameter for each named number, so that `given` can reach it."""
        model, stand_ins = self.model, []
        for name in names:
            stand_in = name if name in self.model.parameter_entries else f"varied {len(stand_ins)}"
            if stand_in != name:
                wider = model.names.with_parameter(stand_in, self.value(name))
                model = cast("PopulationModel", wider.with_value(name, f"`{stand_in}`"))
            stand_ins.append(stand_in)
        return model, stand_ins

    def can_toggle(self, name: str) -> bool:
        """Whether the name is of a cell that can be switched between survival and reproduction."""
        return False

    def toggled(self, name: str) -> tuple[Model, str]:
        """The model with that cell switched, and what it then is."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class StageNames(CellNames):
    """Those of a life cycle, whose cells are worth listing."""

    def single_numbers(self) -> dict[str, str]:
        cycle = self.model.life_cycle
        cells = np.argwhere(cycle.matrix)[:_MOST_CELLS].tolist()
        return super().single_numbers() | {
            cell_name(i, j): cycle.transition(i, j) for i, j in cells
        }
