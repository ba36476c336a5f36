"""Models whose fields give a projection matrix, with cells named `a[row,column]`."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...fields import Spec, typed_entry
from ...formulas.scope import Population, drivers_in
from ...report.words import with_article
from ..abilities import Given, HasStandIns
from ..addresses import Address
from ..life_cycle import LifeCycle
from .acting import ActingModel
from .numbers import check_range, in_range

if TYPE_CHECKING:
    from ..stepping import Schedule


class MatrixFields(ActingModel, HasStandIns):
    """A kind gives `parts`, and lists `initial` among its numeric fields."""

    def validate(self) -> None:
        _ = self.life_cycle
        self.check_spreads()

    @cached_property
    def life_cycle(self) -> LifeCycle:
        return LifeCycle(self.labels, self.parts({}), "none", self.initial)

    @cached_property
    def initial(self) -> Array | None:
        return self.checked("initial") if "initial" in self.spec else None

    def starting_numbers(self, given: Given) -> Array:
        return self.scope_with(given).vector(self.written("initial"), len(self.labels), "initial")

    def rate_entries(self) -> tuple[Any, ...]:
        """All that is written of the rates."""
        return tuple(self.spec.get(key) for key in (*self.numeric, "cells"))

    @cached_property
    def drivers(self) -> frozenset[str]:
        return drivers_in(self.rate_entries(), self.scope_entries)

    @cached_property
    def population(self) -> Population | None:
        entries = self.scope_entries
        is_needed = self.drivers or drivers_in((entries, self.spec.get("capacity")), entries)
        return self.at_the_start() if is_needed else None

    def at_the_start(self) -> Population:
        return Population(self.stage_names, self.written("initial"), self.spec.get("start", 0))

    def schedule(self, times: Array, given: Given, stable: Callable[[], Array]) -> "Schedule":
        from .scheduling import schedule_of  # kept out of start-up

        return schedule_of(self, times, given, stable)

    def fault_at(self, given: Given) -> str:
        """The first rate that is out of its range in one variant, in words; else nothing."""
        scope = self.scope_with(given)
        try:
            for field in (key for key in self.numeric if key in self.spec):
                values, ends = self.evaluated(field, scope), self.ranges.get(field, ())
                place = self._spoken_name(field)
                check_range(values, place, self.axis(field), *ends, entries=self.written(field))
        except InputError as fault:
            return str(fault)
        return ""

    @property
    def shaping_parameters(self) -> Spec:
        """The parameters that the model must be built anew for, as those that decide its size."""
        return {}

    def varies_at_once(self, names: Iterable[str]) -> bool:
        """Whether `parts` and `usable` can take arrays for these names."""
        return not {"ages", "start", *self.shaping_parameters, *self.scheduling_names()} & set(
            names
        )

    def with_stand_ins(self, names: Iterable[str]) -> tuple[Self, list[str]]:
        model, stand_ins = self, []
        for name in names:
            stand_in = name if name in self.parameter_entries else f"varied {len(stand_ins)}"
            if stand_in != name:
                model = model.with_parameter(stand_in, self.value(name)).with_value(
                    name, f"`{stand_in}`"
                )
            stand_ins.append(stand_in)
        return model, stand_ins

    def usable(self, given: Given) -> Array:
        scope = self.scope_with(given)
        checks = [
            (self.evaluated(f, scope), self.ranges.get(f, ()))
            for f in self.numeric
            if f in self.spec
        ]
        checks.append((self.parts(given).matrix, ()))
        inside = [in_range(v, *ends).reshape(*scope.batch, -1).all(axis=-1) for v, ends in checks]
        return np.logical_and.reduce(inside)

    def _cell(self, name: str) -> tuple[int, ...] | None:
        """The row and column that a name such as `a[2,1]` means, unless it is a parameter's."""
        address = Address.parse(name)
        if address.field != "a" or name in self.parameter_entries or name in self.parameters:
            return None
        return address.positions(self.labels, 2)

    def has(self, name: str) -> bool:
        return super().has(name) or Address.parse(name).field == "a"

    def value(self, name: str) -> float:
        cell = self._cell(name)
        return float(self.life_cycle.matrix[cell]) if cell else super().value(name)

    def entry(self, name: str) -> Any:
        cell = self._cell(name)
        return self.cell_entry(*cell) if cell else super().entry(name)

    def _with_value(self, name: str, value: Any) -> Self:
        if cell := self._cell(name):
            return self.with_cell(cell[0], cell[1], typed_entry(value))
        return super()._with_value(name, value)

    def cell_entry(self, row: int, column: int) -> Any:
        return float(self.life_cycle.matrix[row, column])

    def with_cell(self, row: int, column: int, entry: Any) -> Self:
        raise InputError(
            f"the cells of {with_article(self.kind)} model follow from its other numbers. "
            f"Change one of those: {', '.join(self.names()[:8])}."
        )
