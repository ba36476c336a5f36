"""The names of the cells of seasons, such as `spring.a[2,1]`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ....errors import InputError, unknown
from ....fields import position, replaced, typed_entry
from ...addresses import Address, cell_parts
from ...model import Model
from ...parts.cell_names import CellNames
from ...population import PopulationModel

if TYPE_CHECKING:
    from .model import SeasonsModel


class SeasonNames(CellNames):
    model: SeasonsModel

    def _season_cell(self, name: str) -> tuple[int, str, int, int] | None:
        """The season, field, row and column that `spring.a[2,1]` or `spring.fertility[1,2]`
        means."""
        address = Address.parse(name)
        owner, _, key = address.field.rpartition(".")
        if not (owner and address.indices) or name in self.model.parameter_entries:
            return None
        k = position(owner, tuple(self.model.season_stages), "season")
        season = self.model.seasons[k]
        if key not in ("a", *season.keys):
            raise unknown(f"field of {season.name}", key, ("a", *season.keys))
        row, column = cell_parts(",".join(address.indices))
        return k, key, position(row, season.targets), position(column, season.stages)

    def has(self, name: str) -> bool:
        if (
            name.endswith("]")
            and Address.parse(name).field.rpartition(".")[0] in self.model.season_stages
        ):
            return True
        return super().has(name) and not name.startswith("a[")

    def single_numbers(self) -> dict[str, str]:
        return {
            season.cell_name(i, j): season.transition(i, j)
            for season, parts in zip(self.model.seasons, self.model.usual_parts, strict=True)
            for i, j in np.argwhere(parts.matrix)[:100].tolist()
        }

    def first_number(self) -> str:
        return next(iter({**self.model.parameters, **self.single_numbers()}), "initial[1]")

    def value(self, name: str) -> float:
        if not (cell := self._season_cell(name)):
            return super().value(name)
        k, key, i, j = cell
        return float(getattr(self.model.usual_parts[k], "matrix" if key == "a" else key)[i, j])

    def entry(self, name: str) -> Any:
        if not (cell := self._season_cell(name)):
            return super().entry(name)
        k, key, i, j = cell
        return (
            self.model.seasons[k].entry(i, j)
            if key == "a"
            else self.model.seasons[k].spec[key][i][j]
        )

    def changed(self, name: str, value: Any) -> Model:
        if not (cell := self._season_cell(name)):
            return super().changed(name, value)
        (k, key, i, j), entry = cell, typed_entry(value)
        season = self.model.seasons[k]
        changed = (
            season.with_cell(i, j, entry)
            if key == "a"
            else replaced(season.spec, (key, i, j), entry)
        )
        return self.model.updated(seasons=replaced(self.model.spec["seasons"], [k], changed))

    def with_cell(self, row: int, column: int, entry: Any) -> Model:
        raise InputError(
            "this cell is a product of the seasons. Change one of theirs, such as "
            f"{self.first_number()}."
        )

    def changed_names(self, earlier: Model) -> Iterator[str]:
        yield from super().changed_names(earlier)
        if (
            isinstance(earlier, PopulationModel)
            and earlier.season_stages == self.model.season_stages
        ):
            names = {**earlier.names.single_numbers(), **self.single_numbers()}
            yield from (name for name in names if earlier.names.entry(name) != self.entry(name))

    def can_toggle(self, name: str) -> bool:
        return ".a[" in name

    def toggled(self, name: str) -> tuple[Model, str]:
        """The first mark also says that the unmarked cells of every season are survival."""
        cell = self._season_cell(name)
        assert cell is not None
        tables = [
            s.spec if s.is_split else {**s.spec, "reproduction": ()} for s in self.model.seasons
        ]
        tables[cell[0]] = self.model.seasons[cell[0]].with_cell_toggled(*cell[2:])
        changed = self.model.updated(seasons=tables)
        breeds = changed.usual_parts[cell[0]].survival[cell[2:]] == 0
        return changed, "reproduction" if breeds else "survival"
